package main

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/formats"
)

func TestRepeatedIndexBlocksGiveTheLocalOutline(t *testing.T) {
	dir := t.TempDir()
	for shard := range 3 {
		rows := "src,dst,weight\n"
		for i := range 500 {
			rows += fmt.Sprintf("%d,v%d,%d\n", i%70, i*shard%90, i+shard)
		}
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprint(shard, ".csv")), []byte(rows), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	in, _, err := newInput(t.Context(), []string{dir}, formats.Options{}, 3)
	if err != nil {
		t.Fatal(err)
	}
	p := &indexPass{in}
	shuffled := make([][][]byte, p.keys())
	for _, part := range []int{2, 0, 1, 0} {
		if err := p.fold(t.Context(), part, func(key int, block []byte) { shuffled[key] = append(shuffled[key], block) }); err != nil {
			t.Fatal(err)
		}
	}
	var merged [][]byte
	for key, blocks := range shuffled {
		err := p.merge(t.Context(), key, slices.Values(blocks), func(block []byte) error {
			merged = append(merged, block)
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	whole, err := mergeIndex(slices.Values(merged))
	if err != nil {
		t.Fatal(err)
	}
	graph, err := formats.Open(t.Context(), []string{dir}, formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer graph.Close()
	if got, want := whole.IDs.Outline(), graph.Vertices().Outline(); want == nil || !reflect.DeepEqual(got, want) {
		t.Errorf("outline %+v, want %+v", got, want)
	}
}
