// Package text tells the text formats apart, and opens a file as one of them.
// Its subpackages parse them. docs/text-input.md has the rules.
//
// Opening looks only at the first lines. Where those allow two formats it refuses
// and names the flag that settles it.
package text

import (
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/delimited"
	"github.com/bmstream/bmstream/formats/internal/text/graphfile"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/formats/internal/text/jsonl"
)

// Open reads text in the format that its first lines show. An option that only
// delimited text has settles that it is delimited text.
func Open(in table.Input, options table.Options) (table.File, error) {
	return open(in, options, func(f *lines.File, head lines.Head) (table.File, error) {
		switch {
		case graphfile.IsMatrixMarket(head):
			return graphfile.OpenMatrixMarket(f, head)
		case options.Delimiter == 0 && jsonl.Is(head):
			return jsonl.Open(f, head)
		case options.Header != table.Detect || options.Delimiter != 0 || options.Shape == table.Matrix:
			return delimited.Open(f, head)
		case f.HasExtension(".mtx"):
			return graphfile.OpenMatrixMarket(f, head)
		case graphfile.LooksLikeDIMACS(f, head):
			return graphfile.OpenDIMACS(f, head)
		}
		switch graphfile.JudgeMETIS(f, head) {
		case table.Yes:
			return graphfile.OpenMETIS(f, head)
		case table.Detect:
			return nil, f.Errorf("this reads both as a METIS graph and as a list of edges; say which with --format metis or --format text")
		default:
			return delimited.Open(f, head)
		}
	})
}

// OpenDelimited reads rows of fields, such as CSV.
func OpenDelimited(in table.Input, options table.Options) (table.File, error) {
	return open(in, options, delimited.Open)
}

// OpenJSONLines reads one object or one array a line.
func OpenJSONLines(in table.Input, options table.Options) (table.File, error) {
	return open(in, options, jsonl.Open)
}

// OpenMatrixMarket reads a Matrix Market file.
func OpenMatrixMarket(in table.Input, options table.Options) (table.File, error) {
	return open(in, options, graphfile.OpenMatrixMarket)
}

// OpenDIMACS reads the a and e lines of a DIMACS file.
func OpenDIMACS(in table.Input, options table.Options) (table.File, error) {
	return open(in, options, graphfile.OpenDIMACS)
}

// OpenMETIS reads a METIS graph file.
func OpenMETIS(in table.Input, options table.Options) (table.File, error) {
	return open(in, options, graphfile.OpenMETIS)
}

func open(in table.Input, options table.Options, format func(*lines.File, lines.Head) (table.File, error)) (table.File, error) {
	file, head, err := lines.Open(in, options)
	if err != nil {
		return nil, err
	}
	return format(file, head)
}

// CheckEncoding reports whether name will do as [table.Options.Encoding].
func CheckEncoding(name string) error { return lines.CheckEncoding(name) }
