// Package compress handles the gzip or zstd around a whole file.
//
// A cut or damaged stream is an error, never a short file. Reading takes one thread
// and a window of at most [table.MaxBlockBytes].
package compress

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// A Method wraps a whole file.
type Method string

// The methods.
const (
	None Method = ""
	Gzip Method = "gzip"
	Zstd Method = "zstd"
)

// Detect names the method of a file that starts with head.
func Detect(head []byte) Method {
	skippableFrame := len(head) >= 4 && head[0]&0xf0 == 0x50 && string(head[1:4]) == "\x2a\x4d\x18"
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		return Gzip
	case bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")) || skippableFrame:
		return Zstd
	}
	return None
}

// Unwrap returns the contents of a compressed input.
func (c Method) Unwrap(in table.Input) table.Input {
	return table.Input{Name: in.Name, Open: func() (io.ReadCloser, error) {
		stored, err := in.Open()
		if err != nil {
			return nil, err
		}
		d := &decompressor{method: c, stored: faultReader{ReadCloser: stored}}
		if d.plain, err = c.newReader(&d.stored); err != nil {
			return nil, errors.Join(d.explain(err), stored.Close())
		}
		return d, nil
	}}
}

func (c Method) newReader(r io.Reader) (io.ReadCloser, error) {
	if c == Gzip {
		return gzip.NewReader(r)
	}
	decoder, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(table.MaxBlockBytes))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}

// NewWriter compresses into w. The method must not be None.
func (c Method) NewWriter(w io.Writer) (io.WriteCloser, error) {
	if c == Gzip {
		return gzip.NewWriter(w), nil
	}
	return zstd.NewWriter(w)
}

// A decompressor makes sure that a cut stream is never taken for a short one.
type decompressor struct {
	method Method
	stored faultReader
	plain  io.ReadCloser
}

func (d *decompressor) Read(p []byte) (int, error) {
	n, err := d.plain.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = d.explain(err)
	}
	return n, err
}

func (d *decompressor) explain(err error) error {
	switch {
	case d.stored.fault != nil:
		return d.stored.fault
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF):
		return fmt.Errorf("the %s data is truncated", d.method)
	case errors.Is(err, zstd.ErrWindowSizeExceeded):
		return fmt.Errorf("the zstd window is over the limit of %d MiB", table.MaxBlockBytes>>20)
	}
	return fmt.Errorf("the %s data is damaged: %w", d.method, err)
}

func (d *decompressor) Close() error { return errors.Join(d.plain.Close(), d.stored.Close()) }

// A faultReader remembers a failure to read, which is no fault of the data.
type faultReader struct {
	io.ReadCloser
	fault error
}

func (r *faultReader) Read(p []byte) (int, error) {
	n, err := r.ReadCloser.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		r.fault = err
	}
	return n, err
}
