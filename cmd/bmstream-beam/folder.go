package main

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
)

// A folder in the temp location holds the files of one pass: the pass itself,
// from the driver, and from the workers a merged file for each key or a fault.
type folder string

func (f folder) path(name string) string { return join(string(f), name) }

func (f folder) mergedPath(key int) string { return f.path(fmt.Sprintf("merged-%d", key)) }

func (f folder) writePass(ctx context.Context, p pass) error {
	return writeWhole(ctx, f.path("pass"), func(w io.Writer) error { return gob.NewEncoder(w).Encode(&p) })
}

func (f folder) readPass(ctx context.Context) (p pass, err error) {
	file, err := openRead(ctx, f.path("pass"))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	err = gob.NewDecoder(file).Decode(&p)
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
	file, err := openRead(ctx, f.mergedPath(key))
	if err != nil {
		return 0, err
	}
	defer file.Close()
	for records := gob.NewDecoder(file); ; {
		var r record
		if err := records.Decode(&r); err != nil {
			return 0, fmt.Errorf("%s: %w", f.mergedPath(key), err)
		}
		if r.Last {
			return r.Shuffled, nil
		}
		if err := collect(r.Block); err != nil {
			return 0, err
		}
	}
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
	fs, err := fileSystem(string(f))
	if err != nil {
		return nil
	}
	faults, err := fs.List(ctx, f.path("fault-*"))
	if err != nil || len(faults) == 0 {
		return nil
	}
	message, err := filesystem.Read(ctx, fs, slices.Min(faults))
	if err != nil {
		return nil
	}
	return errors.New(string(message))
}

func (f folder) remove(ctx context.Context) error {
	if isURL(string(f)) {
		return removeObjects(ctx, f.path("*"))
	}
	return os.RemoveAll(string(f))
}
