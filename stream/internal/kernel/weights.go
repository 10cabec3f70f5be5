package kernel

import "math"

// signBit shifts an int32 to a uint32 of the same rank.
const signBit = 1 << 31

// Scale reports whether every weight is exactly some int32 divided by unit, and
// stores those integers, plus 2^31.
func Scale(scaled []uint32, weights []float64, unit float64) bool {
	if scaled = scaled[:len(weights)]; useTwins {
		done := scaleTwin(weights, scaled, unit)
		scaled, weights = scaled[done:], weights[done:]
	}
	for i, w := range weights {
		x := math.RoundToEven(w * unit)
		if math.Abs(x) > math.MaxInt32 || math.Float64bits(float64(int32(x))/unit) != math.Float64bits(w) {
			return false
		}
		scaled[i] = uint32(int32(x)) ^ signBit
	}
	return true
}

// Unscale is the inverse of [Scale].
func Unscale(out []float64, scaled []uint32, unit float64) {
	if out = out[:len(scaled)]; useTwins {
		done := unscaleTwin(scaled, out, unit)
		out, scaled = out[done:], scaled[done:]
	}
	if unit == 1 {
		for i, x := range scaled {
			out[i] = float64(int32(x ^ signBit))
		}
		return
	}
	for i, x := range scaled {
		out[i] = float64(int32(x^signBit)) / unit
	}
}

// Usable returns how many leading rows have two different ends and a weight from
// lightest to heaviest.
func Usable(us, vs []uint32, weights []float64, lightest, heaviest float64) int {
	us, vs = us[:len(weights)], vs[:len(weights)]
	i := uint(0)
	if useTwins {
		i = uint(usableTwin(weights, us, vs, lightest, heaviest))
	}
	for i < uint(len(weights)) && us[i] != vs[i] && weights[i] >= lightest && weights[i] <= heaviest {
		i++
	}
	return int(i)
}
