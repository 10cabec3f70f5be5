// Package atomicfile writes files that appear whole or not at all.
//
// On Linux the file has no name until it is published, so even a killed process
// leaves nothing behind. Elsewhere it has a hidden name beside its target. The one
// exception is a target that is a mount point: it cannot be replaced, so the finished
// file is copied into it.
package atomicfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// A File is an output in the making.
type File struct {
	file    *os.File // nil while a named pipe waits for its first write
	target  string
	direct  bool   // a device or pipe, which cannot be replaced
	mounted bool   // a mount point, such as a file that is bound into a container
	temp    string // the hidden name, while the file has one
}

// Create starts a file that will replace path, and keeps its permissions. A
// symbolic link is written through. A device or pipe is written directly. The
// contents for a mount point wait in tempDir, as its folder may be read-only.
func Create(path, tempDir string) (*File, error) {
	target, err := followLinks(path)
	if err != nil {
		return nil, err
	}
	f := &File{target: target}
	old, err := os.Stat(target)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return f, f.createTemp(filepath.Dir(target))
	case err != nil:
		return nil, err
	case old.IsDir():
		return nil, errors.New("it is a folder")
	case old.Mode()&fs.ModeNamedPipe != 0:
		f.direct = true // Opening it would wait for a reader.
		return f, nil
	case !old.Mode().IsRegular() || isDescriptor(target):
		f.direct = true
		return f, f.openDirect()
	}
	// Renaming would replace a file that its owner has made read-only.
	probe, err := os.OpenFile(target, os.O_WRONLY, 0)
	if err != nil {
		return nil, err
	}
	folder := filepath.Dir(target)
	if f.mounted = isMountPoint(target); f.mounted {
		folder = cmp.Or(tempDir, os.TempDir())
	}
	if err := errors.Join(probe.Close(), f.createTemp(folder)); err != nil {
		f.Discard()
		return nil, err
	}
	_ = f.file.Chmod(old.Mode().Perm()) // Not every file system has permissions.
	return f, nil
}

// isDescriptor reports whether path names a file that the process has open,
// such as a redirected standard output.
func isDescriptor(path string) bool {
	return path == "/dev/stdout" || path == "/dev/stderr" || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/")
}

// followLinks returns the absolute path that a write to path would reach, even
// if nothing is there yet.
func followLinks(path string) (string, error) {
	const mostLinks = 40
	for range mostLinks {
		if isDescriptor(path) {
			return path, nil
		}
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(folder + ".")
		if err != nil {
			return "", err
		}
		path = filepath.Join(folder, name)
		link, err := os.Readlink(path)
		if err != nil {
			return filepath.Abs(path)
		}
		if path = link; !filepath.IsAbs(link) {
			path = filepath.Join(folder, link)
		}
	}
	return "", errors.New("too many levels of symbolic links")
}

func hiddenName(folder string) string { return filepath.Join(folder, ".bmstream-"+rand.Text()+".tmp") }

func (f *File) createTemp(folder string) (err error) {
	if f.file, err = createUnnamed(folder); err == nil {
		return nil
	}
	f.temp = hiddenName(folder)
	f.file, err = os.OpenFile(f.temp, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	return err
}

func (f *File) openDirect() (err error) {
	if f.file == nil {
		f.file, err = os.OpenFile(f.target, os.O_WRONLY|os.O_APPEND, 0)
	}
	return err
}

// Collides reports whether publishing one of the files would replace the other.
func (f *File) Collides(other *File) bool { return !f.direct && f.target == other.target }

func (f *File) Write(p []byte) (int, error) {
	if err := f.openDirect(); err != nil {
		return 0, err
	}
	return f.file.Write(p)
}

// Sync puts the file on disk, which is the last step that needs room there.
func (f *File) Sync() error {
	if f.direct {
		return f.openDirect()
	}
	if f.mounted {
		return f.intoTarget(reserve)
	}
	return f.file.Sync()
}

// intoTarget calls write with the target, which is not truncated, and the new size.
func (f *File) intoTarget(write func(target *os.File, size int64) error) error {
	info, err := f.file.Stat()
	if err != nil {
		return err
	}
	target, err := os.OpenFile(f.target, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return cmp.Or(write(target, info.Size()), target.Close())
}

func (f *File) overwrite(target *os.File, size int64) error {
	if _, err := io.Copy(target, io.NewSectionReader(f.file, 0, size)); err != nil {
		return err
	}
	return cmp.Or(target.Truncate(size), target.Sync())
}

// Publish closes a synced file and gives it its name.
func (f *File) Publish() error {
	if f.direct {
		return f.file.Close()
	}
	if f.mounted {
		defer f.Discard()
		return f.intoTarget(f.overwrite)
	}
	// A link cannot replace a file, so then the way leads through a hidden name.
	if f.temp == "" && link(f.file, f.target) != nil {
		f.temp = hiddenName(filepath.Dir(f.target))
		if err := link(f.file, f.temp); err != nil {
			return err
		}
	}
	if err := f.file.Close(); err != nil {
		return err
	}
	if f.temp != "" {
		if err := os.Rename(f.temp, f.target); err != nil {
			return err
		}
		f.temp = ""
	}
	// Not every system can sync a folder, and the file is whole either way.
	if folder, err := os.Open(filepath.Dir(f.target)); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
	return nil
}

// Discard removes the file unless it was published.
func (f *File) Discard() {
	if f.file != nil {
		_ = f.file.Close()
	}
	if f.temp != "" {
		_ = os.Remove(f.temp)
	}
}
