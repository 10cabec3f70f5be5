package shapes

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/parquet-go/parquet-go"
)

// A Statement describes a job that is written.
type Statement struct {
	Rules
	Input          string   // the Parquet file of edges
	Flags          []string // state the problem to bmstream
	Rows, Vertices int
	TwoSided       bool
	MostB          int
	Tables         Tables
}

// Tables are CSV files that state a job to other solvers. The ids of the second
// side follow those of the first.
type Tables struct {
	Edges string   // src,dst,weight; in order of src if there are two sides
	Sides []string // vertex,b,min
}

// Write puts the edges and any b-files in the folder, as Parquet.
func (j *Job) Write(folder string) (Statement, error) {
	s := Statement{Rules: j.Rules, Input: filepath.Join(folder, "edges.parquet"), Rows: len(j.rows), TwoSided: len(j.b) == 2}
	sides := []string{"b"}
	s.Flags = []string{"--bipartite=false"}
	if s.TwoSided {
		sides, s.Flags = []string{"b-src", "b-dst"}, []string{"--bipartite"}
	}
	for side, b := range j.b {
		s.Vertices, s.MostB = s.Vertices+len(b), max(s.MostB, slices.Max(b))
		if slices.Min(b) == slices.Max(b) {
			s.Flags = append(s.Flags, "--"+sides[side], strconv.Itoa(b[0]))
			continue
		}
		path := filepath.Join(folder, sides[side]+".parquet")
		s.Flags = append(s.Flags, "--"+sides[side]+"-file", path)
		if err := writeParquet(path, len(b), func(v int) bRecord { return bRecord{new(int64(v)), new(int64(b[v]))} }); err != nil {
			return s, err
		}
	}
	s.Flags = append(s.Flags, j.flags()...)
	return s, writeParquet(s.Input, len(j.rows), func(i int) edgeRecord {
		r := &j.rows[i]
		return edgeRecord{new(int64(r.src)), new(int64(r.dst)), &r.weight}
	})
}

func (r Rules) flags() (flags []string) {
	if r.Minimize {
		flags = append(flags, "--minimize")
	}
	if r.Fill != FillNone {
		flags = append(flags, "--fill", string(r.Fill))
	}
	if r.Unlimited {
		flags = append(flags, "--edge-capacity", "unlimited")
	}
	return flags
}

type edgeRecord struct {
	Src    *int64 `parquet:"src,dict"`
	Dst    *int64 `parquet:"dst,dict"`
	Weight *int64 `parquet:"weight,dict"`
}

type bRecord struct {
	Vertex *int64 `parquet:"vertex,dict"`
	B      *int64 `parquet:"b,dict"`
}

// writeParquet follows PyArrow's defaults, as most users' files do: columns that may
// hold nulls, Snappy, and dictionaries of up to 1 MB in groups of 2^20 rows.
func writeParquet[Record edgeRecord | bRecord](path string, rows int, record func(i int) Record) error {
	return writeFile(path, func(out io.Writer) error {
		writer := parquet.NewGenericWriter[Record](out, parquet.Compression(&parquet.Snappy), parquet.DataPageVersion(1),
			parquet.MaxRowsPerRowGroup(1<<20), parquet.DictionaryMaxBytes(1<<20))
		batch := make([]Record, 0, 1024)
		for i := range rows {
			if batch = append(batch, record(i)); len(batch) < cap(batch) && i < rows-1 {
				continue
			}
			if _, err := writer.Write(batch); err != nil {
				return err
			}
			batch = batch[:0]
		}
		return writer.Close()
	})
}

// WriteTables puts the job's tables in the folder.
func (j *Job) WriteTables(folder string) (Tables, error) {
	t := Tables{Edges: filepath.Join(folder, "edges.csv")}
	var first, firstDst int
	for side, b := range j.b {
		filled := j.Fill == FillAll || j.Fill == FillSrc && side == 0
		t.Sides = append(t.Sides, filepath.Join(folder, fmt.Sprintf("side%d.csv", side)))
		err := writeCSV(t.Sides[side], "vertex,b,min", len(b), func(v int) [3]int64 {
			if filled {
				return [3]int64{int64(first + v), int64(b[v]), int64(b[v])}
			}
			return [3]int64{int64(first + v), int64(b[v]), 0}
		})
		if err != nil {
			return t, err
		}
		firstDst, first = first, first+len(b)
	}
	rows := slices.Clone(j.rows)
	if len(j.b) == 2 {
		slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(a.src, b.src) })
	}
	return t, writeCSV(t.Edges, "src,dst,weight", len(rows), func(i int) [3]int64 {
		return [3]int64{int64(rows[i].src), int64(firstDst) + int64(rows[i].dst), rows[i].weight}
	})
}

func writeCSV(path, header string, rows int, record func(i int) [3]int64) error {
	return writeFile(path, func(out io.Writer) error {
		_, err := fmt.Fprintln(out, header)
		for i := 0; i < rows && err == nil; i++ {
			cells := record(i)
			_, err = fmt.Fprintf(out, "%d,%d,%d\n", cells[0], cells[1], cells[2])
		}
		return err
	})
}

func writeFile(path string, write func(io.Writer) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(file)
	return errors.Join(write(out), out.Flush(), file.Close())
}
