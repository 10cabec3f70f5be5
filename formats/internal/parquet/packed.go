package parquet

import "github.com/parquet-go/bitpack"

// A bitReader reads integers that are packed in a few bits each, lowest bit first.
type bitReader struct {
	bytes []byte
	width int
	done  int // values read
}

// read reports false if the bytes run out.
func (r *bitReader) read(out []int64) bool {
	if (r.done+len(out))*r.width > 8*len(r.bytes) {
		return false
	}
	for len(out) > 0 {
		// Unpack starts at a whole group of eight, and loads bytes past the last.
		packed, n := r.bytes[r.done/8*r.width:cap(r.bytes)], len(out)
		if r.done%8 == 0 && n*r.width/8+bitpack.PaddingInt64 < len(packed) {
			bitpack.Unpack(out, packed, uint(r.width))
		} else {
			var group [8]int64
			var padded [8*8 + bitpack.PaddingInt64]byte
			copy(padded[:], packed)
			bitpack.Unpack(group[:], padded[:], uint(r.width))
			n = copy(out, group[r.done%8:])
		}
		out, r.done = out[n:], r.done+n
	}
	return true
}

// maxRun is more values than a page can have, and far from overflow.
const maxRun = 1 << 32

// takeBits takes count packed integers. Writers may leave out the padding of the last.
func (s *scanner) takeBits(count uint64, width int) bitReader {
	return bitReader{bytes: s.take(min(count*uint64(width)/8, uint64(len(s.rest)))), width: width}
}

// A hybridDecoder reads the RLE encoding: runs of one value and of packed values.
type hybridDecoder struct {
	scanner
	width int

	left     uint64 // in the current run
	repeated bool
	value    int64
	packed   bitReader
}

func (d *hybridDecoder) reset(data []byte, width int) {
	*d = hybridDecoder{scanner: scanner{rest: data}, width: width}
}

func (d *hybridDecoder) nextRun() {
	header := d.uvarint()
	d.left, d.repeated, d.value = header>>1, header&1 == 0, 0
	if d.width > 32 || d.left > maxRun {
		d.fail()
		return
	}
	if !d.repeated {
		d.left *= 8
		d.packed = d.takeBits(d.left, d.width)
		return
	}
	for i, b := range d.take(uint64(d.width+7) / 8) {
		d.value |= int64(b) << (8 * i)
	}
	if d.value>>d.width != 0 {
		d.fail()
	}
}

// skipRunOf passes over the next n values if the current run repeats value that far.
func (d *hybridDecoder) skipRunOf(value int64, n int) bool {
	if d.left == 0 {
		d.nextRun()
	}
	if !d.repeated || d.value != value || d.left < uint64(n) {
		return false
	}
	d.left -= uint64(n)
	return true
}

func (d *hybridDecoder) read(out []int64) {
	for len(out) > 0 && !d.broken {
		if d.left == 0 {
			d.nextRun()
			continue
		}
		run := out[:min(uint64(len(out)), d.left)]
		if d.repeated {
			for i := range run {
				run[i] = d.value
			}
		} else if !d.packed.read(run) {
			d.fail()
		}
		out, d.left = out[len(run):], d.left-uint64(len(run))
	}
}

// A deltaDecoder reads DELTA_BINARY_PACKED: a first value, then blocks of
// differences, each split into miniblocks that have a bit width of their own.
type deltaDecoder struct {
	scanner
	miniblocks, miniblockSize uint64 // of each block

	left    uint64 // values in all
	started bool   // the first value has been given out
	last    int64

	minDelta      int64
	widths        []byte // of the miniblocks left in this block
	packed        bitReader
	miniblockLeft uint64
}

func (d *deltaDecoder) reset(data []byte) {
	*d = deltaDecoder{scanner: scanner{rest: data}}
	blockSize := d.uvarint()
	d.miniblocks, d.left, d.last = d.uvarint(), d.uvarint(), d.zigzag()
	if d.miniblocks == 0 || blockSize == 0 || blockSize > maxRun || blockSize%d.miniblocks != 0 || blockSize/d.miniblocks%8 != 0 {
		*d = deltaDecoder{} // a fault only if a value is asked for
		return
	}
	d.miniblockSize = blockSize / d.miniblocks
}

func (d *deltaDecoder) nextMiniblock() {
	if len(d.widths) == 0 {
		d.minDelta, d.widths = d.zigzag(), d.take(d.miniblocks)
	}
	if d.broken || d.widths[0] > 64 {
		d.fail()
		return
	}
	d.packed, d.miniblockLeft = d.takeBits(d.miniblockSize, int(d.widths[0])), d.miniblockSize
	d.widths = d.widths[1:]
}

// after returns the bytes that follow the values. It must come before any read.
func (d *deltaDecoder) after() []byte {
	ahead := *d
	for passed := uint64(1); passed < ahead.left && !ahead.broken; passed += ahead.miniblockSize {
		ahead.nextMiniblock()
	}
	return ahead.rest
}

func (d *deltaDecoder) read(out []int64) {
	if uint64(len(out)) > d.left {
		d.fail()
		return
	}
	d.left -= uint64(len(out))
	if !d.started {
		out[0], out, d.started = d.last, out[1:], true
	}
	for len(out) > 0 && !d.broken {
		if d.miniblockLeft == 0 {
			d.nextMiniblock()
			continue
		}
		run := out[:min(uint64(len(out)), d.miniblockLeft)]
		if !d.packed.read(run) {
			d.fail()
		}
		last := d.last
		for i, delta := range run {
			last += d.minDelta + delta
			run[i] = last
		}
		out, d.last, d.miniblockLeft = out[len(run):], last, d.miniblockLeft-uint64(len(run))
	}
}
