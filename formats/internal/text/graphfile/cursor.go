package graphfile

import (
	"errors"
	"fmt"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
)

// A cursor reads the words of a line. It never moves past the line break.
type cursor struct {
	data []byte
	pos  int
}

var errLineEnds = errors.New("the line ends too early")

// atEnd moves to the next word and reports whether there is none.
func (c *cursor) atEnd() bool {
	c.pos = lines.SkipBlanks(c.data, c.pos)
	return c.pos == len(c.data) || lines.IsBreak(c.data[c.pos])
}

// atContent moves to the next word and reports whether there is one that does not start a comment.
func (c *cursor) atContent() bool { return !c.atEnd() && !lines.IsCommentMark(c.data[c.pos]) }

var endsWord = [256]bool{' ': true, '\t': true, '\n': true, '\r': true}

func (c *cursor) endsWord(i int) bool { return i == len(c.data) || endsWord[c.data[i]] }

// word returns the next word, which is empty at the end of the line.
func (c *cursor) word() []byte {
	start := lines.SkipBlanks(c.data, c.pos)
	for c.pos = start; !c.endsWord(c.pos); {
		c.pos++
	}
	return c.data[start:c.pos]
}

// counts reads the rest of the line as at most four numbers that are not negative.
func (c *cursor) counts() (counts []int64, ok bool) {
	for !c.atEnd() {
		count, err := c.vertex(span{0, 1 << 61})
		if err != nil || len(counts) == 4 {
			return nil, false
		}
		counts = append(counts, count)
	}
	return counts, true
}

func (c *cursor) vertex(allowed span) (int64, error) {
	n, end, ok := number.Int(c.data, lines.SkipBlanks(c.data, c.pos))
	if ok && c.endsWord(end) && allowed.has(n) {
		c.pos = end
		return n, nil
	}
	// Here a vertex is a number, not an id, so 007 and 7.0 are vertex 7.
	word := c.word()
	if len(word) == 0 {
		return 0, errLineEnds
	}
	if x, ok := number.Plain.Parse(word); ok && x < 1<<53 && x == float64(int64(x)) && allowed.has(int64(x)) {
		return int64(x), nil
	}
	return 0, fmt.Errorf("%s is not a vertex number from %d to %d", table.Quote(string(word)), allowed.first, allowed.last)
}

// weight reads a number, which may be infinite.
func (c *cursor) weight() (float64, error) {
	weight, end, ok := number.Float(c.data, lines.SkipBlanks(c.data, c.pos), '.')
	if ok && c.endsWord(end) {
		c.pos = end
		return weight, nil
	}
	word := c.word()
	if infinite, ok := number.Infinity(word); ok {
		return infinite, nil
	}
	if len(word) > 0 {
		return 0, lines.NotNumber(word)
	}
	return 0, errLineEnds
}

// toContent moves to the next line, from this one on, that is not blank or a
// comment, and reports whether there is one.
func (c *cursor) toContent() bool {
	for c.pos < len(c.data) && !c.atContent() {
		c.nextLine()
	}
	return c.pos < len(c.data)
}

func (c *cursor) nextLine() { c.pos = lines.Next(c.data, c.pos) }
