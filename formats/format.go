package formats

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/arrowipc"
	"github.com/bmstream/bmstream/formats/internal/bms"
	"github.com/bmstream/bmstream/formats/internal/parquet"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text"
	"github.com/bmstream/bmstream/formats/internal/text/csvwriter"
)

// A format is a value of [Options.Format].
type format string

const (
	formatCSV     format = "csv"
	formatTSV     format = "tsv"
	formatText    format = "text" // delimited, by whatever it seems to be
	formatMTX     format = "mtx"
	formatDIMACS  format = "dimacs"
	formatMETIS   format = "metis"
	formatArrow   format = "arrow"
	formatParquet format = "parquet"
	formatBMS     format = "bms"

	formatAnyText     format = ""       // left to package text
	formatArrowStream format = "arrows" // only for output, as the reader tells the two apart
)

var formatNames = []string{"csv", "tsv", "text", "mtx", "dimacs", "metis", "arrow", "parquet", "bms"}

// headBytes is how much of a file detection looks at.
const headBytes = 512

const (
	arrowFileMagic   = "ARROW1"
	arrowStreamMagic = "\xff\xff\xff\xff"
)

// signatures are bytes at the start of files. Those without a format are of
// files that people may take for an edge list.
var signatures = []struct {
	magic  string
	format format
	what   string
}{
	{magic: arrowFileMagic, format: formatArrow},
	{magic: arrowStreamMagic, format: formatArrow},
	{magic: "PAR1", format: formatParquet},
	{magic: bms.Magic, format: formatBMS},
	{magic: "PARE", what: "encrypted Parquet; export it without encryption"},
	{magic: "FEA1", what: "Feather version 1; export it as Arrow IPC"},
	{magic: "ORC", what: "ORC; export it as Parquet"},
	{magic: "Obj\x01", what: "Avro; export it as Parquet"},
	{magic: "SQLite format 3", what: "an SQLite database; export the edges as CSV"},
	{magic: "PK\x03\x04", what: "a zip archive or a spreadsheet; unpack it, or save it as CSV"},
	{magic: "BZh", what: "compressed with bzip2; unpack it, or pipe it in"},
	{magic: "\xfd7zXZ", what: "compressed with xz; unpack it, or pipe it in"},
	{magic: "\x04\x22\x4d\x18", what: "compressed with LZ4; unpack it, or pipe it in"},
	{magic: "\x1f\x8b", what: "compressed twice; unpack it once"},
}

// detect names the format of a file that starts with head.
func detect(head []byte, override string) (format, error) {
	if override != "" {
		return format(override), nil
	}
	// A text file may well start with an id such as PAR1.
	isBinary := slices.ContainsFunc(head, func(c byte) bool { return c < ' ' && (c < '\t' || c > '\r') })
	for _, s := range signatures {
		if !bytes.HasPrefix(head, []byte(s.magic)) || !isBinary && len(head) > len(s.magic) {
			continue
		}
		if s.what != "" {
			return "", errors.New("the file is " + s.what)
		}
		return s.format, nil
	}
	const tarMagicAt = 257
	if isBinary && len(head) > tarMagicAt && bytes.HasPrefix(head[tarMagicAt:], []byte("ustar")) {
		return "", errors.New("the file is a tar archive; unpack it")
	}
	return formatAnyText, nil
}

func (f format) isText() bool {
	return f != formatArrow && f != formatArrowStream && f != formatParquet && f != formatBMS
}

func (f format) needsSeeking(head []byte) bool {
	return f == formatParquet || f == formatBMS || f == formatArrow && bytes.HasPrefix(head, []byte(arrowFileMagic))
}

func (f format) open(in table.Input, options table.Options) (table.File, error) {
	switch f {
	case formatArrow:
		return arrowipc.Open(in, options)
	case formatParquet:
		return parquet.Open(in, options)
	case formatBMS:
		return bms.Open(in)
	case formatMTX:
		return text.OpenMatrixMarket(in, options)
	case formatDIMACS:
		return text.OpenDIMACS(in, options)
	case formatMETIS:
		return text.OpenMETIS(in, options)
	case formatAnyText:
		return text.Open(in, options)
	default:
		// Spreadsheets call their files CSV whatever the delimiter is.
		if f == formatTSV && options.Delimiter == 0 {
			options.Delimiter = '\t'
		}
		return text.OpenDelimited(in, options)
	}
}

// An outputFormat is what the extension of a path asks for.
type outputFormat struct {
	format
	compression compression
}

var (
	compressedExtensions = map[string]compression{".gz": gzipped, ".zst": zstandard}
	outputExtensions     = map[string]format{
		"": formatCSV, ".csv": formatCSV, ".tsv": formatTSV, ".txt": formatTSV, ".parquet": formatParquet,
		".arrow": formatArrow, ".feather": formatArrow, ".ipc": formatArrow, ".arrows": formatArrowStream, ".bms": formatBMS,
	}
)

func formatOfPath(path string) (f outputFormat, known bool) {
	name := strings.ToLower(filepath.Base(path))
	if f.compression = compressedExtensions[filepath.Ext(name)]; f.compression != uncompressed {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	f.format, known = outputExtensions[filepath.Ext(name)]
	return f, known && (f.isText() || f.compression == uncompressed)
}

func resultFormat(path string) (outputFormat, error) {
	f, known := formatOfPath(path)
	if !known || f.format == formatBMS {
		return f, fmt.Errorf("%s: the name must end in .csv, .tsv, .arrow or .parquet; the first two may add .gz or .zst", path)
	}
	return f, nil
}

func edgesFormat(path string) (outputFormat, error) {
	f, known := formatOfPath(path)
	if !known {
		return f, fmt.Errorf("%s: the name must end in .csv, .tsv, .arrow, .parquet or .bms; the first two may add .gz or .zst", path)
	}
	return f, nil
}

// CheckResultName reports whether the extension of path names a format for a
// matching, prices or a fractional solution. No extension means CSV.
func CheckResultName(path string) error {
	_, err := resultFormat(path)
	return err
}

// CheckEdgesName is [CheckResultName] for an edge list, which may also be .bms.
func CheckEdgesName(path string) error {
	_, err := edgesFormat(path)
	return err
}

// A tableWriter is a writer of rows with the layers that lie under it.
type tableWriter struct {
	table.Writer
	fields     []table.Field
	buffer     *bufio.Writer
	compressor io.WriteCloser // nil if there is none
}

// create starts a file in any format but .bms.
func (f outputFormat) create(out io.Writer, fields []table.Field, rawText bool) (w *tableWriter, err error) {
	w = &tableWriter{fields: fields, buffer: bufio.NewWriterSize(out, 64<<10)}
	out = w.buffer
	if f.compression != uncompressed {
		if w.compressor, err = f.compression.newWriter(out); err != nil {
			return nil, err
		}
		out = w.compressor
	}
	switch f.format {
	case formatArrow:
		w.Writer, err = arrowipc.NewWriter(out, fields)
	case formatArrowStream:
		w.Writer, err = arrowipc.NewStreamWriter(out, fields)
	case formatParquet:
		w.Writer, err = parquet.NewWriter(out, fields)
	case formatTSV:
		w.Writer = csvwriter.New(out, fields, csvwriter.Options{Delimiter: '\t', RawText: rawText})
	default:
		w.Writer = csvwriter.New(out, fields, csvwriter.Options{Delimiter: ',', RawText: rawText})
	}
	return w, err
}

// writeRuns writes all the rows of source, on up to workers threads if as text.
func (w *tableWriter) writeRuns(ctx context.Context, source table.Runs, workers int) error {
	if delimited, ok := w.Writer.(*csvwriter.Writer); ok {
		return delimited.WriteRuns(ctx, source, workers)
	}
	return source.WriteRows(ctx, w.Writer, w.fields)
}

func (w *tableWriter) Close() error {
	if err := w.Writer.Close(); err != nil {
		return err
	}
	if w.compressor != nil {
		if err := w.compressor.Close(); err != nil {
			return err
		}
	}
	return w.buffer.Flush()
}

// guarded counts the cells that got an apostrophe.
func (w *tableWriter) guarded() int64 {
	if delimited, ok := w.Writer.(*csvwriter.Writer); ok {
		return delimited.Guarded()
	}
	return 0
}
