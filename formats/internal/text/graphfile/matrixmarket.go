package graphfile

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
)

// banner allows the single % that some archives write.
var banner = regexp.MustCompile(`^\s*%%? ?(?i:MatrixMarket)((?:[ \t]+[\w-]+){0,4})`)

// IsMatrixMarket reports whether a file starts with the banner.
func IsMatrixMarket(head lines.Head) bool { return banner.Match(head.Data) }

// A matrix is what the first lines of a Matrix Market file declare.
type matrix struct {
	field, symmetry string
	isArray         bool
	spans           [2]span
	entries         int64
	absolute        bool // the mirror entry has the opposite sign, and the heavier of a pair counts
}

// OpenMatrixMarket reads a Matrix Market file.
func OpenMatrixMarket(in *lines.File, head lines.Head) (table.File, error) {
	match := banner.FindSubmatch(head.Data)
	if match == nil {
		return nil, in.Errorf("a Matrix Market file starts with %%%%MatrixMarket; if this is a plain list of edges, say --format text")
	}
	var m matrix
	if err := m.readBanner(strings.Fields(strings.ToLower(string(match[1])))); err != nil {
		return nil, in.Fault(1, "", err)
	}
	c := cursor{data: head.Data}
	c.toContent()
	if err := m.readSize(&c); err != nil {
		return nil, in.Fault(head.From(c.pos).Line, "", err)
	}
	c.nextLine()
	if m.isArray {
		return m.openArray(in, head.From(c.pos))
	}
	f := newFile(in, fmt.Sprintf("Matrix Market (%s, %s)", m.field, m.symmetry), m.field != "pattern", head.From(c.pos))
	f.schema.TwoSided = m.spans[0] != m.spans[1]
	f.square = m.symmetry == "general" && !f.schema.TwoSided && in.Options.TwoSided == table.Detect
	// In one population the mirror image is the same pair, and matters only if it can be the better.
	if in.Options.TwoSided == table.Yes || in.Options.InfiniteCosts && m.mirror() < 0 {
		f.mirror = m.mirror()
	}
	m.absolute = m.mirror() < 0 && f.mirror == 0
	f.readLine, f.shape = m.readLine, &entryShape{spans: m.spans, absolute: m.absolute}
	f.checkCount = func(entries, _ int64) error {
		if entries != m.entries {
			return errCount(m.entries, entries, "entries")
		}
		return nil
	}
	return f, nil
}

func (m *matrix) readBanner(words []string) error {
	if len(words) != 4 {
		return errors.New(`expected a line such as "%%MatrixMarket matrix coordinate real general"`)
	}
	for i, allowed := range [][]string{
		{"matrix"}, {"coordinate", "array"}, {"pattern", "integer", "unsigned-integer", "real", "double"}, {"general", "symmetric", "skew-symmetric"},
	} {
		if !slices.Contains(allowed, words[i]) {
			return fmt.Errorf("a Matrix Market file of the kind %s cannot be read, only: %s", table.Quote(words[i]), strings.Join(allowed, ", "))
		}
	}
	m.isArray, m.field, m.symmetry = words[1] == "array", words[2], words[3]
	return nil
}

// mirror is what an entry is multiplied by across the diagonal, or 0 if it stands alone.
func (m *matrix) mirror() float64 {
	return map[string]float64{"symmetric": 1, "skew-symmetric": -1}[m.symmetry]
}

func (m *matrix) readSize(c *cursor) error {
	size, ok := c.counts()
	if m.isArray {
		size = append(size, 0)
	}
	if !ok || len(size) != 3 {
		return errors.New("expected the numbers of rows, columns and entries")
	}
	if m.symmetry != "general" && size[0] != size[1] {
		return fmt.Errorf("a %s matrix must be square, not %d by %d", m.symmetry, size[0], size[1])
	}
	m.spans, m.entries = [2]span{{1, size[0]}, {1, size[1]}}, size[2]
	return nil
}

func (m *matrix) readLine(p *parser) error {
	if !p.atContent() {
		return nil
	}
	e, column, err := p.readEntry(&m.spans)
	if err != nil {
		return p.reject(column, err)
	}
	if m.absolute {
		e.weight = math.Abs(e.weight)
	}
	return p.add(e)
}
