package formats

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"

	"github.com/bmstream/bmstream/stream"
)

// A storedFile is a regular file that is open only during a pass, since a
// process may not hold as many files open as a folder may have shards.
type storedFile struct {
	path  string
	first os.FileInfo

	mu     sync.Mutex
	users  int
	handle atomic.Pointer[os.File]
}

func (f *storedFile) ReadAt(p []byte, offset int64) (int, error) {
	return f.handle.Load().ReadAt(p, offset)
}

// use runs a pass, and fails if the file is not the same before and after it.
func (f *storedFile) use(pass func() error) error {
	if err := f.acquire(); err != nil {
		return err
	}
	defer f.release()
	if f.changed() {
		return stream.ErrChanged
	}
	err := pass()
	if f.changed() {
		return stream.ErrChanged
	}
	return err
}

func (f *storedFile) changed() bool {
	now, err := f.handle.Load().Stat()
	return err != nil || !os.SameFile(now, f.first) || now.Size() != f.first.Size() || !now.ModTime().Equal(f.first.ModTime())
}

func (f *storedFile) acquire() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.users == 0 {
		handle, err := os.Open(f.path)
		if err != nil {
			return readError(f.path, err)
		}
		f.handle.Store(handle)
	}
	f.users++
	return nil
}

func (f *storedFile) release() {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.users--; f.users == 0 {
		_ = f.handle.Load().Close() // It was only read.
	}
}

// A tempFile is written once and then read. Where the system allows, it has no
// name, so nothing is left of it however the process ends.
type tempFile struct {
	file   *os.File
	dir    string
	size   int64
	remove bool
}

func newTempFile(dir string) (*tempFile, error) {
	t := &tempFile{dir: cmp.Or(dir, os.TempDir())}
	var err error
	if t.file, err = os.CreateTemp(t.dir, "bmstream-*.spool"); err != nil {
		return nil, t.writeError(err)
	}
	t.remove = os.Remove(t.file.Name()) != nil
	return t, nil
}

func (t *tempFile) writeError(err error) error {
	return fmt.Errorf("cannot write a temporary file in %s (--temp-dir chooses the folder): %w", t.dir, cause(err))
}

func (t *tempFile) Write(p []byte) (int, error) {
	n, err := t.file.Write(p)
	if t.size += int64(n); err != nil {
		err = t.writeError(err)
	}
	return n, err
}

func (t *tempFile) Close() error {
	err := t.file.Close()
	if t.remove {
		err = errors.Join(err, os.Remove(t.file.Name()))
	}
	return err
}

// A pipe can be read from its start again, as far as it has been recorded.
type pipe struct {
	mu        sync.Mutex
	source    *io.PipeReader
	record    *tempFile
	recording bool
	consumed  int64
	stop      func() bool
}

// newPipe reads in the background, so that a silent writer cannot keep the
// program from stopping when ctx ends.
func newPipe(ctx context.Context, tempDir string, open func() (io.ReadCloser, error)) (*pipe, error) {
	record, err := newTempFile(tempDir)
	if err != nil {
		return nil, err
	}
	source, feed := io.Pipe()
	go func() {
		r, err := open()
		if err == nil {
			defer r.Close()
			_, err = io.Copy(feed, r)
		}
		feed.CloseWithError(err)
	}()
	stop := context.AfterFunc(ctx, func() { feed.CloseWithError(ctx.Err()) })
	return &pipe{source: source, record: record, recording: true, stop: stop}, nil
}

func (p *pipe) open() (io.ReadCloser, error) { return io.NopCloser(&pipeReader{pipe: p}), nil }

// lastPass says that no reader will follow the next one.
func (p *pipe) lastPass() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.recording = false
}

func (p *pipe) Close() error {
	p.stop()
	return errors.Join(p.source.Close(), p.record.Close())
}

type pipeReader struct {
	*pipe
	offset int64
}

func (r *pipeReader) Read(p []byte) (n int, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case r.offset < r.record.size:
		n, err = r.record.file.ReadAt(p[:min(int64(len(p)), r.record.size-r.offset)], r.offset)
	case r.offset < r.consumed:
		err = errors.New("a pipe cannot be read twice")
	default:
		n, err = r.source.Read(p)
		if r.consumed += int64(n); r.recording && n > 0 {
			_, err = r.record.Write(p[:n])
		}
	}
	r.offset += int64(n)
	return n, err
}
