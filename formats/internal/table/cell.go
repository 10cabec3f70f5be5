package table

import (
	"strconv"
	"time"
)

// A Type is the type of a column or of a cell.
type Type uint8

// The types. A dictionary column has the type of its values.
const (
	Null Type = iota
	Int8
	Int16
	Int32
	Int64
	Uint8
	Uint16
	Uint32
	Uint64
	Float32 // also float16
	Float64
	Decimal
	String // every column of delimited text
	Bool
	Date
	Timestamp
	Other // can be passed over but not read
)

var typeNames = [...]string{
	"null", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64",
	"float32", "float64", "decimal", "string", "bool", "date", "timestamp", "other",
}

func (t Type) String() string { return typeNames[t] }

// IsInteger reports whether t is a signed or unsigned integer type.
func (t Type) IsInteger() bool { return Int8 <= t && t <= Uint64 }

// IsNumber reports whether t is an integer, floating-point or decimal type.
func (t Type) IsNumber() bool { return Int8 <= t && t <= Decimal }

// A Field describes a column.
type Field struct {
	Name    string // empty in a file without a header
	Type    Type
	Numeric bool // a String column of delimited text that seems to hold numbers
	Index   bool // a column of row numbers or names, which has no role unless asked for

	// Key marks the index of a data frame, which comes first though it is stored last.
	Key bool

	// Partition marks a column that is named by the file's folders, as in day=3/.
	// It comes after the file's own, so its position says nothing of its role.
	Partition bool

	Precision, Scale int32         // of a Decimal
	Unit             time.Duration // of a Timestamp: a second, milli-, micro- or nanosecond
	Zone             string        // of a Timestamp; empty for wall-clock time
}

// HoldsNumbers reports whether the column is of a number type or seems numeric.
func (f Field) HoldsNumbers() bool { return f.Numeric || f.Type.IsNumber() }

// A Cell is one value. The zero Cell is null.
type Cell struct {
	Type Type

	// Int holds an integer (the bits of a Uint64), a Bool as 0 or 1, a Date in
	// days since 1970, or a Timestamp in its field's Unit since 1970.
	Int   int64
	Float float64 // Float32 and Float64
	Text  []byte  // a String, or a Decimal in plain digits such as -12.50
}

// AppendText appends the cell, which belongs to field, as a text file would
// show it. A null appends nothing. It may overwrite spare capacity of buf.
func (c Cell) AppendText(buf []byte, field *Field) []byte {
	switch c.Type {
	case Null, Other:
		return buf
	case String, Decimal:
		return append(buf, c.Text...)
	case Uint64:
		return strconv.AppendUint(buf, uint64(c.Int), 10)
	case Float32:
		return appendFloat(buf, c.Float, 32)
	case Float64:
		return AppendFloat(buf, c.Float)
	case Bool:
		return strconv.AppendBool(buf, c.Int != 0)
	case Date:
		return time.Unix(c.Int*24*60*60, 0).UTC().AppendFormat(buf, time.DateOnly)
	case Timestamp:
		perSecond := int64(time.Second / field.Unit)
		moment := time.Unix(c.Int/perSecond, c.Int%perSecond*int64(field.Unit)).UTC()
		if field.Zone == "" {
			return moment.AppendFormat(buf, "2006-01-02T15:04:05.999999999")
		}
		return moment.AppendFormat(buf, time.RFC3339Nano)
	default:
		return AppendInt(buf, c.Int)
	}
}
