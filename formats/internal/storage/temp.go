package storage

import (
	"cmp"
	"errors"
	"fmt"
	"os"
)

// A Temp is written once and then read. Where the system allows, it has no
// name, so nothing is left of it however the process ends.
type Temp struct {
	file   *os.File
	dir    string
	size   int64
	remove bool
}

// NewTemp creates the file in dir, or else in the system's folder.
func NewTemp(dir string) (*Temp, error) {
	t := &Temp{dir: cmp.Or(dir, os.TempDir())}
	var err error
	if t.file, err = os.CreateTemp(t.dir, "bmstream-*.spool"); err != nil {
		return nil, t.writeError(err)
	}
	t.remove = os.Remove(t.file.Name()) != nil
	return t, nil
}

func (t *Temp) writeError(err error) error {
	return fmt.Errorf("cannot write a temporary file in %s (--temp-dir chooses the folder): %w", t.dir, cause(err))
}

func (t *Temp) Write(p []byte) (int, error) {
	n, err := t.file.Write(p)
	if t.size += int64(n); err != nil {
		err = t.writeError(err)
	}
	return n, err
}

// WriteAt fills a part of the file, and does not count towards [Temp.Size].
func (t *Temp) WriteAt(p []byte, offset int64) (int, error) {
	n, err := t.file.WriteAt(p, offset)
	if err != nil {
		err = t.writeError(err)
	}
	return n, err
}

// ReadAt reads what has been written.
func (t *Temp) ReadAt(p []byte, offset int64) (int, error) { return t.file.ReadAt(p, offset) }

// Size is the number of bytes written.
func (t *Temp) Size() int64 { return t.size }

// Close removes the file.
func (t *Temp) Close() error {
	err := t.file.Close()
	if t.remove {
		err = errors.Join(err, os.Remove(t.file.Name()))
	}
	return err
}
