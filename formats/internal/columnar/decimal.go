package columnar

import (
	"fmt"
	"math/big"
	"math/bits"
	"slices"
	"strconv"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// The widest decimal is Arrow's decimal256.
const (
	maxDecimalBytes  = 32
	maxDecimalDigits = 76
)

// SetDecimal gives c a decimal type, or [table.Other] if it needs more than 76
// digits. The field gets 0 <= Scale <= Precision, which every writer can take.
func (c *Column) SetDecimal(kind Kind, precision, scale int64) {
	c.Kind, c.Type = kind, table.Other
	digits := max(precision, scale, precision-scale)
	if precision >= 1 && digits <= maxDecimalDigits && scale >= -maxDecimalDigits {
		c.Type, c.Precision, c.Scale, c.storedScale = table.Decimal, int32(digits), int32(max(scale, 0)), int(scale)
	}
}

// magnitude splits little-endian two's complement into a sign and 64-bit limbs.
func magnitude(value []byte) (limbs [maxDecimalBytes / 8]uint64, negative bool) {
	var wide [maxDecimalBytes]byte
	copy(wide[:], value)
	negative = len(value) > 0 && value[len(value)-1] >= 0x80
	if negative {
		for i := len(value); i < len(wide); i++ {
			wide[i] = 0xff
		}
	}
	var borrow uint64
	for i := range limbs {
		limbs[i] = le.Uint64(wide[8*i:])
		if negative {
			limbs[i], borrow = bits.Sub64(0, limbs[i], borrow)
		}
	}
	return limbs, negative
}

// appendDecimal appends value / 10^scale in plain digits.
func appendDecimal(buf, value []byte, scale int) []byte {
	const groupDigits, groupSize = 19, 1e19
	limbs, negative := magnitude(value)
	var digits [5 * groupDigits]byte
	first := len(digits)
	for limbs != [len(limbs)]uint64{} {
		var group uint64
		for i := len(limbs) - 1; i >= 0; i-- {
			limbs[i], group = bits.Div64(group, limbs[i], groupSize)
		}
		for range groupDigits {
			first--
			digits[first], group = byte(group%10), group/10
		}
	}
	for first < len(digits) && digits[first] == 0 {
		first++
	}
	if first == len(digits) {
		scale = max(scale, 0)
	}
	point := len(digits) - scale
	if negative {
		buf = append(buf, '-')
	}
	for i := min(first, point-1); i < len(digits); i++ {
		if i == point {
			buf = append(buf, '.')
		}
		buf = append(buf, '0'+digits[i])
	}
	for range -scale {
		buf = append(buf, '0')
	}
	return buf
}

// exactPowers are the powers of ten that a float64 holds exactly.
var exactPowers = [...]float64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

// decimalFloat returns the float64 nearest to value / 10^scale. It works in
// scratch, so as not to allocate.
func decimalFloat(value []byte, scale int, scratch *[]byte) float64 {
	limbs, negative := magnitude(value)
	if limbs[0] <= 1<<53 && limbs[1]|limbs[2]|limbs[3] == 0 && 0 <= scale && scale < len(exactPowers) {
		// Both operands are exact, so the division is the only rounding.
		x := float64(limbs[0]) / exactPowers[scale]
		if negative {
			return -x
		}
		return x
	}
	*scratch = appendDecimal((*scratch)[:0], value, scale)
	x, _ := strconv.ParseFloat(borrowString(*scratch), 64) // plain digits, well within range
	return x
}

// AppendDecimals appends decimals, given in plain digits, as they are stored in
// field: without their scale, in width bytes of little-endian two's complement.
func AppendDecimals(buf []byte, v *Vector, field *table.Field, width int) ([]byte, error) {
	power := func(n int32) *big.Int { return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil) }
	scale, limit := new(big.Rat).SetInt(power(field.Scale)), power(field.Precision)
	modulus := new(big.Int).Lsh(big.NewInt(1), uint(8*width))
	var x big.Rat
	for i := range v.Ends {
		text := "0"
		if !v.IsNull(i) {
			text = string(v.TextAt(i))
		}
		if _, ok := x.SetString(text); !ok || !x.Mul(&x, scale).IsInt() || x.Num().CmpAbs(limit) >= 0 {
			return buf, fmt.Errorf("column %s: %s does not fit decimal(%d, %d)",
				table.Quote(field.Name), table.Quote(text), field.Precision, field.Scale)
		}
		var stored []byte
		buf, stored = grow(buf, width)
		slices.Reverse(new(big.Int).Mod(x.Num(), modulus).FillBytes(stored))
	}
	return buf, nil
}
