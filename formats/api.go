// Package formats reads edge lists and writes results, in every file format
// that bmstream knows.
package formats

import (
	"context"
	"errors"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// A Graph is an opened edge list. It must be closed.
type Graph struct {
	stream.Source
}

// Info says how a graph was read.
type Info struct {
	Files   []string // after folders and globs are expanded
	Bytes   int64    // of the files as stored; a pipe counts as 0
	Format  string   // for people, such as "Parquet" or "text (comma, header), gzip"
	Columns []Column // all that the files have

	// The names of the columns in use. Weight and Capacity may be empty.
	Src, Dst, Weight, Capacity string

	SpoolBytes int64 // temporary disk in use; 0 if the files are scanned in place
}

// A Column is a column of an input. Without a header, Name is its position.
type Column struct{ Name, Type string }

// Open reads the edge list in paths, each a file, a folder of shards, a glob or
// "-". It takes one pass, or none for a .bms file.
func Open(ctx context.Context, paths []string, options Options) (*Graph, error) {
	return nil, errors.ErrUnsupported
}

// Info says how the graph was read.
func (g *Graph) Info() Info { return Info{} }

// Close releases the files and the spool.
func (g *Graph) Close() error { return nil }

// Capacities say how many edges each vertex may have.
type Capacities struct {
	// Src is the capacity of every vertex of a one-sided graph. A two-sided
	// graph has Src on its source side and Dst on the other.
	Src, Dst uint32

	// Tables vertex,b that override those. File is for a one-sided graph.
	File, SrcFile, DstFile string
}

// Capacities returns the capacity of each vertex, for [state.Problem].
func (g *Graph) Capacities(ctx context.Context, c Capacities) ([]uint32, error) {
	return nil, errors.ErrUnsupported
}

// WriteMatching writes the columns src, dst, weight and count, then those of
// [Options.Keep], which cost one more pass. It returns how many cells got an
// apostrophe so that a spreadsheet will not run them.
func (g *Graph) WriteMatching(ctx context.Context, out *Output, matching []state.Match) (guarded int64, err error) {
	return 0, errors.ErrUnsupported
}

// WritePrices writes the columns vertex, b, load and price, then side for a
// two-sided graph. b is the capacity of each vertex.
func (g *Graph) WritePrices(ctx context.Context, out *Output, b []uint32, result *state.Result) (guarded int64, err error) {
	return 0, errors.ErrUnsupported
}

// WriteFractional writes the columns src, dst, weight and amount.
func (g *Graph) WriteFractional(ctx context.Context, out *Output, shares []state.Share) (guarded int64, err error) {
	return 0, errors.ErrUnsupported
}

// ReadMatching reads what [Graph.WriteMatching] wrote, in file order and with
// U <= V. An id that is not in the graph is an error; all else, such as a pair
// that comes twice, is left to the verifier.
func (g *Graph) ReadMatching(ctx context.Context, path string) ([]state.Match, error) {
	return nil, errors.ErrUnsupported
}

// Convert rewrites the edge list in paths to out, row for row, and returns the
// number of rows written.
func Convert(ctx context.Context, paths []string, out *Output, options Options) (rows int64, err error) {
	return 0, errors.ErrUnsupported
}

// WriteEdges writes a table whose ids are integers to out, and returns the
// number of rows. It reads the table once, with one worker. Of the options,
// Bipartite, Threads and OnRows apply.
func WriteEdges(ctx context.Context, out *Output, edges stream.Table, options Options) (rows int64, err error) {
	return 0, errors.ErrUnsupported
}

// CheckResultName reports whether the extension of path names a format for a
// matching, prices or a fractional solution. No extension means CSV.
func CheckResultName(path string) error { return nil }

// CheckEdgesName is [CheckResultName] for an edge list, which may also be .bms.
func CheckEdgesName(path string) error { return nil }
