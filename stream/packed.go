package stream

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"sync/atomic"

	"github.com/bmstream/bmstream/stream/internal/codec"
	"github.com/bmstream/bmstream/stream/internal/idmap"
	"github.com/bmstream/bmstream/stream/internal/spool"
)

// ErrDamaged means that bytes are not as [Pack] wrote them.
var ErrDamaged = spool.ErrDamaged

var errInconsistent = fmt.Errorf("%w: its directory and its rows disagree", ErrDamaged)

// PackOptions say how a table is packed.
type PackOptions struct {
	IndexOptions

	// Compress stores a frame under zstd if that at least halves it. Less gain
	// is not worth the slower scans.
	Compress bool

	// EitherWay also stores the census and the outline that AnyWeight would give,
	// for [Packed.AnyWeight].
	EitherWay bool
}

// Pack reads a table once and writes all its rows, its ids, its census and its
// outline to w, for [OpenPacked]. This is both the spool and the body of a .bms
// file. With one worker the bytes depend on nothing but the rows.
func Pack(ctx context.Context, w io.Writer, table Table, options PackOptions) error {
	writer, err := spool.NewWriter(w, max(options.Workers, 1), options.Compress)
	if err != nil {
		return err
	}
	found, err := firstPass(ctx, table, options, writer.Add)
	if err != nil {
		return err
	}
	return writer.Finish(found.directory)
}

// Packed is what [Pack] wrote. As a [Source] it needs no pass to open; as a
// [Table] it gives back every row that was packed.
type Packed struct {
	at       io.ReaderAt
	size     int64
	totals   Census
	frames   []spool.Frame
	vertices *Vertices
	maps     [2]idmap.CodeMap
}

// OpenPacked reads the directory at the end of the size bytes of at.
func OpenPacked(at io.ReaderAt, size int64) (*Packed, error) { return openPacked(at, size, false) }

// AnyWeight returns the same rows as [IndexOptions.AnyWeight] has them, without a pass.
// It returns nil if that would change the census, and [PackOptions.EitherWay] was not set.
func (p *Packed) AnyWeight() (*Packed, error) {
	if p.totals.Skipped.NonPositive == 0 {
		return p, nil
	}
	return openPacked(p.at, p.size, true)
}

func openPacked(at io.ReaderAt, size int64, anyWeight bool) (*Packed, error) {
	data, start, err := spool.ReadDirectory(at, size)
	if err != nil {
		return nil, err
	}
	found, frames, ok := parseDirectory(data, start)
	if !ok {
		return nil, errInconsistent
	}
	if anyWeight {
		if found.anyWeight == nil {
			return nil, nil
		}
		found = *found.anyWeight
	}
	p := &Packed{at: at, size: size, totals: found.totals, frames: frames}
	if p.vertices, p.maps = found.number(); !p.vertices.ascending() {
		return nil, errInconsistent
	}
	return p, nil
}

// Vertices implements [Source].
func (p *Packed) Vertices() *Vertices { return p.vertices }

// Census implements [Source].
func (p *Packed) Census() Census { return p.totals }

// Scan implements [Source].
func (p *Packed) Scan(ctx context.Context, workers int, visit func(worker int, block *Block) error) error {
	filters := make([]rowFilter, max(workers, 1))
	err := p.unpack(ctx, len(filters), func(worker int, _ int64, all *Block) error {
		block, ok := filters[worker].apply(all, &p.totals)
		if !ok {
			return errInconsistent
		}
		if len(block.Weight) == 0 {
			return nil
		}
		return visit(worker, block)
	})
	skipped := p.totals.Skipped.Unreadable
	for i := range filters {
		skipped += filters[i].skipped.Total()
	}
	if err == nil && skipped != p.totals.Skipped.Total() {
		return errInconsistent
	}
	return err
}

// Read implements [Table].
func (p *Packed) Read(ctx context.Context, workers int, visit func(worker int, batch *Batch) error) error {
	batches, heaviest := make([]Batch, max(workers, 1)), math.MaxFloat64
	if p.totals.Skipped.Infinite+p.totals.Skipped.SelfLoop > 0 { // A self-loop may have any weight.
		heaviest = math.Inf(1)
	}
	return p.unpack(ctx, len(batches), func(worker int, part int64, all *Block) error {
		if slices.ContainsFunc(all.Weight, func(w float64) bool { return !(w >= -math.MaxFloat64 && w <= heaviest) }) ||
			slices.ContainsFunc(all.Capacity, func(c uint32) bool { return c > MaxCapacity }) {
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
	var seen atomic.Int64
	err := spool.Read(ctx, p.at, p.frames, workers, func(worker int, frame int64, rows *codec.Rows) error {
		if !p.maps[Src].Translate(rows.U) || !p.maps[Dst].Translate(rows.V) {
			return errInconsistent
		}
		seen.Add(int64(len(rows.U)))
		return visit(worker, frame, (*Block)(rows))
	})
	if err == nil && seen.Load() != p.totals.Rows-p.totals.Skipped.Unreadable {
		return errInconsistent
	}
	return cmp.Or(err, ctx.Err())
}
