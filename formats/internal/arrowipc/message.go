package arrowipc

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/columnar"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// Slots of the objects in Message.fbs and File.fbs.
const (
	messageVersion, messageHeaderTag, messageHeader, messageBodyLength = 0, 1, 2, 3

	batchLength, batchNodes, batchBuffers, batchCompression, batchViewCounts = 0, 1, 2, 3, 4

	footerVersion, footerSchema, footerDictionaries, footerBatches = 0, 1, 2, 3
)

// Tags of the MessageHeader union.
const (
	headerSchema = iota + 1
	headerDictionary
	headerRecordBatch
)

const (
	fileMagic    = "ARROW1"
	continuation = 0xffffffff // comes before the length of a message, since Arrow 0.15
	blockBytes   = 24         // an entry of the footer
)

// A message is metadata and the place of the body that it describes.
type message struct {
	metadata flatbuffer
	body     io.ReaderAt
	start    int64 // of the body
	length   int64

	piped  []byte // the body, when there is no random access
	memory bytes.Reader
}

func (m *message) tag() int64     { return m.metadata.root().int(messageHeaderTag, 1, 0) }
func (m *message) header() object { return m.metadata.root().child(messageHeader) }

// A messageSource yields messages, then io.EOF.
type messageSource interface {
	next(m *message) error
	io.Closer
}

// errNoEndMarker is io.EOF for a stream that stops between two messages.
var errNoEndMarker = fmt.Errorf("no end marker: %w", io.EOF)

// A streamSource reads messages one after another.
type streamSource struct {
	in     table.Input
	offset int64

	pipe *bufio.Reader // in place of in.At
	io.Closer
}

func openStream(in table.Input) (*streamSource, error) {
	if in.At != nil {
		return &streamSource{in: in, Closer: io.NopCloser(nil)}, nil
	}
	pipe, err := in.Open()
	if err != nil {
		return nil, err
	}
	return &streamSource{in: in, pipe: bufio.NewReader(pipe), Closer: pipe}, nil
}

func (s *streamSource) atEnd() bool {
	if s.pipe == nil {
		return s.offset == s.in.Size
	}
	_, err := s.pipe.Peek(1)
	return errors.Is(err, io.EOF)
}

// read reads the next n bytes, into the memory of buf if they fit.
func (s *streamSource) read(buf []byte, n int64) ([]byte, error) {
	start := s.offset
	s.offset += n
	if s.pipe == nil {
		if !columnar.Within(start, n, s.in.Size) {
			return buf, columnar.ErrTruncated
		}
		return columnar.ReadAt(buf, s.in.At, start, int(n))
	}
	// Grow only as bytes arrive, since n may be false.
	for buf = buf[:0]; len(buf) < int(n); {
		step := min(int(n)-len(buf), max(len(buf), 4<<10))
		buf = slices.Grow(buf, step)[:len(buf)+step]
		_, err := io.ReadFull(s.pipe, buf[len(buf)-step:])
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return buf, columnar.ErrTruncated
		} else if err != nil {
			return buf, err
		}
	}
	return buf, nil
}

func (s *streamSource) next(m *message) error {
	if s.atEnd() {
		return errNoEndMarker
	}
	if err := s.readMetadata(m); err != nil {
		return err
	}
	m.length = m.metadata.root().int(messageBodyLength, 8, 0)
	if err := m.metadata.err(); err != nil {
		return err
	}
	if s.pipe == nil {
		if !columnar.Within(s.offset, m.length, s.in.Size) {
			return columnar.ErrTruncated
		}
		m.body, m.start = s.in.At, s.offset
		s.offset += m.length
		return nil
	}
	err := columnar.CheckSize("a batch of a piped or compressed stream", m.length, table.MaxBlockBytes)
	if err != nil {
		return fmt.Errorf("%w; a plain file has no such limit", err)
	}
	m.piped, err = s.read(m.piped, m.length)
	m.memory.Reset(m.piped)
	m.body, m.start = &m.memory, 0
	return err
}

// readMetadata returns io.EOF for the end marker.
func (s *streamSource) readMetadata(m *message) error {
	buf, err := s.read(m.metadata.bytes, 4)
	if err == nil && le.Uint32(buf) == continuation {
		buf, err = s.read(buf, 4)
	}
	if err != nil {
		return err
	}
	length := columnar.SignedInt(buf)
	if length == 0 {
		return io.EOF
	}
	if err := columnar.CheckSize("the metadata of a message", length, columnar.MaxMetadataBytes); err != nil {
		return err
	}
	buf, err = s.read(buf, length)
	m.metadata = flatbuffer{bytes: buf}
	return err
}

// A fileSource reads the messages that the footer of a file lists, all the
// dictionaries first.
type fileSource struct {
	streamSource
	footer                object
	dictionaries, batches []byte // the blocks that are left
	furthest              int64  // the end of the last message read
}

func openFile(in table.Input) (*fileSource, error) {
	const head, tail = 8, int64(4 + len(fileMagic))
	if in.Size < head+tail {
		return nil, columnar.ErrTruncated
	}
	buf, err := columnar.ReadAt(nil, in.At, in.Size-tail, int(tail))
	if err != nil {
		return nil, err
	}
	if string(buf[4:]) != fileMagic {
		return nil, fmt.Errorf("%w: the Arrow footer is missing", columnar.ErrTruncated)
	}
	if buf, err = columnar.ReadFooter(in, columnar.SignedInt(buf[:4]), tail); err != nil {
		return nil, err
	}
	footer := (&flatbuffer{bytes: buf}).root()
	s := &fileSource{
		streamSource: streamSource{in: in, Closer: io.NopCloser(nil)},
		footer:       footer,
		furthest:     head,
		dictionaries: footer.structs(footerDictionaries, blockBytes),
		batches:      footer.structs(footerBatches, blockBytes),
	}
	return s, footer.buffer.err()
}

func (s *fileSource) next(m *message) error {
	blocks, tag := &s.dictionaries, int64(headerDictionary)
	if len(*blocks) == 0 {
		blocks, tag = &s.batches, headerRecordBatch
	}
	if len(*blocks) == 0 {
		return s.end(m)
	}
	s.offset = int64(le.Uint64(*blocks))
	bodyLength := int64(le.Uint64((*blocks)[16:]))
	*blocks = (*blocks)[blockBytes:]
	err := s.streamSource.next(m)
	if errors.Is(err, io.EOF) || err == nil && (m.tag() != tag || m.length != bodyLength) {
		return columnar.Damaged("the footer and a batch do not agree")
	}
	s.furthest = max(s.furthest, s.offset)
	return err
}

// end returns io.EOF, unless a record batch follows those in the footer. No
// total of rows is stored, so nothing else would show that the list is short.
func (s *fileSource) end(m *message) error {
	for s.offset = s.furthest; ; {
		marker, err := columnar.ReadAt(m.metadata.bytes, s.in.At, s.offset, 4)
		if err != nil || le.Uint32(marker) != continuation || s.streamSource.next(m) != nil {
			return io.EOF
		}
		if m.tag() == headerRecordBatch {
			return columnar.Damaged("the footer leaves out a record batch")
		}
	}
}
