package exact

import (
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/arith"
	"github.com/bmstream/bmstream/passes/internal/bound"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
)

// mostGap is what the bound may exceed the weight by if there is no grid. It is
// below 10^-12 by more than any rounding of the two.
const mostGap = 0x1p-40

// A Proof shows that a matching is optimal.
type Proof struct {
	Certificate   *state.Certificate
	Weight, Bound float64 // equal on a grid
}

// Prove returns the proof that optimal prices give for a matching of g, or false if
// their certificate is no proof. It holds for a whole source if [Grid.ForScan] covers the rest.
// offset is what the required edges add to the weight.
func Prove(g *subgraph.Graph, grid Grid, optimal state.Prices, matching []state.Match, offset float64) (Proof, bool) {
	prices, margins := MapPrices(optimal, grid.units), 1.0
	if grid.PerOne == 0 {
		// The solver's prices were rounded to float64, and some of them down.
		prices, margins = grid.ForScan(optimal), 0.5
	}
	paid, sets, sizes := bound.Payments(g, prices.Sets)
	short := func(e int) float64 {
		edge := &g.Edges[e]
		short := arith.Less(arith.Less(grid.units(edge.Weight), prices.Vertex[edge.U]), prices.Vertex[edge.V])
		if paid != nil {
			short = arith.Less(short, paid[e])
		}
		return short
	}

	var dual, primal total
	pay := func(units float64, times uint64) float64 {
		price := grid.price(units, margins)
		dual.add(price, units, times)
		return price
	}
	certificate := &state.Certificate{VertexPrice: make([]float64, len(g.B)), OddSets: sets}
	var slackPrice [2]float64
	for side := 0; side < len(slackPrice) && g.Demands != nil; side++ {
		slackPrice[side] = grid.units(g.Demands.SlackPrice[side])
		certificate.SlackPrice[side] = pay(slackPrice[side], g.Demands.Slack[side])
	}
	for v, price := range prices.Vertex {
		certificate.VertexPrice[v] = grid.price(price, margins)
	}
	g.PayVertices(0, len(g.B), func(v int) float64 { return prices.Vertex[v] }, slackPrice, subgraph.SetsAtMinimum(sets, len(g.B)),
		func(times uint64, units float64) { pay(units, times) })
	for i := range sets {
		sets[i].Price = pay(sets[i].Price, sizes[i]/2)
	}
	priced := g.Select(func(e int) bool { return short(e) > 0 })
	certificate.EdgePrices = make([]state.EdgePrice, len(priced))
	for i, e := range priced {
		certificate.EdgePrices[i] = state.EdgePrice{Pair: g.Edges[e].Pair, Price: pay(short(int(e)), uint64(g.Units(int(e))))}
	}
	for _, match := range matching {
		primal.add(match.Weight, grid.units(match.Weight), uint64(match.Count))
	}

	// The stated bound is above the sum by more than its rounding.
	certificate.Bound = math.Nextafter(dual.sum.Value()+float64(0x1p-50*dual.sizes), math.Inf(1))
	if grid.PerOne == 0 {
		weight := primal.sum.Value()
		return Proof{certificate, weight, certificate.Bound}, certificate.Bound-weight <= mostGap*math.Abs(weight+offset)
	}
	weight, _ := new(big.Rat).Quo(primal.units(), new(big.Rat).SetFloat64(grid.PerOne)).Float64()
	gap := new(big.Rat).Sub(dual.units(), primal.units())
	if gap.Sign() == 0 && grid.PerOne == 1 {
		certificate.Bound = weight
	}
	// Past mostUnits a verifier cannot tell which prices were meant, and takes them as they are.
	largest := g.Heaviest() - 4*slices.Min(append(slices.Clip(optimal.Vertex), 0))
	plain := grid.PerOne == 1 || largest*grid.PerOne <= mostUnits || (certificate.Bound-weight)*grid.PerOne < 0.5
	return Proof{certificate, weight, weight}, plain && gap.Cmp(big.NewRat(1, 1)) < 0
}

// A total is a sum of multiples of prices, both in float64 and, in case there is a
// grid, exactly in half units.
type total struct {
	sum   arith.Sum
	sizes float64 // of its terms
	high  int64
	low   uint64
}

func (t *total) add(price, units float64, times uint64) {
	t.sum.Add(float64(price * float64(times)))
	t.sizes += float64(math.Abs(price) * float64(times))
	halves := max(min(math.Ceil(2*units), 1<<62), -1<<62)
	high, low := bits.Mul64(uint64(math.Abs(halves)), times)
	var carry uint64
	if halves < 0 {
		t.low, carry = bits.Sub64(t.low, low, 0)
		t.high -= int64(high + carry)
	} else {
		t.low, carry = bits.Add64(t.low, low, 0)
		t.high += int64(high + carry)
	}
}

func (t *total) units() *big.Rat {
	halves := new(big.Int).Lsh(big.NewInt(t.high), 64)
	return new(big.Rat).SetFrac(halves.Add(halves, new(big.Int).SetUint64(t.low)), big.NewInt(2))
}
