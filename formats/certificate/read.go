package certificate

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// Read reads a certificate of source. It checks the file's form and leaves the
// mathematics to the verifier.
func Read(in io.Reader, source stream.Source) (*state.Certificate, error) {
	r := newReader(in, source.Vertices())
	if err := r.header(); err != nil {
		return nil, err
	}
	if r.result.Fingerprint != source.Census().Fingerprint {
		return nil, errors.New("the certificate belongs to another graph")
	}
	if err := r.body(); err != nil {
		return nil, err
	}
	for c := r.result; c != nil; c = c.Most {
		for v, price := range c.VertexPrice {
			if math.IsNaN(price) {
				c.VertexPrice[v] = 0
			}
		}
	}
	return r.result, nil
}

// ReadSimilar reads the certificate of another graph, as a warm start. It leaves
// out the ids that are not in vertices, with their edges, and gives the price
// NaN to the vertices that are new.
func ReadSimilar(in io.Reader, vertices *stream.Vertices) (*state.Certificate, error) {
	r := newReader(in, vertices)
	r.lenient = true
	if err := r.header(); err != nil {
		return nil, err
	}
	if err := r.body(); err != nil {
		return nil, err
	}
	return r.result, nil
}

type reader struct {
	lines    *bufio.Scanner
	number   int // of the current line
	vertices *stream.Vertices
	lenient  bool
	version2 bool
	result   *state.Certificate
	section
}

// A section is the lines of one certificate: the result, or its Most.
type section struct {
	current   *state.Certificate
	slackSeen [2]bool

	members      []uint32 // of all member lines whose id is known
	before       []int    // for each member line, how many members preceded it
	after        []int    // for each vertex, where its last place in members ends
	distinctFrom int      // members has no repeats from here on
	runs         []run    // one for each set
	inSet        bool     // a boundary or minimum line may come next
}

// A run is the part of members that makes a set.
type run struct{ lo, hi int }

func newReader(in io.Reader, vertices *stream.Vertices) *reader {
	const longestLine = 1 << 18
	lines := bufio.NewScanner(in)
	lines.Buffer(make([]byte, longestLine), longestLine)
	r := &reader{lines: lines, vertices: vertices}
	r.result = r.beginSection()
	return r
}

func (r *reader) beginSection() *state.Certificate {
	r.section = section{current: &state.Certificate{VertexPrice: slices.Repeat([]float64{math.NaN()}, r.vertices.Len())}}
	return r.current
}

func (r *reader) endSection() {
	for s, run := range r.runs {
		r.current.OddSets[s].Members = r.members[run.lo:run.hi:run.hi]
	}
	r.current.OddSets = slices.DeleteFunc(r.current.OddSets, func(set state.OddSet) bool { return len(set.Members) == 0 })
}

// next splits the next line into its keyword and the rest.
func (r *reader) next() (keyword, rest string, err error) {
	r.number++
	if !r.lines.Scan() {
		if err := r.lines.Err(); err != nil {
			return "", "", fmt.Errorf("line %d: %w", r.number, err)
		}
		return "", "", errors.New("the certificate is cut short: it has no end line")
	}
	keyword, rest, _ = strings.Cut(r.lines.Text(), " ")
	return keyword, rest, nil
}

func (r *reader) header() error {
	var values [4]string
	for i, want := range [...]string{magic, "sides", "fingerprint", "bound"} {
		keyword, value, err := r.next()
		switch {
		case i == 0 && keyword != magic && (r.lines.Err() == nil || errors.Is(err, bufio.ErrTooLong)):
			return errors.New("not a bmstream certificate")
		case err != nil:
			return err
		case i == 0 && value != "1" && value != "2":
			return fmt.Errorf("certificate version %.20q is not supported; this program reads versions 1 and 2", value)
		case keyword != want:
			return fmt.Errorf("line %d: expected %q", r.number, want)
		}
		values[i] = value
	}
	r.version2 = values[0] == "2"
	if values[1] != sides(r.vertices) {
		return fmt.Errorf("the certificate says \"sides %.20s\" but the graph has %s; check --bipartite", values[1], sides(r.vertices))
	}
	var err error
	if r.result.Fingerprint, err = strconv.ParseUint(values[2], 16, 64); err != nil {
		return fmt.Errorf("line 3: %.40q is not a fingerprint", values[2])
	}
	if r.result.Bound, err = strconv.ParseFloat(values[3], 64); err != nil {
		return fmt.Errorf("line 4: %.40q is not a number", values[3])
	}
	return nil
}

func (r *reader) body() error {
	for {
		keyword, rest, err := r.next()
		if err != nil {
			return err
		}
		switch keyword {
		case "vertex":
			err = r.vertex(rest)
		case "edge":
			err = r.edge(rest)
		case "member":
			err = r.member(rest)
		case "set":
			err = r.set(rest)
		case "boundary":
			err = r.boundary(rest)
		case "end":
			return r.end()
		default:
			err = r.addedLine(keyword, rest)
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", r.number, err)
		}
		r.inSet = keyword == "set" || keyword == "boundary" || keyword == "minimum"
	}
}

// addedLine reads the lines that version 1 does not have.
func (r *reader) addedLine(keyword, rest string) (err error) {
	switch {
	case !r.version2:
	case keyword == "slack":
		return r.slack(rest)
	case keyword == "minimum":
		return r.minimum(rest)
	case keyword == "infeasible" && rest == "":
		r.current.Infeasible = true
		return nil
	case keyword == "most" && r.result.Most != nil:
		return errors.New("there is a most line already")
	case keyword == "most":
		r.endSection()
		r.result.Most = r.beginSection()
		r.current.Fingerprint = r.result.Fingerprint
		if r.current.Bound, err = strconv.ParseFloat(rest, 64); err != nil {
			return fmt.Errorf("%.40q is not a number", rest)
		}
		return nil
	}
	return fmt.Errorf("unknown keyword %.40q", keyword)
}

func (r *reader) end() error {
	if r.lines.Scan() {
		return fmt.Errorf("line %d: text after the end line", r.number+1)
	}
	r.endSection()
	return r.lines.Err()
}

// cutPrice takes the last field off a line.
func cutPrice(fields string, signed bool) (rest string, price float64, err error) {
	space := strings.LastIndexByte(fields, ' ')
	price, err = strconv.ParseFloat(fields[space+1:], 64)
	finite := space >= 0 && err == nil && math.Abs(price) <= math.MaxFloat64
	if signed && !finite {
		return "", 0, errors.New("expected a finite price at the end")
	}
	if !signed && (!finite || price < 0) {
		return "", 0, errors.New("expected a finite price of at least 0 at the end")
	}
	return fields[:space], price, nil
}

// lookUp finds the vertex that a field names. An unknown id is an error unless
// the reader is lenient.
func (r *reader) lookUp(field string) (v uint32, known bool, err error) {
	side, id, ok := stream.Src, field, true
	if r.vertices.TwoSided() {
		if id, ok = strings.CutPrefix(field, sidePrefix[side]); !ok {
			side = stream.Dst
			id, ok = strings.CutPrefix(field, sidePrefix[side])
		}
	}
	if id, err = url.PathUnescape(id); err != nil || !ok || strings.Contains(field, " ") {
		return 0, false, fmt.Errorf("%.80q is not a well-formed id", field)
	}
	if v, known = r.vertices.Lookup(side, id); !known && !r.lenient {
		return 0, false, fmt.Errorf("vertex %.80q is not in the graph", id)
	}
	return v, known, nil
}

func (r *reader) lookUpPair(fields string) (pair state.Pair, known bool, err error) {
	first, second, ok := strings.Cut(fields, " ")
	if !ok || first == second {
		return pair, false, errors.New("expected two different ids")
	}
	u, knownU, err := r.lookUp(first)
	if err != nil {
		return pair, false, err
	}
	v, knownV, err := r.lookUp(second)
	return state.Pair{U: min(u, v), V: max(u, v)}, knownU && knownV, err
}

func (r *reader) vertex(fields string) error {
	id, price, err := cutPrice(fields, r.version2)
	if err != nil {
		return err
	}
	v, known, err := r.lookUp(id)
	if !known {
		return err
	}
	if !math.IsNaN(r.current.VertexPrice[v]) {
		return fmt.Errorf("vertex %.80q has a price already", id)
	}
	r.current.VertexPrice[v] = price
	return nil
}

func (r *reader) edge(fields string) error {
	ids, price, err := cutPrice(fields, false)
	if err != nil {
		return err
	}
	pair, known, err := r.lookUpPair(ids)
	if known {
		r.current.EdgePrices = append(r.current.EdgePrices, state.EdgePrice{Pair: pair, Price: price})
	}
	return err
}

func (r *reader) member(id string) error {
	if r.after == nil {
		r.after = make([]int, r.vertices.Len())
	}
	r.before = append(r.before, len(r.members))
	v, known, err := r.lookUp(id)
	if known {
		r.members = append(r.members, v)
		r.distinctFrom, r.after[v] = max(r.distinctFrom, r.after[v]), len(r.members)
	}
	return err
}

func (r *reader) set(fields string) error {
	size, price, err := cutPrice(fields, false)
	if err != nil {
		return err
	}
	count, err := strconv.Atoi(size)
	if err != nil || count < 1 || count > len(r.before) {
		return fmt.Errorf("a set cannot have %.20q members after %d member lines", size, len(r.before))
	}
	lo := r.before[len(r.before)-count]
	if lo < r.distinctFrom {
		return errors.New("the set lists a vertex twice")
	}
	r.runs = append(r.runs, run{lo, len(r.members)})
	r.current.OddSets = append(r.current.OddSets, state.OddSet{Price: price})
	return nil
}

func (r *reader) boundary(fields string) error {
	if !r.inSet {
		return errors.New("a boundary edge must follow its set")
	}
	pair, known, err := r.lookUpPair(fields)
	if !known {
		return err
	}
	s := len(r.runs) - 1
	if lo := r.runs[s].lo; (r.after[pair.U] > lo) == (r.after[pair.V] > lo) {
		return errors.New("a boundary edge must have exactly one end in its set")
	}
	r.current.OddSets[s].Boundary = append(r.current.OddSets[s].Boundary, pair)
	return nil
}

func (r *reader) minimum(id string) error {
	if !r.inSet {
		return errors.New("a minimum line must follow its set")
	}
	v, known, err := r.lookUp(id)
	if !known {
		return err
	}
	s := len(r.runs) - 1
	if r.after[v] <= r.runs[s].lo {
		return errors.New("a minimum line must name a member of its set")
	}
	r.current.OddSets[s].AtMinimum = append(r.current.OddSets[s].AtMinimum, v)
	return nil
}

func (r *reader) slack(fields string) error {
	name, price, err := cutPrice(fields, true)
	side := slices.Index(sideNames[:], name)
	switch {
	case err != nil:
		return err
	case side < 0:
		return fmt.Errorf("%.20q is not a side", name)
	case r.slackSeen[side]:
		return fmt.Errorf("the %s side has a slack price already", name)
	}
	r.current.SlackPrice[side], r.slackSeen[side] = price, true
	return nil
}
