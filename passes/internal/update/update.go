// Package update runs multiplicative weights on a working set. Each round
// multiplies the amount y of an edge by about exp(η·(w - price)/size), where size
// is the mean of w and price, and then moves the price of each vertex in
// proportion to log(load/b)/η.
package update

import (
	"context"
	"math"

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

// A flow is what an edge adds to each of its ends.
type flow struct {
	amount float32
	value  float32 // amount times size, from which a vertex learns its scale
}

// A round writes each edge and then each vertex from one thread only, so its
// result does not depend on how many there are.
type updater struct {
	Request
	flows []flow
	price []float32
	ahead []float32 // the prices, extrapolated by one step
}

// Run returns the amount of each edge and the price of each vertex. Neither
// need be feasible. It stops early if ctx ends.
func Run(ctx context.Context, request Request) (amounts []float32, prices []float64) {
	n, m := len(request.Set.B), len(request.Set.Edges)
	u := updater{Request: request, flows: make([]flow, m), price: make([]float32, n), ahead: make([]float32, n)}
	u.start()
	first := firstRate * u.Trust
	last := max(3*first, ratePerRound*float64(u.Rounds))
	for round := 0; round < u.Rounds && ctx.Err() == nil; round++ {
		rate := float32(first * math.Pow(last/first, float64(round)/float64(u.Rounds)))
		parallel.For(u.Threads, m, func(lo, hi int) { u.moveAmounts(lo, hi, rate) })
		var moved, total float64
		for _, part := range parallel.Collect(u.Threads, n, func(lo, hi int) movement { return u.movePrices(lo, hi, rate) }) {
			moved, total = moved+float64(part.moved), total+float64(part.total)
		}
		if round >= leastRounds && moved <= u.Settled*total {
			break
		}
	}

	amounts, prices = make([]float32, m), make([]float64, n)
	parallel.For(u.Threads, m, func(lo, hi int) {
		for e := lo; e < hi; e++ {
			amounts[e] = u.flows[e].amount
		}
	})
	for v, price := range u.price {
		prices[v] = min(float64(price)/u.Scale, math.MaxFloat64)
	}
	return amounts, prices
}

// start spreads each vertex evenly over its edges, and prices it at half of what
// that brings.
func (u *updater) start() {
	ws, share := u.Set, u.ahead
	for v := range share {
		share[v] = float32(ws.B[v]) / float32(max(1, ws.First[v+1]-ws.First[v]))
	}
	parallel.For(u.Threads, len(ws.Edges), func(lo, hi int) {
		for e := lo; e < hi; e++ {
			edge := &ws.Edges[e]
			amount := min(share[edge.U], share[edge.V], float32(ws.Limit(uint32(e))))
			u.flows[e] = flow{amount, amount * float32(edge.Weight*u.Scale)}
		}
	})
	parallel.For(u.Threads, len(ws.B), func(lo, hi int) {
		totals := u.totals(lo, hi)
		for v := lo; v < hi; v++ {
			if total := totals[v-lo]; total.amount > 0 && u.Prices != nil {
				u.price[v] = float32(min(u.Prices[v]*u.Scale, 1<<30))
			} else if total.amount > 0 {
				u.price[v] = total.value / float32(2*ws.B[v])
			}
			u.ahead[v] = u.price[v]
		}
	})
}

func (u *updater) moveAmounts(lo, hi int, rate float32) {
	edges, flows, ahead, scale := u.Set.Edges[lo:hi], u.flows[lo:hi], u.ahead, u.Scale
	for i := range edges {
		price, weight := ahead[edges[i].U]+ahead[edges[i].V], float32(edges[i].Weight*scale)+leastWeight
		size := (weight + price) / 2
		// (1 + x/8)^8 stands in for exp(x).
		factor := clamp(1+rate/8*(weight-price)/size, 0.25, 1.5)
		factor *= factor
		factor *= factor
		amount := clamp(flows[i].amount*factor*factor, leastAmount, float32(u.Set.Limit(uint32(lo+i))))
		flows[i] = flow{amount, amount * size}
	}
}

// totals adds up the flows at each vertex from lo up to hi.
func (u *updater) totals(lo, hi int) (totals [parallel.Chunk]flow) {
	var gathered [1024]flow
	first, v := u.Set.First, lo
	for from := first[lo]; from < first[hi]; {
		// The loads of one flat loop overlap, and those of many short ones do not.
		arcs := u.Set.Arcs[from : min(first[hi]-from, uint32(len(gathered)))+from]
		for i, arc := range arcs {
			gathered[i] = u.flows[arc.Edge]
		}
		for flows := gathered[:len(arcs)]; len(flows) > 0; {
			own, total := min(int(first[v+1]-from), len(flows)), totals[v-lo]
			for _, f := range flows[:own] {
				total.amount += f.amount
				total.value += f.value
			}
			totals[v-lo], flows, from = total, flows[own:], from+uint32(own)
			if from == first[v+1] {
				v++
			}
		}
	}
	return totals
}

// A movement compares the change in Σ b·x with that sum.
type movement struct{ moved, total float32 }

func (u *updater) movePrices(lo, hi int, rate float32) (m movement) {
	totals := u.totals(lo, hi)
	step := priceStep / rate
	for v := lo; v < hi; v++ {
		total, b, old := totals[v-lo], float32(u.Set.B[v]), u.price[v]
		if total.amount == 0 {
			continue
		}
		price := clamp(old+step*total.value/total.amount*log(total.amount/b), 0, math.MaxFloat32)
		u.price[v], u.ahead[v] = price, clamp(2*price-old, 0, math.MaxFloat32)
		m.moved += b * float32(math.Abs(float64(price-old)))
		m.total += b * price
	}
	return m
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
