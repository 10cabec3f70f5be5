package lines

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"sync"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// chunkBytes is small enough for a chunk to stay in a core's cache.
const chunkBytes = 256 << 10

// A Chunk is a run of whole records. Only the last of a file may lack its
// final line break.
type Chunk struct {
	Data   []byte
	Index  int64 // among the chunks, from 0
	Line   int64 // of the first byte, from 1
	Record int64 // how many came before, if the [Body] counts them
	Last   bool
}

// LineAt returns the number of the line that starts at Data[i].
func (c *Chunk) LineAt(i int) int64 { return c.Line + Count(c.Data[:i]) }

// spareChunks saves each shard and each pass from growing buffers of its own.
var spareChunks = sync.Pool{New: func() any { return new(Chunk) }}

func (c *Chunk) release() {
	if !c.oversized() {
		spareChunks.Put(c)
	}
}

func (c *Chunk) oversized() bool { return cap(c.Data) > 4*chunkBytes }

// A Body is the part of a file that holds its records.
type Body struct {
	Offset int // in the text as UTF-8
	Line   int64

	// Whole returns the length of the complete records at the start of data.
	// If it is nil, a record is a line.
	Whole func(data []byte) int

	// Count returns the number of records in a chunk. It may be nil.
	Count func(data []byte) int64
}

// From returns the body that starts at h.Data[offset].
func (h Head) From(offset int) Body {
	return Body{Offset: offset, Line: 1 + Count(h.Data[:offset])}
}

// Scan passes the body to visit chunk by chunk, on up to workers goroutines.
// The chunks do not depend on workers, and neither does the error: it is that
// of the earliest chunk that has one.
func (f *File) Scan(ctx context.Context, workers int, body Body, visit func(worker int, chunk *Chunk) error) error {
	text, err := f.open(body.Offset)
	if err != nil {
		return err
	}
	defer text.Close()
	if body.Whole == nil {
		body.Whole = Whole
	}
	s := &scanner{file: f, text: text, body: body, line: body.Line}
	var group sync.WaitGroup
	for worker := range max(workers, 1) {
		group.Go(func() {
			chunk := spareChunks.Get().(*Chunk)
			defer chunk.release()
			for s.take(ctx, chunk) {
				if err := visit(worker, chunk); err != nil {
					s.mutex.Lock()
					s.fail(chunk.Index, err)
					s.mutex.Unlock()
				}
			}
		})
	}
	group.Wait()
	return s.err
}

// A scanner cuts text into chunks. Workers take turns to read into their own
// buffers, so each parses bytes that are already in its cache.
type scanner struct {
	file *File
	text io.Reader
	body Body

	mutex               sync.Mutex
	rest                []byte // read, but not yet in a chunk
	index, line, record int64  // of the next chunk
	done                bool
	err                 error
	errIndex            int64
}

func (s *scanner) fail(index int64, err error) {
	if s.err == nil || index < s.errIndex {
		s.err, s.errIndex = err, index
	}
	s.done = true
}

// take fills chunk with the next records and reports whether there were any.
func (s *scanner) take(ctx context.Context, chunk *Chunk) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.done {
		return false
	}
	if chunk.oversized() {
		chunk.Data = nil // one long line must not cost memory for the rest of the scan
	}
	data, err := s.read(ctx, chunk.Data[:0])
	if err != nil {
		s.fail(s.index, err)
		return false
	}
	*chunk = Chunk{Data: data, Index: s.index, Line: s.line, Record: s.record, Last: s.done}
	s.index++
	s.line += Count(data)
	if s.body.Count != nil {
		s.record += s.body.Count(data)
	}
	return len(data) > 0
}

func (s *scanner) read(ctx context.Context, data []byte) ([]byte, error) {
	data = append(data, s.rest...)
	for size := chunkBytes; ; size *= 2 {
		err := ctx.Err()
		if err != nil {
			return nil, err
		}
		if size <= len(data) {
			continue
		}
		if data, s.done, err = fill(data, s.text, size-len(data)); err != nil {
			return nil, s.file.Fault(0, "", err)
		}
		if s.done {
			return data, nil
		}
		// A final CR may be half of a CRLF.
		if end := s.body.Whole(bytes.TrimSuffix(data, []byte{'\r'})); end > 0 {
			s.rest = append(s.rest[:0], data[end:]...)
			return data[:end], nil
		}
		if size >= table.MaxLineBytes {
			return nil, s.file.Fault(s.line, "", fmt.Errorf("the row is longer than the limit of %d MiB, or a quote in it is never closed", size>>20))
		}
	}
}
