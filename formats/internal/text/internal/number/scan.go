// Package number reads decimal numbers from bytes without allocating.
// A float is the very one that strconv would give.
package number

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

// mostDigits is the number of digits that always fit in a uint64.
const mostDigits = 19

var (
	wholePowersOfTen = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}

	// exactPowersOfTen are those that a float64 holds exactly.
	exactPowersOfTen = [...]float64{
		1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
		1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
	}

	// powersOfFive are those that a uint64 holds.
	powersOfFive = func() (powers [28]uint64) {
		powers[0] = 1
		for i := 1; i < len(powers); i++ {
			powers[i] = 5 * powers[i-1]
		}
		return powers
	}()
)

// IsDigit reports whether c is an ASCII digit.
func IsDigit(c byte) bool { return c-'0' <= 9 }

// digitsIn returns eight bytes of text, less '0' each, and how many of them
// are digits before the first that is not.
func digitsIn(text uint64) (word uint64, count int) {
	word = text ^ 0x3030303030303030
	// A byte that is not a digit is now above 9, so adding 0x76 sets its top bit.
	return word, bits.TrailingZeros64((word+0x7676767676767676|word)&0x8080808080808080) >> 3
}

// valueOf joins the first count digits of word, from 1 to 8, in pairs, fours and eights.
func valueOf(word uint64, count int) uint64 {
	word <<= (64 - 8*count) & 63
	word = word * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	word = word * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32
}

// leading reads the digits at the start of eight bytes of text. The value means
// nothing if there are none.
func leading(text uint64) (value uint64, count int) {
	text, count = digitsIn(text)
	return valueOf(text, count), count
}

// appendDigits extends value by the digits at data[i:] and returns where they
// end. The value wraps around if it grows too large.
func appendDigits(value uint64, data []byte, i int) (uint64, int) {
	for ; i+8 <= len(data); i += 8 {
		word, count := digitsIn(binary.LittleEndian.Uint64(data[i : i+8]))
		if count == 0 {
			return value, i
		}
		if count < 8 {
			return value*wholePowersOfTen[count] + valueOf(word, count), i + count
		}
		value = value*1e8 + valueOf(word, 8)
	}
	return appendFewDigits(value, data, i)
}

// appendFewDigits is quicker than [appendDigits] for up to about three digits.
func appendFewDigits(value uint64, data []byte, i int) (uint64, int) {
	for ; i < len(data) && IsDigit(data[i]); i++ {
		value = value*10 + uint64(data[i]-'0')
	}
	return value, i
}

// Int reads the integer at data[start:] and returns where it ends. It accepts
// only text that prints back the same, so not 007, +7 or -0.
func Int(data []byte, start int) (value int64, end int, ok bool) {
	if start+8 <= len(data) {
		if word, count := digitsIn(binary.LittleEndian.Uint64(data[start : start+8])); count&7 != 0 && byte(word) != 0 {
			return int64(valueOf(word, count)), start + count, true
		}
	}
	return anyInt(data, start)
}

func anyInt(data []byte, start int) (value int64, end int, ok bool) {
	negative := start < len(data) && data[start] == '-'
	if negative {
		start++
	}
	size, end := appendDigits(0, data, start)
	if end == start || end-start > mostDigits || data[start] == '0' && (end-start > 1 || negative) {
		return 0, end, false
	}
	if negative {
		return -int64(size), end, size <= -math.MinInt64
	}
	return int64(size), end, size <= math.MaxInt64
}

// WholeInt is [Int] for text that must hold nothing else.
func WholeInt(text []byte) (value int64, ok bool) {
	value, end, ok := Int(text, 0)
	return value, ok && end == len(text)
}

// Float reads the finite number at data[start:], whose decimal mark is mark,
// and returns where it ends. The value is correctly rounded.
func Float(data []byte, start int, mark byte) (value float64, end int, ok bool) {
	// Most numbers have no sign and at most a word of digits on each side of the mark.
	const shortBytes = 8 + 1 + 8
	if start+shortBytes > len(data) {
		return anyFloat(data, start, mark)
	}
	text := (*[shortBytes]byte)(data[start : start+shortBytes])
	mantissa, whole := uint64(text[0]-'0'), 1
	if mantissa > 9 || IsDigit(text[1]) {
		if mantissa, whole = leading(binary.LittleEndian.Uint64(text[:8])); whole&7 == 0 {
			return anyFloat(data, start, mark)
		}
	}
	whole &= 7 // spares the bounds checks
	places, length := 0, whole
	if text[whole] == mark {
		var fraction uint64
		if fraction, places = leading(binary.LittleEndian.Uint64(text[whole+1 : whole+9])); places > 0 {
			mantissa = mantissa*wholePowersOfTen[places] + fraction
		}
		length += 1 + places
	}
	if next := text[length]; !IsDigit(next) && next|0x20 != 'e' {
		return float64(int64(mantissa)) / exactPowersOfTen[places], start + length, true
	}
	mantissa, end = appendDigits(mantissa, data, start+length)
	places += end - start - length
	return finishFloat(data, start, end, mark, mantissa, whole+places, -places)
}

func anyFloat(data []byte, start int, mark byte) (value float64, end int, ok bool) {
	first := afterSign(data, start)
	mantissa, end := appendFewDigits(0, data, first)
	digits, exponent := end-first, 0
	if end < len(data) && data[end] == mark {
		fraction := end + 1
		mantissa, end = appendDigits(mantissa, data, fraction)
		exponent = fraction - end
		digits += end - fraction
	}
	if digits == 0 {
		return 0, end, false
	}
	return finishFloat(data, start, end, mark, mantissa, digits, exponent)
}

// finishFloat reads any exponent after data[start:end], which has so many digits
// and, unless mantissa has wrapped around, the size mantissa * 10^exponent.
func finishFloat(data []byte, start, end int, mark byte, mantissa uint64, digits, exponent int) (value float64, next int, ok bool) {
	fits := digits <= mostDigits || digits-leadingZeros(data[afterSign(data, start):end], mark) <= mostDigits
	if end < len(data) && data[end]|0x20 == 'e' {
		powerStart := afterSign(data, end+1)
		var power uint64
		if power, end = appendFewDigits(0, data, powerStart); end == powerStart {
			return 0, end, false
		}
		fits = fits && end-powerStart <= 4
		if data[powerStart-1] == '-' {
			power = -power
		}
		exponent += int(power)
	}

	switch {
	case fits && mantissa < 1<<53 && exponent <= 0 && -exponent < len(exactPowersOfTen):
		value = float64(int64(mantissa)) / exactPowersOfTen[-exponent]
	case fits && mantissa < 1<<53 && exponent > 0 && exponent < len(exactPowersOfTen):
		value = float64(int64(mantissa)) * exactPowersOfTen[exponent]
	case fits && mantissa != 0 && exponent <= 0 && -exponent < len(powersOfFive):
		value = divideByPowerOfTen(mantissa, -exponent)
	default:
		value, ok = parseRare(data[start:end], mark)
		return value, end, ok
	}
	if data[start] == '-' {
		value = -value
	}
	return value, end, true
}

func afterSign(data []byte, i int) int {
	if i < len(data) && (data[i] == '-' || data[i] == '+') {
		return i + 1
	}
	return i
}

func leadingZeros(digits []byte, mark byte) (zeros int) {
	for _, c := range digits {
		if c == '0' {
			zeros++
		} else if c != mark {
			break
		}
	}
	return zeros
}

// divideByPowerOfTen returns mantissa / (5^power * 2^power). The integer
// quotient has at least 62 bits, and its lowest records any remainder, so the
// one conversion to float64 rounds as the exact value would.
func divideByPowerOfTen(mantissa uint64, power int) float64 {
	divisor := powersOfFive[power]
	up, down := bits.LeadingZeros64(mantissa), bits.LeadingZeros64(divisor)
	mantissa <<= up & 63
	quotient, remainder := bits.Div64(mantissa>>2, mantissa<<62, divisor<<(down&63))
	const bias, fractionBits = 1023, 52
	scale := math.Float64frombits(uint64(bias+down-up-62-power) << fractionBits)
	return float64(int64(quotient|min(remainder, 1))) * scale
}

// parseRare leaves very long, very large and very small numbers to strconv.
func parseRare(text []byte, mark byte) (float64, bool) {
	var room [32]byte
	text = append(room[:0], text...)
	if i := bytes.IndexByte(text, mark); i >= 0 {
		text[i] = '.'
	}
	value, err := strconv.ParseFloat(string(text), 64)
	return value, err == nil
}
