package round

import (
	"math"
	"math/bits"
	"slices"

	"github.com/bmstream/bmstream/state"
)

const (
	leastShare = 1e-4

	// A step takes this part of the units that are still to be placed. Smaller steps
	// lose less: taking all at once leaves a tenth of the vertices unmatched among
	// near ties, and this a fiftieth.
	stepPart = 0.2

	// Shares are ordered in classes, of which this many make a whole unit.
	classesPerUnit = 200
	classes        = 256
	sureClass      = classesPerUnit * 9 / 10
)

// A share is the fraction of a unit that an edge may yet get.
type share struct {
	state.Pair
	edge   uint32
	amount float32
}

// A decimator rounds in steps. Each takes the shares that a vertex depends on
// most, drops those that no longer fit, and scales up the rest to make good the
// loss. So a vertex that is running out of edges is served next, as in Karp and
// Sipser's rule, but in sweeps whose loads overlap.
type decimator struct {
	counts, left []uint32
	shares       []share

	vertices []uint32  // that had a share in the last step
	full     []uint64  // a bit for each vertex with nothing left
	scale    []float32 // of each vertex; its load while that is summed
	slack    []float32 // what it would leave unused
	class    []uint8   // of each share
	taken    []uint64  // a bit for each share
	picks    []pick
}

type pick struct {
	state.Pair
	share uint32
}

// oneIf compiles to no branch.
func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

func (d *decimator) run() {
	n := len(d.left)
	d.scale, d.slack, d.class = make([]float32, n), make([]float32, n), make([]uint8, len(d.shares))
	d.vertices, d.full = make([]uint32, n), make([]uint64, (n+63)/64)
	d.taken = make([]uint64, (len(d.shares)+63)/64)
	for v, left := range d.left {
		d.vertices[v] = uint32(v)
		d.full[v/64] |= uint64(oneIf(left == 0)) << (v % 64)
	}
	d.dropAndSum()
	for v, left := range d.left {
		// Amounts are rough, so a small shortfall is no sign that the vertex has room to spare.
		const rough, least = 0.25, 0.001
		d.slack[v] = max(float32(left)-d.scale[v]-rough*float32(math.Sqrt(float64(left))), least)
	}
	for part := stepPart; len(d.shares) > 0; {
		before, units := len(d.shares), d.rescaleVertices()
		sizes := d.rescaleShares()
		d.takeBest(&sizes, int(part*units)+1)
		for _, v := range d.vertices {
			d.scale[v] = 0
		}
		// The steps must shrink the shares geometrically, for the time to be linear.
		if d.dropAndSum(); len(d.shares) > before-before/10 {
			part = min(2*part, float64(before))
		}
	}
}

// dropAndSum keeps the shares that still fit, and sums them at their ends.
func (d *decimator) dropAndSum() {
	shares, full, kept := d.shares, d.full, 0
	for _, s := range shares {
		shares[kept] = s
		kept += int(^(full[s.U/64]>>(s.U%64) | full[s.V/64]>>(s.V%64))) & oneIf(s.amount > 0)
	}
	d.shares = shares[:kept]
	load := d.scale
	for _, s := range d.shares {
		load[s.U] += s.amount
		load[s.V] += s.amount
	}
}

// rescaleVertices turns each load into the factor that would fill the vertex,
// and returns how many units the shares then come to.
func (d *decimator) rescaleVertices() (units float64) {
	kept := 0
	for _, v := range d.vertices {
		d.vertices[kept] = v
		kept += oneIf(d.scale[v] > 0)
	}
	d.vertices = d.vertices[:kept]
	for _, v := range d.vertices {
		load := d.scale[v]
		scale := float32(d.left[v]) / (load + d.slack[v])
		d.scale[v], d.slack[v] = scale, clamp(d.slack[v]*scale, leastShare*leastShare, math.MaxFloat32)
		units += float64(scale * load)
	}
	return units / 2
}

// rescaleShares applies the factors, and classes each share by how much of it
// its needier end would have.
func (d *decimator) rescaleShares() (sizes [classes]int) {
	shares, scale, class := d.shares, d.scale, d.class[:len(d.shares)]
	for i := range shares {
		s := &shares[i]
		atU, atV := scale[s.U], scale[s.V]
		c := uint8(clamp(s.amount*clamp(atU, atV, math.MaxFloat32)*classesPerUnit, 0, classes-1))
		s.amount, class[i] = clamp(s.amount*atU*atV, leastShare*leastShare, 1), c
		sizes[c]++
	}
	return sizes
}

// takeBest tries the sure shares, and others from the top until it has tried wanted.
func (d *decimator) takeBest(sizes *[classes]int, wanted int) {
	var next [classes]int
	lowest, total := classes, 0
	for lowest > 0 && (total < wanted || lowest > sureClass) {
		lowest--
		next[lowest], total = total, total+sizes[lowest]
	}
	if lowest < sureClass {
		total = min(total, wanted)
	}
	d.picks = slices.Grow(d.picks[:0], total)[:total]
	var chosen [256]uint32
	for from := 0; from < len(d.shares); from += len(chosen) {
		found := 0
		for i, class := range d.class[from:min(from+len(chosen), len(d.shares))] {
			chosen[uint8(found)] = uint32(from + i)
			found += oneIf(int(class) >= lowest)
		}
		for _, i := range chosen[:found] {
			if at := &next[d.class[i]]; *at < total {
				d.picks[*at] = pick{d.shares[i].Pair, i}
				*at++
			}
		}
	}
	left, taken := d.left, 0
	for _, p := range d.picks {
		fits := min(left[p.U], left[p.V], 1)
		left[p.U] -= fits
		left[p.V] -= fits
		d.picks[taken] = p
		taken += int(fits)
	}
	for _, p := range d.picks[:taken] {
		d.taken[p.share/64] |= 1 << (p.share % 64)
		d.full[p.U/64] |= uint64(oneIf(left[p.U] == 0)) << (p.U % 64)
		d.full[p.V/64] |= uint64(oneIf(left[p.V] == 0)) << (p.V % 64)
	}
	// Going through them in order is far kinder to the cache.
	for word, set := range d.taken[:(len(d.shares)+63)/64] {
		for d.taken[word] = 0; set != 0; set &= set - 1 {
			s := &d.shares[64*word+bits.TrailingZeros64(set)]
			s.amount = 0
			d.counts[s.edge]++
		}
	}
}

// clamp has no branch: floats that are not negative sort like their bits.
func clamp(x, least, most float32) float32 {
	return math.Float32frombits(min(max(math.Float32bits(x), math.Float32bits(least)), math.Float32bits(most)))
}
