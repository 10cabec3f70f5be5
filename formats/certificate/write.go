// Package certificate writes and reads a [state.Certificate] by the user's ids.
//
// The file is ASCII. Each line is a keyword and its fields, with one space
// between them. The first four lines and the last are fixed:
//
//	bmstream-certificate 1   the version
//	sides N                  1, or 2 for a two-sided graph
//	fingerprint HEX          of the graph
//	bound NUMBER
//	vertex ID PRICE          x; a vertex without such a line has price 0
//	edge ID ID PRICE         q
//	member ID                see set
//	set COUNT PRICE          z; U is the last COUNT member lines so far
//	boundary ID ID           an edge of F, directly after its set
//	end
//
// Version 2 is for problems with constraints, and is written only where version 1
// will not do. Its bound and its vertex prices may be negative, and it has these lines too:
//
//	infeasible               the prices prove that no matching meets the constraints
//	slack src|dst PRICE      of a side's unused capacity; a graph of one side has src
//	minimum ID               a member whose unused capacity is in F, after its set
//	most NUMBER              the lines from here to the end are a second certificate,
//	                         with this bound on the number of uses
//
// Nested sets share their member lines. In an id, '%' and the bytes outside '!'
// to '~' are written as %XX. In a two-sided graph, "src:" or "dst:" comes before
// each id. Numbers are decimal and give back the same float64.
//
// There is no checksum. The verifier trusts nothing in the file, so whatever it
// accepts is a proof. Time and memory are linear in the vertices and the lines.
package certificate

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/nesting"
	"github.com/bmstream/bmstream/stream"
)

const magic = "bmstream-certificate"

// version returns the lowest that can hold c.
func version(c *state.Certificate) int {
	if c.Infeasible || c.Most != nil || c.SlackPrice != [2]float64{} || c.Bound < 0 ||
		slices.ContainsFunc(c.VertexPrice, func(price float64) bool { return price < 0 }) ||
		slices.ContainsFunc(c.OddSets, func(set state.OddSet) bool { return len(set.AtMinimum) > 0 }) {
		return 2
	}
	return 1
}

var sideNames = [...]string{stream.Src: "src", stream.Dst: "dst"}

var sidePrefix = [...]string{stream.Src: "src:", stream.Dst: "dst:"}

func sides(vertices *stream.Vertices) string {
	if vertices.TwoSided() {
		return "2"
	}
	return "1"
}

// Write writes c, whose vertex numbers are those of vertices.
func Write(out io.Writer, vertices *stream.Vertices, c *state.Certificate) error {
	w := writer{Writer: bufio.NewWriterSize(out, 1<<18), vertices: vertices}
	fmt.Fprintf(w, "%s %d\nsides %s\nfingerprint %016x\nbound %v\n", magic, version(c), sides(vertices), c.Fingerprint, c.Bound)
	w.prices(c)
	if c.Most != nil {
		w.pricedLine(w.start("most"), c.Most.Bound)
		w.prices(c.Most)
	}
	w.line(w.start("end"))
	return w.Flush()
}

func (w *writer) prices(c *state.Certificate) {
	if c.Infeasible {
		w.line(w.start("infeasible"))
	}
	for side, price := range c.SlackPrice {
		if price != 0 {
			w.pricedLine(w.start("slack "+sideNames[side]), price)
		}
	}
	for v, price := range c.VertexPrice {
		w.pricedLine(w.start("vertex", uint32(v)), price)
	}
	for _, edge := range c.EdgePrices {
		w.pricedLine(w.start("edge", edge.U, edge.V), edge.Price)
	}
	w.sets(c.OddSets)
}

// A writer leaves its errors for Flush to report.
type writer struct {
	*bufio.Writer
	vertices    *stream.Vertices
	id, scratch []byte
}

// start begins a line with a keyword and the ids of some vertices.
func (w *writer) start(keyword string, vertices ...uint32) []byte {
	const hex = "0123456789ABCDEF"
	line := append(w.scratch[:0], keyword...)
	for _, v := range vertices {
		line = append(line, ' ')
		if w.vertices.TwoSided() {
			line = append(line, sidePrefix[w.vertices.Side(v)]...)
		}
		w.id = w.vertices.AppendID(w.id[:0], v)
		for _, c := range w.id {
			if c < '!' || c > '~' || c == '%' {
				line = append(line, '%', hex[c>>4], hex[c&15])
			} else {
				line = append(line, c)
			}
		}
	}
	return line
}

func (w *writer) line(line []byte) {
	w.scratch = append(line, '\n')
	_, _ = w.Write(w.scratch)
}

func (w *writer) pricedLine(line []byte, price float64) {
	w.line(strconv.AppendFloat(append(line, ' '), price, 'g', -1, 64))
}

func (w *writer) members(members []uint32) {
	for _, v := range members {
		w.line(w.start("member", v))
	}
}

func (w *writer) set(set state.OddSet) {
	w.pricedLine(strconv.AppendInt(w.start("set "), int64(len(set.Members)), 10), set.Price)
	for _, pair := range set.Boundary {
		w.line(w.start("boundary", pair.U, pair.V))
	}
	for _, v := range set.AtMinimum {
		w.line(w.start("minimum", v))
	}
}

// sets orders the members so that each nested set is one run of them: first
// those of its children, then its own.
func (w *writer) sets(sets []state.OddSet) {
	forest := nesting.Of(sets, w.vertices.Len())
	next := make([]int, len(sets)+1) // free place in each set's run; in the end, where it ends
	for _, s := range forest.Nested {
		next[s] = next[forest.Parent[s]]
		next[forest.Parent[s]] += len(sets[s].Members)
	}
	order := make([]uint32, next[forest.Root])
	for v, s := range forest.Innermost {
		if s != forest.Root {
			order[next[s]] = uint32(v)
			next[s]++
		}
	}
	slices.SortStableFunc(forest.Nested, func(s, t int32) int { return next[s] - next[t] })
	written := 0
	for _, s := range forest.Nested {
		w.members(order[written:next[s]])
		written = next[s]
		w.set(sets[s])
	}
	for _, s := range forest.Crossing {
		w.members(sets[s].Members)
		w.set(sets[s])
	}
}
