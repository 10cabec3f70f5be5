//go:build !amd64

package kernel

var useTwins = false

func unpackTwin(out []uint32, in []byte, width int, base uint32, shuffle *[16]byte) (done int) {
	return 0
}

func packTwin(values []uint32, out []byte, width int, base uint32, shuffle *[16]byte) (done int) {
	return 0
}

func rangeTwin(values []uint32, least, most *[8]uint32) (done int) { return 0 }

func unscaleTwin(scaled []uint32, out []float64, unit float64) (done int) { return 0 }

func scaleTwin(weights []float64, scaled []uint32, unit float64) (done int) { return 0 }

func unpackFloat32Twin(out []float64, in []byte) (done int) { return 0 }

func unpackFloat64Twin(out []float64, in []byte) (done int) { return 0 }

func usableTwin(weights []float64, us, vs []uint32, lightest, heaviest float64) (done int) { return 0 }

func shiftTwin(ids, out []uint32, least, span, first uint32) (done int) { return 0 }

func narrowTwin(ids []int64, out []uint32, least int64, span, first uint32) (done int) { return 0 }

func rankTwin(offsets []uint32, words []RankWord) (done int) { return 0 }

func fingerprintTwin(weights []float64, src, dst []int64, sideSalt uint64, sum *uint64) (done int) {
	return 0
}

func bucketsTwin(keys []int64, out []uint32) (done int) { return 0 }
