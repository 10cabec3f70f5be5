package verify

import (
	"math"
	"slices"
	"sync"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// A checker holds one claim while the rows go by. The scan finds the heaviest
// row of each pair that the claim names, and checks that vertex and set prices
// alone cover every other row.
type checker struct {
	Claim
	source  stream.Source
	problem state.Problem
	b, min  []uint32 // after the required pairs
	signed  bool     // weights or prices may be negative
	sign    float64  // -1 turns costs into weights
	uses    uint64   // by the matching

	// commonWeight is what the certificate takes every edge to weigh, or ownWeights.
	commonWeight float64

	vertices []vertex // with one more at the end, to close the last range
	partners []uint32 // the larger end of each named pair, sorted by pair
	named    []heaviestRow
	locks    [64]sync.Mutex // guard named, by index modulo their number

	sets      *setIndex
	setBudget []uint64 // b(U) of each odd set

	exact *exactCheck // nil unless the claim may be one of the optimum
}

const ownWeights = -1

// newChecker makes the checks that need no rows.
func newChecker(source stream.Source, problem state.Problem, claim Claim, commonWeight float64) (*checker, error) {
	stats := source.Census()
	c := &checker{Claim: claim, source: source, problem: problem, sign: 1, commonWeight: commonWeight}
	if c.signed = problem.NeedsAllRows() || stats.Usable() > 0 && stats.MinWeight <= 0; problem.Minimize {
		c.sign = -1
	}
	c.takeRequired()
	if err := c.checkShape(); err != nil {
		return nil, err
	}
	if claim.Certificate != nil && claim.Delta <= exactGap {
		c.exact = newExactCheck(max(stats.MaxWeight, -stats.MinWeight))
	}
	c.index()
	return c, nil
}

// A vertex packs all that the scan needs of it into a quarter of a cache line.
type vertex struct {
	price  float64 // +Inf if its edges need no cover
	first  uint32  // where the named pairs whose smaller end it is begin
	filter uint32  // filterBit of each of those pairs' larger ends
}

// A heaviestRow has capacity 0 until a row is seen.
type heaviestRow struct {
	weight   float64
	capacity uint32
}

func filterBit(v uint32) uint32 { return 1 << (v * 0x9e3779b1 >> 27) }

// eachNamedPair yields the pairs that are matched, required or in the certificate.
func (c *checker) eachNamedPair(yield func(state.Pair)) {
	for _, match := range c.Matching {
		yield(match.Pair)
	}
	for _, pair := range c.problem.Require {
		yield(pair)
	}
	if c.Certificate == nil {
		return
	}
	for _, edge := range c.Certificate.EdgePrices {
		yield(edge.Pair)
	}
	for _, set := range c.Certificate.OddSets {
		for _, pair := range set.Boundary {
			yield(pair)
		}
	}
}

func pairKey(p state.Pair) uint64 { return uint64(min(p.U, p.V))<<32 | uint64(max(p.U, p.V)) }

func (c *checker) index() {
	keys := make([]uint64, 0, len(c.Matching))
	c.eachNamedPair(func(p state.Pair) { keys = append(keys, pairKey(p)) })
	slices.Sort(keys)
	keys = slices.Compact(keys)

	c.vertices = make([]vertex, len(c.problem.B)+1)
	c.partners, c.named = make([]uint32, len(keys)), make([]heaviestRow, len(keys))
	for e, key := range keys {
		c.partners[e] = uint32(key)
		c.vertices[key>>32].filter |= filterBit(uint32(key))
		c.vertices[key>>32+1].first++
	}
	for v, b := range c.b {
		c.vertices[v+1].first += c.vertices[v].first
		c.vertices[v].price = math.Inf(1)
		if c.Certificate != nil && b > 0 {
			c.vertices[v].price = c.Certificate.VertexPrice[v]
		}
	}
	if c.Certificate != nil {
		c.sets = newSetIndex(c.Certificate.OddSets, len(c.problem.B))
	}
}

// find returns the place of a pair in named.
func (c *checker) find(p state.Pair) (e int, found bool) {
	u, v := min(p.U, p.V), max(p.U, p.V)
	first := c.vertices[u].first
	e, found = slices.BinarySearch(c.partners[first:c.vertices[u+1].first], v)
	return int(first) + e, found
}

func (c *checker) visit(block *stream.Block) error {
	if c.exact != nil && c.commonWeight == ownWeights {
		c.exact.see(block.Weight)
	}
	for i, weight := range block.Weight {
		weight *= c.sign
		pair := state.Pair{U: min(block.U[i], block.V[i]), V: max(block.U[i], block.V[i])}
		if c.vertices[pair.U].filter&filterBit(pair.V) != 0 {
			if e, found := c.find(pair); found {
				c.record(e, heaviestRow{weight, c.problem.Capacity(block, i)})
				continue
			}
		}
		if err := c.cover(pair, weight, total{}); err != nil {
			return err
		}
	}
	return nil
}

func (c *checker) record(e int, row heaviestRow) {
	lock := &c.locks[e%len(c.locks)]
	lock.Lock()
	if best := &c.named[e]; best.capacity == 0 || row.weight > best.weight || row.weight == best.weight && row.capacity > best.capacity {
		*best = row
	}
	lock.Unlock()
}

// counted is the weight that the certificate is for.
func (c *checker) counted(weight float64) float64 {
	if c.commonWeight != ownWeights {
		return c.commonWeight
	}
	return weight
}

// cover checks the dual constraint of one edge. own is the sum of its q and
// the z of the sets whose boundary it is in.
func (c *checker) cover(pair state.Pair, weight float64, own total) error {
	weight = c.counted(weight)
	atU, atV := c.vertices[pair.U].price, c.vertices[pair.V].price
	// A rounded sum above the weight is above it before rounding too.
	if weight < atU+atV {
		return nil
	}
	price := own
	price.add(atU)
	if price.add(atV); price.reaches(weight) {
		return nil
	}
	around := c.sets.priceAround(pair)
	price.add(around.high)
	// Where the optimum is not claimed, a sum may round up to the weight.
	if price.add(around.low); price.reaches(weight) || c.exact == nil && !c.signed && weight <= atU+atV+own.value()+around.value() || c.forbids(pair) {
		return nil
	}
	return reject("the certificate does not cover %s: its weight is %v and its price only %v", c.edgeName(pair), weight, min(price.value(), math.Nextafter(weight, 0)))
}
