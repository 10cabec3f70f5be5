package spool

import (
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"io"
	"slices"
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/bmstream/bmstream/stream/internal/codec"
)

// A Writer writes the frames of all workers.
type Writer struct {
	zstd    *zstd.Encoder // nil if frames are stored as they are
	framers []framer

	mu     sync.Mutex
	out    io.Writer
	size   int64
	frames []Frame
}

// NewWriter returns a writer that, if compress is set, stores a frame under zstd
// where that at least halves it.
func NewWriter(out io.Writer, workers int, compress bool) (w *Writer, err error) {
	w = &Writer{out: out, framers: make([]framer, workers)}
	if compress {
		w.zstd, err = zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
			zstd.WithWindowSize(frameBytes), zstd.WithEncoderCRC(false))
	}
	return w, err
}

// Finish ends the frames, and writes the directory that it gets for them in the order of their rows.
func (w *Writer) Finish(directory func([]Frame) []byte) error {
	for i := range w.framers {
		if err := w.flush(&w.framers[i]); err != nil {
			return err
		}
	}
	slices.SortStableFunc(w.frames, func(a, b Frame) int { return cmp.Compare(a.part, b.part) })
	tail := binary.LittleEndian.AppendUint64(directory(w.frames), uint64(w.size))
	_, err := w.out.Write(binary.LittleEndian.AppendUint32(tail, crc32.Checksum(tail, castagnoli)))
	return err
}

func (w *Writer) write(f Frame, data []byte) error {
	f.size, f.checksum = uint32(len(data)), crc32.Checksum(data, castagnoli)
	w.mu.Lock()
	defer w.mu.Unlock()
	f.offset = w.size
	w.size += int64(len(data))
	w.frames = append(w.frames, f)
	_, err := w.out.Write(data)
	return err
}

// untriedFrames follow one that did not compress, so that such input costs few tries.
const untriedFrames = 15

// A framer gathers the rows of one worker into full blocks and frames.
type framer struct {
	part              int64
	rows              codec.Rows
	encoder           codec.Encoder
	plain, compressed []byte
	untried           int // frames to store as they are
}

// Add takes rows that a worker read in a part of the table.
func (w *Writer) Add(worker int, part int64, coded *codec.Rows) error {
	if len(coded.U) == 0 {
		return nil
	}
	f := &w.framers[worker]
	if len(w.framers) == 1 {
		part = 0 // The rows are in order as they come.
	}
	if part != f.part || (coded.Capacity == nil) != (f.rows.Capacity == nil) {
		if err := w.flush(f); err != nil {
			return err
		}
		if f.part = part; coded.Capacity == nil {
			f.rows.Capacity = nil
		}
	}
	for from := 0; from < len(coded.U); {
		to := min(len(coded.U), from+codec.MaxRows-len(f.rows.U))
		if some := coded.Slice(from, to); to-from == codec.MaxRows {
			f.plain = f.encoder.Append(f.plain, &some)
		} else {
			f.rows.Append(some)
		}
		from = to
		if len(f.rows.U) == codec.MaxRows {
			f.endBlock()
		}
		if len(f.plain) >= frameBytes {
			if err := w.flush(f); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *framer) endBlock() {
	if len(f.rows.U) > 0 {
		f.plain = f.encoder.Append(f.plain, &f.rows)
		f.rows = f.rows.Slice(0, 0)
	}
}

func (w *Writer) flush(f *framer) error {
	f.endBlock()
	plain := f.plain
	if len(plain) == 0 {
		return nil
	}
	f.plain = f.plain[:0]
	if f.untried--; w.zstd != nil && f.untried < 0 {
		if f.compressed = w.zstd.EncodeAll(plain, f.compressed[:0]); len(f.compressed) <= len(plain)/2 {
			return w.write(Frame{part: f.part, compressed: 1}, f.compressed)
		}
		f.untried = untriedFrames
	}
	return w.write(Frame{part: f.part}, plain)
}
