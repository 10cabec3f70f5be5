package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func writeAndPublish(f *File) error {
	defer f.Discard()
	_, err := f.Write([]byte("new"))
	return errors.Join(err, f.Sync(), f.Publish())
}

func TestNamedPipeIsWrittenNotReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "fifo")
	if err := unix.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := Create(path, "") // must not wait for a reader
	if err != nil {
		t.Fatal(err)
	}
	written := make(chan error)
	go func() { written <- writeAndPublish(f) }()
	got, err := os.ReadFile(path)
	if err := errors.Join(err, <-written); err != nil || string(got) != "new" {
		t.Errorf("read %q, error %v", got, err)
	}
}

// A shell's "--out /dev/stdout >> log" must reach the file that is open.
func TestDescriptorIsWrittenNotReplaced(t *testing.T) {
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	_, writeErr := log.WriteString("old ")
	f, err := Create("/dev/fd/"+filepath.Base(descriptorPath(log)), "")
	if err := errors.Join(writeErr, err); err != nil {
		t.Fatal(err)
	}
	writeErr = writeAndPublish(f)
	if got, err := os.ReadFile(log.Name()); errors.Join(writeErr, err) != nil || string(got) != "old new" {
		t.Errorf("read %q, errors %v and %v", got, writeErr, err)
	}
}
