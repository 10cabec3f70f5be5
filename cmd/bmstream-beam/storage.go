package main

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/formats/store"
)

func join(folder, name string) string {
	if store.IsURL(folder) {
		return strings.TrimSuffix(folder, "/") + "/" + name
	}
	return filepath.Join(folder, name)
}

// readWhole reads a file or an object from its start.
func readWhole(ctx context.Context, path string, read func(io.Reader) error) error {
	return formats.ReadFile(ctx, path, "", func(in *io.SectionReader) error { return read(in) })
}

// writeWhole makes a file that appears whole or not at all, even while another
// attempt at the same bundle writes it too.
func writeWhole(ctx context.Context, path string, write func(io.Writer) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	set := formats.NewOutputsContext(ctx, "", io.Discard)
	defer set.Discard()
	file, err := set.Create(path)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(file)
	if err := write(buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	return set.Publish()
}

// listFolder returns the paths of the files in a folder that has no others in it.
func listFolder(ctx context.Context, folder string) (paths []string, err error) {
	if !store.IsURL(folder) {
		entries, err := os.ReadDir(folder)
		for _, entry := range entries {
			paths = append(paths, join(folder, entry.Name()))
		}
		return paths, err
	}
	from, err := store.For(folder)
	if err != nil {
		return nil, err
	}
	for object, err := range from.List(ctx, join(folder, "")) {
		if err != nil {
			return paths, err
		}
		paths = append(paths, object.URL)
	}
	return paths, nil
}

func removeFolder(ctx context.Context, folder string) error {
	if !store.IsURL(folder) {
		return os.RemoveAll(folder)
	}
	from, err := store.For(folder)
	if err != nil {
		return err
	}
	urls, err := listFolder(ctx, folder)
	for _, url := range urls {
		err = errors.Join(err, from.Remove(ctx, url))
	}
	return err
}
