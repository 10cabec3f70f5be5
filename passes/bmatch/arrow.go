package bmatch

import (
	"errors"
	"fmt"
	"io"
	"math"
	"reflect"
	"strconv"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"

	"github.com/bmstream/bmstream/stream"
)

// Columns names the columns of Arrow records. Without Weight, every weight is 1.
type Columns struct{ Src, Dst, Weight, Capacity string }

// FromArrow returns the edges in records, which one call of [Solve] or [Verify] uses up.
// The caller releases the reader.
//
// A text T takes columns of strings or binaries, and an integer T those of any integers
// that it can hold. Weights and capacities are integers, floats or decimal128. Any column may
// be dictionary-encoded. A null is an error.
func FromArrow[T ID](records array.RecordReader, columns Columns) Edges[T] {
	used := false
	return FromSeq2(func(yield func(Edge[T], error) bool) {
		err := errors.New("the Arrow records were read before; each call needs a new reader")
		if !used {
			used, err = true, readRecords(records, columns, func(edge Edge[T]) bool { return yield(edge, nil) })
		}
		if err != nil {
			yield(Edge[T]{}, err)
		}
	})
}

func readRecords[T ID](records array.RecordReader, columns Columns, yield func(Edge[T]) bool) error {
	for start := int64(0); records.Next(); {
		record := records.Record()
		src, srcErr := openColumn(record, columns.Src, idCells[T])
		dst, dstErr := openColumn(record, columns.Dst, idCells[T])
		weight, weightErr := openNumbers(record, columns.Weight, 1)
		capacity, capacityErr := openNumbers(record, columns.Capacity, 0)
		if err := errors.Join(srcErr, dstErr, weightErr, capacityErr); err != nil {
			return err
		}
		for row := range int(record.NumRows()) {
			var edge Edge[T]
			var uses float64
			edge.Src, srcErr = src(row)
			edge.Dst, dstErr = dst(row)
			edge.Weight, weightErr = weight(row)
			if uses, capacityErr = capacity(row); uses != math.Trunc(uses) || uses < 0 || uses > stream.MaxCapacity {
				capacityErr = fmt.Errorf("column %q: %v is not a whole number from 0 to %d", columns.Capacity, uses, stream.MaxCapacity)
			}
			if err := errors.Join(srcErr, dstErr, weightErr, capacityErr); err != nil {
				return fmt.Errorf("the Arrow row at index %d: %w", start+int64(row), err)
			}
			if edge.Capacity = int(uses); !yield(edge) {
				return nil
			}
		}
		start += record.NumRows()
	}
	if err := records.Err(); err != io.EOF { //nolint:errorlint // Arrow's Parquet reader ends with a bare EOF. A wrapped one is a fault.
		return err
	}
	return nil
}

// cells gives the value of a column at a row.
type cells[V ID | float64] func(row int) (V, error)

// openColumn looks after names, nulls and dictionaries. plain returns nil for a type that it cannot read.
func openColumn[V ID | float64](record arrow.Record, name string, plain func(arrow.Array) cells[V]) (cells[V], error) {
	places := record.Schema().FieldIndices(name)
	if len(places) != 1 {
		return nil, fmt.Errorf("the Arrow records have %d columns named %q", len(places), name)
	}
	column := record.Column(places[0])
	values := column
	encoded, _ := column.(*array.Dictionary)
	if encoded != nil {
		values = encoded.Dictionary()
	}
	read := plain(values)
	if read == nil {
		return nil, fmt.Errorf("column %q is of the Arrow type %v, which cannot be read as %v", name, column.DataType(), reflect.TypeFor[V]())
	}
	return func(row int) (value V, err error) {
		null := column.IsNull(row)
		if encoded != nil && !null {
			row = encoded.GetValueIndex(row)
			null = values.IsNull(row)
		}
		if null {
			return value, fmt.Errorf("column %q is null", name)
		}
		if value, err = read(row); err != nil {
			err = fmt.Errorf("column %q: %w", name, err)
		}
		return value, err
	}, nil
}

func openNumbers(record arrow.Record, name string, absent float64) (cells[float64], error) {
	if name == "" {
		return func(int) (float64, error) { return absent, nil }, nil
	}
	return openColumn(record, name, numberCells)
}

func numberCells(column arrow.Array) cells[float64] {
	switch column := column.(type) {
	case *array.Float64:
		return func(row int) (float64, error) { return column.Value(row), nil }
	case *array.Float32:
		return func(row int) (float64, error) { return float64(column.Value(row)), nil }
	case *array.Decimal128:
		// By way of text, so that 0.1 is the float64 nearest to it, as in a file.
		scale := strconv.Itoa(-int(column.DataType().(*arrow.Decimal128Type).Scale))
		return func(row int) (float64, error) {
			return strconv.ParseFloat(column.Value(row).BigInt().String()+"e"+scale, 64)
		}
	case *array.Float16:
		return func(row int) (float64, error) { return float64(column.Value(row).Float32()), nil }
	}
	read := integers(column)
	if read == nil {
		return nil
	}
	return func(row int) (float64, error) {
		bits, negative := read(row)
		if negative {
			return float64(int64(bits)), nil
		}
		return float64(bits), nil
	}
}

func idCells[T ID](column arrow.Array) cells[T] {
	id := new(T)
	value := reflect.ValueOf(id).Elem()
	if value.Kind() == reflect.String {
		read := texts(column)
		if read == nil {
			return nil
		}
		return func(row int) (T, error) {
			value.SetString(read(row))
			return *id, nil
		}
	}
	read := integers(column)
	if read == nil {
		return nil
	}
	return func(row int) (T, error) {
		switch bits, negative := read(row); {
		case value.CanInt() && int64(bits) < 0 == negative && !value.OverflowInt(int64(bits)):
			value.SetInt(int64(bits))
		case value.CanUint() && !negative && !value.OverflowUint(bits):
			value.SetUint(bits)
		default:
			return *id, fmt.Errorf("%v cannot hold the id %s", value.Type(), column.ValueStr(row))
		}
		return *id, nil
	}
}

// texts returns strings that share the record's memory, or nil for a column of another type.
func texts(column arrow.Array) func(row int) string {
	switch column := column.(type) {
	case interface{ ValueString(int) string }: // binaries
		return column.ValueString
	case interface{ Value(int) string }:
		return column.Value
	}
	return nil
}

// integers returns the two's complement of each value, or nil for a column of another type.
func integers(column arrow.Array) func(row int) (bits uint64, negative bool) {
	switch column := column.(type) {
	case *array.Int8:
		return widen(column.Int8Values())
	case *array.Int16:
		return widen(column.Int16Values())
	case *array.Int32:
		return widen(column.Int32Values())
	case *array.Int64:
		return widen(column.Int64Values())
	case *array.Uint8:
		return widen(column.Uint8Values())
	case *array.Uint16:
		return widen(column.Uint16Values())
	case *array.Uint32:
		return widen(column.Uint32Values())
	case *array.Uint64:
		return widen(column.Uint64Values())
	}
	return nil
}

func widen[N arrow.IntType | arrow.UintType](values []N) func(row int) (uint64, bool) {
	return func(row int) (uint64, bool) { return uint64(values[row]), values[row] < 0 }
}
