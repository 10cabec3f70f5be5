// Package gen makes synthetic graphs of any size without holding their edges.
//
// Each row is a function of the seed and the row's number, so a graph is the
// same at any worker count and on every read. Ids run from 0 to Vertices-1.
// There are no self-loops, but a pair may be drawn more than once.
package gen

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/bmstream/bmstream/stream"
)

const batchRows = 1 << 15

// A Spec gives the size of a graph.
type Spec struct {
	Vertices int64
	Edges    int64 // rows, exactly
	Seed     uint64

	// MaxCapacity, if not 0, adds a capacity column drawn from 1 to MaxCapacity.
	MaxCapacity uint32
}

// A rowFunc makes row i, drawing what it needs from r.
type rowFunc func(i uint64, r *random) (u, v uint64, weight float64)

type family struct {
	name string
	rows func(Spec) rowFunc
}

var families = []family{
	{"uniform", uniform},
	{"rmat", rmat},
	{"rmat-unweighted", rmatUnweighted},
	{"geometric", geometric},
	{"product", product},
	{"cliques", cliques},
	{"triangles", triangles},
	{"ascending", ascending},
	{"paths", paths},
}

// Families lists the names that New accepts.
func Families() []string {
	names := make([]string, len(families))
	for i, f := range families {
		names[i] = f.name
	}
	return names
}

// New returns a graph of the named family.
func New(name string, spec Spec) (stream.Table, error) {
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
	return &table{spec, families[i].rows(spec), coprimeStride(uint64(spec.Vertices))}, nil
}

type table struct {
	Spec
	row rowFunc

	// Ids are multiplied by stride, modulo Vertices, so that neighbours in a
	// structured family are not neighbours in memory.
	stride uint64
}

func (t *table) Read(ctx context.Context, workers int, visit func(int, *stream.Batch) error) error {
	group, ctx := errgroup.WithContext(ctx)
	for worker := range workers {
		group.Go(func() error {
			var batch stream.Batch
			for lo := int64(worker) * batchRows; lo < t.Edges; lo += int64(workers) * batchRows {
				if err := ctx.Err(); err != nil {
					return err
				}
				batch.Part = lo / batchRows
				t.fill(&batch, uint64(lo), uint64(min(lo+batchRows, t.Edges)))
				if err := visit(worker, &batch); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

func (t *table) fill(batch *stream.Batch, lo, hi uint64) {
	src, dst, weights, capacities := batch.Src.Ints[:0], batch.Dst.Ints[:0], batch.Weight[:0], batch.Capacity[:0]
	n := uint64(t.Vertices)
	r := new(random)
	for i := lo; i < hi; i++ {
		*r = newRandom(t.Seed, i)
		u, v, weight := t.row(i, r)
		src, dst = append(src, int64(u*t.stride%n)), append(dst, int64(v*t.stride%n))
		weights = append(weights, weight)
		if t.MaxCapacity > 0 {
			capacities = append(capacities, 1+uint32(r.below(uint64(t.MaxCapacity))))
		}
	}
	batch.Src.Ints, batch.Dst.Ints, batch.Weight, batch.Capacity = src, dst, weights, capacities
}

// coprimeStride returns a number near n/φ that shares no factor with n.
func coprimeStride(n uint64) uint64 {
	for stride := uint64(float64(n) / math.Phi); ; stride++ {
		a, b := n, stride
		for b != 0 {
			a, b = b, a%b
		}
		if a == 1 {
			return stride
		}
	}
}
