package stream_test

import (
	"math/rand/v2"
	"reflect"
	"strconv"
	"testing"

	"github.com/bmstream/bmstream/stream"
)

func TestUnionOfShippedSplitsIsTheIndex(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	all := make(batchTable, 3)
	for i := range all {
		for range 3000 {
			for _, ids := range []*stream.IDs{&all[i].Src, &all[i].Dst} {
				prefix := []string{"", "-", "0", "9000000000", "a long name "}[random.IntN(5)]
				ids.Text = append(ids.Text, prefix+strconv.Itoa(random.IntN(2000))...)
				ids.Ends = append(ids.Ends, uint32(len(ids.Text)))
			}
			all[i].Weight = append(all[i].Weight, random.Float64())
		}
	}
	for _, twoSided := range []bool{false, true} {
		options := stream.IndexOptions{TwoSided: twoSided}
		got, err := stream.Union(func(yield func(*stream.Vertices, error) bool) {
			for i := range all {
				for _, set := range index(t, all[i:i+1], options).Split(4) {
					encoded, _ := set.MarshalBinary()
					var shipped stream.Vertices
					if shipped.UnmarshalBinary(encoded[:len(encoded)-1]) == nil {
						t.Error("truncated ids were accepted")
					}
					if !yield(&shipped, shipped.UnmarshalBinary(encoded)) {
						return
					}
				}
			}
		})
		want := index(t, all, options)
		if err != nil || got.Len() != want.Len() || got.TwoSided() != twoSided {
			t.Fatalf("two-sided %v: the union is not of the index's %d vertices: %v", twoSided, want.Len(), err)
		}
		if !reflect.DeepEqual(got.Outline(), want.Outline()) {
			t.Errorf("two-sided %v: the union has another outline", twoSided)
		}
		for v := range uint32(want.Len()) {
			if got.ID(v) != want.ID(v) || got.Side(v) != want.Side(v) {
				t.Fatalf("two-sided %v: vertex %d is %q, want %q", twoSided, v, got.ID(v), want.ID(v))
			}
		}
	}
}
