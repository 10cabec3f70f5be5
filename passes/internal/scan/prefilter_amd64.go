//go:build !purego

package scan

import "golang.org/x/sys/cpu"

// runFast does the rows in groups of eight, and returns how many that is. It does
// none if one names a vertex that does not exist.
func (f *prefilter) runFast() (rows int) {
	if rows = len(f.us) &^ 7; rows == 0 || len(f.vertices) == 0 || !cpu.X86.HasAVX2 {
		return 0
	}
	return prefilterAVX2(f, rows)
}

//go:noescape
func prefilterAVX2(f *prefilter, rows int) (done int)

// storeThreshold is a plain store, which is atomic here. Unlike atomic.StoreUint32
// it does not wait for the stores before it.
//
//go:noescape
func storeThreshold(at *uint32, threshold uint32)
