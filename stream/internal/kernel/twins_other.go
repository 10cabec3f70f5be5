//go:build !amd64 || purego

package kernel

var useTwins = false

func unpackTwin([]uint32, []byte, int, uint32, *[16]byte) int { return 0 }

func packTwin([]uint32, []byte, int, uint32, *[16]byte) int { return 0 }

func rangeTwin(values []uint32, least, most *[8]uint32) (done int) { return 0 }

func unscaleTwin(scaled []uint32, out []float64, unit float64) (done int) { return 0 }

func scaleTwin(weights []float64, scaled []uint32, unit float64) (done int) { return 0 }

func unpackFloat32Twin(out []float64, in []byte) (done int) { return 0 }

func unpackFloat64Twin(out []float64, in []byte) (done int) { return 0 }

func usableTwin(weights []float64, us, vs []uint32, lightest, heaviest float64) (done int) { return 0 }

func shiftTwin(ids, out []uint32, least, span, first uint32) (done int) { return 0 }

func narrowTwin(ids []int64, out []uint32, least int64, span, first uint32) (done int) { return 0 }

func rankTwin(offsets []uint32, words []RankWord) (done int) { return 0 }

func fingerprintTwin([]float64, []int64, []int64, uint64, *uint64) int { return 0 }

func bucketsTwin(keys []int64, out []uint32) (done int) { return 0 }
