package round

import (
	"math"
	"slices"
	"sync"

	"github.com/bmstream/bmstream/state"
)

const (
	// A step takes this part of the units that are still to be placed. Smaller steps
	// lose less: among near ties, taking all at once leaves a tenth of the vertices
	// unmatched, and this a fiftieth.
	stepPart = 0.2

	// Fewer shares than this are not worth a second goroutine.
	leastSharesApart = 1 << 14
)

// A decimator rounds in steps. Each takes the shares that a vertex depends on
// most, drops those that no longer fit, and scales up the rest to make good the
// loss. So a vertex that is running out of edges is served next, as in Karp and
// Sipser's rule, but in sweeps whose loads overlap.
type decimator struct {
	counts, left []uint32
	apart        bool // the halves run at once

	// There are two halves at any thread count, so that sums come out the same.
	halves [2]half

	full  []uint64  // a bit for each vertex with nothing left
	scale []float32 // of each vertex
	slack []float32 // what it would leave unused
	picks []pick
}

// A pick is a share whose turn has come.
type pick struct {
	state.Pair
	place uint32 // twice its place in its half, plus the half
}

func (d *decimator) size() int { return len(d.halves[0].shares) + len(d.halves[1].shares) }

func (d *decimator) eachHalf(body func(i int, h *half)) {
	var group sync.WaitGroup
	if d.apart {
		group.Go(func() { body(1, &d.halves[1]) })
	} else {
		body(1, &d.halves[1])
	}
	body(0, &d.halves[0])
	group.Wait()
}

func (d *decimator) run() {
	n := len(d.left)
	d.scale, d.slack, d.full = make([]float32, n), make([]float32, n), make([]uint64, (n+63)/64)
	for v, left := range d.left {
		d.full[v/64] |= uint64(oneIf(left == 0)) << (v % 64)
	}
	d.eachHalf(func(i int, h *half) {
		h.start(n, n*i/2, n*(i+1)/2)
		h.dropAndSum(d.full)
	})
	d.eachHalf(func(_ int, h *half) { d.findSlack(h.vertices) })
	for part := stepPart; d.size() > 0; {
		d.apart = d.apart && d.size() >= leastSharesApart
		var units [2]float64
		d.eachHalf(func(i int, h *half) { h.vertices, units[i] = d.rescale(h.vertices) })
		d.eachHalf(func(_ int, h *half) { h.rescale(d.scale) })
		d.pickBest(int(part*(units[0]+units[1])) + 1)
		d.takePicks()
		before := d.size()
		d.eachHalf(func(_ int, h *half) {
			h.countTaken(d.counts)
			h.dropAndSum(d.full)
		})
		// The shares must dwindle geometrically, for the time to be linear.
		if d.size() > before-before/10 {
			part = min(2*part, float64(before))
		}
	}
}

func (d *decimator) findSlack(vertices []uint32) {
	// Amounts are rough, so a small shortfall is no sign that a vertex has room to spare.
	const rough, least = 0.25, 0.001
	for _, v := range vertices {
		left := float32(d.left[v])
		d.slack[v] = max(left-d.halves[0].load[v]-d.halves[1].load[v]-rough*float32(math.Sqrt(float64(left))), least)
	}
}

// rescale turns the loads of some vertices into the factors that would fill them.
// It returns those that have a share, and how many units their shares then come to.
func (d *decimator) rescale(vertices []uint32) (live []uint32, units float64) {
	kept, scale, first, second := 0, d.scale, d.halves[0].load, d.halves[1].load
	for _, v := range vertices {
		scale[v], first[v], second[v] = first[v]+second[v], 0, 0
		vertices[kept] = v
		kept += oneIf(math.Float32bits(scale[v]) != 0)
	}
	for _, v := range vertices[:kept] {
		load := scale[v]
		factor := float32(d.left[v]) / (load + d.slack[v])
		scale[v], d.slack[v] = factor, clamp(d.slack[v]*factor, negligible, math.MaxFloat32)
		units += float64(factor * load)
	}
	return vertices[:kept], units / 2
}

// pickBest lists the sure shares, and others from the top until it has wanted.
func (d *decimator) pickBest(wanted int) {
	var next [2][classes]int
	lowest, total := classes, 0
	for lowest > 0 && (total < wanted || lowest > sureClass) {
		lowest--
		for i := range d.halves {
			next[i][lowest], total = total, total+d.halves[i].sizes[lowest]
		}
	}
	if lowest < sureClass {
		total = min(total, wanted)
	}
	d.picks = slices.Grow(d.picks[:0], total)[:total]
	d.eachHalf(func(i int, h *half) { h.list(d.picks, &next[i], lowest, uint32(i)) })
}

func (d *decimator) takePicks() {
	left, full, taken := d.left, d.full, [2][]uint64{d.halves[0].taken, d.halves[1].taken}
	for _, p := range d.picks {
		fits := min(left[p.U], left[p.V], 1)
		atU, atV := left[p.U]-fits, left[p.V]-fits
		left[p.U], left[p.V] = atU, atV
		full[p.U/64] |= uint64(oneIf(atU == 0)) << (p.U % 64)
		full[p.V/64] |= uint64(oneIf(atV == 0)) << (p.V % 64)
		taken[p.place%2][p.place/128] |= uint64(fits) << (p.place / 2 % 64)
	}
}
