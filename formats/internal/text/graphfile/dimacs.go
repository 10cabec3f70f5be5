package graphfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
)

// A dimacs is what the first lines of a DIMACS file show.
type dimacs struct {
	problem string // empty without a p line
	spans   [2]span
	edges   int64
	start   int  // of the body
	letter  byte // of the first edge line; 0 if the head has none
	values  int  // on that line
}

// readDIMACS reads the head up to its first edge line. On an error, c is on the bad line.
func readDIMACS(c *cursor) (d dimacs, err error) {
	d.spans = [2]span{{0, math.MaxInt64}, {0, math.MaxInt64}}
	for ; c.toContent(); c.nextLine() {
		switch word := c.word(); {
		case word[0] == 'c', string(word) == "n":
		case string(word) == "p" && d.problem == "":
			d.problem = string(c.word())
			size, ok := c.counts()
			if !ok || len(size) != 2 {
				return d, errors.New(`expected a problem line such as "p edge VERTICES EDGES"`)
			}
			// Vertices start at 1, but generators that start at 0 are common.
			d.spans, d.edges = [2]span{{0, size[0]}, {0, size[0]}}, size[1]
			d.start = lines.Next(c.data, c.pos)
		case string(word) == "a", string(word) == "e":
			for d.letter = word[0]; len(c.word()) > 0; {
				d.values++
			}
			return d, nil
		default:
			return d, errDIMACSLine(word)
		}
	}
	return d, nil
}

func errDIMACSLine(word []byte) error {
	return fmt.Errorf("expected a line that starts with a, e, c or n, not %s", table.Quote(string(word)))
}

// LooksLikeDIMACS wants a p line. Without one, a, c and e could be ids, so all
// edge lines must agree and no comment may have the shape of a row.
func LooksLikeDIMACS(in *lines.File, head lines.Head) bool {
	c := cursor{data: head.Data}
	d, err := readDIMACS(&c)
	switch {
	case err != nil:
		return false
	case slices.Contains([]string{"sp", "edge", "col", "max", "min", "asn"}, d.problem), d.problem != "" && d.letter != 0:
		return true
	case d.letter != 0 && in.HasExtension(".gr", ".dimacs", ".col", ".clq"):
		return true
	case d.values != 2 && d.values != 3:
		return false
	}
	for c.pos = 0; c.toContent(); c.nextLine() {
		word := c.word()
		_, errSrc := c.vertex(d.spans[0])
		_, errDst := c.vertex(d.spans[1])
		isEdge := string(word) == string(d.letter) && errSrc == nil && errDst == nil
		isComment := string(word) == "c" && errSrc != nil
		if !isEdge && !isComment {
			return false
		}
	}
	if d.values == 2 {
		in.Warnf("read as DIMACS without a p line; if %q is a vertex, say --format text", d.letter)
	}
	return true
}

// OpenDIMACS reads the a and e lines of a DIMACS file.
func OpenDIMACS(in *lines.File, head lines.Head) (table.File, error) {
	c := cursor{data: head.Data}
	d, err := readDIMACS(&c)
	if err == nil && d.values > 3 {
		err = fmt.Errorf("an edge line has two vertices and perhaps a weight, not %d values", d.values)
	}
	if err != nil {
		return nil, in.Fault(head.From(c.pos).Line, "", err)
	}
	weighted := d.values == 3 || d.letter == 0 && d.problem != "edge" && d.problem != "col"
	f := newFile(in, "DIMACS", weighted, head.From(d.start))
	f.readLine, f.shape = d.readLine, &entryShape{letter: cmp.Or(d.letter, 'a'), spans: d.spans}
	f.checkCount = func(entries, _ int64) error {
		switch {
		case d.problem == "" || entries == d.edges:
		// The colouring benchmarks disagree on whether an edge counts once or twice.
		case d.letter == 'e' && (entries == 2*d.edges || 2*entries == d.edges):
			in.Warnf("%v; an edge may have been counted in both directions", errCount(d.edges, entries, "edges"))
		default:
			return errCount(d.edges, entries, "edges")
		}
		return nil
	}
	return f, nil
}

func (d *dimacs) readLine(p *parser) error {
	if !p.atContent() {
		return nil
	}
	switch word := p.word(); {
	case string(word) == "a", string(word) == "e":
		e, column, err := p.readEntry(&d.spans)
		if err != nil {
			return p.reject(column, err)
		}
		return p.add(e)
	case word[0] == 'c', string(word) == "n":
		return nil
	default:
		return p.reject(table.None, errDIMACSLine(word))
	}
}
