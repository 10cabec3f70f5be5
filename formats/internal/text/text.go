// Package text reads edge lists from delimited text and from the Matrix Market,
// DIMACS and METIS formats, and writes CSV and TSV.
//
// Opening a file looks only at its first lines, which settle the dialect. The
// rest is parsed in parallel chunks, and every row is held to that dialect.
// docs/text-input.md has the rules.
package text

import (
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
)

// A source is an opened file and how the user wants it read.
type source struct {
	*lines.File
	options table.Options
}

// Open reads text in the format that its first lines show. An option that only
// delimited text has settles that it is delimited text.
func Open(in table.Input, options table.Options) (table.File, error) {
	return open(in, options, func(s source, head lines.Head) (table.File, error) {
		switch {
		case hasBanner(head):
			return s.openMatrixMarket(head)
		case options.Header != table.Detect || options.Delimiter != 0:
			return s.openDelimited(head)
		case s.hasExtension(".mtx"):
			return s.openMatrixMarket(head)
		case s.looksLikeDIMACS(head):
			return s.openDIMACS(head)
		}
		switch s.judgeMETIS(head) {
		case table.Yes:
			return s.openMETIS(head)
		case table.Detect:
			return nil, s.Errorf("this reads both as a METIS graph and as a list of edges; say which with --format metis or --format text")
		default:
			return s.openDelimited(head)
		}
	})
}

// OpenDelimited reads rows of fields, such as CSV.
func OpenDelimited(in table.Input, options table.Options) (table.File, error) {
	return open(in, options, source.openDelimited)
}

// OpenMatrixMarket reads a Matrix Market coordinate file.
func OpenMatrixMarket(in table.Input, options table.Options) (table.File, error) {
	return open(in, options, source.openMatrixMarket)
}

// OpenDIMACS reads the a and e lines of a DIMACS file.
func OpenDIMACS(in table.Input, options table.Options) (table.File, error) {
	return open(in, options, source.openDIMACS)
}

// OpenMETIS reads a METIS graph file.
func OpenMETIS(in table.Input, options table.Options) (table.File, error) {
	return open(in, options, source.openMETIS)
}

func open(in table.Input, options table.Options, format func(source, lines.Head) (table.File, error)) (table.File, error) {
	file, head, err := lines.Open(in, options.Encoding)
	if err != nil {
		return nil, err
	}
	return format(source{file, options}, head)
}

// CheckEncoding reports whether name will do as [table.Options.Encoding].
func CheckEncoding(name string) error { return lines.CheckEncoding(name) }

func (s source) warnf(format string, args ...any) {
	s.options.Warnf("%s: "+format, append([]any{s.Name()}, args...)...)
}

// warnIfCut warns of a last line without a line break, the only trace that a
// cut in the middle of a number leaves.
func (s source) warnIfCut(chunk *lines.Chunk) {
	if last := chunk.Data[lines.Whole(chunk.Data):]; lines.SkipBlanks(last, 0) < len(last) {
		s.warnf("the last line has no line break; if the file was cut off, its last value may be too")
	}
}

// quoteLine returns the line that starts at data[start], for a message.
func quoteLine(data []byte, start int) string {
	return table.Quote(string(data[start:lines.End(data, start)]))
}
