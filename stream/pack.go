package stream

import (
	"cmp"
	"context"
	"encoding/binary"
	"hash/crc32"
	"io"
	"slices"
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/bmstream/bmstream/stream/internal/codec"
)

// A frame is a run of blocks that is read, checked and unpacked as one. It ends
// with the block that takes it to frameBytes, or with a part of the table.
const (
	frameBytes    = 256 << 10
	maxFrameBytes = frameBytes + codec.MaxBytes
)

// A frame as the directory lists it.
type frame struct {
	offset     int64
	size       uint32
	checksum   uint32
	compressed bool
	part       int64 // known only while packing
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(data []byte) uint32 { return crc32.Checksum(data, castagnoli) }

// PackOptions say how a table is packed.
type PackOptions struct {
	IndexOptions

	// Compress stores a frame under zstd if that at least halves it. Less gain
	// is not worth the slower scans.
	Compress bool
}

// Pack reads a table once and writes all its rows, its ids, its census and its
// outline to w, for [OpenPacked]. This is both the spool and the body of a .bms
// file. With one worker the bytes depend on nothing but the rows.
func Pack(ctx context.Context, w io.Writer, table Table, options PackOptions) error {
	p := &packer{w: w}
	if options.Compress {
		var err error
		p.zstd, err = zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
			zstd.WithWindowSize(frameBytes), zstd.WithEncoderCRC(false))
		if err != nil {
			return err
		}
	}
	framers := make([]framer, max(options.Workers, 1))
	found, err := survey(ctx, table, options.IndexOptions, func(worker int, part int64, coded *Block) error {
		if len(framers) == 1 {
			part = 0
		}
		return framers[worker].add(p, part, coded)
	})
	if err != nil {
		return err
	}
	for i := range framers {
		if err := framers[i].flush(p); err != nil {
			return err
		}
	}
	slices.SortStableFunc(p.frames, func(a, b frame) int { return cmp.Compare(a.part, b.part) })

	tail := (&directory{found, p.frames}).append(nil)
	tail = binary.LittleEndian.AppendUint64(tail, uint64(p.size))
	_, err = w.Write(binary.LittleEndian.AppendUint32(tail, checksum(tail)))
	return err
}

// A packer writes the frames of all workers.
type packer struct {
	zstd *zstd.Encoder // nil if frames are stored as they are

	mu     sync.Mutex
	w      io.Writer
	size   int64
	frames []frame
}

func (p *packer) write(f frame, data []byte) error {
	f.size, f.checksum = uint32(len(data)), checksum(data)
	p.mu.Lock()
	defer p.mu.Unlock()
	f.offset = p.size
	p.size += int64(len(data))
	p.frames = append(p.frames, f)
	_, err := p.w.Write(data)
	return err
}

// A framer gathers the rows of one worker into full blocks and frames.
type framer struct {
	part              int64
	rows              Block
	encoder           codec.Encoder
	plain, compressed []byte
	untried           int // frames to store as they are, after one that did not compress
}

func (f *framer) add(p *packer, part int64, coded *Block) error {
	if len(coded.U) == 0 {
		return nil
	}
	if part != f.part || (coded.Capacity == nil) != (f.rows.Capacity == nil) {
		if err := f.flush(p); err != nil {
			return err
		}
		if f.part = part; coded.Capacity == nil {
			f.rows.Capacity = nil
		}
	}
	for from := 0; from < len(coded.U); {
		to := min(len(coded.U), from+codec.MaxRows-len(f.rows.U))
		if to-from == codec.MaxRows {
			f.plain = f.encoder.Append(f.plain, coded.slice(from, to))
		} else {
			f.rows.appendRows(coded, from, to)
		}
		from = to
		if len(f.rows.U) == codec.MaxRows {
			f.endBlock()
		}
		if len(f.plain) >= frameBytes {
			if err := f.flush(p); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *framer) endBlock() {
	if len(f.rows.U) > 0 {
		f.plain = f.encoder.Append(f.plain, (*codec.Rows)(&f.rows))
		f.rows.truncate()
	}
}

func (f *framer) flush(p *packer) error {
	f.endBlock()
	plain := f.plain
	if len(plain) == 0 {
		return nil
	}
	f.plain = f.plain[:0]
	if f.untried--; p.zstd != nil && f.untried < 0 {
		if f.compressed = p.zstd.EncodeAll(plain, f.compressed[:0]); len(f.compressed) <= len(plain)/2 {
			return p.write(frame{part: f.part, compressed: true}, f.compressed)
		}
		f.untried = 15
	}
	return p.write(frame{part: f.part}, plain)
}

func (b *Block) slice(from, to int) *codec.Rows {
	rows := &codec.Rows{U: b.U[from:to], V: b.V[from:to], Weight: b.Weight[from:to]}
	if b.Capacity != nil {
		rows.Capacity = b.Capacity[from:to]
	}
	return rows
}
