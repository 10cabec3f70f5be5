package storage

import (
	"os"
	"sync"
	"sync/atomic"

	"github.com/bmstream/bmstream/stream"
)

// A localFile is a regular file that is open only during a pass, since a
// process may not hold as many files open as a folder may have shards.
type localFile struct {
	path  string
	first os.FileInfo

	mu     sync.Mutex
	users  int
	handle atomic.Pointer[os.File]
}

func (f *localFile) ReadAt(p []byte, offset int64) (int, error) {
	return f.handle.Load().ReadAt(p, offset)
}

// use runs a pass, and fails if the file is not the same before and after it.
func (f *localFile) use(pass func() error) error {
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

func (f *localFile) changed() bool {
	now, err := f.handle.Load().Stat()
	return err != nil || !os.SameFile(now, f.first) || now.Size() != f.first.Size() || !now.ModTime().Equal(f.first.ModTime())
}

func (f *localFile) acquire() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.users == 0 {
		handle, err := os.Open(f.path)
		if err != nil {
			return ReadError(f.path, err)
		}
		f.handle.Store(handle)
	}
	f.users++
	return nil
}

func (f *localFile) release() {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.users--; f.users == 0 {
		_ = f.handle.Load().Close() // It was only read.
	}
}
