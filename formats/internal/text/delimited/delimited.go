// Package delimited reads rows of fields, such as CSV.
//
// The first lines settle the dialect: delimiter, titles, header and the style of
// numbers. Every later row is held to it, and the fast paths take only rows that
// the general parser would read the same. A pass holds one chunk for each thread
// and allocates nothing for a row.
package delimited

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"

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
}

func (f *file) Schema() table.Schema { return f.schema }

var (
	separatorLine = regexp.MustCompile(`^(?i)"?sep=([[:ascii:]])"?[,;\t]*(\r\n|\r|\n|$)`)
	twoSidedLine  = regexp.MustCompile(`^% ?bip\s`) // KONECT
	otherSyntax   = regexp.MustCompile(`^\s*(?i:\{\s*"[^"]*"\s*:|\[\s*[\[{]|<\?xml|<!doctype|<html|<graphml|\*vertices|version https://git-lfs)`)
)

// Open settles the dialect from the head of a file.
func Open(in *lines.File, head lines.Head) (table.File, error) {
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
	} else {
		sample = takeSample(head.Data, start, chosen)
	}
	f := &file{File: in, delimiter: sample.delimiter, schema: table.Schema{Format: "text"}}
	if len(sample.records) == 0 {
		if !head.Complete {
			return nil, in.Errorf("there is no row in the first %d lines", lines.Count(head.Data))
		}
		f.body = head.From(len(head.Data))
		return f, nil
	}
	layout, doubt, err := sample.findLayout(head.Data, in.Options)
	if err != nil {
		return nil, in.Fault(head.From(doubt.start).Line, "", err)
	}
	f.body = head.From(layout.start)
	f.body.Whole = f.delimiter.wholeRecords
	f.schema.TwoSided = twoSidedLine.Match(head.Data)
	warnOfLayout(in, head, layout, sample.width)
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
	case l.header == nil && in.Options.Header == table.Detect && isNumberedPair(l.rows):
		warn(l.rows[0], "is read as a row; if it is a header, say --header yes")
	}
}

// describe fills in the schema and the columns.
func (f *file) describe(l layout, width int) error {
	names := l.header
	f.schema.Format = fmt.Sprintf("text (%v, no header)", f.delimiter)
	if names != nil {
		f.schema.Format = fmt.Sprintf("text (%v, header)", f.delimiter)
		if len(names) == width-1 && f.hasRowNames(l.rows, width) {
			names = append([]field{{}}, names...)
		}
		width = max(filled(names), min(len(names), width))
	}
	if !hasNumber(l.header) {
		for _, name := range l.header {
			f.header = append(f.header, field{text: bytes.Clone(name.text)})
		}
	}
	f.schema.Fields, f.columns = make([]table.Field, width), make([]column, width)
	for i := range width {
		texts := values(l.rows, i)
		f.columns[i] = f.describeColumn(texts)
		f.schema.Fields[i] = table.Field{Type: table.String, Numeric: share(texts, looksNumeric) >= 0.5 || len(texts) == 0 && hasNullWord(l.rows, i)}
		if names != nil {
			name, _, err := f.Decode(names[i].text, new([]byte))
			if err != nil {
				return f.Fault(f.body.Line-1, table.Label(nil, i), err)
			}
			f.schema.Fields[i].Name = string(name)
		}
	}
	f.schema.Fields[0].Index = f.numbersRows("", "unnamed0", "#")
	full := slices.DeleteFunc(slices.Clone(l.rows), func(r record) bool { return len(r.fields) != width })
	f.markedIDs = share(values(full, 0), isMarked) > 0.5 && !f.columns[0].integers || share(values(full, 1), isMarked) > 0
	return nil
}

// hasRowNames reports whether each row starts with a quoted name or with its
// number, which R writes without a name above it. With commas, the extra field
// is more likely to come from a decimal comma.
func (f *file) hasRowNames(rows []record, width int) bool {
	for i, r := range rows {
		n, _ := number.WholeInt(r.fields[0].text)
		if filled(r.fields) != width || !r.fields[0].quoted && (n != int64(i+1) || len(rows) < 3 || f.delimiter == ',') {
			return false
		}
	}
	return len(rows) > 0
}
