package columnar

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// A Kind says what the bytes of a value mean. Numbers are little-endian unless
// the name says otherwise.
type Kind uint8

// The kinds. From Text on, all are read as a [table.String].
const (
	Signed Kind = iota
	Unsigned
	Float
	DateMillis
	JulianTimestamp // nanoseconds of the day and a Julian day; read in microseconds
	Decimal
	DecimalBigEndian
	Text
	Binary
	UUID
	TimeOfDay
	Duration
	Interval // months, days and a time, or as many of these as the width holds
)

// A Column is a field and how its values are stored.
type Column struct {
	table.Field
	Kind  Kind
	Width int           // bytes of a value; 0 if that varies
	Tick  time.Duration // the unit of a TimeOfDay, a Duration or an Interval's time

	storedScale int // of a decimal; unlike Field.Scale it may be negative
}

// IntegerType returns the type of an integer of 8, 16, 32 or 64 bits, and
// [table.Other] for any other size.
func IntegerType(bits int, signed bool) table.Type {
	i := slices.Index([]int{8, 16, 32, 64}, bits)
	switch {
	case i < 0:
		return table.Other
	case signed:
		return table.Int8 + table.Type(i)
	}
	return table.Uint8 + table.Type(i)
}

var le = binary.LittleEndian

// AppendFixed appends the values in raw, each c.Width bytes long, to v.
func (c *Column) AppendFixed(v *Vector, raw []byte) error {
	switch c.Kind {
	case Signed, Unsigned:
		v.Ints = appendInts(v.Ints, raw, c.Width, c.Kind == Signed)
	case Float:
		v.Floats = appendFloats(v.Floats, raw, c.Width)
	default:
		for ; len(raw) > 0; raw = raw[c.Width:] {
			if err := c.Append(v, raw[:c.Width]); err != nil {
				return err
			}
		}
	}
	return nil
}

func appendInts(ints []int64, raw []byte, width int, signed bool) []int64 {
	ints, added := grow(ints, len(raw)/width)
	switch {
	case width == 8:
		copyWords(added, raw)
	case width == 4 && signed:
		for i := range added {
			added[i] = int64(int32(le.Uint32(raw[4*i : 4*i+4])))
		}
	case width == 4:
		for i := range added {
			added[i] = int64(le.Uint32(raw[4*i : 4*i+4]))
		}
	case signed:
		for i := range added {
			added[i] = SignedInt(raw[width*i : width*(i+1)])
		}
	default:
		for i := range added {
			added[i] = SignedInt(raw[width*i:width*(i+1)]) & (1<<(8*width) - 1)
		}
	}
	return ints
}

// SignedInt reads little-endian two's complement of at most 8 bytes.
func SignedInt(value []byte) int64 {
	var n int64
	for i, b := range value {
		n |= int64(b) << (8 * i)
	}
	unused := 64 - 8*len(value)
	return n << unused >> unused
}

func appendFloats(floats []float64, raw []byte, width int) []float64 {
	floats, added := grow(floats, len(raw)/width)
	switch width {
	case 8:
		copyWords(added, raw)
	case 4:
		for i := range added {
			added[i] = float64(math.Float32frombits(le.Uint32(raw[4*i : 4*i+4])))
		}
	default:
		for i := range added {
			added[i] = HalfFloat(le.Uint16(raw[2*i:]))
		}
	}
	return floats
}

// HalfFloat widens a float16.
func HalfFloat(bits uint16) float64 {
	sign := 1 - 2*float64(bits>>15)
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 0x1f:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}

// Append appends one value of any kind but Signed, Unsigned and Float to v.
func (c *Column) Append(v *Vector, value []byte) error {
	const day, julian1970 = 24 * time.Hour, 2440588
	if err := v.checkRoom(len(value)); err != nil {
		return err
	}
	switch c.Kind {
	case DateMillis:
		v.Ints = append(v.Ints, SignedInt(value)/day.Milliseconds())
		return nil
	case JulianTimestamp:
		days := SignedInt(value[8:]) - julian1970
		v.Ints = append(v.Ints, days*day.Microseconds()+SignedInt(value[:8])/1000)
		return nil
	case Decimal, DecimalBigEndian:
		if len(value) > maxDecimalBytes {
			return CheckSize("a decimal", int64(len(value)), maxDecimalBytes)
		}
		v.Text = append(v.Text, value...)
		if c.Kind == DecimalBigEndian {
			slices.Reverse(v.Text[len(v.Text)-len(value):])
		}
	case Binary:
		v.Text = appendBinary(v.Text, value)
	case UUID:
		v.Text = hex.AppendEncode(v.Text, value[:4])
		for _, group := range [][]byte{value[4:6], value[6:8], value[8:10], value[10:]} {
			v.Text = hex.AppendEncode(append(v.Text, '-'), group)
		}
	case TimeOfDay:
		v.Text = time.Unix(0, SignedInt(value)*int64(c.Tick)).UTC().AppendFormat(v.Text, "15:04:05.999999999")
	case Duration:
		v.Text = c.appendSeconds(append(v.Text, 'P'), value)
	case Interval:
		v.Text = c.appendInterval(v.Text, value)
	default:
		v.Text = append(v.Text, value...)
	}
	v.endText()
	return nil
}

// appendBinary keeps bytes that are text, as many writers leave strings
// unmarked, and gives others as \x and hex digits. No two values share a result.
func appendBinary(buf, value []byte) []byte {
	const mark = `\x`
	if utf8.Valid(value) && string(value[:min(len(value), len(mark))]) != mark {
		return append(buf, value...)
	}
	return hex.AppendEncode(append(buf, mark...), value)
}

// appendInterval appends an ISO 8601 duration. Four bytes are months, eight
// are days and a time, and more are all three.
func (c *Column) appendInterval(buf, value []byte) []byte {
	buf = append(buf, 'P')
	if len(value) != 8 {
		buf, value = fmt.Appendf(buf, "%dM", SignedInt(value[:4])), value[4:]
	}
	if len(value) == 0 {
		return buf
	}
	return c.appendSeconds(fmt.Appendf(buf, "%dD", SignedInt(value[:4])), value[4:])
}

// appendSeconds appends a count of ticks as the time part of an ISO 8601 duration.
func (c *Column) appendSeconds(buf, ticks []byte) []byte {
	places := len(strconv.Itoa(int(time.Second/c.Tick))) - 1
	return append(appendDecimal(append(buf, 'T'), ticks, places), 'S')
}
