package gen

import (
	"slices"
	"testing"

	"github.com/bmstream/bmstream/stream"
)

func TestShuffleIsTheSameInSeveralWindows(t *testing.T) {
	spec := Spec{Vertices: 3000, Edges: 2*batchRows + 100}
	inOrder := table{uint64(spec.Edges), social(spec).fillers(spec)}
	weights := func(window uint64) (all []float64) {
		err := shuffled{inOrder, newPermutation(spec), window}.Read(t.Context(), 1, func(_ int, batch *stream.Batch) error {
			if want := int64(len(all) / batchRows); batch.Part != want {
				t.Errorf("part %d, want %d", batch.Part, want)
			}
			all = append(all, batch.Weight...)
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		return all
	}
	if !slices.Equal(weights(batchRows), weights(windowRows)) {
		t.Error("the order depends on the window")
	}
}
