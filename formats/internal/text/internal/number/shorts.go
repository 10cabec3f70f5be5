package number

import "encoding/binary"

// Shorts reads into out the numbers from data[i:] that have no sign, at most 7 bytes and
// the delimiter after them, and returns how many there were. It expects each to have the
// shape of the one before, as in a rounded matrix, so that none waits for another's length.
func Shorts(out []float64, data []byte, i int, mark, delimiter byte) (count, next int) {
	const topBits = 0x8080808080808080
	for count < len(out) && i+8 <= len(data) {
		text := binary.LittleEndian.Uint64(data[i : i+8])
		_, whole := digitsIn(text)
		length, digits, before := whole, whole, uint64(1)<<(8*whole)-1
		if byte(text>>(8*whole)) == mark {
			_, digits = digitsIn(text&before | text>>8&^before)
			length = digits + 1
		}
		if whole == 0 || length >= 8 || byte(text>>(8*length)) != delimiter {
			break
		}
		// Less its shape, a number has 0 at the marks and at most 9 elsewhere.
		marks, used := uint64(0xff)<<(8*whole)|0xff<<(8*length), uint64(1)<<(8*length+8)-1
		shape, excess := text&marks|0x3030303030303030&^marks, 0x7f7f7f7f7f7f7f7f&marks|0x7676767676767676&^marks
		divisor := exactPowersOfTen[digits-whole]
		for ; count < len(out) && i+8 <= len(data); count, i = count+1, i+length+1 {
			word := (binary.LittleEndian.Uint64(data[i:i+8]) ^ shape) & used
			if (word+excess|word)&topBits != 0 {
				break
			}
			out[count] = float64(int64(valueOf(word&before|word>>8&^before, digits))) / divisor
		}
	}
	return count, i
}
