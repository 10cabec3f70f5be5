// Package table is the contract between each file format and the code that uses it.
//
// A format's package offers
//
//	func Open(in table.Input, options table.Options) (table.File, error)
//	func NewWriter(w io.Writer, fields []table.Field) (table.Writer, error)
//
// and leaves paths, pipes, whole-file compression, shards and the choice of
// columns to its caller. It keeps to the limits below, so that its memory does
// not grow with the file, and gives each fault as an [*Error].
package table

import (
	"context"
	"fmt"
	"io"

	"github.com/bmstream/bmstream/stream"
)

// Limits on what a file may hold. Past one, a reader refuses before it allocates.
const (
	MaxIDBytes    = 4 << 10
	MaxFieldBytes = 16 << 20
	MaxLineBytes  = 64 << 20
	MaxBlockBytes = 256 << 20 // anything that is decompressed or held in one piece
	MaxColumns    = 1 << 16
)

// BatchRows is a batch size whose columns stay in cache. Readers aim near it.
const BatchRows = 4096

// An Input is the bytes of one file, with any compression around it removed.
type Input struct {
	Name string // for messages

	// Open reads from the start. So that a pipe will do, a format may call it
	// freely while opening the file but only once for each later pass.
	Open func() (io.ReadCloser, error)

	// At and Size give random access. At is always set for Arrow IPC files,
	// Parquet and .bms, and is nil for other formats if piped or compressed.
	At   io.ReaderAt
	Size int64
}

// NewInput returns an input with random access.
func NewInput(name string, at io.ReaderAt, size int64) Input {
	open := func() (io.ReadCloser, error) { return io.NopCloser(io.NewSectionReader(at, 0, size)), nil }
	return Input{Name: name, Open: open, At: at, Size: size}
}

// A Choice is a yes or no that may be left to detection.
type Choice uint8

// The choices.
const (
	Detect Choice = iota
	Yes
	No
)

// A Shape is what a file may be read as.
type Shape uint8

// The shapes.
const (
	AnyTable      Shape = iota // columns with roles, and never a matrix
	EdgesOrMatrix              // a matrix, where that is plain
	Matrix
)

// DoubleColon is the value of [Options.Delimiter] for ::.
const DoubleColon = '∷'

// Options say how to read a file. The zero value detects everything.
type Options struct {
	Header       Choice
	Delimiter    rune   // 0 detects; ' ' means any run of spaces and tabs
	Encoding     string // "" detects; "utf-8", "utf-16le", "utf-16be" or "windows-1252"
	DecimalComma Choice
	SkipBadRows  bool
	NoFastPaths  bool // parse all text the general way, which tests hold the fast paths to

	Shape     Shape
	RowLabels Choice // of a matrix
	TwoSided  Choice

	// InfiniteCosts lets a weight of +Inf into batches, where it stands for no edge.
	// Under AnyWeight a matrix uses one to name a vertex that has no edge.
	InfiniteCosts, AnyWeight bool

	Unweighted bool // the user wants no weights
	AllNamed   bool // the user has named the endpoints and the weight

	Marks *DecimalMarks // of all shards; may be nil

	// These are for b-files and pair lists, which the user's flags do not describe.
	// JudgeHeader, if not nil, has the last word on whether the first row is a header.
	// EncodingIsHint makes Encoding give way to text that is plainly UTF-8.
	JudgeHeader    func(first []string, rowsBelow bool, guess Choice) Choice
	EncodingIsHint bool

	// Names are column names that the user gave, a hint that a row is the header.
	Names []string

	// OnWarning may be nil. It is safe for concurrent use and drops repeats.
	OnWarning func(message string)
}

// Warnf tells the user of something odd that does not stop the read.
func (o Options) Warnf(format string, args ...any) {
	if o.OnWarning != nil {
		o.OnWarning(fmt.Sprintf(format, args...))
	}
}

// IsCompanion reports whether the file is a b-file or a list of pairs.
func (o Options) IsCompanion() bool { return o.JudgeHeader != nil }

// Advice picks what to say of a fault: the flag, if one reaches this file.
func (o Options) Advice(flag, otherwise string) string {
	if o.IsCompanion() {
		return otherwise
	}
	return flag
}

// A File is an opened table. It holds nothing that needs closing, and keeps no
// large buffer between passes, as thousands of shards may be open at once.
type File interface {
	Schema() Schema

	// Edges is the fast path. It refuses a column whose type cannot serve.
	// A bad value is an [*Error], or with SkipBadRows counts as Unreadable.
	Edges(columns Columns) (stream.Table, error)

	// Rows is the slow path: it passes the picked cells of each row to visit, in
	// file order, with the number that an [Error] would give the row. The cells
	// are valid only during the call. Nulls and odd values are passed on; only a
	// row that cannot be split is an error, or with SkipBadRows left out.
	Rows(ctx context.Context, picks []Pick, visit func(row int64, cells []Cell) error) error
}

// A Pick asks [File.Rows] for a column. A column may be picked twice.
type Pick struct {
	Column int

	// Number asks for a Float64 cell with exactly the value that Edges would
	// give as a weight. What is not a number comes as it would without Number.
	Number bool
}

// A Schema describes a file.
type Schema struct {
	Format string // for people: "Parquet", "text (comma, header)"

	// Fields is empty only if the file has no rows and names no columns. Graph
	// formats call theirs src, dst and, if there is one, weight.
	Fields []Field

	// Sample describes the first of Fields. It is nil where their names are enough.
	Sample []Sample

	TwoSided   bool // a rectangular matrix
	CountsRows bool // a matrix whose rows are numbered from 0, and so cannot be one shard of several
	NoMatrix   bool // the format has ruled out that it is one
	InPlace    bool // reading it again costs about as little as reading a spool
}

// A Writer writes rows with the fields that it was made for. Its bytes depend
// only on the rows, not on how they were split among calls.
type Writer interface {
	// WriteRow takes one cell for each field, Null or of the field's type.
	WriteRow(cells []Cell) error

	// WriteEdges is the fast path for the fields src and dst (String or an
	// integer type), weight (Float64) and, if the batch has it, capacity (Int64).
	// Ids may come in either form; in an integer field their text is an integer
	// that fits. A writer gets calls of WriteRow or of WriteEdges, not both.
	WriteEdges(batch *stream.Batch) error

	// Close ends the file but does not close the underlying writer.
	Close() error
}
