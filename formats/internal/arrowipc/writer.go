package arrowipc

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"
	arrowarray "github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/decimal128"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"

	"github.com/bmstream/bmstream/formats/internal/columnar"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// NewWriter returns a writer of a zstd-compressed Arrow IPC file.
func NewWriter(w io.Writer, fields []table.Field) (table.Writer, error) {
	return newWriter(fields, func(options ...ipc.Option) (recordWriter, error) {
		return ipc.NewFileWriter(&positionWriter{Writer: w}, options...)
	})
}

// NewStreamWriter returns a writer of a zstd-compressed Arrow IPC stream.
func NewStreamWriter(w io.Writer, fields []table.Field) (table.Writer, error) {
	return newWriter(fields, func(options ...ipc.Option) (recordWriter, error) {
		return ipc.NewWriter(w, options...), nil
	})
}

type recordWriter interface {
	Write(arrow.Record) error
	Close() error
}

func newWriter(fields []table.Field, open func(...ipc.Option) (recordWriter, error)) (table.Writer, error) {
	arrowFields := make([]arrow.Field, len(fields))
	for i, f := range fields {
		arrowFields[i] = arrow.Field{Name: f.Name, Type: arrowType(f), Nullable: true}
		if arrowFields[i].Type == nil {
			return nil, fmt.Errorf("column %s has a type that cannot be written", table.Quote(f.Name))
		}
	}
	e := &encoder{fields: fields, schema: arrow.NewSchema(arrowFields, nil), values: make([][]byte, len(fields))}
	var err error
	if e.recordWriter, err = open(ipc.WithSchema(e.schema), ipc.WithZstd()); err != nil {
		return nil, err
	}
	return columnar.NewWriter(e, fields), nil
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

type encoder struct {
	recordWriter
	fields []table.Field
	schema *arrow.Schema
	values [][]byte // for each field, the memory of its second buffer
}

func (e *encoder) WritePart(vectors []columnar.Vector) error {
	rows := vectors[0].Len()
	arrays := make([]arrow.Array, len(vectors))
	for i := range vectors {
		v, dataType := &vectors[i], e.schema.Field(i).Type
		var err error
		if e.values[i], err = appendValues(e.values[i][:0], v, &e.fields[i], dataType); err != nil {
			return err
		}
		validity := appendBitmap(nil, len(v.Null), func(row int) bool { return !v.Null[row] })
		buffers := []*memory.Buffer{memory.NewBufferBytes(validity), memory.NewBufferBytes(e.values[i])}
		if e.fields[i].Type == table.String {
			buffers = append(buffers, memory.NewBufferBytes(v.Text))
		}
		nulls := 0
		for _, null := range v.Null {
			if null {
				nulls++
			}
		}
		arrays[i] = arrowarray.MakeFromData(arrowarray.NewData(dataType, rows, buffers, nil, nulls, 0))
	}
	return e.Write(arrowarray.NewRecord(e.schema, arrays, int64(rows)))
}

// appendValues appends the buffer that follows the validity bitmap.
func appendValues(buf []byte, v *columnar.Vector, field *table.Field, dataType arrow.DataType) ([]byte, error) {
	switch field.Type {
	case table.Null:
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
		return columnar.AppendDecimals(buf, v, field, dataType.Layout().Buffers[1].ByteWidth)
	default:
		spare := 8 - dataType.Layout().Buffers[1].ByteWidth
		for _, n := range v.Ints {
			buf = le.AppendUint64(buf, uint64(n))
			buf = buf[:len(buf)-spare]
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

// A positionWriter lets arrow/go write a file to any writer: it seeks only to
// ask where it is.
type positionWriter struct {
	io.Writer
	position int64
}

func (w *positionWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	w.position += int64(n)
	return n, err
}

func (w *positionWriter) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return w.position, nil
}
