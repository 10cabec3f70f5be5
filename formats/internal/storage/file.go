// Package storage gives the bytes of files, pipes and objects. It knows nothing of
// formats.
//
// Every pass over a file sees the same bytes or fails. A file on disk costs a handle
// only during a pass; a pipe or an object costs temporary disk for as much as must
// be read again.
package storage

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// Stdio is the path of standard input and output.
const Stdio = "-"

// A File is the bytes of one input. The zero File has none.
type File struct {
	Input table.Input // to be read only within Use; its Size is 0 for a pipe

	local    *localFile // nil unless it is a regular file
	remote   *remoteFile
	pipe     *pipe
	lastPass bool
	closers  []io.Closer
}

// Open finds the bytes behind path. A pipe is recorded in tempDir.
func Open(ctx context.Context, path string, stdin io.Reader, tempDir string) (File, error) {
	open := func() (io.ReadCloser, error) { return os.Open(path) }
	if path == Stdio {
		path, open = "standard input", func() (io.ReadCloser, error) { return io.NopCloser(stdin), nil }
	} else if info, err := os.Stat(path); err != nil {
		return File{}, ReadError(path, err)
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

// IsPipe reports whether the file's size is unknown and its bytes come but once.
func (f *File) IsPipe() bool { return f.pipe != nil }

// IsRemote reports whether the file is an object in a store.
func (f *File) IsRemote() bool { return f.remote != nil }

// Use runs a pass. It fails with [stream.ErrChanged] if the file is not as it was.
func (f *File) Use(pass func() error) error {
	switch {
	case f.local != nil:
		return f.local.use(pass)
	case f.remote != nil:
		return f.remote.use(pass)
	}
	return pass()
}

// LastPass lets a pipe or an object be read without keeping a copy.
func (f *File) LastPass() {
	if f.lastPass = true; f.pipe != nil {
		f.pipe.lastPass()
	}
}

// Watch has the waits for an object end with ctx, until end is called. If whole, the
// reading up to then is a whole pass, and so may be the one that LastPass announced.
func (f *File) Watch(ctx context.Context, whole bool) (end func()) {
	if f.remote == nil {
		return func() {}
	}
	return f.remote.during(ctx, whole && f.lastPass)
}

// Plan says which bytes of an object the coming reads will want, so that they are
// fetched ahead and in parallel. It fetches nothing yet.
func (f *File) Plan(ranges ...Range) {
	if f.remote != nil {
		f.remote.setPlan(ranges)
	}
}

// Prefetch starts on the plan of a file whose turn comes soon.
func (f *File) Prefetch() {
	if f.remote != nil {
		f.remote.mu.Lock()
		defer f.remote.mu.Unlock()
		f.remote.requestPlan(0, 1)
	}
}

// CheckVersion fails with [stream.ErrChanged] if an object that was just fetched has
// been replaced since.
func (f *File) CheckVersion(ctx context.Context) error {
	if f.remote == nil {
		return nil
	}
	return f.remote.checkVersion(ctx)
}

// CopyToDisk gives random access to in, the piped or decompressed contents of f.
func (f *File) CopyToDisk(ctx context.Context, in table.Input, tempDir string) (table.Input, error) {
	temp, err := NewTemp(tempDir)
	if err != nil {
		return in, err
	}
	f.closers = append(f.closers, temp)
	f.LastPass()
	f.Plan(Range{Length: f.Input.Size})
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
