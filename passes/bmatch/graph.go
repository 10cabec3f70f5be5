package bmatch

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// A graph is the packed edges, and the problem in their vertex numbers.
type graph[T ID] struct {
	stream.Source
	spool    *spool // must be closed
	problem  state.Problem
	warnings []string
}

func open[T ID](ctx context.Context, edges Edges[T], options *Options[T]) (_ *graph[T], err error) {
	if edges.all == nil {
		return nil, errors.New("the edges must come from FromSlice, FromSeq, FromSeq2 or FromArrow")
	}
	if err := options.check(); err != nil {
		return nil, err
	}
	g := &graph[T]{spool: &spool{dir: options.TempDir}}
	index := stream.IndexOptions{TwoSided: options.Bipartite, AnyWeight: options.needsAllRows()}
	if err = stream.Pack(ctx, g.spool, edgeTable[T]{edges, options}, stream.PackOptions{IndexOptions: index}); err == nil {
		g.Source, err = stream.OpenPacked(g.spool, g.spool.size)
	}
	if err != nil {
		g.spool.close()
		return nil, err
	}
	g.problem = state.Problem{Minimize: options.Minimize, FillMost: options.FillMost, EdgeCapacity: uint32(max(options.EdgeCapacity, 0))}
	if options.EdgeCapacity == Unlimited {
		g.problem.EdgeCapacity = state.Unlimited
	}
	g.setLoads(options.sides())
	g.setPairs(options)
	return g, nil
}

func (g *graph[T]) lookup(side stream.Side, id T) (v uint32, found bool) {
	return g.Vertices().Lookup(side, idText(id))
}

func (g *graph[T]) setLoads(sides []*Loads[T]) {
	vertices, p := g.Vertices(), &g.problem
	p.B, p.Min = make([]uint32, vertices.Len()), make([]uint32, vertices.Len())
	for v := range uint32(vertices.Len()) {
		p.B[v], p.Min[v] = sides[vertices.Side(v)].usual()
	}
	for side, loads := range sides {
		var idle, lacking unknowns
		for _, id := range loads.listed() {
			b, least := loads.of(id)
			switch v, found := g.lookup(stream.Side(side), id); {
			case found:
				p.B[v], p.Min[v] = b, least
			case least > 0:
				lacking.add(fmt.Sprintf("%q", idText(id)))
			default:
				idle.add(fmt.Sprintf("%q", idText(id)))
			}
		}
		kind := "ids"
		if len(sides) > 1 {
			kind = [...]string{stream.Src: "Src ids", stream.Dst: "Dst ids"}[side]
		}
		p.Absent = lacking.appendTo(p.Absent, kind+" with a minimum load but no edge")
		g.warnings = idle.appendTo(g.warnings, kind+" in BOf or MinOf that no edge has")
	}
	if !slices.ContainsFunc(sides, (*Loads[T]).hasMinimum) {
		p.Min = nil
	}
}

func (g *graph[T]) setPairs(options *Options[T]) {
	number := func(pairs [][2]T) (numbered []state.Pair, strays, loops unknowns) {
		for _, pair := range pairs {
			u, uKnown := g.lookup(stream.Src, pair[0])
			switch v, vKnown := g.lookup(stream.Dst, pair[1]); {
			case !uKnown || !vKnown:
				strays.add(pairName(pair[0], pair[1]))
			case u == v:
				loops.add(pairName(pair[0], pair[1]))
			default:
				numbered = append(numbered, state.Pair{U: u, V: v})
			}
		}
		return numbered, strays, loops
	}
	p := &g.problem
	var strays, loops unknowns
	p.Forbid, strays, _ = number(options.Forbid)
	g.warnings = strays.appendTo(g.warnings, "forbidden pairs with an id that no edge has")
	p.Require, strays, loops = number(options.Require)
	p.Absent = loops.appendTo(strays.appendTo(p.Absent, "required pairs with an id that no edge has"), "required pairs that are self-loops")
}

// unknowns counts what the options name and the edges lack.
type unknowns struct {
	count int
	first []string
}

func (u *unknowns) add(name string) {
	const named = 20
	if u.count++; u.count <= named {
		u.first = append(u.first, name)
	} else if u.count == named+1 {
		u.first = append(u.first, "...")
	}
}

// appendTo adds a sentence about them, if there are any.
func (u *unknowns) appendTo(sentences []string, what string) []string {
	if u.count == 0 {
		return sentences
	}
	return append(sentences, fmt.Sprintf("%s: %d (%s)", what, u.count, strings.Join(u.first, ", ")))
}
