// Package write writes results and edge lists, in the format that the extension
// of a path asks for.
//
// The bytes depend only on the rows, not on the number of threads. Rows are
// written a few thousand at a time, or for Parquet a row group at a time.
package write

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/compress"
)

// An Output is a file that is being written.
type Output interface {
	io.Writer
	Path() string
}

// A Format is what the extension of a path asks for.
type Format struct {
	kind        kind
	compression compress.Method
}

type kind uint8

const (
	csvFile kind = iota
	tsvFile
	parquetFile
	arrowFile
	arrowStream
	bmsFile
)

var (
	compressedExtensions = map[string]compress.Method{".gz": compress.Gzip, ".zst": compress.Zstd}
	extensions           = map[string]kind{
		"": csvFile, ".csv": csvFile, ".tsv": tsvFile, ".txt": tsvFile, ".parquet": parquetFile,
		".arrow": arrowFile, ".feather": arrowFile, ".ipc": arrowFile, ".arrows": arrowStream, ".bms": bmsFile,
	}
)

func (f Format) isText() bool { return f.kind == csvFile || f.kind == tsvFile }

func formatOf(path string) (f Format, known bool) {
	name := strings.ToLower(filepath.Base(path))
	if f.compression = compressedExtensions[filepath.Ext(name)]; f.compression != compress.None {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	f.kind, known = extensions[filepath.Ext(name)]
	return f, known && (f.isText() || f.compression == compress.None)
}

// ResultFormat is the format of a matching, prices or a fractional solution.
func ResultFormat(path string) (Format, error) {
	f, known := formatOf(path)
	if !known || f.kind == bmsFile {
		return f, fmt.Errorf("%s: the name must end in .csv, .tsv, .arrow or .parquet; the first two may add .gz or .zst", path)
	}
	return f, nil
}

// EdgesFormat is the format of an edge list.
func EdgesFormat(path string) (Format, error) {
	f, known := formatOf(path)
	if !known {
		return f, fmt.Errorf("%s: the name must end in .csv, .tsv, .arrow, .parquet or .bms; the first two may add .gz or .zst", path)
	}
	return f, nil
}
