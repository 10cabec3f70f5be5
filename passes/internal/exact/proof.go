package exact

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/bmstream/bmstream/passes/internal/bound"
	"github.com/bmstream/bmstream/passes/internal/ledger"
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
func Prove(g *subgraph.Graph, grid Grid, optimal state.Prices, matching []state.Match) (Proof, bool) {
	prices, margins := mapPrices(optimal, grid.units), 1.0
	if grid == 0 {
		// The solver's prices were rounded to float64, and some of them down.
		prices, margins = grid.ForScan(optimal), 0.5
	}
	paid, sets, sizes := bound.Payments(g, prices.Sets)
	short := func(e int) float64 {
		edge := &g.Edges[e]
		short := ledger.Less(ledger.Less(grid.units(edge.Weight), prices.Vertex[edge.U]), prices.Vertex[edge.V])
		if paid != nil {
			short = ledger.Less(short, paid[e])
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
	for v, price := range prices.Vertex {
		certificate.VertexPrice[v] = pay(price, uint64(g.B[v]))
	}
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
	certificate.Bound = math.Nextafter(dual.sum.Value()*(1+0x1p-50), math.Inf(1))
	if grid == 0 {
		weight := primal.sum.Value()
		return Proof{certificate, weight, certificate.Bound}, certificate.Bound-weight <= mostGap*weight
	}
	weight, _ := new(big.Rat).Quo(primal.units(), new(big.Rat).SetFloat64(float64(grid))).Float64()
	gap := new(big.Rat).Sub(dual.units(), primal.units())
	if gap.Sign() == 0 && grid == 1 {
		certificate.Bound = weight
	}
	return Proof{certificate, weight, weight}, gap.Cmp(big.NewRat(1, 1)) < 0
}

// A total is a sum of multiples of prices, both in float64 and, in case there is a
// grid, exactly in half units.
type total struct {
	sum       ledger.Sum
	high, low uint64
}

func (t *total) add(price, units float64, times uint64) {
	t.sum.Add(float64(price * float64(times)))
	high, low := bits.Mul64(uint64(min(math.Ceil(2*units), 1<<62)), times)
	var carry uint64
	t.low, carry = bits.Add64(t.low, low, 0)
	t.high += high + carry
}

func (t *total) units() *big.Rat {
	halves := new(big.Int).Lsh(new(big.Int).SetUint64(t.high), 64)
	return new(big.Rat).SetFrac(halves.Add(halves, new(big.Int).SetUint64(t.low)), big.NewInt(2))
}
