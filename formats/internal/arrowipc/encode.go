package arrowipc

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/decimal128"
	"github.com/apache/arrow/go/v15/arrow/ipc"

	"github.com/bmstream/bmstream/formats/internal/columnar"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// encodeSchema returns the metadata of the message that starts a stream.
func encodeSchema(fields []table.Field) ([]byte, error) {
	arrowFields := make([]arrow.Field, len(fields))
	for i, f := range fields {
		arrowFields[i] = arrow.Field{Name: f.Name, Type: arrowType(f), Nullable: true}
		if arrowFields[i].Type == nil {
			return nil, fmt.Errorf("column %s has a type that cannot be written", table.Quote(f.Name))
		}
	}
	var empty bytes.Buffer
	if err := ipc.NewWriter(&empty, ipc.WithSchema(arrow.NewSchema(arrowFields, nil))).Close(); err != nil {
		return nil, err
	}
	return empty.Bytes()[prefixBytes : empty.Len()-prefixBytes], nil
}

var plainTypes = map[table.Type]arrow.DataType{
	table.Null: arrow.Null, table.Bool: arrow.FixedWidthTypes.Boolean, table.String: arrow.BinaryTypes.String,
	table.Int8: arrow.PrimitiveTypes.Int8, table.Uint8: arrow.PrimitiveTypes.Uint8,
	table.Int16: arrow.PrimitiveTypes.Int16, table.Uint16: arrow.PrimitiveTypes.Uint16,
	table.Int32: arrow.PrimitiveTypes.Int32, table.Uint32: arrow.PrimitiveTypes.Uint32,
	table.Int64: arrow.PrimitiveTypes.Int64, table.Uint64: arrow.PrimitiveTypes.Uint64,
	table.Float32: arrow.PrimitiveTypes.Float32, table.Float64: arrow.PrimitiveTypes.Float64,
	table.Date: arrow.PrimitiveTypes.Date32,
}

func arrowType(f table.Field) arrow.DataType {
	switch {
	case f.Type == table.Timestamp:
		return &arrow.TimestampType{Unit: arrow.TimeUnit(slices.Index(timeUnits, f.Unit)), TimeZone: f.Zone}
	case f.Type == table.Decimal && f.Precision <= decimal128.MaxPrecision:
		return &arrow.Decimal128Type{Precision: f.Precision, Scale: f.Scale}
	case f.Type == table.Decimal:
		return &arrow.Decimal256Type{Precision: f.Precision, Scale: f.Scale}
	}
	return plainTypes[f.Type]
}

// appendValues appends the buffer that follows the validity bitmap.
func appendValues(buf []byte, v *columnar.Vector, field *table.Field) ([]byte, error) {
	switch field.Type {
	case table.Bool:
		buf = appendBitmap(buf, len(v.Ints), func(row int) bool { return v.Ints[row] != 0 })
	case table.Float32:
		for _, x := range v.Floats {
			buf = le.AppendUint32(buf, math.Float32bits(float32(x)))
		}
	case table.Float64:
		for _, x := range v.Floats {
			buf = le.AppendUint64(buf, math.Float64bits(x))
		}
	case table.String:
		buf = le.AppendUint32(buf, 0)
		for _, end := range v.Ends {
			buf = le.AppendUint32(buf, end)
		}
	case table.Decimal:
		return columnar.AppendDecimals(buf, v, field, arrowType(*field).Layout().Buffers[1].ByteWidth)
	default:
		width := arrowType(*field).Layout().Buffers[1].ByteWidth
		for _, n := range v.Ints {
			buf = appendUint(buf, uint64(n), width)
		}
	}
	return buf, nil
}

func appendBitmap(buf []byte, n int, isSet func(i int) bool) []byte {
	for i := range n {
		if i%8 == 0 {
			buf = append(buf, 0)
		}
		if isSet(i) {
			buf[len(buf)-1] |= 1 << (i % 8)
		}
	}
	return buf
}
