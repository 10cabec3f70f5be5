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
	for v, price := range r.result.VertexPrice {
		if math.IsNaN(price) {
			r.result.VertexPrice[v] = 0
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
	result   *state.Certificate

	members      []uint32 // of all member lines whose id is known
	before       []int    // for each member line, how many members preceded it
	after        []int    // for each vertex, where its last place in members ends
	distinctFrom int      // members has no repeats from here on
	runs         []run    // one for each set
	inSet        bool     // a boundary line may come next
}

// A run is the part of members that makes a set.
type run struct{ lo, hi int }

func newReader(in io.Reader, vertices *stream.Vertices) *reader {
	const longestLine = 1 << 18
	lines := bufio.NewScanner(in)
	lines.Buffer(make([]byte, longestLine), longestLine)
	prices := slices.Repeat([]float64{math.NaN()}, vertices.Len())
	return &reader{lines: lines, vertices: vertices, result: &state.Certificate{VertexPrice: prices}}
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
		case i == 0 && value != version:
			return fmt.Errorf("certificate version %.20q is not supported; this program reads version %s", value, version)
		case keyword != want:
			return fmt.Errorf("line %d: expected %q", r.number, want)
		}
		values[i] = value
	}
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
			err = fmt.Errorf("unknown keyword %.40q", keyword)
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", r.number, err)
		}
		r.inSet = keyword == "set" || keyword == "boundary"
	}
}

func (r *reader) end() error {
	if r.lines.Scan() {
		return fmt.Errorf("line %d: text after the end line", r.number+1)
	}
	for s, run := range r.runs {
		r.result.OddSets[s].Members = r.members[run.lo:run.hi:run.hi]
	}
	r.result.OddSets = slices.DeleteFunc(r.result.OddSets, func(set state.OddSet) bool { return len(set.Members) == 0 })
	return r.lines.Err()
}

// cutPrice takes the last field off a line.
func cutPrice(fields string) (rest string, price float64, err error) {
	space := strings.LastIndexByte(fields, ' ')
	price, err = strconv.ParseFloat(fields[space+1:], 64)
	if space < 0 || err != nil || !(price >= 0 && price <= math.MaxFloat64) {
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
	id, price, err := cutPrice(fields)
	if err != nil {
		return err
	}
	v, known, err := r.lookUp(id)
	if !known {
		return err
	}
	if !math.IsNaN(r.result.VertexPrice[v]) {
		return fmt.Errorf("vertex %.80q has a price already", id)
	}
	r.result.VertexPrice[v] = price
	return nil
}

func (r *reader) edge(fields string) error {
	ids, price, err := cutPrice(fields)
	if err != nil {
		return err
	}
	pair, known, err := r.lookUpPair(ids)
	if known {
		r.result.EdgePrices = append(r.result.EdgePrices, state.EdgePrice{Pair: pair, Price: price})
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
	size, price, err := cutPrice(fields)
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
	r.result.OddSets = append(r.result.OddSets, state.OddSet{Price: price})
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
	r.result.OddSets[s].Boundary = append(r.result.OddSets[s].Boundary, pair)
	return nil
}
