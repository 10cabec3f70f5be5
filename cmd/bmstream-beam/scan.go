package main

import (
	"context"
	"iter"
	"runtime"

	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/stream"
)

// blockRows makes a block about a megabyte.
const blockRows = 1 << 16

// A scanPass keeps a few rows for each vertex. A key is a range of vertices.
type scanPass struct {
	Input     input
	Summaries [][]byte
	Vertices  *stream.Vertices
	Sieve     *passes.Sieve
}

// keys gives every worker a range, unless the ranges would be tiny.
func (p *scanPass) keys() int { return min(len(p.Input.Parts), p.Sieve.Vertices()/1024+1) }

func (p *scanPass) vertexRange(key int) (lo, hi int) {
	n := p.Sieve.Vertices()
	return n * key / p.keys(), n * (key + 1) / p.keys()
}

func (p *scanPass) fold(ctx context.Context, part int, emit func(int, []byte)) error {
	source, err := p.Input.part(part).Source(p.Vertices, p.Summaries[part])
	if err != nil {
		return err
	}
	kept, err := p.Sieve.Sift(ctx, 0, p.Sieve.Vertices(), runtime.GOMAXPROCS(0), source.Scan)
	for key := 0; key < p.keys() && err == nil; key++ {
		err = p.send(kept, key, sendTo(key, emit))
	}
	return err
}

func (p *scanPass) merge(ctx context.Context, key int, blocks iter.Seq[[]byte], write func([]byte) error) error {
	lo, hi := p.vertexRange(key)
	kept, err := p.Sieve.Sift(ctx, lo, hi, 1, func(_ context.Context, _ int, visit func(int, *stream.Block) error) error {
		for block := range blocks {
			rows, err := unpack[stream.Block](block)
			if err == nil {
				err = visit(0, rows)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return p.send(kept, key, write)
}

// send packs the rows that were kept for a key.
func (p *scanPass) send(kept *passes.Sifted, key int, send func([]byte) error) error {
	rows := kept.Rows(p.vertexRange(key))
	for from := 0; from < len(rows.U); from += blockRows {
		to := min(from+blockRows, len(rows.U))
		block := stream.Block{U: rows.U[from:to], V: rows.V[from:to], Weight: rows.Weight[from:to]}
		if rows.Capacity != nil {
			block.Capacity = rows.Capacity[from:to]
		}
		if err := pack(&block, send); err != nil {
			return err
		}
	}
	return nil
}

// scanner returns the driver's [passes.Options.Distribute].
func (d *driver) scanner(vertices *stream.Vertices) func(context.Context, *passes.Sieve, func(*stream.Block)) error {
	return func(ctx context.Context, request *passes.Sieve, visit func(*stream.Block)) error {
		return d.runPass(ctx, "scan", &scanPass{d.input, d.summaries, vertices, request}, func(block []byte) error {
			rows, err := unpack[stream.Block](block)
			if err == nil {
				visit(rows)
			}
			return err
		})
	}
}
