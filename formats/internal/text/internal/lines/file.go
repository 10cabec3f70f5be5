package lines

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/transform"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// A File is text in a known encoding, and how the user wants it read.
type File struct {
	Options table.Options

	in table.Input
	charset
	doubleColons bool // each :: is read as control-A
}

// Name stands for the file in messages.
func (f *File) Name() string { return f.in.Name }

// A Head is the first whole lines of a file.
type Head struct {
	Data     []byte
	Complete bool // the file ends here
}

// Open settles the encoding of in, unless one is named, and reads enough lines
// past any comments to tell their dialect.
func Open(in table.Input, options table.Options) (*File, Head, error) {
	f := &File{Options: options, in: in}
	start, _, err := f.readStart(1 << 10)
	if err != nil {
		return nil, Head{}, err
	}
	name := options.Encoding
	if options.EncodingIsHint {
		// A table beside the edge list may be in its encoding, or in UTF-8.
		more, _, err := f.readStart(1 << 20)
		if err != nil {
			return nil, Head{}, err
		}
		if isPlainlyUTF8(more[:max(Whole(more), min(len(more), len(start)))], name) {
			name = ""
		}
	}
	if f.charset, err = chooseCharset(start, name); err != nil {
		return nil, Head{}, f.Fault(0, "", err)
	}
	head, err := f.readHead()
	return f, head, err
}

// JoinDoubleColons makes each :: one control-A from now on, as a delimiter is one byte.
func (f *File) JoinDoubleColons() (Head, error) {
	f.doubleColons = true
	return f.readHead()
}

func (f *File) readHead() (Head, error) {
	const enoughLines, enoughBytes = 64, 1 << 20
	for size := 64 << 10; ; size *= 4 {
		data, complete, err := f.readStart(size)
		if err != nil {
			return Head{}, err
		}
		if isBinary(data) {
			return Head{}, f.Errorf("this is neither text nor a known binary format; if it is text, name its --encoding")
		}
		if complete {
			return Head{data, true}, nil
		}
		whole := data[:Whole(data)]
		count := countContent(whole)
		switch {
		case count >= enoughLines, count >= 2 && size >= enoughBytes, count >= 1 && size >= table.MaxLineBytes:
			return Head{whole, false}, nil
		case size >= table.MaxLineBytes:
			return Head{}, f.Fault(Count(whole)+1, "", fmt.Errorf("no row ends within the limit of %d MiB", size>>20))
		}
	}
}

// countContent counts the lines that are not empty or a comment in some format.
func countContent(data []byte) (count int) {
	for _, line := range All(data) {
		if len(line) > 0 && !bytes.HasPrefix(line, []byte("# ")) && !bytes.HasPrefix(line, []byte("% ")) {
			count++
		}
	}
	return count
}

// isBinary reports whether control characters are too frequent for text.
// Control-A is let through: it is Hive's delimiter.
func isBinary(data []byte) bool {
	data = data[:min(len(data), 4<<10)]
	controls := 0
	for _, c := range data {
		if c < ' ' && c != 1 && c != '\t' && !IsBreak(c) {
			controls++
		}
	}
	return controls > 4+len(data)/20
}

// readStart returns the first size bytes of the text, or all of it.
func (f *File) readStart(size int) (data []byte, complete bool, err error) {
	r, err := f.open(0)
	if err != nil {
		return nil, false, err
	}
	defer r.Close()
	if data, complete, err = fill(nil, r, size); err != nil {
		return nil, false, f.Fault(0, "", err)
	}
	return data, complete, nil
}

// open returns the text from offset on, as UTF-8.
func (f *File) open(offset int) (io.ReadCloser, error) {
	raw, err := f.in.Open()
	if err != nil {
		return nil, f.Fault(0, "", err)
	}
	text := io.Reader(raw)
	_, err = io.CopyN(io.Discard, raw, int64(f.markBytes))
	if f.encoding != nil {
		text = transform.NewReader(raw, f.encoding.NewDecoder())
	}
	if f.doubleColons {
		text = transform.NewReader(text, colonJoiner{})
	}
	if err == nil {
		_, err = io.CopyN(io.Discard, text, int64(offset))
	}
	if err != nil {
		raw.Close()
		return nil, f.Fault(0, "", err)
	}
	return struct {
		io.Reader
		io.Closer
	}{text, raw}, nil
}

type colonJoiner struct{ transform.NopResetter }

func (colonJoiner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for ; read < len(src); written, read = written+1, read+1 {
		c := src[read]
		switch {
		case written == len(dst):
			return written, read, transform.ErrShortDst
		case c == ':' && read+1 == len(src) && !atEOF:
			return written, read, transform.ErrShortSrc
		case c == ':' && read+1 < len(src) && src[read+1] == ':':
			c, read = 1, read+1
		}
		dst[written] = c
	}
	return written, read, nil
}

// fill appends count bytes from r to buf, or fewer if r ends. Unlike
// io.ReadFull it keeps a clean end apart from a decompressor's unexpected one.
func fill(buf []byte, r io.Reader, count int) (filled []byte, ended bool, err error) {
	for want := len(buf) + count; len(buf) < want && err == nil; {
		if len(buf) == cap(buf) { // in steps, as many files are small
			buf = slices.Grow(buf, min(want-len(buf), 1<<10+4*len(buf)))
		}
		var n int
		n, err = r.Read(buf[len(buf):min(want, cap(buf))])
		buf = buf[:len(buf)+n]
	}
	if errors.Is(err, io.EOF) {
		return buf, true, nil
	}
	return buf, false, err
}

// HasExtension looks at the name of the file, past any .gz or .zst.
func (f *File) HasExtension(extensions ...string) bool {
	name := strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(f.in.Name), ".gz"), ".zst")
	return slices.Contains(extensions, filepath.Ext(name))
}
