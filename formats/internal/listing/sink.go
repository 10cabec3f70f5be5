package listing

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/delta"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// sinkLog is where Spark's streaming file sink lists what each batch has committed.
// Batch 7 is the file 7, or 7.compact if it repeats all batches before it. A file is
// the line "v1" and then an object for each data file.
const sinkLog = "_spark_metadata"

func readSink(f *finder, t tree, lake *lakeTable) error {
	live := map[string]bool{} // by URI
	err := f.readLog(t, lake, func(log delta.Log) error {
		batches, err := sinkBatches(log.Names)
		for i := 0; i < len(batches) && err == nil; i++ {
			err = log.Read(batches[i], func(in table.Input) error { return readBatch(in, live) })
		}
		return err
	})
	for uri := range live {
		lake.add(Entry{Path: sinkPath(lake.root, uri)})
	}
	return err
}

// sinkBatches returns the newest compact batch and those after it, in order.
func sinkBatches(names []string) (batches []string, err error) {
	byNumber, first := map[int]string{}, 0
	for _, name := range names {
		digits, compact := strings.CutSuffix(name, ".compact")
		if number, err := strconv.Atoi(digits); err == nil && number >= 0 {
			if byNumber[number] = name; compact {
				first = max(first, number)
			}
		}
	}
	if len(byNumber) == 0 {
		return nil, errors.New("no batch has been committed")
	}
	last := slices.Max(slices.Collect(maps.Keys(byNumber)))
	for number := first; number <= last; number++ {
		if byNumber[number] == "" {
			return nil, fmt.Errorf("its log lacks batch %d", number)
		}
		batches = append(batches, byNumber[number])
	}
	return batches, nil
}

func readBatch(in table.Input, live map[string]bool) error {
	text := bufio.NewReader(io.NewSectionReader(in.At, 0, in.Size))
	if version, _ := text.ReadSlice('\n'); strings.TrimSpace(string(version)) != "v1" {
		return errors.New("it does not start with v1, the only version known")
	}
	for lines := json.NewDecoder(text); ; {
		var file struct{ Path, Action string }
		if err := lines.Decode(&file); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("the list of files cannot be read: %w", err)
		}
		if file.Action == "delete" {
			delete(live, file.Path)
		} else {
			live[file.Path] = true
		}
	}
}

// sinkPath returns a file's path from the root. The log has the URI at which it was
// written, but the folder may since have been copied. Only partitions lie between.
func sinkPath(root, uri string) string {
	names := strings.Split(uri, "/")
	for i := range names {
		names[i] = unescape(names[i])
	}
	// The root may itself be named like a partition.
	rootName := path.Base(root)
	first := len(names) - 1
	for first > 0 && isPartition(names[first-1]) && names[first-1] != rootName {
		first--
	}
	return strings.Join(names[first:], "/")
}
