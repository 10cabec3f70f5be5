// Package compress handles the compression around a whole file. It writes gzip and zstd.
//
// A cut or damaged stream is an error, never a short file. Reading takes one thread
// and a window of at most [table.MaxBlockBytes].
package compress

import (
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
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

	deflate      Method = "deflate" // zlib, which is Hadoop's default
	bzip         Method = "bzip2"
	framedSnappy Method = "framed snappy"
	blockSnappy  Method = "snappy" // Hadoop's
)

// bzipBlocks are the marks of a block and of the end.
var bzipBlocks = []string{"1AY&SY", "\x17\x72\x45\x38\x50\x90"}

// Detect names the method of a file that starts with head.
func Detect(name string, head []byte) Method {
	skippableFrame := len(head) >= 4 && head[0]&0xf0 == 0x50 && string(head[1:4]) == "\x2a\x4d\x18"
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		return Gzip
	case bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")) || skippableFrame:
		return Zstd
	// Two of zlib's marks are also text: x^, and x before Hive's delimiter.
	case bytes.HasPrefix(head, []byte("\x78\x9c")), bytes.HasPrefix(head, []byte("\x78\xda")),
		bytes.HasPrefix(head, []byte("\x78")) && strings.HasSuffix(name, ".deflate"):
		return deflate
	case bytes.HasPrefix(head, []byte("BZh")) && len(head) >= 10 && slices.Contains(bzipBlocks, string(head[4:10])):
		return bzip
	case bytes.HasPrefix(head, []byte("\xff\x06\x00\x00sNaPpY")):
		return framedSnappy
	case isHadoopSnappy(head):
		return blockSnappy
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
	switch c {
	case Gzip, deflate:
		return newMembers(c, r)
	case bzip:
		return io.NopCloser(bzip2.NewReader(r)), nil
	case framedSnappy:
		return io.NopCloser(snappy.NewReader(r)), nil
	case blockSnappy:
		return io.NopCloser(&hadoopSnappy{stored: r}), nil
	}
	decoder, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(table.MaxBlockBytes))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}

// NewWriter compresses into w. The method must be Gzip or Zstd.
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
