package bmatch

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"time"

	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/stream"
)

// Values of [Options.EdgeCapacity] other than a number.
const (
	Unlimited = -1 // only the ends limit the uses of an edge
	PerEdge   = -2 // each edge has its own Capacity, and 0 then means no edge
)

// Options state the problem. The zero value asks for a plain matching in a graph
// of one side, within 5% of the greatest weight.
type Options[T ID] struct {
	// Bipartite makes the Src and Dst of the edges separate id spaces, with the loads
	// Src and Dst. Otherwise there is one id space, with the loads All.
	Bipartite     bool
	All, Src, Dst Loads[T]

	EdgeCapacity int // how often one edge may be used; 0 means once

	Delta float64 // the share of the optimum that may be lost; 0 means 0.05
	Exact bool    // lose nothing, whatever Delta is

	// Minimize makes the weights costs. Unless some Loads has a Min, a MinOf or Fill, it
	// implies FillMost.
	Minimize bool
	FillMost bool // the best among the matchings that use edges most often

	// Pairs that may not be used, and pairs that must be. Under Bipartite, Src comes first.
	Forbid, Require [][2]T

	Deadline time.Time // when to settle for the best matching so far; zero means never
	Memory   int64     // the bytes that the solver may hold; 0 means no limit
	Threads  int       // 0 means all cores
	Seed     uint64    // breaks ties
	TempDir  string    // for the packed edges; empty means the system's
}

// Loads limit how many uses of edges each vertex has.
type Loads[T ID] struct {
	B    int  // the most; 0 means 1
	Min  int  // the least
	Fill bool // the least is the vertex's b

	// BOf and MinOf override B and Min for some vertices. Here a b of 0 leaves the
	// vertex out. An id that has a minimum and no edge makes the problem infeasible.
	BOf, MinOf map[T]int
}

// usual returns the limits of a vertex that is not listed.
func (l *Loads[T]) usual() (b, least uint32) { return l.filled(cmp.Or(l.B, 1), l.Min) }

// of returns the limits of one that is.
func (l *Loads[T]) of(id T) (b, least uint32) {
	ownB, listed := l.BOf[id]
	if !listed {
		ownB = cmp.Or(l.B, 1)
	}
	ownMin, listed := l.MinOf[id]
	if !listed {
		ownMin = l.Min
	}
	return l.filled(ownB, ownMin)
}

func (l *Loads[T]) filled(b, least int) (uint32, uint32) {
	if l.Fill {
		least = max(least, b)
	}
	return uint32(b), uint32(least)
}

// listed returns the ids that have limits of their own, in order.
func (l *Loads[T]) listed() []T {
	ids := slices.AppendSeq(slices.Collect(maps.Keys(l.BOf)), maps.Keys(l.MinOf))
	slices.Sort(ids)
	return slices.Compact(ids)
}

func (l *Loads[T]) hasMinimum() bool { return l.Min > 0 || l.Fill || len(l.MinOf) > 0 }

func (l *Loads[T]) isSet() bool { return l.B != 0 || len(l.BOf) > 0 || l.hasMinimum() }

func (l *Loads[T]) check() error {
	err := cmp.Or(checkCount("B", l.B), checkCount("Min", l.Min))
	for _, id := range l.listed() {
		if fault := cmp.Or(checkCount("BOf", l.BOf[id]), checkCount("MinOf", l.MinOf[id])); fault != nil {
			return fmt.Errorf("for %q, %w", idText(id), fault)
		}
	}
	return err
}

func checkCount(name string, count int) error {
	if count < 0 || count > stream.MaxCapacity {
		return fmt.Errorf("%s is %d; it must be from 0 to %d", name, count, stream.MaxCapacity)
	}
	return nil
}

// check finds what it can before the edges are read.
func (o *Options[T]) check() error {
	err := cmp.Or(o.All.check(), o.Src.check(), o.Dst.check())
	switch {
	case err != nil:
		return err
	case o.Bipartite && o.All.isSet():
		return errors.New("a Bipartite graph takes the loads Src and Dst instead of All")
	case !o.Bipartite && (o.Src.isSet() || o.Dst.isSet()):
		return errors.New("the loads Src and Dst need Bipartite")
	case !(o.Delta >= 0 && o.Delta < 1):
		return fmt.Errorf("delta is %v; it must be at least 0 and below 1", o.Delta)
	case o.EdgeCapacity == Unlimited || o.EdgeCapacity == PerEdge:
		return nil
	}
	return checkCount("EdgeCapacity", o.EdgeCapacity)
}

// sides returns the loads of each [stream.Side].
func (o *Options[T]) sides() []*Loads[T] {
	if o.Bipartite {
		return []*Loads[T]{&o.Src, &o.Dst}
	}
	return []*Loads[T]{&o.All}
}

// needsAllRows is [state.Problem.NeedsAllRows], before there are vertices.
func (o *Options[T]) needsAllRows() bool {
	needed := o.Minimize || o.FillMost || len(o.Require) > 0
	for _, loads := range o.sides() {
		needed = needed || loads.Min > 0 || loads.Fill
		for _, least := range loads.MinOf {
			needed = needed || least > 0
		}
	}
	return needed
}

func (o *Options[T]) threads() int { return cmp.Or(max(o.Threads, 0), runtime.GOMAXPROCS(0)) }

func (o *Options[T]) solver() passes.Options {
	return passes.Options{Delta: o.Delta, Exact: o.Exact, Threads: o.threads(), Seed: o.Seed, Deadline: o.Deadline, Memory: o.Memory}
}
