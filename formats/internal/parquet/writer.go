package parquet

import (
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/bmstream/bmstream/formats/internal/columnar"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// A row group is held in memory until it has this many rows or bytes of text.
const (
	rowGroupRows = 1 << 20
	rowGroupText = 64 << 20
)

// NewWriter returns a writer of a zstd-compressed Parquet file, in the version
// 1 pages and plain encoding that every reader knows.
func NewWriter(w io.Writer, fields []table.Field) (table.Writer, error) {
	root := orderedGroup{Group: parquet.Group{}}
	for _, f := range fields {
		node := nodeFor(f)
		switch {
		case node == nil:
			return nil, fmt.Errorf("column %s has a type that cannot be written", table.Quote(f.Name))
		case root.Group[f.Name] != nil:
			return nil, fmt.Errorf("a Parquet file cannot have two columns named %s", table.Quote(f.Name))
		}
		root.Group[f.Name] = parquet.Optional(parquet.Encoded(node, &parquet.Plain))
		root.fields = append(root.fields, parquet.Group{f.Name: root.Group[f.Name]}.Fields()...)
	}
	writer := parquet.NewWriter(w, parquet.NewSchema("schema", root),
		parquet.Compression(&parquet.Zstd), parquet.DataPageVersion(1), parquet.DataPageStatistics(false))
	return columnar.NewWriter(&encoder{Writer: writer, fields: fields}, fields), nil
}

// An orderedGroup keeps its fields in order, where a Group sorts them by name.
type orderedGroup struct {
	parquet.Group
	fields []parquet.Field
}

func (g orderedGroup) Fields() []parquet.Field { return g.fields }

var plainNodes = map[table.Type]parquet.Node{
	table.Null: parquet.Int(32), table.Bool: parquet.Leaf(parquet.BooleanType),
	table.Int8: parquet.Int(8), table.Int16: parquet.Int(16), table.Int32: parquet.Int(32), table.Int64: parquet.Int(64),
	table.Uint8: parquet.Uint(8), table.Uint16: parquet.Uint(16), table.Uint32: parquet.Uint(32), table.Uint64: parquet.Uint(64),
	table.Float32: parquet.Leaf(parquet.FloatType), table.Float64: parquet.Leaf(parquet.DoubleType),
	table.String: parquet.String(), table.Date: parquet.Date(),
}

// timestampUnits has no seconds on its right, as Parquet has none.
var timestampUnits = map[time.Duration]parquet.TimeUnit{
	time.Second: parquet.Millisecond, time.Millisecond: parquet.Millisecond,
	time.Microsecond: parquet.Microsecond, time.Nanosecond: parquet.Nanosecond,
}

func nodeFor(f table.Field) parquet.Node {
	switch f.Type {
	case table.Timestamp:
		return parquet.TimestampAdjusted(timestampUnits[f.Unit], f.Zone != "")
	case table.Decimal:
		return parquet.Decimal(int(f.Scale), int(f.Precision), parquet.FixedLenByteArrayType(decimalBytes(f.Precision)))
	default:
		return plainNodes[f.Type]
	}
}

// decimalBytes is the least that holds so many digits and a sign.
func decimalBytes(digits int32) int { return int(math.Ceil((float64(digits)*math.Log2(10) + 1) / 8)) }

type encoder struct {
	*parquet.Writer
	fields     []table.Field
	rows, text int // in the open row group
	values     []parquet.Value
	decimals   []byte
}

func (e *encoder) WritePart(vectors []columnar.Vector) error {
	for i, column := range e.ColumnWriters() {
		v := &vectors[i]
		valueAt, err := e.converter(v, &e.fields[i])
		if err != nil {
			return err
		}
		e.values = columnar.Resize(e.values, v.Len())
		for row := range e.values {
			if v.IsNull(row) {
				e.values[row] = parquet.NullValue().Level(0, 0, i)
			} else {
				e.values[row] = valueAt(row).Level(0, 1, i)
			}
		}
		if _, err := column.WriteRowValues(e.values); err != nil {
			return err
		}
		e.text += len(v.Text)
	}
	if e.rows += vectors[0].Len(); e.rows < rowGroupRows && e.text < rowGroupText {
		return nil
	}
	e.rows, e.text = 0, 0
	return e.Flush()
}

// converter returns a function that gives the Parquet value of a row of v.
func (e *encoder) converter(v *columnar.Vector, f *table.Field) (valueAt func(row int) parquet.Value, err error) {
	switch f.Type {
	case table.Bool:
		return func(row int) parquet.Value { return parquet.BooleanValue(v.Ints[row] != 0) }, nil
	case table.Float32:
		return func(row int) parquet.Value { return parquet.FloatValue(float32(v.Floats[row])) }, nil
	case table.Float64:
		return func(row int) parquet.Value { return parquet.DoubleValue(v.Floats[row]) }, nil
	case table.String:
		return func(row int) parquet.Value { return parquet.ByteArrayValue(v.TextAt(row)) }, nil
	case table.Decimal:
		width := decimalBytes(f.Precision)
		e.decimals, err = columnar.AppendDecimals(e.decimals[:0], v, f, width)
		for value := range slices.Chunk(e.decimals, width) {
			slices.Reverse(value)
		}
		return func(row int) parquet.Value { return parquet.FixedLenByteArrayValue(e.decimals[row*width:][:width]) }, err
	case table.Int64, table.Uint64, table.Timestamp:
		factor := int64(1)
		if f.Unit == time.Second {
			factor = 1000
		}
		return func(row int) parquet.Value { return parquet.Int64Value(v.Ints[row] * factor) }, nil
	default:
		return func(row int) parquet.Value { return parquet.Int32Value(int32(v.Ints[row])) }, nil
	}
}
