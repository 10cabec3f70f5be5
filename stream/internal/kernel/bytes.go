package kernel

import (
	"encoding/binary"
	"math"
)

var le = binary.LittleEndian

// vectorBytes is how far a twin reads or writes from a value. It leaves as many
// rows to the Go loop, so as to stay inside the bytes.
const vectorBytes = 16

// For each width, the shuffles that spread four values to 32 bits and back.
var spread, squeeze = func() (spread, squeeze [5][vectorBytes]byte) {
	const zero = 0x80
	for width := range spread {
		for i := range vectorBytes {
			spread[width][i] = zero
			if packed := i/4*width + i%4; i%4 < width {
				spread[width][i], squeeze[width][packed] = byte(packed), byte(i)
			}
		}
	}
	return spread, squeeze
}()

// Unpack sets each of out to base plus the next width bytes of in. width is 1 to 4.
func Unpack(out []uint32, in []byte, width int, base uint32) {
	in = in[:width*len(out)]
	if useTwins && len(out) > vectorBytes {
		done := unpackTwin(out[:len(out)-vectorBytes], in, width, base, &spread[width])
		out, in = out[done:], in[width*done:]
	}
	// Four values at a time, each from a load of four bytes, while those fit.
	mask := uint32(1<<(8*width) - 1)
	switch width {
	case 1:
		for ; len(out) >= 4 && len(in) >= 4; out, in = out[4:], in[4:] {
			out[0], out[1], out[2], out[3] = base+uint32(in[0]), base+uint32(in[1]), base+uint32(in[2]), base+uint32(in[3])
		}
	case 2:
		for ; len(out) > 4 && len(in) > 12; out, in = out[4:], in[8:] {
			out[0], out[1] = base+le.Uint32(in)&mask, base+le.Uint32(in[2:])&mask
			out[2], out[3] = base+le.Uint32(in[4:])&mask, base+le.Uint32(in[6:])&mask
		}
	case 3:
		for ; len(out) > 4 && len(in) > 16; out, in = out[4:], in[12:] {
			out[0], out[1] = base+le.Uint32(in)&mask, base+le.Uint32(in[3:])&mask
			out[2], out[3] = base+le.Uint32(in[6:])&mask, base+le.Uint32(in[9:])&mask
		}
	case 4:
		for ; len(out) > 4 && len(in) > 16; out, in = out[4:], in[16:] {
			out[0], out[1] = base+le.Uint32(in), base+le.Uint32(in[4:])
			out[2], out[3] = base+le.Uint32(in[8:]), base+le.Uint32(in[12:])
		}
	}
	for i := range out {
		var padded [4]byte
		copy(padded[:width], in[i*width:])
		out[i] = base + le.Uint32(padded[:])
	}
}

// PackSlack is how many bytes [Pack] may overwrite after the values.
const PackSlack = 4

// Pack is the inverse of [Unpack].
func Pack(out []byte, values []uint32, width int, base uint32) {
	out = out[:width*len(values)+PackSlack]
	done := 0
	if useTwins && len(values) > vectorBytes {
		done = packTwin(values[:len(values)-vectorBytes], out, width, base, &squeeze[width])
	}
	// Each store writes four bytes, and the next one overwrites the excess.
	at := width * done
	for _, x := range values[done:] {
		le.PutUint32(out[at:at+4:at+4], x-base)
		at += width
	}
}

// Range returns the least and the greatest of values, which are not none.
func Range(values []uint32) (least, most uint32) {
	least, most = values[0], values[0]
	if useTwins && len(values) >= 8 {
		var lows, highs [8]uint32
		values = values[rangeTwin(values, &lows, &highs):]
		for i := range lows {
			least, most = min(least, lows[i]), max(most, highs[i])
		}
	}
	for _, x := range values {
		if x-least > most-least {
			least, most = min(least, x), max(most, x)
		}
	}
	return least, most
}

// UnpackFloat32 sets each of out to the next float32 of in.
func UnpackFloat32(out []float64, in []byte) {
	if in = in[:4*len(out)]; useTwins {
		done := unpackFloat32Twin(out, in)
		out, in = out[done:], in[4*done:]
	}
	at := func(in []byte) float64 { return float64(math.Float32frombits(le.Uint32(in))) }
	for ; len(out) > 4 && len(in) > 16; out, in = out[4:], in[16:] {
		out[0], out[1], out[2], out[3] = at(in), at(in[4:]), at(in[8:]), at(in[12:])
	}
	for i := range out {
		out[i] = at(in[4*i:])
	}
}

// UnpackFloat64 sets each of out to the next float64 of in.
func UnpackFloat64(out []float64, in []byte) {
	if in = in[:8*len(out)]; useTwins {
		done := unpackFloat64Twin(out, in)
		out, in = out[done:], in[8*done:]
	}
	at := func(in []byte) float64 { return math.Float64frombits(le.Uint64(in)) }
	for ; len(out) > 4 && len(in) > 32; out, in = out[4:], in[32:] {
		out[0], out[1], out[2], out[3] = at(in), at(in[8:]), at(in[16:]), at(in[24:])
	}
	for i := range out {
		out[i] = at(in[8*i:])
	}
}
