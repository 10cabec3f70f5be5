package graphfile

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/bmstream/bmstream/formats/internal/dense"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
)

// An array is a dense Matrix Market file: one value a line, column by column. Of a
// symmetric matrix it has the lower triangle, and of a skew one that without the diagonal.
type array struct {
	*lines.File
	body          lines.Body
	rows, columns int64
	mirror        float64 // what a value is multiplied by across the diagonal; 0 if general
}

// maxArraySide bounds what a file's first line can make a reader allocate.
const maxArraySide = 1 << 24

func (m *matrix) openArray(in *lines.File, body lines.Body) (table.File, error) {
	a := &array{File: in, body: body, rows: m.spans[0].last, columns: m.spans[1].last, mirror: m.mirror()}
	if max(a.rows, a.columns) > maxArraySide {
		return nil, in.Errorf("the array is %d by %d; the limit of a side is %d", a.rows, a.columns, maxArraySide)
	}
	a.body.Count = func(data []byte) (count int64) {
		for c := (cursor{data: data}); c.toContent(); c.nextLine() {
			count++
		}
		return count
	}
	return &dense.Matrix{
		Name: in.Name(), Format: fmt.Sprintf("Matrix Market (array, %s)", m.symmetry), Options: in.Options,
		Width: int(a.rows), FirstColumn: 1, Transposed: true, Read: a.read,
	}, nil
}

// top is the first row that is stored of a column.
func (a *array) top(column int64) int64 {
	switch a.mirror {
	case 0:
		return 0
	case 1:
		return column
	}
	return column + 1
}

// advance moves so many values on.
func (a *array) advance(row, column, values int64) (int64, int64) {
	for row += values; row >= a.rows && column < a.columns; {
		column++
		row += a.top(column) - a.rows
	}
	return row, column
}

func (a *array) read(ctx context.Context, sinks []*dense.Sink) error {
	var found atomic.Int64
	err := a.Scan(ctx, len(sinks), a.body, func(worker int, chunk *lines.Chunk) error {
		a.WarnIfCut(chunk)
		sink, count := sinks[worker], int64(0)
		sink.Part = chunk.Index
		row, column := a.advance(a.top(0), 0, chunk.Record)
		for c := (cursor{data: chunk.Data}); c.toContent(); c.nextLine() {
			if count++; column < a.columns {
				if err := a.add(sink, chunk, &c, row, column); err != nil {
					return err
				}
			}
			row, column = a.advance(row, column, 1)
		}
		found.Add(count)
		return sink.Flush()
	})
	declared := a.rows * a.columns
	if a.mirror != 0 {
		declared = a.rows * (a.rows + int64(a.mirror)) / 2
	}
	if err == nil && found.Load() != declared {
		return a.Fault(0, "", errCount(declared, found.Load(), "values"))
	}
	return err
}

func (a *array) add(sink *dense.Sink, chunk *lines.Chunk, c *cursor, row, column int64) error {
	start, word := c.pos, c.word()
	value, ok := number.Plain.Parse(word)
	if !ok {
		value, ok = number.Infinity(word)
	}
	var err error
	switch {
	case !c.atEnd():
		return a.Fault(chunk.LineAt(start), "", errors.New("expected one value a line"))
	case ok:
		value, err = dense.Cell(value, &a.Options)
	case table.IsNullWord(word):
		value = dense.Empty
	default:
		value, err = dense.Empty, lines.NotNumber(word)
	}
	if err != nil {
		if sink.Unreadable++; !a.Options.SkipBadRows {
			return a.Fault(chunk.LineAt(start), "", err)
		}
	}
	if err := sink.Add(dense.Row{Number: column + 1}, int(row), []float64{value}); err != nil || a.mirror == 0 || row == column {
		return err
	}
	return sink.Add(dense.Row{Number: row + 1}, int(column), []float64{a.mirror * value})
}
