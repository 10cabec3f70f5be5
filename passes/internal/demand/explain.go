package demand

import (
	"fmt"
	"math"
	"strings"

	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// mostNamed vertices fill a few lines of a terminal.
const mostNamed = 25

var sideNames = [...]string{stream.Src: "src ", stream.Dst: "dst "}

func sideName(vertices *stream.Vertices, v uint32) string {
	if !vertices.TwoSided() {
		return ""
	}
	return sideNames[vertices.Side(v)]
}

// id quotes only an id that could be misread in a list.
func id(vertices *stream.Vertices, v uint32) string {
	text := vertices.ID(v)
	if quoted := fmt.Sprintf("%q", text); quoted[1:len(quoted)-1] != text || text == "" || strings.ContainsAny(text, ",()") {
		return quoted
	}
	return text
}

func vertexName(vertices *stream.Vertices, v uint32) string {
	return sideName(vertices, v) + "vertex " + id(vertices, v)
}

func pairName(vertices *stream.Vertices, pair state.Pair) string {
	return "(" + id(vertices, pair.U) + ", " + id(vertices, pair.V) + ")"
}

func counted(count uint64, one, many string) string {
	if count == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", count, many)
}

// A group is some vertices that cannot all have their minimum loads.
type group struct {
	members []uint32
	need    uint64
}

func (g group) needs(vertices *stream.Vertices) string {
	edges := counted(g.need, "edge", "edges")
	if len(g.members) == 1 {
		return vertexName(vertices, g.members[0]) + " needs " + edges
	}
	var ids []string
	for _, v := range g.members[:min(len(g.members), mostNamed)] {
		ids = append(ids, id(vertices, v))
	}
	if len(g.members) > mostNamed {
		ids = append(ids, "...")
	}
	return fmt.Sprintf("%d %svertices (%s) need %s", len(g.members), sideName(vertices, g.members[0]), strings.Join(ids, ", "), edges)
}

// Explain says who is short and by how much, given the proof of it on g. Its prices must
// be at least -1, and whole if there are two sides.
func Explain(vertices *stream.Vertices, g *subgraph.Graph, proof *state.Certificate) string {
	var groups [2]group
	for v, price := range proof.VertexPrice {
		if least := g.Demands.Min[v]; price < 0 && least > 0 {
			short := &groups[g.Demands.Side(v)]
			short.members, short.need = append(short.members, uint32(v)), short.need+uint64(least)
		}
	}
	if !vertices.TwoSided() {
		reason := fmt.Sprintf("%s, but can have at most %d", groups[0].needs(vertices), groups[0].need-uint64(math.Round(-proof.Bound)))
		if len(proof.OddSets) > 0 {
			reason += ", since a group whose loads add up to an odd number cannot pair up within itself"
		}
		return reason
	}
	var reasons []string
	for side, short := range groups {
		if neighbours, supply := supplyOf(g, proof, side); supply < short.need {
			their := map[bool]string{true: "its", false: "their"}[len(short.members) == 1]
			reasons = append(reasons, fmt.Sprintf("%s, but %s %s can give %d", short.needs(vertices), their, counted(neighbours, "neighbour", "neighbours"), supply))
		}
	}
	return strings.Join(reasons, "; and ")
}

// supplyOf counts those who can give to the vertices of a side that are short, and what they can give.
func supplyOf(g *subgraph.Graph, proof *state.Certificate, side int) (neighbours, supply uint64) {
	gives := make([]bool, len(g.B))
	for v, price := range proof.VertexPrice {
		if gives[v] = price > 0 && g.Demands.Side(v) != side && g.B[v] > 0; gives[v] {
			neighbours, supply = neighbours+1, supply+uint64(g.B[v])
		}
	}
	for _, priced := range proof.EdgePrices {
		ends := [2]uint32{priced.U, priced.V}
		if e, _ := g.Find(priced.Pair); proof.VertexPrice[ends[side]] < 0 {
			if supply += uint64(g.Units(e)); !gives[ends[1-side]] {
				neighbours, gives[ends[1-side]] = neighbours+1, true
			}
		}
	}
	return neighbours, supply
}
