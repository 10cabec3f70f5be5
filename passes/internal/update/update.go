// Package update runs multiplicative weights on a working set. Each round
// multiplies the amount y of an edge by exp(η·(w - price)/max(w, price)), and
// moves the price of a vertex in proportion to log(load/b)/η.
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
	Rounds  int
	Scale   float64 // from ledger.Scale
	Threads int
}

var (
	// η rises geometrically, from steps that move prices far to steps that
	// tell near ties apart.
	FirstRate, LastRate = 3.0, 20.0

	// PriceStep is below 2/3, past which the two ends of an edge overshoot together.
	PriceStep = 0.6
)

const (
	// leastAmount lets an edge come back within a few rounds.
	leastAmount = 1e-6
	leastWeight = 1e-30
)

// Each edge is held at both its ends, with the same amount. That doubles the
// arithmetic, but a round then writes nothing that another thread reads.
type updater struct {
	Request
	weight, amount, limit []float32 // by arc; limit is nil if the set has none
	price                 []float32
	ahead, nextAhead      []float32 // prices extrapolated by one step
}

// Run returns the amount of each edge and the price of each vertex. Neither
// need be feasible. It stops early if ctx ends.
func Run(ctx context.Context, request Request) (amounts, prices []float64) {
	ws := request.Set
	n := len(ws.B)
	u := updater{Request: request, price: make([]float32, n), ahead: make([]float32, n), nextAhead: make([]float32, n)}
	u.weight, u.amount = make([]float32, len(ws.Arcs)), make([]float32, len(ws.Arcs))
	if ws.Limits != nil {
		u.limit = make([]float32, len(ws.Arcs))
	}
	share := u.nextAhead
	parallel.For(u.Threads, n, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			share[v] = float32(ws.B[v]) / float32(max(1, len(ws.At(uint32(v)))))
		}
	})
	parallel.For(u.Threads, n, func(lo, hi int) { u.start(lo, hi, share) })
	for round := 0; round < u.Rounds && ctx.Err() == nil; round++ {
		rate := float32(FirstRate * math.Pow(LastRate/FirstRate, float64(round)/float64(u.Rounds)))
		parallel.For(u.Threads, n, func(lo, hi int) { u.round(lo, hi, rate) })
		u.ahead, u.nextAhead = u.nextAhead, u.ahead
	}

	amounts, prices = make([]float64, len(ws.Edges)), make([]float64, n)
	parallel.For(u.Threads, n, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			prices[v] = min(float64(u.price[v])/u.Scale, math.MaxFloat64)
			for i := ws.First[v+1]; i > ws.First[v] && int(ws.Arcs[i-1].To) > v; i-- {
				amounts[ws.Arcs[i-1].Edge] = float64(u.amount[i-1])
			}
		}
	})
	return amounts, prices
}

// start spreads each vertex evenly over its edges.
func (u *updater) start(lo, hi int, share []float32) {
	ws := u.Set
	for i := ws.First[lo]; i < ws.First[hi]; i++ {
		arc := ws.Arcs[i]
		u.weight[i], u.amount[i] = float32(ws.Edges[arc.Edge].Weight*u.Scale)+leastWeight, share[arc.To]
		if u.limit != nil {
			u.limit[i] = float32(ws.Limits[arc.Edge])
		}
	}
	for v := lo; v < hi; v++ {
		var value float32
		for i := ws.First[v]; i < ws.First[v+1]; i++ {
			u.amount[i] = min(u.amount[i], share[v])
			if u.limit != nil {
				u.amount[i] = min(u.amount[i], u.limit[i])
			}
			value += u.amount[i] * u.weight[i]
		}
		if u.Prices != nil {
			u.price[v] = float32(min(u.Prices[v]*u.Scale, 1<<30))
		} else if value > 0 {
			u.price[v] = value / float32(2*ws.B[v])
		}
		u.ahead[v] = u.price[v]
	}
}

func (u *updater) round(lo, hi int, rate float32) {
	ws := u.Set
	for v := lo; v < hi; v++ {
		first, end := ws.First[v], ws.First[v+1]
		if first == end {
			u.price[v] = 0
			continue
		}
		arcs, weights, amounts := ws.Arcs[first:end], u.weight[first:end], u.amount[first:end]
		own := u.ahead[v]
		var load, value float32
		for i, arc := range arcs {
			price, weight := own+u.ahead[arc.To], weights[i]
			size := larger(weight, price)
			amount := larger(amounts[i]*exp(rate*(weight-price)/size), leastAmount)
			if u.limit != nil {
				amount = smaller(amount, u.limit[int(first)+i])
			} else {
				amount = smaller(amount, 1<<32)
			}
			amounts[i] = amount
			load += amount
			value += amount * size
		}
		old := u.price[v]
		price := max(0, old+float32(PriceStep)/rate*value/load*log(load/float32(ws.B[v])))
		u.price[v], u.nextAhead[v] = price, max(0, 2*price-old)
	}
}

// larger and smaller are max and min for numbers that are not negative.
func larger(a, b float32) float32 {
	return math.Float32frombits(max(math.Float32bits(a), math.Float32bits(b)))
}

func smaller(a, b float32) float32 {
	return math.Float32frombits(min(math.Float32bits(a), math.Float32bits(b)))
}

func exp(x float32) float32 {
	x = 1 + max(min(x, 4), -6)/8
	x *= x
	x *= x
	return x * x
}

func log(x float32) float32 { return float32(min(max(math.Log(float64(x)), -3), 6)) }
