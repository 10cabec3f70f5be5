package text

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// A testFile is some text and how to read it.
type testFile struct {
	name    string // "edges" if empty
	text    string
	options table.Options
	wanted  choose.Wanted
	open    func(table.Input, table.Options) (table.File, error) // Open if nil
}

// A reading is all that comes of a file.
type reading struct {
	file       table.File
	columns    table.Columns
	rows       []string // "src>dst=weight", then "*capacity"
	unreadable int64
	warnings   []string
}

func (f testFile) read(workers int) (r reading, err error) {
	var mutex sync.Mutex
	f.options.OnWarning = func(message string) {
		mutex.Lock()
		defer mutex.Unlock()
		r.warnings = append(r.warnings, message)
	}
	if f.name == "" {
		f.name = "edges"
	}
	if f.open == nil {
		f.open = Open
	}
	r.file, err = f.open(table.NewInput(f.name, strings.NewReader(f.text), int64(len(f.text))), f.options)
	if err != nil || len(r.file.Schema().Fields) == 0 {
		return r, err
	}
	var doubts []string
	r.columns, doubts, err = choose.Roles(r.file.Schema().Fields, r.file.Schema().Sample, f.wanted)
	if r.warnings = append(r.warnings, doubts...); err != nil {
		return r, err
	}
	edges, err := r.file.Edges(r.columns)
	if err != nil {
		return r, err
	}
	err = edges.Read(context.Background(), workers, func(_ int, batch *stream.Batch) error {
		mutex.Lock()
		defer mutex.Unlock()
		r.unreadable += batch.Unreadable
		for i, weight := range batch.Weight {
			row := formatRow(string(batch.Src.AppendID(nil, i)), string(batch.Dst.AppendID(nil, i)), weight)
			if batch.Capacity != nil {
				row += fmt.Sprint("*", batch.Capacity[i])
			}
			r.rows = append(r.rows, row)
		}
		return nil
	})
	return r, err
}

func formatRow(src, dst string, weight float64) string {
	return src + ">" + dst + "=" + strconv.FormatFloat(weight, 'g', -1, 64)
}

// slowRows reads the edges again through Rows, and returns their lines too.
func (r reading) slowRows() (rows []string, lines []int64, err error) {
	picks := []table.Pick{{Column: r.columns.Src}, {Column: r.columns.Dst}}
	if r.columns.Weight != table.None {
		picks = append(picks, table.Pick{Column: r.columns.Weight, Number: true})
	}
	err = r.file.Rows(context.Background(), picks, func(line int64, cells []table.Cell) error {
		weight := 1.0
		if len(cells) > 2 {
			weight = cells[2].Float
		}
		rows = append(rows, formatRow(string(cells[0].AppendText(nil, nil)), string(cells[1].AppendText(nil, nil)), weight))
		lines = append(lines, line)
		return nil
	})
	return rows, lines, err
}

func (r reading) warnedOf(words string) bool {
	return slices.ContainsFunc(r.warnings, func(warning string) bool { return strings.Contains(warning, words) })
}

func openMatrix(in table.Input, options table.Options) (table.File, error) {
	options.Shape = table.Matrix
	return Open(in, options)
}
