// Package jsonl reads JSON lines: one object or one array a line.
//
// The first lines settle the columns, which are the keys of the objects or the
// places in the arrays. A key that is absent is null. A pass holds one chunk for each
// thread and allocates nothing for a row; encoding/json would for every value.
package jsonl

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
)

// sampleValues is the number of values after which the sample takes no further row.
const sampleValues = 1 << 18

type file struct {
	*lines.File
	schema  table.Schema
	body    lines.Body
	open    byte           // the bracket that starts a row
	columns map[string]int // of an object's keys
	pattern []slot         // of the first row

	nestedWeight int // a column whose values hold a key "weight", or None
}

func (f *file) Schema() table.Schema { return f.schema }

var start = regexp.MustCompile(`^\s*(\{\s*("[^"]*"\s*:|[\r\n])|\[\s*([\[{]|[\r\n]))`)

// Is reports whether a file starts as JSON does.
func Is(head lines.Head) bool {
	data := bytes.TrimLeft(head.Data, " \t\r\n")
	// JSON has no comments, but the error should say so.
	for len(data) > 0 && (lines.IsCommentMark(data[0]) || data[0] == '`' || bytes.HasPrefix(data, []byte("//"))) {
		data = data[lines.Next(data, 0):]
	}
	var s scanner
	_, err := s.split(data[:lines.End(data, 0)])
	return start.Match(data) || err == nil && len(s.members) > 1 || isLimit(err)
}

var errDocument = errors.New("this is one JSON document, not JSON lines; write one row a line, as jq -c '.[]' does, or pandas with orient='records' and lines=True")

// Open settles the columns from the head of a file.
func Open(in *lines.File, head lines.Head) (table.File, error) {
	f := &file{File: in, schema: table.Schema{Format: "JSON lines"}, body: head.From(0), columns: map[string]int{}, nestedWeight: table.None}
	var rows [][]member
	values := 0
	for pos, line := range lines.All(head.Data) {
		if isBlank(line) {
			continue
		}
		var s scanner
		open, err := s.split(line)
		isFirst := f.open == 0
		switch {
		case isFirst && isDocument(line, s.members, err):
			return nil, in.Fault(0, "", errDocument)
		case isFirst && err != nil && (!in.Options.SkipBadRows || isLimit(err)):
			return nil, in.Fault(head.From(pos).Line, "", fmt.Errorf("%w: %s", err, lines.Quote(line, 0)))
		case err != nil || !isFirst && open != f.open:
			continue // The pass finds it.
		case isFirst && open == '[' && f.takeHeader(s.members):
			f.open, f.body = open, head.From(lines.Next(head.Data, pos))
			continue
		}
		if f.open, rows = open, append(rows, s.members); len(rows) == 1 {
			f.pattern = f.patternOf(&s)
		}
		if values += len(s.members); len(rows) == table.SampleRows || values >= sampleValues {
			break
		}
	}
	return f, f.describe(rows)
}

func isBlank(line []byte) bool { return lines.SkipBlanks(line, 0) == len(line) }

func isLimit(err error) bool {
	return errors.Is(err, errDeep) || errors.Is(err, errWide) || errors.Is(err, errLong)
}

// isDocument reports whether a first line opens a whole table, or is one.
func isDocument(line []byte, members []member, err error) bool {
	line = bytes.TrimSpace(line)
	isNested := func(m member) bool { return m.kind == nested }
	switch {
	case errors.Is(err, errDeep):
		return false
	case err != nil:
		return string(line) == "{" || string(line) == "[" || bytes.HasPrefix(line, []byte("[")) && len(members) > 0 && isNested(members[0])
	}
	return len(members) > 0 && !slices.ContainsFunc(members, func(m member) bool { return !isNested(m) })
}

// takeHeader reports whether the first array holds the names of the columns, and takes them.
func (f *file) takeHeader(first []member) bool {
	common := 0
	for _, m := range first {
		if _, isNumber := parse(m.text); m.kind != quoted || isNumber {
			return false
		}
		if choose.IsCommonName(string(m.text)) && len(m.text) > 1 {
			common++
		}
	}
	if f.Options.Header == table.No || f.Options.Header == table.Detect && common < min(2, len(first)-1) {
		return false
	}
	for _, m := range first {
		f.schema.Fields = append(f.schema.Fields, table.Field{Name: string(m.text), Type: table.String})
	}
	return true
}

// describe fills in the fields and their samples.
func (f *file) describe(rows [][]member) error {
	if f.open == '[' && f.schema.Fields == nil && len(rows) > 0 {
		f.schema.Fields = slices.Repeat([]table.Field{{Type: table.String}}, len(rows[0]))
	}
	var values [][][]byte // of each column
	for _, row := range rows {
		for column, m := range row {
			if f.open == '{' {
				column = f.addKey(m.key)
			}
			if len(f.schema.Fields) > table.MaxColumns {
				return f.Errorf("the rows have more than the limit of %d keys", table.MaxColumns)
			}
			values = append(values, make([][][]byte, len(f.schema.Fields)-len(values))...)
			if column >= len(values) || len(m.text) == 0 {
				continue
			}
			if values[column] = append(values[column], m.text); m.kind == nested && bytes.Contains(m.text, []byte(`"weight"`)) {
				f.nestedWeight = column
			}
		}
	}
	values = append(values, make([][][]byte, len(f.schema.Fields)-len(values))...)
	for column, texts := range values {
		sample := table.NewSample(len(rows), texts, parse)
		f.schema.Fields[column].Numeric = sample.Numbers > 0 && 2*sample.Numbers >= sample.Values
		f.schema.Sample = append(f.schema.Sample, sample)
	}
	for i := range f.pattern {
		if slot := &f.pattern[i]; f.open == '{' && i < len(rows[0]) {
			slot.column = f.columns[string(rows[0][i].key)]
		}
	}
	return nil
}

func (f *file) addKey(key []byte) int {
	column, known := f.columns[string(key)]
	if !known {
		column, f.columns[string(key)] = len(f.schema.Fields), len(f.schema.Fields)
		f.schema.Fields = append(f.schema.Fields, table.Field{Name: string(bytes.ToValidUTF8(key, []byte("?"))), Type: table.String})
	}
	return column
}
