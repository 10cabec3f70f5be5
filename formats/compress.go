package formats

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// A compression wraps a whole file.
type compression string

const (
	uncompressed compression = ""
	gzipped      compression = "gzip"
	zstandard    compression = "zstd"
)

func detectCompression(head []byte) compression {
	skippableFrame := len(head) >= 4 && head[0]&0xf0 == 0x50 && string(head[1:4]) == "\x2a\x4d\x18"
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		return gzipped
	case bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")) || skippableFrame:
		return zstandard
	}
	return uncompressed
}

// unwrap returns the contents of a compressed input.
func (c compression) unwrap(in table.Input) table.Input {
	return table.Input{Name: in.Name, Open: func() (io.ReadCloser, error) {
		stored, err := in.Open()
		if err != nil {
			return nil, err
		}
		d := &decompressor{compression: c, stored: faultReader{ReadCloser: stored}}
		if d.plain, err = c.newReader(&d.stored); err != nil {
			return nil, errors.Join(d.explain(err), stored.Close())
		}
		return d, nil
	}}
}

func (c compression) newReader(r io.Reader) (io.ReadCloser, error) {
	if c == gzipped {
		return gzip.NewReader(r)
	}
	decoder, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(table.MaxBlockBytes))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}

func (c compression) newWriter(w io.Writer) (io.WriteCloser, error) {
	if c == gzipped {
		return gzip.NewWriter(w), nil
	}
	return zstd.NewWriter(w)
}

// A decompressor makes sure that a cut stream is never taken for a short one.
type decompressor struct {
	compression compression
	stored      faultReader
	plain       io.ReadCloser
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
		return fmt.Errorf("the %s data is truncated", d.compression)
	case errors.Is(err, zstd.ErrWindowSizeExceeded):
		return fmt.Errorf("the zstd window is over the limit of %d MiB", table.MaxBlockBytes>>20)
	}
	return fmt.Errorf("the %s data is damaged: %w", d.compression, err)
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
