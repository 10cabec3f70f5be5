package formats

import (
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/atomicfile"
	"github.com/bmstream/bmstream/formats/internal/storage"
)

// Outputs is a set of files that appear whole or not at all, and only after all
// of them are written.
type Outputs struct {
	stdout io.Writer
	inputs []os.FileInfo
	files  []*Output
}

// An Output is one file of a set. It does not buffer.
type Output struct {
	path   string
	writer io.Writer
	file   *atomicfile.File // nil for standard output
}

// NewOutputs starts a set that will not overwrite any of inputs, which are
// paths as [Open] takes them; empty ones are ignored. The caller must defer
// [Outputs.Discard].
func NewOutputs(stdout io.Writer, inputs ...string) *Outputs {
	set := &Outputs{stdout: stdout}
	for _, input := range inputs {
		// A path that names nothing is reported when it is opened.
		paths, _ := storage.Expand(input)
		for _, path := range paths {
			info, err := os.Stat(path)
			if path == storage.Stdio {
				info, err = os.Stdin.Stat()
			}
			if err == nil && info.Mode().IsRegular() {
				set.inputs = append(set.inputs, info)
			}
		}
	}
	return set
}

// Create adds a file to the set, or fails if it could not be written. The path
// "-" is standard output. Like a device or a pipe, that is written directly.
func (set *Outputs) Create(path string) (*Output, error) {
	// Opening /dev/stdout anew would fail if it is a socket.
	toStdout := path == storage.Stdio || path == "/dev/stdout"
	info, err := os.Stat(path)
	if redirected, ok := set.stdout.(*os.File); ok && toStdout {
		info, err = redirected.Stat()
	}
	if err == nil && slices.ContainsFunc(set.inputs, func(input os.FileInfo) bool { return os.SameFile(info, input) }) {
		return nil, fmt.Errorf("%s is both an input and an output", storage.OutputName(path))
	}
	if toStdout {
		return &Output{path: path, writer: set.stdout}, nil
	}
	file, err := atomicfile.Create(path)
	if err != nil {
		return nil, storage.WriteError(path, err)
	}
	for _, other := range set.files {
		if file.Collides(other.file) {
			file.Discard()
			return nil, fmt.Errorf("%s is named for two outputs", path)
		}
	}
	out := &Output{path: path, writer: file, file: file}
	set.files = append(set.files, out)
	return out, nil
}

// Publish gives every file its name, once all of them are safely on disk.
func (set *Outputs) Publish() error {
	for _, step := range []func(*atomicfile.File) error{(*atomicfile.File).Sync, (*atomicfile.File).Publish} {
		for _, out := range set.files {
			if err := step(out.file); err != nil {
				return storage.WriteError(out.path, err)
			}
		}
	}
	return nil
}

// Discard removes what has not been published.
func (set *Outputs) Discard() {
	for _, out := range set.files {
		out.file.Discard()
	}
}

// Path is the path that the output was created with.
func (out *Output) Path() string { return out.path }

func (out *Output) Write(p []byte) (int, error) {
	n, err := out.writer.Write(p)
	if err != nil {
		err = storage.WriteError(out.path, err)
	}
	return n, err
}
