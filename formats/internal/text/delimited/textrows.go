package delimited

import (
	"encoding/binary"
	"math/bits"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/batcher"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
)

// addUsualTextRows is [edgeParser.addUsualRows] for a batch that has text ids.
func (p *edgeParser) addUsualTextRows(data []byte, pos int) int {
	batch, d, mark, weighted := p.batch, p.delimiter, p.plain.mark, p.columns.Weight != table.None
	delimiters := d.repeated()
	for !batch.Full() {
		srcEnd := idEnd(data, pos, delimiters)
		dstEnd := idEnd(data, srcEnd+1, delimiters)
		if dstEnd+batcher.ShortIDBytes > len(data) || !d.is(data[srcEnd]) {
			break
		}
		src, dst := data[pos:srcEnd], data[srcEnd+1:dstEnd]
		if !isPlainID(src) || !isPlainID(dst) || table.IsNullWord(src) || table.IsNullWord(dst) || string(src) == string(p.plain.header) {
			break
		}
		weight, end := 1.0, dstEnd
		if weighted {
			var ok bool
			if weight, end, ok = number.Float(data, dstEnd+1, mark); !ok || end >= len(data) || !d.is(data[dstEnd]) {
				break
			}
		}
		if !lines.IsBreak(data[end]) {
			break
		}
		if !batcher.AddShortText(&batch.Src, src) {
			batcher.AddID(&batch.Src, src)
		}
		if !batcher.AddShortText(&batch.Dst, dst) {
			batcher.AddID(&batch.Dst, dst)
		}
		batch.Weight = append(batch.Weight, weight)
		pos = lines.After(data, end)
	}
	return pos
}

const eachByte = 0x0101010101010101

// repeated returns a word of eight delimiters.
func (d delimiter) repeated() uint64 { return eachByte * uint64(d) }

// idEnd finds the first byte from data[i] that is a control character, is not
// ASCII, or is the one in delimiters. It may give up at the last seven bytes,
// and then returns len(data).
func idEnd(data []byte, i int, delimiters uint64) int {
	for ; i+8 <= len(data); i += 8 {
		// A borrow can mark a byte wrongly, but only after one that is marked rightly.
		word := binary.LittleEndian.Uint64(data[i : i+8])
		if stops := (word | (word - ' '*eachByte) | ((word ^ delimiters) - eachByte)) & (0x80 * eachByte); stops != 0 {
			return i + bits.TrailingZeros64(stops)>>3
		}
	}
	return len(data)
}

// isPlainID reports whether printable ASCII fits an id and has no padding,
// quote or comment mark to consider.
func isPlainID(id []byte) bool {
	return uint(len(id)-1) < table.MaxIDBytes && id[0] > '%' && id[len(id)-1] != ' '
}
