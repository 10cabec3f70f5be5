package compress

import (
	"bufio"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zlib"
)

// members reads gzip or zlib streams that follow one another, and the zeros with
// which tapes and some archivers pad the last.
type members struct {
	io.Reader
	stored *bufio.Reader
	next   func() error
}

func newMembers(method Method, r io.Reader) (io.ReadCloser, error) {
	m := &members{stored: bufio.NewReader(r)}
	if method == Gzip {
		member := new(gzip.Reader)
		m.Reader, m.next = member, func() error {
			err := member.Reset(m.stored)
			member.Multistream(false)
			return err
		}
	} else {
		m.next = func() (err error) {
			m.Reader, err = zlib.NewReader(m.stored)
			return err
		}
	}
	return io.NopCloser(m), m.next()
}

func (m *members) Read(p []byte) (int, error) {
	for {
		n, err := m.Reader.Read(p)
		switch {
		case !errors.Is(err, io.EOF):
			return n, err
		case n > 0:
			return n, nil
		}
		if err := m.skipPadding(); err != nil {
			return 0, err
		}
		if err := m.next(); errors.Is(err, io.EOF) {
			return 0, io.ErrUnexpectedEOF
		} else if err != nil {
			return 0, err
		}
	}
}

// skipPadding returns io.EOF if only zeros are left.
func (m *members) skipPadding() error {
	for padded := false; ; padded = true {
		switch c, err := m.stored.ReadByte(); {
		case err != nil:
			return err
		case c != 0 && padded:
			return errors.New("more data follows a run of zeros")
		case c != 0:
			return m.stored.UnreadByte()
		}
	}
}
