package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/bmstream/bmstream/formats"
)

// An input tells workers what to read, and how.
type input struct {
	Parts   [][]string // runs of shards
	Folder  string     // where relative names start
	Options formats.Options
}

func newInput(ctx context.Context, inputs []string, options formats.Options, maxParts int) (input, error) {
	files, err := formats.List(inputs, func(url string) ([]string, error) { return listObjects(ctx, url) }, options.OnWarning)
	if err != nil {
		return input{}, err
	}
	for _, file := range files {
		if info, err := os.Stat(file); file == "-" || err == nil && !info.Mode().IsRegular() {
			return input{}, fmt.Errorf("workers cannot read %s, which is not a regular file", file)
		}
	}
	in := input{Parts: make([][]string, min(len(files), maxParts)), Options: options}
	for i := range in.Parts {
		in.Parts[i] = files[i*len(files)/len(in.Parts) : (i+1)*len(files)/len(in.Parts)]
	}
	in.Options.Threads = 0 // The flag is about the driver's machine.
	in.Folder, err = os.Getwd()
	return in, err
}

func (in *input) part(i int) formats.Part {
	return formats.Part{Files: in.Parts[i], Options: in.Options, Fetch: in.fetch}
}

// fetch gives random access to a shard. Beam reads an object only from its
// start, so an object is first copied to the worker's disk.
func (in *input) fetch(ctx context.Context, name string, read func(*io.SectionReader) error) error {
	path := name
	if !isURL(path) && !filepath.IsAbs(path) {
		path = filepath.Join(in.Folder, path)
	}
	source, err := openRead(ctx, path)
	if err != nil {
		return fmt.Errorf("cannot read %s: %w", name, err)
	}
	defer source.Close()
	file, isLocal := source.(*os.File)
	if !isLocal {
		if file, err = os.CreateTemp(in.Options.TempDir, "bmstream-*.shard"); err == nil {
			// Where an open file can lose its name, not even a kill leaves it behind.
			if os.Remove(file.Name()) != nil {
				defer os.Remove(file.Name())
			}
			defer file.Close()
			_, err = io.Copy(file, source)
		}
		if err != nil {
			return fmt.Errorf("cannot copy %s to the worker's disk: %w", name, err)
		}
	}
	info, err := file.Stat()
	if err != nil {
		return err
	}
	return read(io.NewSectionReader(file, 0, info.Size()))
}
