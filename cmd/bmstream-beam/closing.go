package main

import (
	"context"
	"iter"
)

// The closingPass fetches the kept columns of the matching's rows. A key is a
// part. The parts find about one row an edge in all, so the driver picks among them.
type closingPass struct {
	Input input
	Query []byte
}

func (p *closingPass) keys() int { return len(p.Input.Parts) }

func (p *closingPass) fold(ctx context.Context, part int, emit func(int, []byte)) error {
	return p.Input.part(part).Find(ctx, p.Query, func(rows []byte) { emit(part, rows) })
}

func (*closingPass) merge(_ context.Context, _ int, blocks iter.Seq[[]byte], write func([]byte) error) error {
	for block := range blocks {
		if err := write(block); err != nil {
			return err
		}
	}
	return nil
}

// findRows is the driver's [formats.RemoteFind].
func (d *driver) findRows(ctx context.Context, query []byte, collect func([]byte) error) error {
	return d.runPass(ctx, "closing", &closingPass{d.input, query}, collect)
}
