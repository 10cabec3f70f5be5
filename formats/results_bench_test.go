package formats_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/state"
)

// BenchmarkWriteMatching writes 2.5 M rows among a million vertices to a CSV
// file, without syncing it. Give -cpu one number, the threads to use.
func BenchmarkWriteMatching(b *testing.B) {
	const vertices, rows = 1_000_000, 2_500_000
	random := rand.New(rand.NewPCG(1, 2))
	matching := make([]state.Match, rows)
	for i := range matching {
		pair := state.Pair{U: uint32(int64(i) * vertices / rows), V: random.Uint32N(vertices)}
		matching[i] = state.Match{Pair: pair, Weight: float64(random.IntN(1e6)) / 1e6, Count: 1}
	}
	for _, c := range []struct {
		name, prefix string
		step         int
	}{{"ids=dense", "", 1}, {"ids=gaps", "", 2}, {"ids=text", "v", 1}} {
		b.Run(c.name, func(b *testing.B) {
			edges := []byte("src,dst\n")
			for v := 0; v < vertices; v += 2 {
				edges = fmt.Appendf(edges, "%s%d,%[1]s%[3]d\n", c.prefix, v*c.step, (v+1)*c.step)
			}
			g, err := formats.Open(b.Context(), []string{"-"}, formats.Options{Stdin: bytes.NewReader(edges)})
			if err != nil {
				b.Fatal(err)
			}
			defer g.Close()
			path := filepath.Join(b.TempDir(), "matching.csv")
			for b.Loop() {
				outputs := formats.NewOutputs(nil)
				out, err := outputs.Create(path)
				if err == nil {
					_, err = g.WriteMatching(b.Context(), out, matching)
				}
				b.StopTimer()
				if outputs.Discard(); err != nil {
					b.Fatal(err)
				}
				b.StartTimer()
			}
		})
	}
}
