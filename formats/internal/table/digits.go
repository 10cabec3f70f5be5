package table

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

const (
	eightPlaces = 1e8
	asciiZeros  = 0x3030303030303030
)

// fourDigits has the digits of each number, one to a byte with the first in the lowest.
var fourDigits = func() (digits [10_000]uint32) {
	for n := range uint32(len(digits)) {
		digits[n] = n/1000 | n/100%10<<8 | n/10%10<<16 | n%10<<24
	}
	return digits
}()

// eightDigits is [fourDigits] for a number below 10^8.
func eightDigits(n uint32) uint64 {
	return uint64(fourDigits[n/10_000]) | uint64(fourDigits[n%10_000])<<32
}

// appendDigits appends the first count digits of a word from [eightDigits].
func appendDigits(buf []byte, digits uint64, count int) []byte {
	return binary.LittleEndian.AppendUint64(buf, digits|asciiZeros)[:len(buf)+count]
}

// AppendInt appends n in decimal. It may overwrite spare capacity of buf.
func AppendInt(buf []byte, n int64) []byte {
	if uint64(n) >= eightPlaces {
		return strconv.AppendInt(buf, n, 10)
	}
	digits := eightDigits(uint32(n))
	leadingZeroBits := bits.TrailingZeros64(digits|1<<56) & 56 // the last digit always stays
	return appendDigits(buf, digits>>leadingZeroBits, 8-leadingZeroBits>>3)
}

// AppendFloat appends the shortest text that reads back as x, with an exponent
// only when x is very large or very small. It may overwrite spare capacity of buf.
func AppendFloat(buf []byte, x float64) []byte {
	if !(x >= smallestPlain && x < 1e7) {
		return appendFloat(buf, x, 64)
	}
	// No two decimals of up to 15 digits read as the same float64, so one that
	// reads as x is the shortest, once its trailing zeros are gone.
	scaled := int64(x*eightPlaces + 0.5)
	if float64(scaled)/eightPlaces != x {
		return appendFloat(buf, x, 64)
	}
	whole := int64(x)
	if whole < 10 {
		buf = append(buf, '0'+byte(whole))
	} else {
		buf = AppendInt(buf, whole)
	}
	fraction := eightDigits(uint32(scaled - whole*eightPlaces))
	if fraction == 0 {
		return buf
	}
	return appendDigits(append(buf, '.'), fraction, 8-bits.LeadingZeros64(fraction)>>3)
}

// Sizes outside these get an exponent.
const smallestPlain, tooLargeForPlain = 1e-6, 1e21

func appendFloat(buf []byte, x float64, bitSize int) []byte {
	if size := math.Abs(x); size != 0 && (size < smallestPlain || size >= tooLargeForPlain) {
		return strconv.AppendFloat(buf, x, 'e', -1, bitSize)
	}
	return strconv.AppendFloat(buf, x, 'f', -1, bitSize)
}
