package main

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"sync"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/gcs"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/s3"
)

func isURL(path string) bool { return strings.Contains(path, "://") }

func join(folder, name string) string {
	if isURL(folder) {
		return strings.TrimSuffix(folder, "/") + "/" + name
	}
	return filepath.Join(folder, name)
}

// clients holds a file system for each scheme, as making one finds credentials.
var clients = struct {
	sync.Mutex
	byScheme map[string]filesystem.Interface
}{byScheme: map[string]filesystem.Interface{}}

func fileSystem(path string) (fs filesystem.Interface, err error) {
	scheme := path[:max(strings.Index(path, "://"), 0)]
	clients.Lock()
	defer clients.Unlock()
	if fs, ok := clients.byScheme[scheme]; ok {
		return fs, nil
	}
	// Beam panics when a cloud's settings are wrong.
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("%v", fault)
		}
	}()
	if fs, err = filesystem.New(context.Background(), path); err != nil {
		return nil, fmt.Errorf("there is no file system %s://; there are gs:// and s3://", scheme)
	}
	clients.byScheme[scheme] = fs
	return fs, nil
}

// listObjects returns the objects that url matches, and those under them.
func listObjects(ctx context.Context, url string) ([]string, error) {
	// Beam has no pattern for any depth that both stores know.
	const deepest = 8
	fs, err := fileSystem(url)
	if err != nil {
		return nil, err
	}
	var all []string
	for depth := range deepest + 1 {
		if depth == 0 && (strings.HasSuffix(url, "/") || strings.Count(url, "/") == 2) {
			continue // It names a folder or a bucket.
		}
		objects, err := fs.List(ctx, strings.TrimSuffix(url, "/")+strings.Repeat("/*", depth))
		if err != nil {
			return nil, err
		}
		all = append(all, objects...)
	}
	return all, nil
}

func openRead(ctx context.Context, path string) (io.ReadCloser, error) {
	fs, err := fileSystem(path)
	if err != nil {
		return nil, err
	}
	return fs.OpenRead(ctx, path)
}

// writeWhole makes a file that appears whole or not at all, even while another
// attempt at the same bundle writes it too.
func writeWhole(ctx context.Context, path string, write func(io.Writer) error) error {
	fs, err := fileSystem(path)
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	// An object appears when it is closed. A file needs renaming.
	draft := path
	if !isURL(path) {
		draft = join(filepath.Dir(path), "draft-"+rand.Text())
	}
	ctx, abandon := context.WithCancel(ctx)
	defer abandon()
	file, err := fs.OpenWrite(ctx, draft)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(file)
	if err = write(buffered); err == nil {
		err = buffered.Flush()
	}
	if err != nil {
		abandon()
		_ = file.Close() // It can only say that it was abandoned.
		return err
	}
	if err := file.Close(); err != nil || draft == path {
		return err
	}
	return filesystem.Rename(ctx, fs, draft, path)
}

// removeObjects removes the objects that match a pattern.
func removeObjects(ctx context.Context, pattern string) error {
	fs, err := fileSystem(pattern)
	if err != nil {
		return err
	}
	objects, err := fs.List(ctx, pattern)
	for _, object := range objects {
		err = errors.Join(err, fs.(filesystem.Remover).Remove(ctx, object))
	}
	return err
}
