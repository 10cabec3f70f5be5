package formats

import (
	"context"
	"fmt"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/bms"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/csvwriter"
	"github.com/bmstream/bmstream/stream"
)

// Convert rewrites the edge list in paths to out, row for row, and returns the
// number of rows written. Ids are never altered, so that the graph is the same.
func Convert(ctx context.Context, paths []string, out *Output, options Options) (rows int64, err error) {
	format, err := edgesFormat(out.path)
	if err != nil {
		return 0, err
	}
	list, err := openEdgeList(ctx, paths, options)
	if err != nil {
		return 0, err
	}
	defer list.close()
	list.lastPass()
	list.warnOfUnusedNumbers()

	job := edgeJob{ids: list.declaredIDs(), twoSided: list.twoSided, capacity: list.columns.Capacity != table.None}
	job.rows = withProgress(list.rows, options.OnRows)
	var unreadable int64
	switch {
	case format.isText():
		job.ids = [2]table.Type{table.String, table.String}
		job.rows = table.Watch(job.rows, func(batch *stream.Batch) {
			if holdsFormula(&batch.Src) || holdsFormula(&batch.Dst) {
				list.warn("ids are written unaltered, and a spreadsheet would run some of them as formulas")
			}
		})
	case format.format != formatBMS && slices.Contains(job.ids[:], table.Null):
		// The schema comes first, but the last row may hold the only id that is text.
		packed, err := list.pack(ctx)
		if err != nil {
			return 0, err
		}
		job.rows, job.ids, unreadable = packed, settleIDs(job.ids, packed.Vertices()), packed.Census().Skipped.Unreadable
	}
	if err := job.write(ctx, out, format); err != nil {
		return 0, err
	}
	if unreadable += job.unreadable; unreadable > 0 {
		list.warn(fmt.Sprintf("%d unreadable rows were left out", unreadable))
	}
	if list.twoSided && format.format != formatBMS {
		list.warn(fmt.Sprintf("%s cannot record that the graph is two-sided; read it with --bipartite", outputName(out.path)))
	}
	return job.written, nil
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

// WriteEdges writes a table whose ids are integers to out, and returns the
// number of rows. It reads the table once, with one worker. Of the options,
// Bipartite and OnRows apply.
func WriteEdges(ctx context.Context, out *Output, edges stream.Table, options Options) (rows int64, err error) {
	format, err := edgesFormat(out.path)
	if err != nil {
		return 0, err
	}
	job := edgeJob{rows: withProgress(edges, options.OnRows), ids: [2]table.Type{table.Int64, table.Int64}, twoSided: options.Bipartite}
	err = job.write(ctx, out, format)
	return job.written, err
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

func (j *edgeJob) write(ctx context.Context, out *Output, format outputFormat) error {
	if format.format == formatBMS {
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
