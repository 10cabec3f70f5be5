package table

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/bmstream/bmstream/stream"
)

// An Error is a fault in a file, with as much of its place as is known.
type Error struct {
	File   string
	Row    int64  // from 1: the line of a text file, else the data row; 0 if unknown
	Column string // from [Label]; empty if unknown
	Err    error
}

func (e *Error) Error() string {
	place := e.File
	if e.Row > 0 {
		place += fmt.Sprintf(", row %d", e.Row)
	}
	if e.Column != "" {
		place += ", column " + e.Column
	}
	return place + ": " + e.Err.Error()
}

func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an [*Error] about a file as a whole.
func Errorf(file, format string, args ...any) error {
	return &Error{File: file, Err: fmt.Errorf(format, args...)}
}

// Label names a column in messages: its quoted name, or else its position.
func Label(fields []Field, column int) string {
	if column < len(fields) && fields[column].Name != "" {
		return Quote(fields[column].Name)
	}
	return strconv.Itoa(column + 1)
}

// Quote makes text from a file safe and short enough for a message.
func Quote(text string) string {
	const most = 60
	if len(text) > most {
		return strconv.Quote(text[:most]) + "..."
	}
	return strconv.Quote(text)
}

// ErrMissing is the fault of a null or empty value.
var ErrMissing = errors.New("the value is null or empty")

// CheckID refuses an id that is empty or too long.
func CheckID(id []byte) error {
	switch {
	case len(id) == 0:
		return ErrMissing
	case len(id) > MaxIDBytes:
		return fmt.Errorf("the id has %d bytes; the limit is %d", len(id), MaxIDBytes)
	}
	return nil
}

// CheckWeight refuses NaN, and the infinities that do not stand for no edge.
func (o *Options) CheckWeight(weight float64) error {
	switch infinite := weight > math.MaxFloat64; {
	case math.Abs(weight) <= math.MaxFloat64, infinite && o.InfiniteCosts:
		return nil
	case infinite:
		return errors.New("the weight is +Inf, not a finite number; with --minimize it means no edge")
	}
	return fmt.Errorf("the weight is %v, not a finite number", weight)
}

// Capacity converts x, which must be a whole number up to [stream.MaxCapacity].
func Capacity(x float64) (uint32, error) {
	if x >= 0 && x <= stream.MaxCapacity && x == math.Trunc(x) {
		return uint32(x), nil
	}
	return 0, fmt.Errorf("%s is not a whole number from 0 to %d", AppendFloat(nil, x), stream.MaxCapacity)
}

// AppendID appends the id that a cell of field stands for. A float or a decimal
// that is a whole number stands for that integer.
func (c Cell) AppendID(buf []byte, field *Field) []byte {
	if (c.Type == Float32 || c.Type == Float64) && c.Float == float64(int64(c.Float)) {
		return strconv.AppendInt(buf, int64(c.Float), 10)
	}
	if whole, fraction, found := bytes.Cut(c.Text, []byte{'.'}); c.Type == Decimal && found && len(bytes.Trim(fraction, "0")) == 0 {
		return append(buf, whole...)
	}
	return c.AppendText(buf, field)
}

// ID is [Cell.AppendID] with [CheckID].
func (c Cell) ID(field *Field) (string, error) {
	id := c.AppendID(nil, field)
	return string(id), CheckID(id)
}

// Number returns the finite value of a cell that was picked as a number.
func (c Cell) Number() (float64, error) {
	switch {
	case c.Type == Null || c.Type == String && len(c.Text) == 0:
		return 0, ErrMissing
	case c.Type == String:
		return 0, fmt.Errorf("%s is not a number", Quote(string(c.Text)))
	case c.Type != Float64:
		return 0, fmt.Errorf("a %v is not a number", c.Type)
	case c.Float-c.Float != 0:
		return 0, fmt.Errorf("%v is not a finite number", c.Float)
	}
	return c.Float, nil
}

// Capacity is [Cell.Number] with [Capacity].
func (c Cell) Capacity() (uint32, error) {
	x, err := c.Number()
	if err != nil {
		return 0, err
	}
	return Capacity(x)
}

// IsNullWord reports whether text is one of the ways that tools write no value.
func IsNullWord(text []byte) bool {
	switch string(text) {
	case `\N`, "NULL", "null", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "None":
		return true
	}
	return false
}
