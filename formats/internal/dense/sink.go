package dense

import (
	"bytes"
	"math"
	"slices"
	"strconv"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// Empty is the value of a cell that is no edge.
var Empty = math.NaN()

// noEdge is a row that only makes vertices of its ids. Where any weight counts, a
// constraint may be about a vertex that has no edge.
var noEdge = []float64{math.Inf(1)}

// batchTextBytes keeps a batch of long labels from growing large.
const batchTextBytes = 256 << 10

// A Row is the id of a row: its Text, or else its Number.
type Row struct {
	Number int64
	Text   []byte
}

// Labelled returns the row with this label.
func Labelled(label []byte) Row {
	if len(label) > 0 && label[0] <= '9' {
		var digits [20]byte
		if n, err := strconv.ParseInt(string(label), 10, 64); err == nil && bytes.Equal(strconv.AppendInt(digits[:0], n, 10), label) {
			return Row{Number: n}
		}
	}
	return Row{Text: label}
}

func newLabels(names []string) (labels stream.IDs) {
	for _, name := range names {
		if row := Labelled([]byte(name)); row.Text == nil {
			labels.Ints = append(labels.Ints, row.Number)
		}
		labels.Text = append(labels.Text, name...)
		labels.Ends = append(labels.Ends, uint32(len(labels.Text)))
	}
	if len(labels.Ints) == len(names) {
		return stream.IDs{Ints: labels.Ints}
	}
	return stream.IDs{Text: labels.Text, Ends: labels.Ends}
}

// A Sink turns one worker's cells into batches.
type Sink struct {
	Part       int64 // as in [stream.Batch]; flush before changing it
	Unreadable int64 // cells or rows that were left out since the last flush

	matrix *Matrix
	labels stream.IDs
	worker int
	visit  func(worker int, batch *stream.Batch) error

	rows, columns stream.IDs
	weights       []float64
	textRows      bool // some row had a label that is no integer
	batch         stream.Batch
	digits        []byte

	filled    []bool // the columns that had a cell; nil unless any weight counts
	firstRow  Row
	firstPart int64
}

// Add takes the cells of a row from the column first on. Each is finite, [Empty]
// or an infinite cost.
func (s *Sink) Add(row Row, first int, cells []float64) error {
	if s.matrix.Options.AnyWeight && s.filled == nil {
		s.filled, s.firstRow, s.firstPart = make([]bool, s.matrix.Width), Row{row.Number, bytes.Clone(row.Text)}, s.Part
	}
	found := false
	for from := 0; from < len(cells); from++ {
		to := from
		for to < len(cells) && !math.IsNaN(cells[to]) {
			to++
		}
		if to == from {
			continue
		}
		if err := s.addRun(row, first+from, cells[from:to]); err != nil {
			return err
		}
		if found = true; s.filled != nil {
			for i := range s.filled[first+from : first+to] {
				s.filled[first+from+i] = true
			}
		}
		from = to
	}
	if !found && s.filled != nil {
		return s.addRun(row, first, noEdge)
	}
	return nil
}

func (s *Sink) addRun(row Row, first int, weights []float64) error {
	if row.Text != nil && !s.textRows {
		if err := s.Flush(); err != nil {
			return err
		}
		s.textRows = true
	}
	if row.Text == nil && s.textRows {
		s.digits = strconv.AppendInt(s.digits[:0], row.Number, 10)
		row.Text = s.digits
	}
	for len(weights) > 0 {
		n := min(len(weights), table.BatchRows-len(s.weights), 1+batchTextBytes/(1+len(row.Text)))
		s.weights = append(s.weights, weights[:n]...)
		s.addRow(row, n)
		s.addColumns(first, n)
		first, weights = first+n, weights[n:]
		if len(s.weights) == table.BatchRows || len(s.rows.Text)+len(s.columns.Text) >= batchTextBytes {
			if err := s.Flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

// extend adds n values to a slice and returns them, for the caller to set.
func extend[T byte | uint32 | int64](values *[]T, n int) []T {
	old := len(*values)
	*values = slices.Grow(*values, n)[:old+n]
	return (*values)[old:]
}

func (s *Sink) addRow(row Row, n int) {
	if row.Text == nil {
		ints := extend(&s.rows.Ints, n)
		for i := range ints {
			ints[i] = row.Number
		}
		return
	}
	end, ends := uint32(len(s.rows.Text)), extend(&s.rows.Ends, n)
	for i := range ends {
		end += uint32(len(row.Text))
		ends[i] = end
	}
	text := extend(&s.rows.Text, n*len(row.Text))
	for done := copy(text, row.Text); done < len(text); {
		done += copy(text[done:], text[:done])
	}
}

func (s *Sink) addColumns(first, n int) {
	switch labels := &s.labels; {
	case len(labels.Ends) > 0:
		var start uint32
		if first > 0 {
			start = labels.Ends[first-1]
		}
		shift, ends := uint32(len(s.columns.Text))-start, extend(&s.columns.Ends, n)
		for i, end := range labels.Ends[first : first+n] {
			ends[i] = end + shift
		}
		s.columns.Text = append(s.columns.Text, labels.Text[start:labels.Ends[first+n-1]]...)
	case len(labels.Ints) > 0:
		s.columns.Ints = append(s.columns.Ints, labels.Ints[first:first+n]...)
	default:
		ints := extend(&s.columns.Ints, n)
		for i := range ints {
			ints[i] = int64(s.matrix.FirstColumn + first + i)
		}
	}
}

// Flush passes on the cells so far.
func (s *Sink) Flush() error {
	if len(s.weights) == 0 && s.Unreadable == 0 {
		return nil
	}
	s.batch = stream.Batch{Src: s.rows, Dst: s.columns, Weight: s.weights, Unreadable: s.Unreadable, Part: s.Part}
	if s.matrix.Transposed {
		s.batch.Src, s.batch.Dst = s.columns, s.rows
	}
	err := s.visit(s.worker, &s.batch)
	s.rows.Reset()
	s.columns.Reset()
	s.weights, s.Unreadable = s.weights[:0], 0
	return err
}

// Cell returns what [Sink.Add] takes for a number of any kind. The worst of all
// scores or costs is no edge, and the best is a fault.
func Cell(x float64, options *table.Options) (float64, error) {
	switch {
	case x-x == 0 || math.IsNaN(x):
		return x, nil
	case (x > 0) == options.InfiniteCosts:
		return Empty, nil
	}
	return Empty, options.CheckWeight(x)
}
