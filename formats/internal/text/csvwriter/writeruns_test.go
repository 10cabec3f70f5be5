package csvwriter

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/bmstream/bmstream/formats/internal/table"
)

var runFields = []table.Field{{Name: "=id", Type: table.String}, {Name: "n", Type: table.Int64}, {Name: "x", Type: table.Float64}}

// randomRuns has text long enough that a worker must write before its rows end.
func randomRuns(rows int) table.Runs {
	random := rand.New(rand.NewPCG(9, 10))
	cells := []table.Cell{{}}
	for _, text := range []string{"ann", "=1", "a,\"b\"", strings.Repeat("long", 100)} {
		cells = append(cells, table.Cell{Type: table.String, Text: []byte(text)})
	}
	var all table.Run
	for range rows {
		all.Cells = append(all.Cells, cells[random.IntN(len(cells))])
		all.Ints = append(all.Ints, int64(random.Uint64())>>random.IntN(64))
		all.Floats = append(all.Floats, float64(random.IntN(1e6))/1e3)
	}
	read := func(from, to int) []table.Run {
		return []table.Run{{Cells: all.Cells[from:to]}, {Ints: all.Ints[from:to]}, {Floats: all.Floats[from:to]}}
	}
	return table.Runs{Rows: rows, NewReader: func() table.RunReader { return read }}
}

func TestWriteRunsEqualsWriteRow(t *testing.T) {
	for _, rows := range []int{0, 1, turnRows, 3*turnRows + table.RunRows + 1} {
		source := randomRuns(rows)
		var want bytes.Buffer
		byRow := New(&want, runFields, Options{Delimiter: ','})
		if err := errors.Join(source.WriteRows(t.Context(), byRow, runFields), byRow.Close()); err != nil {
			t.Fatal(err)
		}
		for _, workers := range []int{1, 2, 3, 100} {
			var got bytes.Buffer
			w := New(&got, runFields, Options{Delimiter: ','})
			err := errors.Join(w.WriteRuns(t.Context(), source, workers), w.Close())
			if err != nil || !bytes.Equal(got.Bytes(), want.Bytes()) || w.Guarded() != byRow.Guarded() {
				t.Errorf("%d rows on %d workers: error %v, %d bytes and %d guarded; want the same %d bytes and %d guarded",
					rows, workers, err, got.Len(), w.Guarded(), want.Len(), byRow.Guarded())
			}
		}
	}
}

type writerFunc func(p []byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestWriteRunsStops(t *testing.T) {
	const lastWrite = 4
	source := randomRuns(5 * turnRows)
	for _, want := range []error{io.ErrClosedPipe, context.Canceled} {
		ctx, cancel := context.WithCancel(t.Context())
		writes := 0
		out := writerFunc(func(p []byte) (int, error) {
			if len(p) > heldBytes*5/4 {
				t.Errorf("a worker held %d bytes", len(p))
			}
			if writes++; writes == lastWrite {
				if !errors.Is(want, context.Canceled) {
					return 0, want
				}
				cancel()
			}
			return len(p), nil
		})
		err := New(out, runFields, Options{Delimiter: ','}).WriteRuns(ctx, source, 3)
		if cancel(); !errors.Is(err, want) || writes != lastWrite {
			t.Errorf("got %v after %d writes, want %v after %d", err, writes, want, lastWrite)
		}
	}
}
