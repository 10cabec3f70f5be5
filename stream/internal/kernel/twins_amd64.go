//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

var useTwins = cpu.X86.HasAVX2 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT

// The first slice gives the number of rows. Callers see to it that the others
// are long enough.

//go:noescape
func unpackTwin(out []uint32, in []byte, width int, base uint32, shuffle *[16]byte) (done int)

//go:noescape
func packTwin(values []uint32, out []byte, width int, base uint32, shuffle *[16]byte) (done int)

//go:noescape
func rangeTwin(values []uint32, least, most *[8]uint32) (done int)

//go:noescape
func unscaleTwin(scaled []uint32, out []float64, unit float64) (done int)

//go:noescape
func scaleTwin(weights []float64, scaled []uint32, unit float64) (done int)

//go:noescape
func unpackFloat32Twin(out []float64, in []byte) (done int)

//go:noescape
func unpackFloat64Twin(out []float64, in []byte) (done int)

//go:noescape
func usableTwin(weights []float64, us, vs []uint32, lightest, heaviest float64) (done int)

//go:noescape
func shiftTwin(ids, out []uint32, least, span, first uint32) (done int)

//go:noescape
func narrowTwin(ids []int64, out []uint32, least int64, span, first uint32) (done int)

//go:noescape
func rankTwin(offsets []uint32, words []RankWord) (done int)

//go:noescape
func fingerprintTwin(weights []float64, src, dst []int64, sideSalt uint64, sum *uint64) (done int)

//go:noescape
func bucketsTwin(keys []int64, out []uint32) (done int)
