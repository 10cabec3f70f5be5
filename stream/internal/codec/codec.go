// Package codec packs blocks of rows into bytes. The layout is specified in the
// comment of package formats/internal/bms.
//
// Rows come back bit for bit, in linear time. Values take whole bytes:
// that wastes half a byte on average, and unpacks several times as fast as bits would.
package codec

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/bmstream/bmstream/stream/internal/kernel"
)

// MaxRows is the most rows in a block, few enough that they stay in cache.
const MaxRows = 4096

// MaxBytes is the most that a block takes.
const MaxBytes = 20*MaxRows + 32

// ErrMalformed means that bytes are not a block.
var ErrMalformed = errors.New("a block is malformed")

// Rows is a block, column by column.
type Rows struct {
	U, V     []uint32
	Weight   []float64
	Capacity []uint32 // nil if there is no such column
}

// Slice returns some of the rows.
func (r *Rows) Slice(from, to int) Rows {
	some := Rows{U: r.U[from:to], V: r.V[from:to], Weight: r.Weight[from:to]}
	if r.Capacity != nil {
		some.Capacity = r.Capacity[from:to]
	}
	return some
}

// Append adds rows.
func (r *Rows) Append(more Rows) {
	r.U, r.V = append(r.U, more.U...), append(r.V, more.V...)
	r.Weight, r.Capacity = append(r.Weight, more.Weight...), append(r.Capacity, more.Capacity...)
}

// The forms of a weight column. Forms 0 to maxDecimals are that many decimals.
const (
	maxDecimals  = 9
	formConstant = 16
	formFloat32  = 17
	formFloat64  = 18
)

var le = binary.LittleEndian

// An Encoder holds scratch space. The zero value is ready.
type Encoder struct{ scaled [MaxRows]uint32 }

// Append appends a block of 1 to MaxRows rows to buf.
func (e *Encoder) Append(buf []byte, rows *Rows) []byte {
	buf = le.AppendUint16(buf, uint16(len(rows.U)))
	buf = appendIntegers(appendIntegers(buf, rows.U), rows.V)
	buf = e.appendWeights(buf, rows.Weight)
	if rows.Capacity == nil {
		return append(buf, 0)
	}
	return appendIntegers(append(buf, 1), rows.Capacity)
}

func appendIntegers(buf []byte, values []uint32) []byte {
	base, top := kernel.Range(values)
	width := 0
	for span := top - base; span > 0; span >>= 8 {
		width++
	}
	buf = le.AppendUint32(append(buf, byte(width)), base)
	if width == 0 {
		return buf
	}
	size := width * len(values)
	buf = slices.Grow(buf, size+kernel.PackSlack)
	kernel.Pack(buf[len(buf):cap(buf)], values, width, base)
	return buf[:len(buf)+size]
}

func (e *Encoder) appendWeights(buf []byte, weights []float64) []byte {
	first := math.Float64bits(weights[0])
	if !slices.ContainsFunc(weights, func(w float64) bool { return math.Float64bits(w) != first }) {
		return le.AppendUint64(append(buf, formConstant), first)
	}
	for decimals := range maxDecimals + 1 {
		if scaled := e.scaled[:len(weights)]; kernel.Scale(scaled, weights, math.Pow10(decimals)) {
			return appendIntegers(append(buf, byte(decimals)), scaled)
		}
	}
	if !slices.ContainsFunc(weights, func(w float64) bool { return float64(float32(w)) != w }) {
		buf = append(buf, formFloat32)
		for _, w := range weights {
			buf = le.AppendUint32(buf, math.Float32bits(float32(w)))
		}
		return buf
	}
	buf = append(buf, formFloat64)
	for _, w := range weights {
		buf = le.AppendUint64(buf, math.Float64bits(w))
	}
	return buf
}

// A Decoder holds the rows of one block. The zero value is ready.
type Decoder struct {
	u, v, capacity [MaxRows]uint32
	weight         [MaxRows]float64
	data           []byte // what is left of the input
	malformed      bool
}

// Decode unpacks the block at the start of data and returns what follows it.
// The caller may change the rows, which are valid until the next call.
func (d *Decoder) Decode(data []byte) (rows Rows, rest []byte, err error) {
	d.data, d.malformed = data, false
	n := int(d.number(2))
	if n == 0 || n > MaxRows {
		return Rows{}, nil, ErrMalformed
	}
	rows = Rows{U: d.u[:n], V: d.v[:n], Weight: d.weight[:n]}
	d.integers(rows.U)
	d.integers(rows.V)
	d.weights(rows.Weight)
	if d.number(1) != 0 {
		rows.Capacity = d.capacity[:n]
		d.integers(rows.Capacity)
	}
	if d.malformed {
		return Rows{}, nil, ErrMalformed
	}
	return rows, d.data, nil
}

// take returns the next size bytes, or nothing if there are too few.
func (d *Decoder) take(size int) []byte {
	if size > len(d.data) {
		d.malformed = true
		return nil
	}
	taken := d.data[:size]
	d.data = d.data[size:]
	return taken
}

func (d *Decoder) number(size int) uint64 {
	var padded [8]byte
	copy(padded[:], d.take(size))
	return le.Uint64(padded[:])
}

func (d *Decoder) integers(out []uint32) {
	width, base := int(d.number(1)), uint32(d.number(4))
	in := d.take(width * len(out))
	if d.malformed = d.malformed || width > 4; d.malformed {
		return
	}
	if width == 0 {
		fill(out, base)
	} else {
		kernel.Unpack(out, in, width, base)
	}
}

func (d *Decoder) weights(out []float64) {
	switch form := d.number(1); {
	case form <= maxDecimals:
		scaled := d.capacity[:len(out)] // free until the next column
		d.integers(scaled)
		kernel.Unscale(out, scaled, math.Pow10(int(form)))
	case form == formConstant:
		fill(out, math.Float64frombits(d.number(8)))
	case form == formFloat32:
		if in := d.take(4 * len(out)); in != nil {
			kernel.UnpackFloat32(out, in)
		}
	case form == formFloat64:
		if in := d.take(8 * len(out)); in != nil {
			kernel.UnpackFloat64(out, in)
		}
	default:
		d.malformed = true
	}
}

func fill[T uint32 | float64](out []T, value T) {
	out[0] = value
	for done := 1; done < len(out); done *= 2 {
		copy(out[done:], out[:done])
	}
}
