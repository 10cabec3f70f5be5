package columnartest

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// A Creator is the NewWriter function of a format.
type Creator func(io.Writer, []table.Field) (table.Writer, error)

// WriteRows returns a file with these rows.
func (create Creator) WriteRows(t testing.TB, fields []table.Field, rows ...[]table.Cell) []byte {
	var file bytes.Buffer
	w, err := create(&file, fields)
	Must(t, err)
	for _, row := range rows {
		Must(t, w.WriteRow(row))
	}
	Must(t, w.Close())
	return file.Bytes()
}

// EveryType returns a field of each type that can be written, and rows with
// low values, nulls and high values.
func EveryType() (fields []table.Field, rows [][]table.Cell) {
	rows = make([][]table.Cell, 3)
	add := func(field table.Field, low, high table.Cell) {
		field.Name = fmt.Sprint(field.Type, "_", len(fields))
		low.Type, high.Type = field.Type, field.Type
		fields = append(fields, field)
		rows[0], rows[1], rows[2] = append(rows[0], low), append(rows[1], table.Cell{}), append(rows[2], high)
	}
	ints := func(field table.Field, low, high int64) { add(field, table.Cell{Int: low}, table.Cell{Int: high}) }
	texts := func(field table.Field, low, high string) {
		add(field, table.Cell{Text: []byte(low)}, table.Cell{Text: []byte(high)})
	}
	for i, bits := range []int{8, 16, 32, 64} {
		ints(table.Field{Type: table.Int8 + table.Type(i)}, -1<<(bits-1), 1<<(bits-1)-1)
		ints(table.Field{Type: table.Uint8 + table.Type(i)}, 0, 1<<bits-1)
	}
	ints(table.Field{Type: table.Bool}, 0, 1)
	ints(table.Field{Type: table.Date}, -1, 20_000)
	ints(table.Field{Type: table.Timestamp, Unit: time.Millisecond}, -1, 1_700_000_000_123)
	ints(table.Field{Type: table.Timestamp, Unit: time.Nanosecond, Zone: "UTC"}, -1, 1_700_000_000_123_456_789)
	add(table.Field{Type: table.Float32}, table.Cell{Float: -0.25}, table.Cell{Float: math.MaxFloat32})
	add(table.Field{Type: table.Float64}, table.Cell{Float: 5e-324}, table.Cell{Float: math.Inf(1)})
	texts(table.Field{Type: table.String}, "", "=Zoë, \"x\"")
	texts(table.Field{Type: table.Decimal, Precision: 2, Scale: 2}, "-0.01", "0.99")
	for _, digits := range []int{38, 76} {
		nines := strings.Repeat("9", digits-3) + ".999"
		texts(table.Field{Type: table.Decimal, Precision: int32(digits), Scale: 3}, "-"+nines, nines)
	}
	return fields, rows
}

// RoundTrip checks that what create writes, open reads back.
func RoundTrip(t *testing.T, create Creator, open Opener) {
	t.Run("every type", func(t *testing.T) {
		fields, rows := EveryType()
		in := Input(create.WriteRows(t, fields, rows...))
		file, err := open(in, table.Options{})
		Must(t, err)
		if got := file.Schema().Fields; !reflect.DeepEqual(got, fields) {
			t.Errorf("got fields %v, want %v", got, fields)
		}
		var want []string
		for _, row := range rows {
			want = append(want, cellsText(row, fields, readable(fields)))
		}
		open.WantCells(t, in, want...)
	})
	t.Run("seconds and nulls", func(t *testing.T) {
		fields := []table.Field{{Name: "at", Type: table.Timestamp, Unit: time.Second}, {Name: "nothing"}}
		data := create.WriteRows(t, fields, []table.Cell{{Type: table.Timestamp, Int: 61}, {}})
		open.WantCells(t, Input(data), "1970-01-01T00:01:01|null")
	})
	t.Run("no rows", func(t *testing.T) {
		open.WantEdges(t, Input(create.WriteRows(t, EdgeFields(table.Int64))), nil)
	})
	for _, idType := range []table.Type{table.Int32, table.String} {
		t.Run("edges of "+idType.String(), func(t *testing.T) {
			const rows = 20_000
			data, want := create.writeEdges(t, idType, rows, 4096)
			open.WantEdges(t, Input(data), want)
			if other, _ := create.writeEdges(t, idType, rows, 999); !bytes.Equal(data, other) {
				t.Error("the bytes depend on how the rows were split")
			}
		})
	}
}

// EdgeFields returns the fields src, dst, weight and capacity.
func EdgeFields(idType table.Type) []table.Field {
	return []table.Field{
		{Name: "src", Type: idType}, {Name: "dst", Type: idType},
		{Name: "weight", Type: table.Float64}, {Name: "capacity", Type: table.Int64},
	}
}

// writeEdges gives one id as an integer and the other as text.
func (create Creator) writeEdges(t *testing.T, idType table.Type, rows, batchRows int) (data []byte, text []string) {
	var file bytes.Buffer
	w, err := create(&file, EdgeFields(idType))
	Must(t, err)
	for first := 0; first < rows; first += batchRows {
		var b stream.Batch
		for i := first; i < min(first+batchRows, rows); i++ {
			b.Src.Ints = append(b.Src.Ints, int64(i))
			b.Dst.Text = fmt.Append(b.Dst.Text, -i%77)
			b.Dst.Ends = append(b.Dst.Ends, uint32(len(b.Dst.Text)))
			b.Weight, b.Capacity = append(b.Weight, float64(i%9)/2), append(b.Capacity, uint32(i%5))
			text = append(text, fmt.Sprintf("%d,%d,%v,%d", i, -i%77, float64(i%9)/2, i%5))
		}
		Must(t, w.WriteEdges(&b))
	}
	Must(t, w.Close())
	return file.Bytes(), text
}
