package csvwriter

import (
	"context"
	"io"

	"golang.org/x/sync/errgroup"

	"github.com/bmstream/bmstream/formats/internal/table"
)

const (
	// turnRows is how many rows a worker writes in one turn.
	turnRows = 1 << 14

	// heldBytes is how much text a worker may gather before it must wait for its turn.
	heldBytes = 1 << 20

	// maxWriters is more than one output can keep up with.
	maxWriters = 8
)

// WriteRuns writes all the rows of source. Up to workers goroutines format
// them, and take turns to write, so that the rows stay in order.
func (w *Writer) WriteRuns(ctx context.Context, source table.Runs, workers int) error {
	if err := w.flushTo(w.out); err != nil {
		return err
	}
	ring := make([]*turnTaker, max(1, min(workers, maxWriters, (source.Rows+turnRows-1)/turnRows)))
	for i := range ring {
		ring[i] = &turnTaker{encoder: encoder{fields: w.fields, options: w.options}, out: w.out, turn: make(chan struct{}, 1)}
	}
	ring[0].turn <- struct{}{}
	group, ctx := errgroup.WithContext(ctx)
	for i, worker := range ring {
		group.Go(func() error {
			read, next := source.NewReader(), ring[(i+1)%len(ring)]
			for from := i * turnRows; from < source.Rows; from += len(ring) * turnRows {
				if err := worker.write(ctx, read, from, min(from+turnRows, source.Rows)); err != nil {
					return err
				}
				next.turn <- struct{}{}
			}
			return nil
		})
	}
	err := group.Wait()
	for _, worker := range ring {
		w.guarded += worker.guarded
	}
	return err
}

// A turnTaker is one worker of [Writer.WriteRuns].
type turnTaker struct {
	encoder
	out  io.Writer
	turn chan struct{} // gets a value once all earlier rows are written
}

// write writes the rows in a range, and returns with the turn still held.
func (t *turnTaker) write(ctx context.Context, read table.RunReader, from, to int) error {
	for hasTurn := false; from < to; hasTurn = true {
		for ; from < to && len(t.buf) < heldBytes; from += table.RunRows {
			t.addRows(read(from, min(from+table.RunRows, to)))
		}
		if !hasTurn {
			select {
			case <-t.turn:
			case <-ctx.Done():
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := t.flushTo(t.out); err != nil {
			return err
		}
	}
	return nil
}
