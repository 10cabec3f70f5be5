// Package storage finds the files that inputs name, and gives their bytes. It
// knows nothing of formats.
//
// Files come in a fixed order, and every pass over one sees the same bytes or
// fails. A file on disk costs a handle only during a pass; a pipe costs temporary
// disk for as much as must be read again.
package storage

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// A File is the bytes of one input. The zero File has none.
type File struct {
	Input table.Input // to be read only within Use; its Size is 0 for a pipe

	local   *localFile // nil unless it is a regular file
	pipe    *pipe
	closers []io.Closer
}

// Open finds the bytes behind path. A pipe is recorded in tempDir.
func Open(ctx context.Context, path string, stdin io.Reader, tempDir string) (File, error) {
	open := func() (io.ReadCloser, error) { return os.Open(path) }
	if path == Stdio {
		path, open = "standard input", func() (io.ReadCloser, error) { return io.NopCloser(stdin), nil }
	} else if info, err := os.Stat(path); err != nil {
		return File{}, readError(path, err)
	} else if info.Mode().IsRegular() {
		local := &localFile{path: path, first: info}
		return File{Input: table.NewInput(path, local, info.Size()), local: local}, nil
	}
	p, err := newPipe(ctx, tempDir, open)
	if err != nil {
		return File{}, err
	}
	return File{Input: table.Input{Name: path, Open: p.open}, pipe: p, closers: []io.Closer{p}}, nil
}

// IsLocal reports whether the file is a regular file on disk.
func (f *File) IsLocal() bool { return f.local != nil }

// Use runs a pass. It fails with [stream.ErrChanged] if the file is not as it was.
func (f *File) Use(pass func() error) error {
	if f.local == nil {
		return pass()
	}
	return f.local.use(pass)
}

// LastPass lets a pipe be read without keeping a copy.
func (f *File) LastPass() {
	if f.pipe != nil {
		f.pipe.lastPass()
	}
}

// CopyToDisk gives random access to in, the piped or decompressed contents of f.
func (f *File) CopyToDisk(ctx context.Context, in table.Input, tempDir string) (table.Input, error) {
	temp, err := NewTemp(tempDir)
	if err != nil {
		return in, err
	}
	f.closers = append(f.closers, temp)
	f.LastPass()
	r, err := in.Open()
	if err != nil {
		return in, err
	}
	defer r.Close()
	for err == nil {
		if err = ctx.Err(); err == nil {
			_, err = io.CopyN(temp, r, 1<<20)
		}
	}
	if !errors.Is(err, io.EOF) {
		return in, err
	}
	return table.NewInput(in.Name, temp.file, temp.size), nil
}

// Close ends a pipe and removes any copy.
func (f *File) Close() (err error) {
	for _, closer := range f.closers {
		err = errors.Join(err, closer.Close())
	}
	f.closers = nil
	return err
}
