package scan

import "golang.org/x/sys/cpu"

// compareFast compares the rows in groups of eight, and returns how many that is.
func (s *screen) compareFast(priced bool) (rows int) {
	if rows = len(s.us) &^ 7; rows == 0 || !cpu.X86.HasAVX2 {
		return 0
	}
	if priced {
		comparePricedAVX2(s, rows)
	} else {
		compareFreeAVX2(s, rows)
	}
	return rows
}

//go:noescape
func compareFreeAVX2(s *screen, rows int)

//go:noescape
func comparePricedAVX2(s *screen, rows int)

// storeGates sets all[vertices[i]] to gates[i]. A plain store of a word is atomic
// here, and unlike atomic.StoreUint32 it does not wait for its cache line.
//
//go:noescape
func storeGates(all, vertices, gates []uint32)
