package keep

import "math"

// A weightFilter turns most rows away before their ids are looked at. It is a
// bitmap of hashed weights.
type weightFilter []uint64

func (f weightFilter) place(weight float64) (word *uint64, bit uint64) {
	bits := math.Float64bits(weight + 0) // The sum turns -0 into 0.
	hash := (bits ^ bits>>32) * 0x9e3779b97f4a7c15
	return &f[(hash>>32)*uint64(len(f))>>32], 1 << (hash >> 26 & 63)
}

func (f weightFilter) add(weight float64) {
	word, bit := f.place(weight)
	*word |= bit
}

func (f weightFilter) mayHave(weight float64) bool {
	word, bit := f.place(weight)
	return *word&bit != 0
}
