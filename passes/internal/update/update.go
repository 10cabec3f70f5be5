// Package update runs multiplicative weights on a working set. Each round
// multiplies the amount y of an edge by about exp(η·(w - price)/size), where size
// is the mean of w and price, and then moves the price of each vertex in
// proportion to log(load/b)/η.
package update

import (
	"context"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/state"
)

// A Request describes a run of rounds.
type Request struct {
	Set     *state.WorkingSet
	Prices  []float64 // to start from, or nil
	Trust   float64   // at least 1; the more, the less the prices move
	Rounds  int       // at most
	Settled float64   // stop once a round moves the prices by less than this share
	Scale   float64   // from ledger.Scale
	Threads int
}

const (
	// η rises geometrically, from steps that move prices far to steps that tell
	// near ties apart. Rising faster than this, the amounts swing and do not settle.
	firstRate    = 2
	ratePerRound = 0.75

	// priceStep is below 2/3, past which the two ends of an edge overshoot together.
	priceStep = 0.6

	// leastAmount lets an edge come back within a few rounds.
	leastAmount = 1e-6
	// leastWeight keeps all products clear of float32's denormal range.
	leastWeight = 1e-30
	leastRounds = 6
)

// A flow is an edge as one of its ends holds it.
type flow struct{ weight, amount float32 }

// Each edge is held at both its ends, with the same amount. That doubles the
// arithmetic, but a round then reads only the prices at random, which fit in the
// cache, and writes nothing that another thread reads.
type updater struct {
	Request
	flows       []flow    // by arc
	limits      []float32 // by arc, unless all are the same
	sameLimits  []float32 // a batch of them
	price       []float32
	ahead, next []float32 // the prices, extrapolated by one step
}

// Run returns the amount of each edge and the price of each vertex. Neither
// need be feasible. It stops early if ctx ends.
func Run(ctx context.Context, request Request) (amounts []float32, prices []float64) {
	ws, n := request.Set, len(request.Set.B)
	u := updater{Request: request, flows: make([]flow, len(ws.Arcs))}
	u.price, u.ahead, u.next = make([]float32, n), make([]float32, n), make([]float32, n)
	if ws.Limits != nil && slices.Min(ws.Limits) < slices.Max(ws.Limits) {
		u.limits = make([]float32, len(ws.Arcs))
	} else {
		u.sameLimits = slices.Repeat([]float32{float32(ws.Limit(0))}, batchArcs)
	}
	for v := range n {
		u.next[v] = float32(ws.B[v]) / float32(max(1, ws.First[v+1]-ws.First[v]))
	}
	parallel.For(u.Threads, n, func(lo, hi int) { u.start(lo, hi, u.next) })

	first := firstRate * u.Trust
	last := max(3*first, ratePerRound*float64(u.Rounds))
	for round := 0; round < u.Rounds && ctx.Err() == nil; round++ {
		rate := float32(first * math.Pow(last/first, float64(round)/float64(u.Rounds)))
		var moved, total float64
		for _, part := range parallel.Collect(u.Threads, n, func(lo, hi int) movement { return u.round(lo, hi, rate) }) {
			moved, total = moved+float64(part.moved), total+float64(part.total)
		}
		u.ahead, u.next = u.next, u.ahead
		if round >= leastRounds && moved <= u.Settled*total {
			break
		}
	}

	u.ahead, u.next, u.limits = nil, nil, nil
	amounts, prices = make([]float32, len(ws.Edges)), make([]float64, n)
	parallel.For(u.Threads, n, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			prices[v] = min(float64(u.price[v])/u.Scale, math.MaxFloat64)
			for i := ws.First[v+1]; i > ws.First[v] && int(ws.Arcs[i-1].To) > v; i-- {
				amounts[ws.Arcs[i-1].Edge] = u.flows[i-1].amount
			}
		}
	})
	return amounts, prices
}

func (u *updater) limit(arc uint32) float32 {
	if u.limits != nil {
		return u.limits[arc]
	}
	return u.sameLimits[0]
}

// start gives each edge the lesser of its ends' even shares, and prices each
// vertex at half of what that brings it.
func (u *updater) start(lo, hi int, share []float32) {
	ws := u.Set
	arcs, flows := ws.Arcs[ws.First[lo]:ws.First[hi]], u.flows[ws.First[lo]:ws.First[hi]]
	for i, arc := range arcs {
		flows[i] = flow{float32(ws.Edges[arc.Edge].Weight*u.Scale) + leastWeight, share[arc.To]}
	}
	for i := ws.First[lo]; i < ws.First[hi] && u.limits != nil; i++ {
		u.limits[i] = float32(ws.Limits[ws.Arcs[i].Edge])
	}
	for v := lo; v < hi; v++ {
		var value float32
		for i := ws.First[v]; i < ws.First[v+1]; i++ {
			f := &u.flows[i]
			f.amount = clamp(clamp(f.amount, 0, share[v]), leastAmount, u.limit(i))
			value += f.amount * f.weight
		}
		if value > 0 && u.Prices != nil {
			u.price[v] = float32(min(u.Prices[v]*u.Scale, 1<<30))
		} else if value > 0 {
			u.price[v] = value / float32(2*ws.B[v])
		}
		u.ahead[v] = u.price[v]
	}
}

// A movement compares the change in Σ b·x with that sum.
type movement struct{ moved, total float32 }

// A total is the load of a vertex, and the sum of amount times size over its
// edges, from which it learns its scale.
type total struct{ load, value float32 }

// batchArcs are moved in flat loops, whose loads overlap where those of a short
// loop for each vertex would not.
const batchArcs = 1024

func (u *updater) round(lo, hi int, rate float32) (m movement) {
	var totals [parallel.Chunk]total
	var owners [batchArcs]uint16
	var prices [batchArcs]float32
	first, ahead, v := u.Set.First, u.ahead, lo
	for from := first[lo]; from < first[hi]; {
		arcs := u.Set.Arcs[from:][:min(first[hi]-from, batchArcs)]
		for i, arc := range arcs {
			prices[i%batchArcs] = ahead[arc.To]
		}
		// Mark where each vertex begins, and carry the marks forward.
		clear(owners[:])
		owner := uint16(max(v-lo, 1) - 1)
		for ; v < hi && first[v]-from < uint32(len(arcs)); v++ {
			owners[(first[v]-from)%batchArcs] = uint16(v - lo)
		}
		for i := range arcs {
			owner = max(owner, owners[i%batchArcs])
			owners[i%batchArcs] = owner
			prices[i%batchArcs] += ahead[lo+int(owner)]
		}
		flows := u.flows[from:][:len(arcs)]
		if u.limits != nil {
			moveAmounts(flows, prices[:len(flows)], u.limits[from:][:len(flows)], rate)
		} else {
			moveAmounts(flows, prices[:len(flows)], u.sameLimits[:len(flows)], rate)
		}
		for i := range flows {
			t := &totals[owners[i%batchArcs]%parallel.Chunk]
			t.load += flows[i].amount
			t.value += prices[i%batchArcs]
		}
		from += uint32(len(arcs))
	}

	step := priceStep / rate
	for v := lo; v < hi; v++ {
		t, b, old := totals[v-lo], float32(u.Set.B[v]), u.price[v]
		if t.load == 0 {
			continue
		}
		price := clamp(old+step*t.value/t.load*log(t.load/b), 0, math.MaxFloat32)
		u.price[v], u.next[v] = price, clamp(2*price-old, 0, math.MaxFloat32)
		m.moved += b * float32(math.Abs(float64(price-old)))
		m.total += b * price
	}
	return m
}

// moveAmounts updates each flow under its price, and replaces the price by the
// new amount times the size.
func moveAmounts(flows []flow, prices, limits []float32, rate float32) {
	prices, limits, rate = prices[:len(flows)], limits[:len(flows)], rate/8
	for i := range flows {
		f, price := &flows[i], prices[i]
		size := (f.weight + price) / 2
		// (1 + x/8)^8 stands in for exp(x).
		factor := clamp(1+rate*(f.weight-price)/size, 0.25, 1.5)
		factor *= factor
		factor *= factor
		f.amount = clamp(f.amount*factor*factor, leastAmount, limits[i])
		prices[i] = f.amount * size
	}
}

// clamp has no branch: floats that are not negative sort like their bits.
func clamp(x, least, most float32) float32 {
	bits := func(f float32) int32 { return int32(math.Float32bits(f)) }
	return math.Float32frombits(uint32(min(max(bits(x), bits(least)), bits(most))))
}

// log is close to the logarithm near 1, and stays between -4 and 4.
func log(x float32) float32 {
	root := float32(math.Sqrt(float64(x)))
	return 4 * (root - 1) / (root + 1)
}
