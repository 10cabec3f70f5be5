package main

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/store"
)

// A folder in the temp location holds the files of one pass: the pass itself,
// from the driver, and from the workers a merged file for each key or a fault.
type folder string

func (f folder) path(name string) string { return join(string(f), name) }

func (f folder) mergedPath(key int) string { return f.path(fmt.Sprintf("merged-%d", key)) }

func (f folder) writePass(ctx context.Context, p pass) error {
	if !store.IsURL(string(f)) {
		if err := os.MkdirAll(string(f), 0o777); err != nil {
			return err
		}
	}
	return writeWhole(ctx, f.path("pass"), func(w io.Writer) error { return gob.NewEncoder(w).Encode(&p) })
}

func (f folder) readPass(ctx context.Context) (p pass, err error) {
	err = readWhole(ctx, f.path("pass"), func(r io.Reader) error { return gob.NewDecoder(r).Decode(&p) })
	return p, err
}

// A record of a merged file holds a block, or else is the last. A file that
// lacks its last record is refused: rows lost in silence would spoil the bound.
type record struct {
	Block    []byte
	Last     bool
	Shuffled int64 // in the last: the bytes that were merged
}

// writeMerged stores the blocks that merge writes.
func (f folder) writeMerged(ctx context.Context, key int, merge func(write func(block []byte) error) (shuffled int64, err error)) error {
	return writeWhole(ctx, f.mergedPath(key), func(w io.Writer) error {
		records := gob.NewEncoder(w)
		shuffled, err := merge(func(block []byte) error { return records.Encode(record{Block: block}) })
		if err != nil {
			return err
		}
		return records.Encode(record{Last: true, Shuffled: shuffled})
	})
}

func (f folder) readMerged(ctx context.Context, key int, collect func(block []byte) error) (shuffled int64, err error) {
	err = readWhole(ctx, f.mergedPath(key), func(file io.Reader) error {
		for records := gob.NewDecoder(file); ; {
			var r record
			if err := records.Decode(&r); err != nil {
				return fmt.Errorf("%s: %w", f.mergedPath(key), err)
			}
			if r.Last {
				shuffled = r.Shuffled
				return nil
			}
			if err := collect(r.Block); err != nil {
				return err
			}
		}
	})
	return shuffled, err
}

// writeFault saves the message of a part's error, which a runner would bury in
// text of its own.
func (f folder) writeFault(ctx context.Context, part int, fault error) error {
	return writeWhole(ctx, f.path(fmt.Sprintf("fault-%09d", part)), func(w io.Writer) error {
		_, err := io.WriteString(w, fault.Error())
		return err
	})
}

// firstFault returns the error of the first part that left one, or nil.
func (f folder) firstFault(ctx context.Context) error {
	paths, _ := listFolder(ctx, string(f))
	faults := slices.DeleteFunc(paths, func(path string) bool { return !strings.HasPrefix(path, f.path("fault-")) })
	if len(faults) == 0 {
		return nil
	}
	var message strings.Builder
	err := readWhole(ctx, slices.Min(faults), func(file io.Reader) error {
		_, err := io.Copy(&message, file)
		return err
	})
	if err != nil {
		return nil
	}
	return errors.New(message.String())
}
