package graphfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
)

// A metis is what the first line of a METIS file declares. Each later line
// lists the neighbours of one vertex, so an edge is on two lines.
type metis struct {
	vertices, edges int64
	vertexValues    int64 // the size and weights that come before the neighbours
	weighted        bool
	multigraph      bool // edges counts the neighbours, not the pairs
}

// readMETIS reads "VERTICES EDGES [CODE [WEIGHTS]]". The digits of the code say
// whether there are vertex sizes, vertex weights and edge weights.
func readMETIS(c *cursor) (m metis, ok bool) {
	c.toContent()
	counts, ok := c.counts()
	if !ok || len(counts) < 2 {
		return m, false
	}
	counts = append(counts, 0, 0)
	code := counts[2]
	sizes, vertexWeights, edgeWeights := code/100, code/10%10, code%10
	m = metis{vertices: counts[0], edges: counts[1], vertexValues: sizes + vertexWeights*cmp.Or(counts[3], 1), weighted: edgeWeights == 1}
	// The 10th DIMACS Challenge gave code 100 another meaning: repeated edges and self-loops.
	if code == 100 {
		other := metis{vertices: m.vertices, edges: m.edges, multigraph: true}
		if other.merit(*c) > m.merit(*c) {
			m = other
		}
	}
	return m, max(sizes, vertexWeights, edgeWeights) <= 1
}

// merit is how well the lines after that of the cursor bear m out.
func (m *metis) merit(c cursor) int {
	switch lists := m.sample(&c); {
	case !lists.valid || !lists.symmetric:
		return 0
	case m.checkCount(lists.entries, lists.loops) != nil:
		return 1
	}
	return 2
}

// OpenMETIS reads a METIS graph file.
func OpenMETIS(in *lines.File, head lines.Head) (table.File, error) {
	c := cursor{data: head.Data}
	m, ok := readMETIS(&c)
	if !ok {
		return nil, in.Fault(head.From(c.pos).Line, "", errors.New("expected the numbers of vertices and edges, then perhaps a code such as 001"))
	}
	if m.vertexValues > 0 {
		in.Warnf("the sizes and weights of vertices are not used; --b-file gives vertex capacities")
	}
	c.nextLine()
	f := newFile(in, "METIS", m.weighted, head.From(c.pos))
	f.body.Count = countVertexLines
	f.readLine, f.checkCount = m.readLine, m.checkCount
	return f, nil
}

// startsComment reports whether a line is a comment. A blank line is a vertex.
func (c *cursor) startsComment() bool { return !c.atEnd() && !c.atContent() }

func countVertexLines(data []byte) (count int64) {
	if bytes.IndexByte(data, '%') < 0 && bytes.IndexByte(data, '#') < 0 {
		whole := lines.Whole(data)
		count, data = lines.Count(data[:whole]), data[whole:]
	}
	for c := (cursor{data: data}); c.pos < len(data); c.nextLine() {
		if !c.startsComment() {
			count++
		}
	}
	return count
}

func (m *metis) readLine(p *parser) error {
	if p.startsComment() {
		return nil
	}
	p.record++
	if p.record > m.vertices && !p.atEnd() {
		return p.fault(table.None, fmt.Errorf("the file declares %d vertices but has a line for one more; a blank line counts as a vertex", m.vertices))
	}
	if err := m.skipVertexValues(&p.cursor); err != nil {
		return p.fault(table.None, err)
	}
	for !p.atEnd() {
		if p.plain {
			if p.addPlainNeighbours(span{1, m.vertices}); p.atEnd() {
				break
			}
		}
		e, column, err := m.readNeighbour(&p.cursor, p.record)
		if err == nil {
			err = p.add(e)
		} else {
			err = p.reject(column, err)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (m *metis) skipVertexValues(c *cursor) error {
	if c.atEnd() {
		return nil
	}
	for range m.vertexValues {
		if _, err := c.weight(); err != nil {
			return fmt.Errorf("the size or weight of the vertex: %w", err)
		}
	}
	return nil
}

// readNeighbour moves past one neighbour and its weight, even if they are bad.
func (m *metis) readNeighbour(c *cursor, vertex int64) (e entry, column int, err error) {
	neighbour, errVertex := c.vertex(span{1, m.vertices})
	e = entry{vertex, neighbour, 1}
	if m.weighted {
		e.weight, err = c.weight()
	}
	if errVertex != nil {
		return e, dstColumn, errVertex
	}
	return e, weightColumn, err
}

// checkCount allows a self-loop to be listed once or twice.
func (m *metis) checkCount(entries, loops int64) error {
	if m.multigraph && entries == m.edges {
		return nil
	}
	if entries != 2*m.edges && entries+loops != 2*m.edges {
		return errCount(2*m.edges, entries, "neighbours (two for each edge)")
	}
	return nil
}

// JudgeMETIS says whether the head is a METIS graph, and returns Detect if it
// is both that and an edge list. The format has no mark, but in nothing else
// does line u name v just when line v names u.
func JudgeMETIS(in *lines.File, head lines.Head) table.Choice {
	if in.HasExtension(".metis") {
		return table.Yes
	}
	c := cursor{data: head.Data}
	m, ok := readMETIS(&c)
	if !ok {
		return table.No
	}
	lists := m.sample(&c)
	counted := head.Complete && m.checkCount(lists.entries, lists.loops) == nil
	mirrored := lists.valid && lists.symmetric && lists.entries > 0
	switch {
	case in.HasExtension(".graph") && (lists.ragged || mirrored && lists.mutual || lists.valid && lists.symmetric && counted):
		return table.Yes
	case !mirrored, !lists.mutual && (head.Complete || !lists.ragged):
		return table.No
	case lists.ragged || !head.Complete:
		return table.Yes
	case counted:
		return table.Detect
	}
	return table.No
}

// sampleLines is how many lines of neighbours detection looks at.
const sampleLines = 1000

// A sample is what the first lines of neighbours look like.
type sample struct {
	entries, loops int64
	valid          bool // all values are allowed
	ragged         bool // many lines differ in length from the first line of the file
	symmetric      bool // of two vertices with lines, both or neither name the other
	mutual         bool // and some do
}

func (m *metis) sample(c *cursor) sample {
	width := countWords(c.data[lines.Whole(c.data[:c.pos]):c.pos])
	s := sample{valid: true, symmetric: true}
	named := map[[2]int64]bool{}
	var vertex, uneven int64
	for c.nextLine(); c.pos < len(c.data) && vertex < sampleLines; c.nextLine() {
		if c.startsComment() {
			continue
		}
		vertex++
		if words := countWords(c.data[c.pos:lines.End(c.data, c.pos)]); words != width && words > 0 {
			uneven++
		}
		s.valid = s.valid && (vertex <= m.vertices || c.atEnd()) && m.skipVertexValues(c) == nil
		for s.valid && !c.atEnd() {
			e, _, err := m.readNeighbour(c, vertex)
			s.valid = err == nil
			if s.entries++; e.dst == vertex {
				s.loops++
			} else if e.dst <= sampleLines {
				named[[2]int64{e.src, e.dst}] = true
			}
		}
	}
	s.ragged = 10*uneven > vertex
	for pair := range named {
		answered := named[[2]int64{pair[1], pair[0]}]
		s.mutual = s.mutual || answered
		s.symmetric = s.symmetric && (answered || pair[1] > vertex)
	}
	return s
}

func countWords(line []byte) (count int) {
	for c := (cursor{data: line}); len(c.word()) > 0; {
		count++
	}
	return count
}
