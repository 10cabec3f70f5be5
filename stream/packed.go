package stream

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"sync/atomic"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/sync/errgroup"

	"github.com/bmstream/bmstream/stream/internal/codec"
)

// trailerBytes hold the offset of the directory and a checksum.
const trailerBytes = 8 + 4

// ErrDamaged means that bytes are not as [Pack] wrote them.
var ErrDamaged = errors.New("the file is damaged")

var (
	errTruncated    = fmt.Errorf("%w: it is truncated, or its directory fails its checksum", ErrDamaged)
	errInconsistent = fmt.Errorf("%w: its directory and its rows disagree", ErrDamaged)
)

// Packed is what [Pack] wrote. As a [Source] it needs no pass to open; as a
// [Table] it gives back every row that was packed.
type Packed struct {
	at       io.ReaderAt
	census   Census
	frames   []frame
	vertices *Vertices
	maps     [2]codeMap
}

// OpenPacked reads the directory at the end of the size bytes of at.
func OpenPacked(at io.ReaderAt, size int64) (*Packed, error) {
	data, start, err := readDirectory(at, size)
	if err != nil {
		return nil, err
	}
	var d directory
	if !d.parse(data, start) {
		return nil, errInconsistent
	}
	p := &Packed{at: at, census: d.census, frames: d.frames}
	p.vertices, p.maps = numberSides(d.books, d.sketch)
	if !p.vertices.sides[Src].ascending() || !p.vertices.sides[Dst].ascending() {
		return nil, errInconsistent
	}
	return p, nil
}

func readDirectory(at io.ReaderAt, size int64) (data []byte, start int64, err error) {
	end := size - trailerBytes
	if end < 0 {
		return nil, 0, errTruncated
	}
	var trailer [trailerBytes]byte
	if err := readAt(at, trailer[:], end); err != nil {
		return nil, 0, err
	}
	if start = int64(binary.LittleEndian.Uint64(trailer[:])); start < 0 || start > end {
		return nil, 0, errTruncated
	}
	// The sum is checked first, as a damaged start could ask for any memory.
	sum := crc32.New(castagnoli)
	if _, err := io.Copy(sum, io.NewSectionReader(at, start, end+8-start)); err != nil {
		return nil, 0, err
	}
	if sum.Sum32() != binary.LittleEndian.Uint32(trailer[8:]) {
		return nil, 0, errTruncated
	}
	data = make([]byte, end-start)
	return data, start, readAt(at, data, start)
}

func readAt(at io.ReaderAt, data []byte, offset int64) error {
	n, err := at.ReadAt(data, offset)
	switch {
	case n == len(data):
		return nil
	case errors.Is(err, io.EOF):
		return errTruncated
	}
	return err
}

// Vertices implements [Source].
func (p *Packed) Vertices() *Vertices { return p.vertices }

// Census implements [Source].
func (p *Packed) Census() Census { return p.census }

// Scan implements [Source].
func (p *Packed) Scan(ctx context.Context, workers int, visit func(worker int, block *Block) error) error {
	sieves := make([]sieve, max(workers, 1))
	err := p.unpack(ctx, len(sieves), func(worker int, _ int64, all *Block) error {
		block, ok := sieves[worker].sift(all, &p.census)
		if !ok {
			return errInconsistent
		}
		if len(block.Weight) == 0 {
			return nil
		}
		return visit(worker, block)
	})
	skipped := p.census.Skipped.Unreadable
	for i := range sieves {
		skipped += sieves[i].skipped.Total()
	}
	if err == nil && skipped != p.census.Skipped.Total() {
		return errInconsistent
	}
	return err
}

// Read implements [Table].
func (p *Packed) Read(ctx context.Context, workers int, visit func(worker int, batch *Batch) error) error {
	batches := make([]Batch, max(workers, 1))
	return p.unpack(ctx, len(batches), func(worker int, part int64, all *Block) error {
		if !all.valid() {
			return errInconsistent
		}
		batch := &batches[worker]
		p.vertices.fill(&batch.Src, Src, all.U)
		p.vertices.fill(&batch.Dst, Dst, all.V)
		batch.Weight, batch.Capacity, batch.Part = all.Weight, all.Capacity, part
		return visit(worker, batch)
	})
}

// unpack shows visit all rows, with vertex numbers, and the frame they are in.
func (p *Packed) unpack(ctx context.Context, workers int, visit func(worker int, frame int64, all *Block) error) error {
	var taken, rows atomic.Int64
	group, groupCtx := errgroup.WithContext(ctx)
	for worker := range min(workers, len(p.frames)) {
		group.Go(func() error {
			var r frameReader
			for i := taken.Add(1) - 1; i < int64(len(p.frames)); i = taken.Add(1) - 1 {
				err := r.read(p, p.frames[i], func(all *Block) error {
					if err := groupCtx.Err(); err != nil {
						return err
					}
					rows.Add(int64(len(all.U)))
					return visit(worker, i, all)
				})
				if err != nil {
					return err
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	if rows.Load() != p.census.Rows-p.census.Skipped.Unreadable {
		return errInconsistent
	}
	return ctx.Err()
}

// A frameReader holds the buffers of one worker.
type frameReader struct {
	stored, plain []byte
	zstd          *zstd.Decoder
	decoder       codec.Decoder
	block         Block
}

func (r *frameReader) read(p *Packed, f frame, visit func(all *Block) error) error {
	data, err := r.load(p.at, f)
	if err != nil {
		return err
	}
	for len(data) > 0 {
		var rows codec.Rows
		if rows, data, err = r.decoder.Decode(data); err != nil {
			return fmt.Errorf("%w: %w", ErrDamaged, err)
		}
		if !p.maps[Src].translate(rows.U) || !p.maps[Dst].translate(rows.V) {
			return errInconsistent
		}
		r.block = Block(rows)
		if err := visit(&r.block); err != nil {
			return err
		}
	}
	return nil
}

func (r *frameReader) load(at io.ReaderAt, f frame) (blocks []byte, err error) {
	r.stored = resize(r.stored, int(f.size))
	if err := readAt(at, r.stored, f.offset); err != nil {
		return nil, err
	}
	if checksum(r.stored) != f.checksum {
		return nil, fmt.Errorf("%w: the frame at offset %d fails its checksum", ErrDamaged, f.offset)
	}
	if !f.compressed {
		return r.stored, nil
	}
	if r.zstd == nil {
		if r.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(maxFrameBytes)); err != nil {
			return nil, err
		}
	}
	if r.plain, err = r.zstd.DecodeAll(r.stored, r.plain[:0]); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return r.plain, nil
}
