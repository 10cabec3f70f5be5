package parquet

import (
	"github.com/parquet-go/parquet-go/format"

	"github.com/bmstream/bmstream/formats/internal/columnar"
)

// plainDictionary is what version 1 calls both a dictionary and indices into it.
const plainDictionary format.Encoding = 2

// A valueDecoder decodes the values of a page that are not null, a run at a time.
type valueDecoder struct {
	column     *column
	dictionary columnar.Vector

	encoding format.Encoding
	data     scanner
	done     int // values read from the page

	hybrid           hybridDecoder // dictionary indices or booleans
	deltas, prefixes deltaDecoder  // deltas gives integers, or lengths of byte arrays
	previous         []byte        // the last value of DELTA_BYTE_ARRAY

	numbers, shared []int64
	raw             []byte
}

func (d *valueDecoder) reset(encoding format.Encoding, body []byte) error {
	if encoding == plainDictionary {
		encoding = format.RLEDictionary
	}
	d.encoding, d.data, d.done, d.previous = encoding, scanner{rest: body}, 0, d.previous[:0]
	switch physical := d.column.physical; {
	case encoding == format.Plain:
	case encoding == format.ByteStreamSplit && d.column.Width > 0:
	case encoding == format.RLEDictionary:
		width := d.data.byte()
		d.hybrid.reset(d.data.rest, int(width))
	case encoding == format.RLE && physical == format.Boolean:
		d.hybrid.reset(d.data.prefixed(), 1)
	case encoding == format.DeltaBinaryPacked && (physical == format.Int32 || physical == format.Int64):
		d.deltas.reset(body)
	case encoding == format.DeltaLengthByteArray && physical == format.ByteArray:
		d.deltas.reset(body)
		d.data.rest = d.deltas.after()
	case encoding == format.DeltaByteArray && (physical == format.ByteArray || physical == format.FixedLenByteArray):
		d.prefixes.reset(body)
		d.deltas.reset(d.prefixes.after())
		d.data.rest = d.deltas.after()
	default:
		return unreadable("encoding", encoding)
	}
	return nil
}

// spent reports whether the page is used up, for the encodings that can tell.
func (d *valueDecoder) spent() bool {
	switch d.encoding {
	case format.ByteStreamSplit:
		return d.done*d.column.Width == len(d.data.rest)
	case format.DeltaBinaryPacked, format.DeltaLengthByteArray, format.DeltaByteArray:
		return d.deltas.left == 0
	default:
		return true
	}
}

// read appends n values to out. A page of nulls need not have a valid body.
func (d *valueDecoder) read(n int, out *columnar.Vector) (err error) {
	if n == 0 {
		return nil
	}
	d.numbers = columnar.Resize(d.numbers, n)
	switch d.encoding {
	case format.RLEDictionary:
		if d.hybrid.read(d.numbers); !d.hybrid.broken {
			err = out.Gather(&d.dictionary, d.numbers)
		}
	case format.RLE:
		d.hybrid.read(d.numbers)
		out.Ints = append(out.Ints, d.numbers...)
	case format.DeltaBinaryPacked:
		err = d.readDeltas(out)
	case format.DeltaLengthByteArray, format.DeltaByteArray:
		err = d.readDeltaArrays(out)
	case format.ByteStreamSplit:
		err = d.readSplit(n, out)
	default:
		err = d.readPlain(n, out)
	}
	d.done += n
	if d.data.broken || d.hybrid.broken || d.deltas.broken || d.prefixes.broken {
		return columnar.Damaged("the %s values of a page cannot be decoded", d.encoding)
	}
	return err
}

func (d *valueDecoder) readPlain(n int, out *columnar.Vector) (err error) {
	switch d.column.physical {
	case format.Boolean:
		if d.done+n > 8*len(d.data.rest) {
			d.data.fail()
			return nil
		}
		for i := range n {
			out.Ints = append(out.Ints, columnar.Bit(d.data.rest, d.done+i))
		}
	case format.ByteArray:
		for i := 0; i < n && err == nil; i++ {
			err = d.column.Append(out, d.data.prefixed())
		}
	default:
		err = d.column.AppendFixed(out, d.data.take(uint64(n*d.column.Width)))
	}
	return err
}

// readSplit joins values whose first bytes are stored together, then their second, and so on.
func (d *valueDecoder) readSplit(n int, out *columnar.Vector) error {
	width := d.column.Width
	count := len(d.data.rest) / width
	if d.done+n > count {
		d.data.fail()
		return nil
	}
	d.raw = columnar.Resize(d.raw, n*width)
	for position := range width {
		raw := d.raw[position:]
		for i, b := range d.data.rest[position*count+d.done:][:n] {
			raw[i*width] = b
		}
	}
	return d.column.AppendFixed(out, d.raw)
}

func (d *valueDecoder) readDeltas(out *columnar.Vector) error {
	d.deltas.read(d.numbers)
	// Cutting each sum to its width is what makes 32-bit deltas wrap around.
	width := d.column.Width
	d.raw = columnar.Resize(d.raw, len(d.numbers)*width+8)
	for i, number := range d.numbers {
		le.PutUint64(d.raw[i*width:], uint64(number))
	}
	return d.column.AppendFixed(out, d.raw[:len(d.numbers)*width])
}

// readDeltaArrays reads byte arrays that may each share a prefix with the one before.
func (d *valueDecoder) readDeltaArrays(out *columnar.Vector) error {
	d.deltas.read(d.numbers)
	d.shared = columnar.Resize(d.shared, len(d.numbers))
	clear(d.shared)
	if d.encoding == format.DeltaByteArray {
		d.prefixes.read(d.shared)
	}
	for i, length := range d.numbers {
		suffix, shared := d.data.take(uint64(uint32(length))), int64(uint32(d.shared[i]))
		if width := int64(d.column.Width); shared > int64(len(d.previous)) || width > 0 && shared+int64(len(suffix)) != width {
			d.data.fail()
			return nil
		}
		d.previous = append(d.previous[:shared], suffix...)
		appendValue := d.column.Append
		if d.column.Width > 0 {
			appendValue = d.column.AppendFixed
		}
		if err := appendValue(out, d.previous); err != nil {
			return err
		}
	}
	return nil
}
