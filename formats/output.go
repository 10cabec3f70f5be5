package formats

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/atomicfile"
	"github.com/bmstream/bmstream/formats/internal/listing"
	"github.com/bmstream/bmstream/formats/internal/storage"
	"github.com/bmstream/bmstream/formats/store"
)

// Outputs is a set of files that appear whole or not at all, and only after all
// of them are written.
type Outputs struct {
	ctx       context.Context
	tempDir   string
	stdout    io.Writer
	inputs    []os.FileInfo
	inputURLs []string
	files     []*Output
	objects   []*Output
}

// An Output is one file of a set. It does not buffer.
type Output struct {
	set    *Outputs
	path   string
	writer io.Writer
	file   *atomicfile.File // set for a file on disk
	upload *storage.Upload  // set for an object
}

// NewOutputs starts a set that will not overwrite any of inputs, which are
// paths as [Open] takes them; empty ones are ignored. The caller must defer
// [Outputs.Discard].
func NewOutputs(stdout io.Writer, inputs ...string) *Outputs {
	return NewOutputsContext(context.Background(), "", stdout, inputs...)
}

// NewOutputsContext is [NewOutputs] for a set that may have objects in a store. They
// wait in tempDir until they are published, and ctx ends their upload.
func NewOutputsContext(ctx context.Context, tempDir string, stdout io.Writer, inputs ...string) *Outputs {
	set := &Outputs{ctx: ctx, tempDir: tempDir, stdout: stdout}
	for _, input := range inputs {
		if store.IsURL(input) {
			set.inputURLs = append(set.inputURLs, input)
			continue
		}
		// A path that names nothing is reported when it is opened.
		entries, _ := listing.Find(ctx, []string{input}, listing.Options{TempDir: tempDir, Warn: func(string) {}})
		for _, entry := range entries {
			info, err := os.Stat(entry.Path)
			if entry.Path == storage.Stdio {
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
	if store.IsURL(path) {
		return set.createObject(path)
	}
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
		return &Output{set: set, path: path, writer: set.stdout}, nil
	}
	file, err := atomicfile.Create(path, set.tempDir)
	if err != nil {
		return nil, storage.WriteError(path, err)
	}
	for _, other := range set.files {
		if file.Collides(other.file) {
			file.Discard()
			return nil, fmt.Errorf("%s is named for two outputs", path)
		}
	}
	out := &Output{set: set, path: path, writer: file, file: file}
	set.files = append(set.files, out)
	return out, nil
}

func (set *Outputs) createObject(url string) (*Output, error) {
	if slices.ContainsFunc(set.objects, func(other *Output) bool { return other.path == url }) {
		return nil, fmt.Errorf("%s is named for two outputs", url)
	}
	if slices.ContainsFunc(set.inputURLs, func(input string) bool { return listing.Covers(input, url) }) {
		if _, err := storage.Stat(set.ctx, url); err == nil {
			return nil, fmt.Errorf("%s is both an input and an output", url)
		}
	}
	upload, err := storage.NewUpload(set.ctx, url, set.tempDir)
	if err != nil {
		return nil, storage.WriteError(url, err)
	}
	out := &Output{set: set, path: url, writer: upload, upload: upload}
	set.objects = append(set.objects, out)
	return out, nil
}

// Publish gives every file its name, once all of them are safely on disk or sent.
// The objects go first, as their last step is the likelier to fail. From that step
// on, the end of the set's context does not stop it.
func (set *Outputs) Publish() error {
	for _, step := range []struct {
		outputs []*Output
		do      func(*Output) error
	}{
		{set.files, func(out *Output) error { return out.file.Sync() }},
		{set.objects, func(out *Output) error { return out.upload.Stage(set.ctx) }},
		{set.objects, func(out *Output) error { return out.upload.Commit(context.WithoutCancel(set.ctx)) }},
		{set.files, func(out *Output) error { return out.file.Publish() }},
	} {
		for _, out := range step.outputs {
			if err := step.do(out); err != nil {
				return storage.WriteError(out.path, err)
			}
		}
	}
	return nil
}

// Discard removes what has not been published.
func (set *Outputs) Discard() {
	for _, out := range slices.Concat(set.files, set.objects) {
		out.Discard()
	}
}

// Discard takes the output out of its set, and leaves what is at its path alone.
func (out *Output) Discard() {
	isThis := func(other *Output) bool { return other == out }
	if slices.ContainsFunc(out.set.files, isThis) {
		out.set.files = slices.DeleteFunc(out.set.files, isThis)
		out.file.Discard()
	} else if slices.ContainsFunc(out.set.objects, isThis) {
		out.set.objects = slices.DeleteFunc(out.set.objects, isThis)
		out.upload.Discard()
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
