package write

import (
	"context"
	"fmt"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/bms"
	"github.com/bmstream/bmstream/formats/internal/edgelist"
	"github.com/bmstream/bmstream/formats/internal/storage"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/csvwriter"
	"github.com/bmstream/bmstream/stream"
)

// List rewrites an edge list row for row, and returns the number of rows.
func (f Format) List(ctx context.Context, out Output, list *edgelist.List) (rows int64, err error) {
	job := edgeJob{ids: list.DeclaredIDs(), twoSided: list.TwoSided, capacity: list.Columns.Capacity != table.None}
	job.rows = table.WithProgress(list.Rows, list.Options.OnRows)
	var unreadable int64
	switch {
	case f.isText():
		job.ids = [2]table.Type{table.String, table.String}
		job.rows = table.Watch(job.rows, func(batch *stream.Batch) {
			if holdsFormula(&batch.Src) || holdsFormula(&batch.Dst) {
				list.Options.Note("ids are written unaltered, and a spreadsheet would run some of them as formulas")
			}
		})
	case f.kind != bmsFile && slices.Contains(job.ids[:], table.Null):
		// The schema comes first, but the last row may hold the only id that is text.
		packed, err := list.Pack(ctx)
		if err != nil {
			return 0, err
		}
		job.rows, job.ids, unreadable = packed, edgelist.SettleIDs(job.ids, packed.Vertices()), packed.Census().Skipped.Unreadable
	}
	if err := job.write(ctx, out, f); err != nil {
		return 0, err
	}
	if unreadable += job.unreadable; unreadable > 0 {
		list.Options.Note(fmt.Sprintf("%d unreadable rows were left out", unreadable))
	}
	if list.TwoSided && f.kind != bmsFile {
		list.Options.Note(fmt.Sprintf("%s cannot record that the graph is two-sided; read it with --bipartite", storage.OutputName(out.Path())))
	}
	return job.written, nil
}

// Edges writes a table whose ids are integers, and returns the number of rows.
func (f Format) Edges(ctx context.Context, out Output, edges stream.Table, twoSided bool) (rows int64, err error) {
	job := edgeJob{rows: edges, ids: [2]table.Type{table.Int64, table.Int64}, twoSided: twoSided}
	err = job.write(ctx, out, f)
	return job.written, err
}

// holdsFormula reports whether a result would have an apostrophe before an id.
func holdsFormula(ids *stream.IDs) bool {
	guarded := []byte{'\''}
	for i := range ids.Ends {
		if guarded = ids.AppendID(guarded[:1], i); len(csvwriter.Unguard(guarded)) < len(guarded) {
			return true
		}
	}
	return false
}

// An edgeJob writes an edge list.
type edgeJob struct {
	rows     stream.Table
	ids      [2]table.Type
	twoSided bool
	capacity bool // there is such a column; the first row may also show that

	written, unreadable int64
}

// Read passes on the batches that have rows, and counts them.
func (j *edgeJob) Read(ctx context.Context, _ int, visit func(int, *stream.Batch) error) error {
	var readable stream.Batch
	return j.rows.Read(ctx, 1, func(_ int, batch *stream.Batch) error {
		j.written, j.unreadable = j.written+int64(len(batch.Weight)), j.unreadable+batch.Unreadable
		if len(batch.Weight) == 0 {
			return nil
		}
		readable = *batch
		readable.Unreadable = 0
		return visit(0, &readable)
	})
}

func (j *edgeJob) write(ctx context.Context, out Output, format Format) error {
	if format.kind == bmsFile {
		return bms.Write(ctx, out, j, j.ids, j.twoSided)
	}
	var w *tableWriter
	start := func() (err error) {
		if w == nil {
			fields := edgeFields(j.ids)
			if j.capacity {
				fields = append(fields, table.Field{Name: "capacity", Type: table.Int64})
			}
			w, err = format.create(out, fields, true)
		}
		return err
	}
	err := j.Read(ctx, 1, func(_ int, batch *stream.Batch) error {
		j.capacity = batch.Capacity != nil
		if err := start(); err != nil {
			return err
		}
		return w.WriteEdges(batch)
	})
	if err != nil {
		return err
	}
	if err := start(); err != nil {
		return err
	}
	return w.Close()
}
