// Package npy reads a 2-D NumPy array as a matrix of scores.
//
// The file is scanned where it lies, a quarter of a megabyte for each thread at a
// time. NaN is no edge. Arrays of objects, which are pickles, are refused.
package npy

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bmstream/bmstream/formats/internal/dense"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// Magic is how a file starts.
const Magic = "\x93NUMPY"

// pieceCells is few enough cells to stay in a core's cache.
const pieceCells = 8 * table.BatchRows

type array struct {
	header
	in      table.Input
	options table.Options
	width   int64 // of a row as it is stored
}

// Open reads the header.
func Open(in table.Input, options table.Options) (table.File, error) {
	h, err := readHeader(in)
	if err != nil {
		return nil, &table.Error{File: in.Name, Err: err}
	}
	a := &array{header: h, in: in, options: options, width: h.columns}
	if h.byColumns {
		a.width = h.rows
	}
	if options.Shape == table.EdgesOrMatrix && a.mayListEdges() {
		options.Warnf("%s: the array of %d by %d is read as a matrix of scores; say --format matrix, or if it lists edges, save it as CSV", in.Name, h.rows, h.columns)
	}
	return &dense.Matrix{
		Name: in.Name, Format: fmt.Sprintf("NumPy matrix (%d by %d, %s)", h.rows, h.columns, h.name), Options: options,
		Width: int(a.width), CountsRows: true, Transposed: h.byColumns, InPlace: true, Read: a.read,
	}, nil
}

// mayListEdges reports whether the array is long and narrow, and starts with what could be ids.
func (a *array) mayListEdges() bool {
	const mostFields = 3
	if short, long := min(a.rows, a.columns), max(a.rows, a.columns); short < 2 || short > mostFields || long <= mostFields || a.name == "bool" {
		return false
	}
	n := min(a.rows*a.columns, table.SampleRows)
	cells := make([]float64, n)
	if a.readCells(cells, make([]byte, n*int64(a.size)), 0) != nil {
		return false
	}
	const fewScores = 16 // a small matrix of small whole numbers is the likelier
	fractions, largest := false, 0.0
	for i, x := range cells {
		isWeight := a.width == mostFields && i%mostFields == 2 || a.width > mostFields && int64(i)/a.width == 2
		if !isWeight && (x < 0 || x != math.Trunc(x)) {
			return false
		}
		if fractions = fractions || x != math.Trunc(x); !isWeight {
			largest = max(largest, x)
		}
	}
	return fractions || max(a.rows, a.columns) > fewScores && largest > fewScores
}

func (a *array) readCells(cells []float64, room []byte, first int64) error {
	data := room[:len(cells)*a.size]
	if n, err := a.in.At.ReadAt(data, a.start+first*int64(a.size)); n < len(data) {
		return &table.Error{File: a.in.Name, Err: errors.Join(errTruncated, err)}
	}
	if a.bigEndian {
		for cell := range slices.Chunk(data, a.size) {
			slices.Reverse(cell)
		}
	}
	a.decode(cells, data)
	return nil
}

// read shares out the pieces in order, and reports the fault of the earliest that has one.
func (a *array) read(ctx context.Context, sinks []*dense.Sink) error {
	total := a.rows * a.columns
	faults := make([]error, len(sinks))
	var taken atomic.Int64
	var failed atomic.Bool
	var group sync.WaitGroup
	for worker, sink := range sinks {
		group.Go(func() {
			size := min(total, pieceCells)
			cells, room := make([]float64, size), make([]byte, size*int64(a.size))
			for !failed.Load() {
				piece := taken.Add(1) - 1
				first := piece * pieceCells
				if first >= total {
					return
				}
				sink.Part = piece
				if faults[worker] = ctx.Err(); faults[worker] == nil {
					faults[worker] = a.readPiece(sink, cells[:min(size, total-first)], room, first)
				}
				if faults[worker] != nil {
					failed.Store(true)
				}
			}
		})
	}
	group.Wait()
	earliest := 0
	for worker, fault := range faults {
		if fault != nil && (faults[earliest] == nil || sinks[worker].Part < sinks[earliest].Part) {
			earliest = worker
		}
	}
	return faults[earliest]
}

func (a *array) readPiece(sink *dense.Sink, cells []float64, room []byte, first int64) error {
	if err := a.readCells(cells, room, first); err != nil {
		return err
	}
	for i, x := range cells {
		if !(math.Abs(x) > math.MaxFloat64) {
			continue
		}
		var err error
		if cells[i], err = dense.Cell(x, &a.options); err != nil {
			if sink.Unreadable++; !a.options.SkipBadRows {
				return a.fault(first+int64(i), err)
			}
		}
	}
	for len(cells) > 0 {
		row, column := first/a.width, first%a.width
		n := min(int64(len(cells)), a.width-column)
		if err := sink.Add(dense.Row{Number: row}, int(column), cells[:n]); err != nil {
			return err
		}
		first, cells = first+n, cells[n:]
	}
	return sink.Flush()
}

func (a *array) fault(cell int64, err error) error {
	row, column := cell/a.width, cell%a.width
	if a.byColumns {
		row, column = column, row
	}
	return table.Errorf(a.in.Name, "cell [%d, %d]: %w", row, column, err)
}
