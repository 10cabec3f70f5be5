package delta

import (
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// logName matches a commit, or a checkpoint that is classic, in parts, or named by a
// UUID. Checksums and compacted commits are optional for a reader.
var logName = regexp.MustCompile(`^(\d{20})\.(?:json|(checkpoint)\.(?:parquet|(\d{10})\.(\d{10})\.parquet|[0-9a-fA-F-]{36}\.(?:json|parquet)))$`)

// chooseFiles returns the parts of the newest whole checkpoint, if there is one, and
// the commits after it, in order.
func chooseFiles(names []string) (checkpoint, commits []string, err error) {
	type partsKey struct{ version, count int64 }
	parts, byVersion := map[partsKey][]string{}, map[int64]string{}
	start, latest := int64(-1), int64(-1)
	for _, name := range slices.Sorted(slices.Values(names)) {
		match := logName.FindStringSubmatch(name)
		if match == nil {
			continue
		}
		version, err := strconv.ParseInt(match[1], 10, 64)
		if err != nil {
			continue
		}
		latest = version
		switch {
		case match[2] == "":
			byVersion[version] = name
		case match[3] == "":
			start, checkpoint = version, []string{name}
		default:
			part, _ := strconv.ParseInt(match[3], 10, 64)
			count, _ := strconv.ParseInt(match[4], 10, 64)
			if key := (partsKey{version, count}); 1 <= part && part <= count {
				if parts[key] = append(parts[key], name); int64(len(parts[key])) == count {
					start, checkpoint = version, parts[key]
				}
			}
		}
	}
	if latest < 0 {
		return nil, nil, errors.New("its log has no commit")
	}
	for version := start; version < latest; version++ {
		name, found := byVersion[version+1]
		if !found {
			return nil, nil, fmt.Errorf("its log lacks version %d, and no later checkpoint is whole", version+1)
		}
		commits = append(commits, name)
	}
	return checkpoint, commits, nil
}

// sidecarPath relies on the rule that a sidecar is in the table's own log.
func sidecarPath(uri string) string { return "_sidecars/" + path.Base(decode(uri)) }

func readerOf(path string) func(table.Input) ([]action, error) {
	if strings.HasSuffix(path, ".json") {
		return readJSON
	}
	return readParquet
}
