// Package columnartest holds the checks that Arrow IPC and Parquet must both pass.
package columnartest

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// An Opener is the Open function of a format.
type Opener func(table.Input, table.Options) (table.File, error)

// Input returns data as a file named "edges".
func Input(data []byte) table.Input {
	return table.NewInput("edges", bytes.NewReader(data), int64(len(data)))
}

// OpenEdges returns the edges of a file, with its columns chosen by default.
func (open Opener) OpenEdges(in table.Input, options table.Options) (stream.Table, error) {
	file, err := open(in, options)
	if err != nil {
		return nil, err
	}
	columns, err := choose.Edges(file.Schema().Fields, choose.Wanted{})
	if err != nil {
		return nil, err
	}
	return file.Edges(columns)
}

// Edges returns the rows of a file in order, as "src,dst,weight[,capacity]",
// and the number that were left out.
func (open Opener) Edges(in table.Input, options table.Options, workers int) (rows []string, unreadable int64, err error) {
	edges, err := open.OpenEdges(in, options)
	if err != nil {
		return nil, 0, err
	}
	var mutex sync.Mutex
	parts := map[int64][]string{}
	err = edges.Read(context.Background(), workers, func(_ int, batch *stream.Batch) error {
		mutex.Lock()
		defer mutex.Unlock()
		unreadable += batch.Unreadable
		for i, weight := range batch.Weight {
			row := fmt.Sprintf("%s,%s,%v", batch.Src.AppendID(nil, i), batch.Dst.AppendID(nil, i), weight)
			if batch.Capacity != nil {
				row += fmt.Sprint(",", batch.Capacity[i])
			}
			parts[batch.Part] = append(parts[batch.Part], row)
		}
		return nil
	})
	for _, part := range slices.Sorted(maps.Keys(parts)) {
		rows = append(rows, parts[part]...)
	}
	return rows, unreadable, err
}

// WantEdges checks that a file has exactly these edges, with one worker and several.
func (open Opener) WantEdges(t *testing.T, in table.Input, want []string) {
	t.Helper()
	for _, workers := range []int{1, 3} {
		got, _, err := open.Edges(in, table.Options{}, workers)
		Must(t, err)
		WantRows(t, got, want)
	}
}

// WantError checks that reading a file's edges fails with these words.
func (open Opener) WantError(t *testing.T, in table.Input, words string) {
	t.Helper()
	for _, workers := range []int{1, 2, 8} {
		if _, _, err := open.Edges(in, table.Options{}, workers); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%d workers: got error %v, want one with %q", workers, err, words)
		}
	}
}

// Cells returns each row as the text of its readable columns, joined by "|".
func (open Opener) Cells(in table.Input) (rows []string, err error) {
	file, err := open(in, table.Options{})
	if err != nil {
		return nil, err
	}
	fields := file.Schema().Fields
	picks := readable(fields)
	err = file.Rows(context.Background(), picks, func(_ int64, cells []table.Cell) error {
		rows = append(rows, cellsText(cells, fields, picks))
		return nil
	})
	return rows, err
}

func cellsText(cells []table.Cell, fields []table.Field, picks []table.Pick) string {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		if texts[i] = "null"; cell.Type != table.Null {
			texts[i] = string(cell.AppendText(nil, &fields[picks[i].Column]))
		}
	}
	return strings.Join(texts, "|")
}

// WantCells checks the result of [Opener.Cells].
func (open Opener) WantCells(t *testing.T, in table.Input, want ...string) {
	t.Helper()
	got, err := open.Cells(in)
	Must(t, err)
	WantRows(t, got, want)
}

func readable(fields []table.Field) (picks []table.Pick) {
	for i, field := range fields {
		if field.Type != table.Other {
			picks = append(picks, table.Pick{Column: i})
		}
	}
	return picks
}

// Must ends the test if err is not nil.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// WantRows reports the first difference between two lists of rows.
func WantRows(t *testing.T, got, want []string) {
	t.Helper()
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			t.Fatalf("row %d is %q, want %q", i+1, got[i], want[i])
		}
	}
	if len(got) != len(want) {
		t.Fatalf("got %d rows, want %d", len(got), len(want))
	}
}

// Corpus checks the files of the corpus that match pattern against edges.csv.
func (open Opener) Corpus(t *testing.T, pattern string) {
	corpus := os.Getenv("BMSTREAM_CORPUS")
	if corpus == "" {
		t.Skip("BMSTREAM_CORPUS is not set")
	}
	csv, err := os.ReadFile(filepath.Join(corpus, "columnar", "edges.csv"))
	paths, globErr := filepath.Glob(filepath.Join(corpus, "columnar", pattern))
	Must(t, cmp.Or(err, globErr))
	if len(paths) == 0 {
		t.Fatalf("the corpus has no %s", pattern)
	}
	all := strings.Fields(strings.ReplaceAll(string(csv), ".0\n", "\n"))[1:]
	for _, path := range paths {
		name := filepath.Base(path)
		t.Run(name, func(t *testing.T) {
			data, err := os.ReadFile(path)
			Must(t, err)
			if strings.HasPrefix(name, "malformed") {
				open.WantError(t, Input(data), "damaged")
				return
			}
			hasNulls := strings.Contains(name, "nullweights")
			if hasNulls {
				open.WantError(t, Input(data), `edges, row 8, column "weight"`)
			}
			var want []string
			for i, row := range all {
				if !hasNulls || i%50 != 7 {
					want = append(want, row)
				}
			}
			got, unreadable, err := open.Edges(Input(data), table.Options{SkipBadRows: hasNulls}, 2)
			Must(t, err)
			WantRows(t, strings.Fields(strings.ReplaceAll(strings.Join(got, " "), "v", "")), want)
			if int(unreadable) != len(all)-len(want) {
				t.Errorf("%d rows were counted as unreadable, want %d", unreadable, len(all)-len(want))
			}
		})
	}
}
