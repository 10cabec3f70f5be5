// Package gen makes synthetic graphs of any size without holding their edges.
//
// The rows follow from the seed, so a graph is the same at any worker count and
// on every read. Ids run from 0 to Vertices-1, and there are no self-loops.
//
// The families from market on imitate users' data. Their weights are integers,
// and they name a pair twice only if there are more rows than pairs. They use
// logarithms and exponentials, whose last bit may differ between platforms.
package gen

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/stream"
)

// A Spec gives the size of a graph.
type Spec struct {
	Vertices int64
	Edges    int64 // rows, exactly
	Seed     uint64

	// MaxCapacity, if not 0, adds a capacity column drawn from 1 to MaxCapacity.
	MaxCapacity uint32

	// Shuffle gives the same rows in a pseudo-random order.
	Shuffle bool
}

// A family has either rows or lists.
type family struct {
	name  string
	rows  func(Spec) rowFunc
	lists func(Spec) lists

	sides func(Spec) sides    // nil for one population
	b     func(Spec) []uint32 // nil for 1 everywhere
}

var families = []family{
	{name: "uniform", rows: scattered(uniform)},
	{name: "rmat", rows: scattered(rmat)},
	{name: "rmat-unweighted", rows: scattered(rmatUnweighted)},
	{name: "geometric", rows: scattered(geometric)},
	{name: "product", rows: scattered(product)},
	{name: "cliques", rows: scattered(cliques)},
	{name: "triangles", rows: scattered(triangles)},
	{name: "ascending", rows: scattered(ascending)},
	{name: "paths", rows: scattered(paths)},
	{name: "market", rows: market, sides: marketSides, b: marketB},
	{name: "stars", rows: stars, sides: marketSides, b: marketB},
	{name: "offers", rows: offers, sides: offersSides, b: offersB},
	{name: "transport", rows: transport, sides: transportSides, b: transportB},
	{name: "quotas", rows: market, sides: marketSides, b: quotasB},
	{name: "ranks", lists: ranks, sides: ranksSides, b: ranksB},
	{name: "shipping", rows: shipping, sides: shippingSides, b: shippingB},
	{name: "images", lists: images},
	{name: "friends", lists: friends},
	{name: "distances", rows: distances, sides: transportSides, b: transportB},
	{name: "neighbours", lists: neighbours},
	{name: "social", lists: social, b: socialB},
}

// Families lists the names that New accepts.
func Families() []string {
	names := make([]string, len(families))
	for i, f := range families {
		names[i] = f.name
	}
	return names
}

// New returns a graph of the named family. The families transport, distances, ranks,
// images, neighbours, friends and social take time and memory for each vertex here.
func New(name string, spec Spec) (stream.Table, error) {
	f, err := find(name, spec)
	switch {
	case err != nil:
		return nil, err
	case f.rows != nil:
		return table{uint64(spec.Edges), f.rows(spec).fillers(spec)}, nil
	}
	inOrder := table{uint64(spec.Edges), f.lists(spec).fillers(spec)}
	if spec.Shuffle {
		return shuffled{inOrder, newPermutation(spec), windowRows}, nil
	}
	return inOrder, nil
}

// Capacities returns, by id, the b that the family is meant to be solved with.
// That is 1 everywhere for a family that has none of its own.
func Capacities(name string, spec Spec) ([]uint32, error) {
	f, err := find(name, spec)
	switch {
	case err != nil:
		return nil, err
	case f.b == nil:
		return slices.Repeat([]uint32{1}, int(spec.Vertices)), nil
	}
	return f.b(spec), nil
}

// FirstDst returns the id that parts the sides of a two-sided family: lower ids
// are only in src, and the others only in dst. It is 0 for any other family.
func FirstDst(name string, spec Spec) (int64, error) {
	f, err := find(name, spec)
	if err != nil || f.sides == nil {
		return 0, err
	}
	return int64(f.sides(spec).users), nil
}

func find(name string, spec Spec) (*family, error) {
	i := slices.Index(Families(), name)
	switch {
	case i < 0:
		return nil, fmt.Errorf("no graph family %q; there are %s", name, strings.Join(Families(), ", "))
	case spec.Vertices < 2 || spec.Vertices > math.MaxUint32:
		return nil, fmt.Errorf("a graph needs from 2 to %d vertices, not %d", uint32(math.MaxUint32), spec.Vertices)
	case spec.Edges < 0:
		return nil, fmt.Errorf("a graph cannot have %d edges", spec.Edges)
	case spec.MaxCapacity > stream.MaxCapacity:
		return nil, fmt.Errorf("capacity %d is over the limit of %d", spec.MaxCapacity, stream.MaxCapacity)
	}
	return &families[i], nil
}
