package columnar

import (
	"fmt"
	"strconv"
	"unicode/utf8"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// A part is written once it has this many rows or bytes of text. The rows
// spread the fixed cost of a part thinly, yet a column of it stays in cache.
const (
	partRows = 1 << 14
	partText = 16 << 20
)

// An Encoder writes a file part by part.
type Encoder interface {
	// WritePart takes a vector for each field. Decimals come as plain digits.
	WritePart(vectors []Vector) error
	Close() error
}

// NewWriter returns a writer that gathers rows into parts for encoder.
func NewWriter(encoder Encoder, fields []table.Field) table.Writer {
	return &writer{encoder: encoder, fields: fields, vectors: make([]Vector, len(fields))}
}

type writer struct {
	encoder Encoder
	fields  []table.Field
	vectors []Vector
	rows    int
	text    int
}

func (w *writer) WriteRow(cells []table.Cell) error {
	for i, cell := range cells {
		v, field := &w.vectors[i], &w.fields[i]
		if cell.Type != table.Null && cell.Type != field.Type {
			return fmt.Errorf("column %s is of type %s but got a %s", table.Quote(field.Name), field.Type, cell.Type)
		}
		v.Null = append(v.Null, cell.Type == table.Null)
		switch field.Type {
		case table.Float32, table.Float64:
			v.Floats = append(v.Floats, cell.Float)
		case table.String, table.Decimal:
			v.Text = append(v.Text, cell.Text...)
			if err := w.endText(i); err != nil {
				return err
			}
		default:
			v.Ints = append(v.Ints, cell.Int)
		}
	}
	return w.endRows(1)
}

func (w *writer) WriteEdges(batch *stream.Batch) error {
	// With text a part may fill up at any row; without, only at partRows.
	step := partRows
	if w.fields[0].Type == table.String || w.fields[1].Type == table.String {
		step = 1
	}
	for from := 0; from < len(batch.Weight); {
		to := from + min(step, partRows-w.rows, len(batch.Weight)-from)
		for column, ids := range []*stream.IDs{&batch.Src, &batch.Dst} {
			if err := w.appendIDs(column, ids, from, to); err != nil {
				return err
			}
		}
		w.vectors[2].Floats = append(w.vectors[2].Floats, batch.Weight[from:to]...)
		if batch.Capacity != nil {
			for _, capacity := range batch.Capacity[from:to] {
				w.vectors[3].Ints = append(w.vectors[3].Ints, int64(capacity))
			}
		}
		if err := w.endRows(to - from); err != nil {
			return err
		}
		from = to
	}
	return nil
}

func (w *writer) appendIDs(column int, ids *stream.IDs, from, to int) error {
	v, t := &w.vectors[column], w.fields[column].Type
	if t != table.String && len(ids.Ends) == 0 {
		v.Ints = append(v.Ints, ids.Ints[from:to]...)
		return nil
	}
	for row := from; row < to; row++ {
		v.Text = ids.AppendID(v.Text, row)
		if t == table.String {
			if err := w.endText(column); err != nil {
				return err
			}
			continue
		}
		id, err := parseInteger(string(v.Text), t)
		if err != nil {
			return fmt.Errorf("column %s: %w", table.Quote(w.fields[column].Name), err)
		}
		v.Ints, v.Text = append(v.Ints, id), v.Text[:0]
	}
	return nil
}

func parseInteger(text string, t table.Type) (int64, error) {
	if t == table.Uint64 {
		n, err := strconv.ParseUint(text, 10, 64)
		return int64(n), err
	}
	return strconv.ParseInt(text, 10, 64)
}

// endText closes a value of text. Other readers refuse a whole file for one
// string that is not UTF-8, so it is refused here, where the cause is in sight.
func (w *writer) endText(column int) error {
	v := &w.vectors[column]
	v.endText()
	value := v.TextAt(len(v.Ends) - 1)
	if !utf8.Valid(value) {
		return fmt.Errorf("column %s: %s is not UTF-8 text", table.Quote(w.fields[column].Name), table.Quote(string(value)))
	}
	w.text += len(value)
	return nil
}

func (w *writer) endRows(n int) error {
	if w.rows += n; w.rows < partRows && w.text < partText {
		return nil
	}
	return w.flush()
}

func (w *writer) flush() error {
	err := w.encoder.WritePart(w.vectors)
	for i := range w.vectors {
		w.vectors[i].Reset()
	}
	w.rows, w.text = 0, 0
	return err
}

func (w *writer) Close() error {
	if w.rows > 0 {
		if err := w.flush(); err != nil {
			return err
		}
	}
	return w.encoder.Close()
}
