// The race detector empties the zstd decoder's pools at random, and so allocates.

//go:build !race

package arrowipc

import (
	"slices"
	"testing"

	"github.com/apache/arrow/go/v15/arrow"

	check "github.com/bmstream/bmstream/formats/internal/columnar/columnartest"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

func TestNoAllocationPerBatch(t *testing.T) {
	column := counting(100)
	for _, name := range []string{"plain", "zstd"} {
		allocations := func(batches int) float64 {
			data := streamOf(t, codecs[name], slices.Repeat([]arrow.Record{record(column, column, column)}, batches)...)
			edges, err := opener.OpenEdges(check.Input(data), table.Options{})
			check.Must(t, err)
			return testing.AllocsPerRun(3, func() {
				check.Must(t, edges.Read(t.Context(), 1, func(int, *stream.Batch) error { return nil }))
			})
		}
		if few, many := allocations(2), allocations(42); many-few >= 20 {
			t.Errorf("%s: %v allocations for 2 batches and %v for 42", name, few, many)
		}
	}
}
