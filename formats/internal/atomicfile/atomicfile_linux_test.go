package atomicfile

import (
	"errors"
	"os"
	"os/exec"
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

// A container is often given its output as a file that is bound into a read-only folder.
func TestMountedFileIsWrittenInPlace(t *testing.T) {
	host, folder := filepath.Join(t.TempDir(), "host.csv"), t.TempDir()
	bound := filepath.Join(folder, "out put.csv")
	if err := errors.Join(os.WriteFile(host, []byte("old and long"), 0o600), os.WriteFile(bound, nil, 0o600)); err != nil {
		t.Fatal(err)
	}
	// The mounts are in a namespace of a process that does nothing else.
	const variable = "BMSTREAM_TEST_MOUNTED"
	if bound := os.Getenv(variable); bound != "" {
		writeMounted(t, bound)
		return
	}
	if err := exec.Command("unshare", "--map-root-user", "--mount", "mount", "--bind", host, bound).Run(); err != nil {
		t.Skipf("a file cannot be mounted here: %v", err)
	}
	const script = `mount --bind -o ro "$1" "$1" && mount --bind "$2" "$3" && exec "$0" -test.run "^$4$"`
	test := exec.Command("unshare", "--map-root-user", "--mount", "sh", "-c", script, os.Args[0], folder, host, bound, t.Name())
	test.Env = append(os.Environ(), variable+"="+bound)
	if output, err := test.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	if got, err := os.ReadFile(host); err != nil || string(got) != "new" {
		t.Errorf("read %q, error %v", got, err)
	}
}

func writeMounted(t *testing.T, path string) {
	given, err := Create(path, "")
	if err != nil {
		t.Fatal(err)
	}
	_, writeErr := given.Write([]byte("given up"))
	syncErr := given.Sync()
	given.Discard()
	if got, err := os.ReadFile(path); errors.Join(writeErr, syncErr, err) != nil || string(got) != "old and long" {
		t.Fatalf("after a discard read %q, errors %v, %v and %v", got, writeErr, syncErr, err)
	}
	f, err := Create(path, "")
	if err == nil {
		err = writeAndPublish(f)
	}
	if err != nil {
		t.Fatal(err)
	}
}
