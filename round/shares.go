package round

import (
	"math"
	"math/bits"

	"github.com/bmstream/bmstream/state"
)

const (
	leastShare = 1e-4 // to start with
	negligible = 1e-8 // keeps products clear of float32's denormal range

	// Shares are ordered in classes, of which this many make a whole unit.
	classesPerUnit = 200
	classes        = 256
	sureClass      = classesPerUnit * 9 / 10
)

// A share is the fraction of a unit that an edge may yet get. It is 0 once taken.
type share struct {
	state.Pair
	edge   uint32
	amount float32
}

// A half is the shares and the vertices that one goroutine of a decimator sweeps.
type half struct {
	shares []share
	class  []uint8  // of each share
	taken  []uint64 // a bit for each share
	sizes  [classes]int

	load     []float32 // of these shares, at every vertex
	vertices []uint32  // that had a share, in either half, in the last step
}

// start takes on the vertices from lo up to hi, of n.
func (h *half) start(n, lo, hi int) {
	h.class, h.taken = make([]uint8, len(h.shares)), make([]uint64, (len(h.shares)+63)/64)
	h.load, h.vertices = make([]float32, n), make([]uint32, hi-lo)
	for i := range h.vertices {
		h.vertices[i] = uint32(lo + i)
	}
}

// dropAndSum keeps the shares that still fit, and sums them at their ends.
func (h *half) dropAndSum(full []uint64) {
	shares, load, kept := h.shares, h.load, 0
	for i := range shares {
		s := &shares[i]
		fits := int(^(full[s.U/64]>>(s.U%64) | full[s.V/64]>>(s.V%64))) & oneIf(math.Float32bits(s.amount) != 0)
		shares[kept] = *s
		kept += fits
	}
	h.shares = shares[:kept]
	for _, s := range h.shares {
		load[s.U] += s.amount
		load[s.V] += s.amount
	}
}

// rescale applies the factors of the vertices, and classes each share by how
// much of it its needier end would have.
func (h *half) rescale(scale []float32) {
	clear(h.sizes[:])
	var atV [256]float32
	for from := 0; from < len(h.shares); from += len(atV) {
		shares := h.shares[from:min(from+len(atV), len(h.shares))]
		for i := range shares {
			atV[uint8(i)] = scale[shares[i].V]
		}
		class := h.class[from:][:len(shares)]
		for i := range shares {
			s := &shares[i]
			atU, atV := scale[s.U], atV[uint8(i)]
			c := uint8(clamp(s.amount*clamp(atU, atV, math.MaxFloat32)*classesPerUnit, 0, classes-1))
			s.amount, class[i] = clamp(s.amount*atU*atV, negligible, 1), c
			h.sizes[c]++
		}
	}
}

// list puts each share of class lowest or more at the next place of its class, if
// picks has one.
func (h *half) list(picks []pick, next *[classes]int, lowest int, number uint32) {
	var chosen [256]uint32
	for from := 0; from < len(h.shares); from += len(chosen) {
		found := 0
		for i, class := range h.class[from:min(from+len(chosen), len(h.shares))] {
			chosen[uint8(found)] = uint32(from + i)
			found += oneIf(int(class) >= lowest)
		}
		for _, i := range chosen[:found] {
			if at := &next[h.class[i]]; *at < len(picks) {
				picks[*at] = pick{h.shares[i].Pair, 2*i + number}
				*at++
			}
		}
	}
}

// countTaken goes through the taken shares in order, which is kind to the cache.
func (h *half) countTaken(counts []uint32) {
	for word, set := range h.taken[:(len(h.shares)+63)/64] {
		for h.taken[word] = 0; set != 0; set &= set - 1 {
			s := &h.shares[64*word+bits.TrailingZeros64(set)]
			s.amount = 0
			counts[s.edge]++
		}
	}
}

// oneIf compiles to no branch.
func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// clamp has no branch: floats that are not negative sort like their bits.
func clamp(x, least, most float32) float32 {
	return math.Float32frombits(min(max(math.Float32bits(x), math.Float32bits(least)), math.Float32bits(most)))
}
