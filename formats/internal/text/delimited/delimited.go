// Package delimited reads rows of fields, such as CSV.
//
// The first lines settle the dialect: delimiter, titles, header and the style of
// numbers. Every later row is held to it, and the fast paths take only rows that
// the general parser would read the same. A pass holds one chunk for each thread
// and allocates nothing for a row.
package delimited

import (
	"bytes"
	"regexp"
	"slices"
	"sync"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
)

// A file is a table of text whose dialect is settled.
type file struct {
	*lines.File
	schema    table.Schema
	delimiter delimiter
	body      lines.Body
	columns   []column
	header    []field // to know it again where files were joined
	markedIDs bool    // ids that start with # or % are usual here
	misfit    bool    // the header has another number of fields than most rows
	adopted   sync.Once
}

func (f *file) Schema() table.Schema { return f.schema }

var (
	separatorLine = regexp.MustCompile(`^(?i)"?sep=([[:ascii:]])"?[,;\t]*(\r\n|\r|\n|$)`)
	twoSidedLine  = regexp.MustCompile(`^% ?bip\s`) // KONECT
	otherSyntax   = regexp.MustCompile(`^\s*(?i:\{\s*"[^"]*"\s*:|\[\s*[\[{]|<\?xml|<!doctype|<html|<graphml|\*vertices|version https://git-lfs)`)
)

// Open settles the dialect from the head of a file.
func Open(in *lines.File, head lines.Head) (_ table.File, err error) {
	if otherSyntax.Match(head.Data) {
		return nil, in.Errorf("this is not a table of edges: it starts with %s", lines.Quote(head.Data, 0))
	}
	start, chosen := 0, delimiter(in.Options.Delimiter)
	if match := separatorLine.FindSubmatch(head.Data); match != nil && match[1][0] != '"' && !lines.IsBreak(match[1][0]) {
		if start = len(match[0]); chosen == 0 {
			chosen = delimiter(match[1][0])
		}
	}
	var sample sample
	if chosen == 0 {
		sample = bestSample(head.Data, start, in.Options.Names)
	}
	if in.Options.Delimiter == table.DoubleColon || chosen == 0 && sample.hasDoubleColons(head.Data) {
		if head, err = in.JoinDoubleColons(); err != nil {
			return nil, err
		}
		chosen = '\x01'
	}
	if chosen != 0 {
		sample = takeSample(head.Data, min(start, len(head.Data)), chosen)
	}
	f := &file{File: in, delimiter: sample.delimiter, schema: table.Schema{Format: "text"}}
	if len(sample.records) == 0 {
		if !head.Complete {
			return nil, in.Errorf("there is no row in the first %d lines", lines.Count(head.Data))
		}
		f.body = head.From(len(head.Data))
		return f, nil
	}
	if len(sample.records) == 1 && sample.fault != nil {
		return nil, in.Fault(head.From(sample.records[0].start).Line, "", sample.fault)
	}
	if in.Options.Shape == table.Matrix || in.Options.Shape == table.EdgesOrMatrix && sample.width > 1 && !twoSidedLine.Match(head.Data) {
		if matrix, err := openMatrix(in, head, &sample); err != nil || matrix != nil {
			return matrix, err
		}
	}
	layout, doubt, err := sample.findLayout(head.Data, in.Options)
	if err != nil {
		return nil, in.Fault(head.From(doubt.start).Line, "", err)
	}
	f.body = head.From(layout.start)
	f.body.Whole = f.delimiter.wholeRecords
	f.schema.TwoSided = twoSidedLine.Match(head.Data)
	if sample.width > 1 { // or else every line looks like a title
		warnOfLayout(in, head, layout, sample.width)
	}
	return f, f.describe(layout, sample.width)
}

// warnOfLayout tells the user of the first lines that could be read another way.
func warnOfLayout(in *lines.File, head lines.Head, l layout, width int) {
	warn := func(r record, doubt string) {
		in.Warnf("line %d %s: %s", head.From(r.start).Line, doubt, lines.Quote(head.Data, r.start))
	}
	for _, title := range l.titles {
		if !title.fields[0].startsWithMark() || len(title.fields) == width {
			warn(title, "is passed over as a title")
		}
	}
	switch {
	case l.header != nil && isSecondHeader(l.rows):
		warn(l.rows[0], "is read as a row, though it looks like a second header")
	case l.header == nil && in.Options.Header == table.Detect && !in.Options.IsCompanion() && isNumberedPair(l.rows):
		warn(l.rows[0], "is read as a row; if it is a header, say --header yes")
	}
}

// describe fills in the schema and the columns.
func (f *file) describe(l layout, width int) error {
	names := l.header
	f.schema.Format, f.schema.NoMatrix = f.delimiter.format(names != nil), true
	if names != nil {
		if len(names) == width-1 && hasRowNames(names, l.rows, f.delimiter) {
			names = append([]field{{}}, names...)
		}
		rowWidth := width
		width = max(filled(names), min(len(names), width))
		f.misfit = width != rowWidth && len(l.rows) > 1 && !slices.ContainsFunc(l.rows, func(r record) bool { return len(r.fields) >= width && filled(r.fields) <= width })
	}
	if !hasNumber(l.header) {
		f.keepHeader(l.header)
	}
	f.schema.Fields, f.columns = make([]table.Field, width), make([]column, width)
	for i := range width {
		texts := values(l.rows, i)
		f.columns[i] = f.describeColumn(texts)
		f.schema.Fields[i] = table.Field{Type: table.String, Numeric: share(texts, looksNumeric) >= 0.5 || len(texts) == 0 && hasNullWord(l.rows, i)}
		sample := table.NewSample(len(l.rows), texts, number.Any)
		if style := f.columns[i].style; style.IsProven() {
			sample.DecimalMark = style.Mark()
			f.Options.Marks.Prove(i, byte(f.delimiter), style.Mark())
		}
		f.schema.Sample = append(f.schema.Sample, sample)
	}
	full := slices.DeleteFunc(slices.Clone(l.rows), func(r record) bool { return len(r.fields) != width })
	f.markedIDs = share(values(full, 0), isMarked) > 0.5 && !f.columns[0].integers || share(values(full, 1), isMarked) > 0
	return f.name(names)
}

func (f *file) keepHeader(names []field) {
	for _, name := range names {
		f.header = append(f.header, field{text: bytes.Clone(name.text)})
	}
}

// name gives the fields their names, if there are any.
func (f *file) name(names []field) error {
	for i := range min(len(names), len(f.schema.Fields)) {
		name, _, err := f.Decode(names[i].text, new([]byte))
		if err != nil {
			return f.Fault(f.body.Line-1, table.Label(nil, i), err)
		}
		f.schema.Fields[i].Name = string(name)
	}
	return nil
}

// hasRowNames reports whether each row starts with a name or a number of its own,
// which R writes without a name above it. With commas, an extra field of digits
// is more likely to come from a decimal comma.
func hasRowNames(header []field, rows []record, d delimiter) bool {
	quoted := true
	for _, r := range rows {
		if len(r.fields) != len(header)+1 {
			return false
		}
		quoted = quoted && r.fields[0].quoted
	}
	names := table.NewSample(len(rows), values(rows, 0), number.Any)
	switch {
	case len(rows) == 0 || !slices.ContainsFunc(rows, func(r record) bool { return filled(r.fields) > len(header) }):
		return false
	case quoted:
		return true
	}
	last, beforeLast := values(rows, len(header)), values(rows, len(header)-1)
	if len(rows) < 3 || !names.Distinct || d == ',' && share(last, isDigits) == 1 && share(beforeLast, isInteger) == 1 {
		return false
	}
	if !names.Whole() { // The last name is that of a weight, and would stand over text.
		return len(header) > 2 && share(last, number.IsNumber) == 1 && share(beforeLast, number.IsNumber) == 0
	}
	// Sorting or filtering a data frame leaves its row numbers in any order.
	return names.Counting && names.Min == 1 || names.Min >= 1 && len(header) > 2
}
