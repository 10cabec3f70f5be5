package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/columnar"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// maxHeaderBytes is far more than the header of a plain array takes.
const maxHeaderBytes = 64 << 10

// maxSide is the number of ids that a side of a graph may have.
const maxSide = 1_000_000_000

// A header says how the cells are stored.
type header struct {
	dtype
	rows, columns int64
	byColumns     bool  // Fortran's order
	start         int64 // of the cells
}

// The header is a Python dictionary with these three keys.
var (
	descrEntry = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([a-zA-Z])(\d*)[^'"]*['"]`)
	orderEntry = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeEntry = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\dL,\s]*)\)`)
)

var errTruncated = errors.New("the file is truncated")

func readHeader(in table.Input) (h header, err error) {
	r := io.NewSectionReader(in.At, 0, in.Size)
	prefix := make([]byte, len(Magic)+2)
	if _, err := io.ReadFull(r, prefix); err != nil || string(prefix[:len(Magic)]) != Magic {
		return h, errors.New("it is not a .npy file")
	}
	version := prefix[len(Magic)]
	if version < 1 || version > 3 {
		return h, fmt.Errorf("the file has .npy version %d, but this program reads versions 1 to 3", version)
	}
	var length [4]byte
	lengthBytes := 2 * min(int(version), 2)
	if _, err := io.ReadFull(r, length[:lengthBytes]); err != nil {
		return h, errTruncated
	}
	size := int64(binary.LittleEndian.Uint32(length[:]))
	if size > maxHeaderBytes {
		return h, fmt.Errorf("the header has %d bytes; the limit is %d", size, maxHeaderBytes)
	}
	text := make([]byte, size)
	if _, err := io.ReadFull(r, text); err != nil {
		return h, errTruncated
	}
	if err := h.parse(string(text)); err != nil {
		return h, err
	}
	h.start = int64(len(prefix)+lengthBytes) + size
	switch cells := h.rows * h.columns; {
	case cells > (in.Size-h.start)/int64(h.size):
		return h, fmt.Errorf("%w: it declares %d by %d cells", errTruncated, h.rows, h.columns)
	case h.start+cells*int64(h.size) < in.Size:
		return h, errors.New("more data follows the array; give each array a file of its own")
	}
	return h, nil
}

func (h *header) parse(text string) error {
	descr, order, shape := descrEntry.FindStringSubmatch(text), orderEntry.FindStringSubmatch(text), shapeEntry.FindStringSubmatch(text)
	if order == nil || shape == nil {
		return errors.New("the .npy header is damaged")
	}
	var known bool
	if descr != nil {
		h.dtype, known = dtypes[descr[2]+descr[3]]
	}
	if !known {
		return errors.New("the array does not hold plain numbers; save array.astype(float), or save records as CSV")
	}
	h.bigEndian, h.byColumns = descr[1] == ">", order[1] == "True"
	sides := strings.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' })
	if len(sides) != 2 {
		return fmt.Errorf("a matrix of scores has 2 dimensions, but the array has %d", len(sides))
	}
	for i, side := range []*int64{&h.rows, &h.columns} {
		var err error
		if *side, err = strconv.ParseInt(sides[i], 10, 64); err != nil || *side > maxSide {
			return fmt.Errorf("the array has a side of %s; the limit is %d", table.Quote(sides[i]), maxSide)
		}
	}
	return nil
}

// A dtype is a type of number.
type dtype struct {
	name      string
	size      int
	decode    func(out []float64, littleEndian []byte)
	bigEndian bool
}

var le = binary.LittleEndian

var dtypes = map[string]dtype{
	"f2": {name: "float16", size: 2, decode: each(2, func(b []byte) float64 { return columnar.HalfFloat(le.Uint16(b)) })},
	"f4": {name: "float32", size: 4, decode: decodeFloat32},
	"f8": {name: "float64", size: 8, decode: decodeFloat64},
	"b1": {name: "bool", size: 1, decode: each(1, func(b []byte) float64 { return float64(b[0]) })},
	"u1": {name: "uint8", size: 1, decode: each(1, func(b []byte) float64 { return float64(b[0]) })},
	"u2": {name: "uint16", size: 2, decode: each(2, func(b []byte) float64 { return float64(le.Uint16(b)) })},
	"u4": {name: "uint32", size: 4, decode: each(4, func(b []byte) float64 { return float64(le.Uint32(b)) })},
	"u8": {name: "uint64", size: 8, decode: each(8, func(b []byte) float64 { return float64(le.Uint64(b)) })},
	"i1": {name: "int8", size: 1, decode: each(1, func(b []byte) float64 { return float64(int8(b[0])) })},
	"i2": {name: "int16", size: 2, decode: each(2, func(b []byte) float64 { return float64(int16(le.Uint16(b))) })},
	"i4": {name: "int32", size: 4, decode: each(4, func(b []byte) float64 { return float64(int32(le.Uint32(b))) })},
	"i8": {name: "int64", size: 8, decode: each(8, func(b []byte) float64 { return float64(int64(le.Uint64(b))) })},
}

func each(size int, value func([]byte) float64) func([]float64, []byte) {
	return func(out []float64, data []byte) {
		for i := range out {
			out[i] = value(data[size*i:])
		}
	}
}

// The two usual types have loops of their own, without a call for each cell.

func decodeFloat32(out []float64, data []byte) {
	for i := range out {
		out[i] = float64(math.Float32frombits(le.Uint32(data[4*i : 4*i+4])))
	}
}

func decodeFloat64(out []float64, data []byte) {
	for i := range out {
		out[i] = math.Float64frombits(le.Uint64(data[8*i : 8*i+8]))
	}
}
