// Package csvwriter writes CSV and TSV.
//
// What it writes reads back as it was, and a spreadsheet runs none of it as a
// formula. The bytes do not depend on the number of threads, each of which holds
// about a megabyte.
package csvwriter

import (
	"io"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// writeBytes is how much a writer gathers before it writes.
const writeBytes = 64 << 10

// Options say how to write delimited text.
type Options struct {
	Delimiter byte // a comma or a tab

	// RawText leaves out the apostrophe that keeps a spreadsheet from running
	// text as a formula.
	RawText bool
}

// A Writer writes a header and rows as UTF-8 with LF line ends. It is a [table.Writer].
type Writer struct {
	encoder
	out io.Writer
}

// New returns a writer of rows with these fields.
func New(out io.Writer, fields []table.Field, options Options) *Writer {
	w := &Writer{encoder{fields: fields, options: options}, out}
	for _, field := range fields {
		w.addText([]byte(field.Name))
	}
	if len(w.buf) > 0 {
		w.endRow()
	}
	return w
}

// Guarded is the number of values that got an apostrophe.
func (w *Writer) Guarded() int64 { return w.guarded }

// WriteRow writes one cell for each field.
func (w *Writer) WriteRow(cells []table.Cell) error {
	for i := range cells {
		w.addCell(&cells[i], &w.fields[i])
	}
	w.endRow()
	return w.flushIfFull()
}

// WriteEdges writes the rows of a batch.
func (w *Writer) WriteEdges(batch *stream.Batch) error {
	for i, weight := range batch.Weight {
		w.addID(&batch.Src, i)
		w.addID(&batch.Dst, i)
		w.buf = append(table.AppendFloat(w.buf, weight), w.options.Delimiter)
		if batch.Capacity != nil {
			w.addInt(int64(batch.Capacity[i]))
		}
		w.endRow()
		if err := w.flushIfFull(); err != nil {
			return err
		}
	}
	return nil
}

// Close writes what is left. It does not close the underlying writer.
func (w *Writer) Close() error { return w.flushTo(w.out) }

func (w *Writer) flushIfFull() error {
	if len(w.buf) < writeBytes {
		return nil
	}
	return w.flushTo(w.out)
}
