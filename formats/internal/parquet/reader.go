// Package parquet reads and writes the flat columns of Parquet files.
//
// Every size that a file declares is checked before it is used. A pass holds one
// page and the dictionary of each needed column, however large a row group is.
//
// Writing and bit unpacking are left to parquet-go. Its reader is not used, though
// it takes 0.6 to 1.0 times as long in BenchmarkDecode, because at v0.32.1 it
// trusts the file. Of 64,760 one-bit changes to files of nine rows, 783 made it
// panic and one made it allocate 870 MB. Its value decoders alone are no safer:
// they expand a page at once, and allocate 512 MiB for a run of 7 bytes.
//
// The numbers in the switches over fields are the ids in parquet.thrift.
package parquet

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/parquet-go/parquet-go/format"

	"github.com/bmstream/bmstream/formats/internal/columnar"
	"github.com/bmstream/bmstream/formats/internal/table"
)

var le = binary.LittleEndian

// Open reads and checks the footer of a Parquet file.
func Open(in table.Input, options table.Options) (table.File, error) {
	file := &columnar.File{Name: in.Name, Format: "Parquet", Options: options}
	footer, err := readFooter(in)
	if err == nil {
		file.InPlace, err = footer.checkRowGroups()
	}
	if err != nil {
		return nil, &table.Error{File: in.Name, Err: err}
	}
	columns := footer.columns
	for _, c := range columns {
		file.Columns = append(file.Columns, c.Column)
	}
	file.TakePandasIndex(footer.pandas, footer.rows)
	// Each pass reads the footer anew, as it can be large and the shards many.
	file.Begin = func(picked []int) (columnar.Pass, error) {
		footer, err := readFooter(in)
		if err != nil {
			return nil, err
		}
		p := &pass{in: in, rowGroups: footer.rowGroups, chunks: make([]chunk, footer.leaves)}
		for _, i := range picked {
			if i >= len(footer.columns) || footer.columns[i] != columns[i] {
				return nil, errChanged
			}
			p.columns = append(p.columns, &columns[i])
		}
		return p, nil
	}
	return file, nil
}

var errChanged = errors.New("the file changed while it was being read")

// checkRowGroups checks that the row groups add up to the file, and reports whether
// their codecs are quick enough to decode on every pass.
func (f *footer) checkRowGroups() (quick bool, err error) {
	chunks, total := make([]chunk, f.leaves), int64(0)
	quick = true
	for _, stored := range f.rowGroups {
		rows, err := parseRowGroup(stored, chunks)
		if err != nil {
			return false, err
		}
		total += rows
		for _, c := range chunks {
			quick = quick && c.codec != format.Gzip && c.codec != format.Brotli
		}
	}
	// Some writers leave the total at 0, and other readers go by the row groups.
	if total != f.rows && f.rows != 0 {
		return false, columnar.Damaged("the footer declares %d rows but the row groups have %d", f.rows, total)
	}
	return quick, nil
}

type pass struct {
	in        table.Input
	columns   []*column
	rowGroups [][]byte // those that are left
	chunks    []chunk
}

func (p *pass) Close() error { return nil }

func (p *pass) NewCursor() (columnar.Cursor, []columnar.ColumnReader) {
	c := &cursor{pass: p, readers: make([]chunkReader, len(p.columns))}
	readers := make([]columnar.ColumnReader, len(p.columns))
	for i, column := range p.columns {
		c.readers[i] = chunkReader{column: column, pages: pageReader{in: p.in}}
		readers[i] = &c.readers[i]
	}
	return c, readers
}

type cursor struct {
	*pass
	readers []chunkReader
}

func (c *cursor) Next() (rows int64, err error) {
	if len(c.rowGroups) == 0 {
		return 0, io.EOF
	}
	rows, err = parseRowGroup(c.rowGroups[0], c.chunks)
	if err != nil {
		return 0, err
	}
	c.rowGroups = c.rowGroups[1:]
	for i, column := range c.columns {
		chunk := c.chunks[column.leaf]
		switch {
		case chunk.refusal != nil:
			return 0, chunk.refusal
		case chunk.values != rows:
			return 0, columnar.Damaged("column %s has %d values in a row group of %d rows", table.Quote(column.Name), chunk.values, rows)
		case chunk.physical != column.physical || rows > 0 && !columnar.Within(chunk.offset, chunk.length, c.in.Size):
			return 0, columnar.Damaged("the footer is wrong about column %s", table.Quote(column.Name))
		}
		c.readers[i].pages.chunk = chunk
	}
	return rows, nil
}
