package delimited

import (
	"bytes"
	"math"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/dense"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
)

// openMatrix reads the sample as a matrix of scores. Unless the user says that it
// is one, it returns nil where that is not plain.
func openMatrix(in *lines.File, head lines.Head, s *sample) (*dense.Matrix, error) {
	l, inDoubt := s.findMatrixLayout(head.Data, in.Options.Header)
	f := &file{File: in, delimiter: s.delimiter, body: head.From(l.start)}
	m := &matrix{file: f}
	if err := m.describe(l, s.width); err != nil && in.Options.Shape == table.Matrix {
		return nil, err
	} else if err != nil {
		return nil, nil // As an edge list it has the same fault, or the line is not its header.
	}
	if in.Options.Shape != table.Matrix {
		if is := choose.IsMatrix(f.schema.Fields, f.schema.Sample); is != table.Yes {
			if is == table.Detect {
				in.Warnf("%s", choose.MatrixDoubt)
			}
			return nil, nil
		}
	}
	found, parts, err := dense.Describe(in.Name(), f.schema, in.Options, func(column int) (texts []string) {
		for _, text := range values(l.rows, column) {
			texts = append(texts, string(text))
		}
		return texts
	})
	if err != nil {
		return nil, err
	}
	warnOfLayout(in, head, layout{titles: l.titles}, s.width)
	if inDoubt {
		in.Warnf("line %d is read as scores; if it labels the columns, say --header yes, and if not, --header no", f.body.Line)
	}
	m.Layout, m.labelled, found.Read = parts, parts.Labels != table.None, m.read
	if m.labelled {
		f.body.Whole, f.markedIDs = f.delimiter.wholeRecords, share(values(l.rows, 0), isMarked) > 0.5
	} else {
		f.body.Count = f.delimiter.countRows
	}
	var cells [][]byte
	for _, r := range l.rows {
		for _, column := range m.Cells {
			if column >= len(r.fields) {
				break
			}
			cells = append(cells, r.fields[column].text)
		}
	}
	m.style = f.styleOf(cells)
	return found, nil
}

// describe fills in the schema, as if each column were one of a table.
func (m *matrix) describe(l layout, width int) error {
	m.schema.Format = m.delimiter.format(l.header != nil)
	if l.header != nil {
		width = filled(l.header)
		m.keepHeader(l.header)
	} else if !slices.ContainsFunc(l.rows, func(r record) bool { return filled(r.fields) >= width }) && len(l.rows) > 2 {
		width-- // Each row ends with the delimiter.
	}
	width = max(width, 1)
	m.schema.Fields, m.columns = make([]table.Field, width), make([]column, width)
	for i := range width {
		m.schema.Fields[i].Type = table.String
		if i < table.SampleColumns {
			finite := slices.DeleteFunc(values(l.rows, i), func(text []byte) bool {
				_, infinite := number.Infinity(text)
				return infinite || string(text) == "-" // which is refused later, as a cell
			})
			m.schema.Sample = append(m.schema.Sample, table.NewSample(len(l.rows), finite, number.Any))
		}
	}
	return m.name(l.header)
}

// findMatrixLayout also reports whether the first row, which it reads as scores, may be labels.
func (s *sample) findMatrixLayout(head []byte, header table.Choice) (l layout, inDoubt bool) {
	first := slices.IndexFunc(s.records, func(r record) bool {
		isTitle := isPlainTitle(r.fields) && (len(r.fields) != s.width || !r.fields[0].startsWithMark())
		return len(r.fields) >= s.width-1 && !isTitle
	})
	if first = max(first, 0); header != table.No && s.isAboveHeader(head, first, nil) {
		first++
	}
	top, below := s.records[first], s.records[first+1:]
	l = layout{titles: s.records[:first], rows: s.records[first:], start: top.start}
	// R writes no name above the labels of the rows.
	short := len(top.fields) == s.width-1 && len(below) > 0 && filled(below[0].fields) > 0
	if header == table.Detect && !short {
		header = judgeLabels(top.fields, below)
		inDoubt = header == table.Detect
	} else if header == table.Detect {
		header = table.Yes
	}
	if header == table.Yes {
		l.header, l.rows, l.start = top.fields, below, top.end
		if short && slices.ContainsFunc(below, func(r record) bool { return filled(r.fields) == s.width }) {
			l.header = append([]field{{}}, top.fields...)
		}
	}
	return l, inDoubt
}

// judgeLabels says whether the first row of a matrix labels its columns. Numbers do
// if they are whole, distinct, and unlike those below.
func judgeLabels(first []field, below []record) table.Choice {
	first = first[:filled(first)]
	corner := first[0].text
	cornerIsNumber := number.IsNumber(corner)
	var texts [][]byte
	for i, f := range first {
		_, infinite := number.Infinity(f.text)
		// A lone dash or the like is a cell that is meant to be empty.
		if i > 0 && (len(f.text) > 1 || isWord(f.text)) && !number.IsNumber(f.text) && !table.IsNullWord(f.text) && !infinite {
			return table.Yes
		}
		if i > 0 || cornerIsNumber {
			texts = append(texts, f.text)
		}
	}
	labels := table.NewSample(len(texts), texts, number.Any)
	if !labels.Whole() || !labels.Distinct || len(below) == 0 {
		return table.No
	}
	side := table.NewSample(len(below), values(below, 0), number.Any)
	cornered := side.Values == side.Rows
	least, most, fractions := math.Inf(1), math.Inf(-1), 0
	for _, r := range below {
		for _, f := range r.fields[1:min(len(r.fields), table.SampleColumns)] {
			if x, ok := number.Any(f.text); ok {
				if least, most = min(least, x), max(most, x); x != math.Trunc(x) {
					fractions++
				}
			}
		}
	}
	counting := labels.Counting && (len(texts) > 2 || len(texts) == 2 && fractions > len(below)/2) && (labels.Min <= 1 || !cornerIsNumber)
	unlike := fractions > len(below) || labels.Min > most || counting && (fractions > 0 || most != labels.Max || least < labels.Min-1)
	switch {
	case len(corner) == 0 && cornered && (labels.Rising || unlike || side.Distinct && side.Values > 2), bytes.ContainsAny(corner, `\/`) && labels.Rising:
		return table.Yes
	case isWord(corner) && cornered && side.Whole() && side.Distinct && (len(texts) > 2 || side.Values > 2):
		return table.Yes
	case cornerIsNumber && counting && fractions == 0 && side.Counting && side.Min == labels.Min+1: // as in a table of i*j or i+j
		return table.Detect
	case unlike && (counting && len(texts) > 3 || counting && fractions > 0 || !cornerIsNumber && len(corner) > 0 && labels.Rising):
		return table.Yes
	case counting:
		return table.Detect
	}
	return table.No
}
