package stream_test

import (
	"bytes"
	"context"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/bench/gen"
	"github.com/bmstream/bmstream/stream"
)

// batchTable holds ready batches, so that a benchmark times only this package.
type batchTable []stream.Batch

func (t batchTable) Read(_ context.Context, _ int, visit func(int, *stream.Batch) error) error {
	for i := range t {
		if err := visit(0, &t[i]); err != nil {
			return err
		}
	}
	return nil
}

func BenchmarkPasses(b *testing.B) {
	const vertices, batches, repeats, batchRows = 1_000_000, 250, 16, 4096
	for _, kind := range []string{"dense", "gaps", "sparse", "short", "long"} {
		b.Run(kind, func(b *testing.B) {
			random := rand.New(rand.NewPCG(1, 1))
			next := 0
			ids := func() stream.IDs {
				ids := make([]string, batchRows)
				for i := range ids {
					next++
					ids[i] = idKinds[kind](next * 7919 % vertices)
				}
				return column(ids, false)
			}
			table := make(batchTable, batches)
			for i := range table {
				table[i] = stream.Batch{Src: ids(), Dst: ids()}
				for range batchRows {
					table[i].Weight = append(table[i].Weight, random.Float64())
				}
			}
			table = slices.Repeat(table, repeats)
			numbered, totals, err := stream.Index(b.Context(), table, stream.IndexOptions{})
			if err != nil {
				b.Fatal(err)
			}
			inPlace, packed := stream.InPlace(table, numbered, totals), pack(b, table, stream.IndexOptions{})
			ignore := func(int, *stream.Block) error { return nil }
			run := func(name string, pass func() error) {
				b.Run(name, func(b *testing.B) {
					for b.Loop() {
						if err := pass(); err != nil {
							b.Fatal(err)
						}
					}
					b.ReportMetric(float64(b.Elapsed())/float64(b.N*repeats*batches*batchRows), "ns/row")
				})
			}
			run("index", func() error {
				_, _, err := stream.Index(b.Context(), table, stream.IndexOptions{})
				return err
			})
			run("pack", func() error { return stream.Pack(b.Context(), io.Discard, table, stream.PackOptions{}) })
			run("scan in place", func() error { return inPlace.Scan(b.Context(), 1, ignore) })
			run("scan packed", func() error { return packed.Scan(b.Context(), 1, ignore) })
		})
	}
}

func BenchmarkOpenPacked(b *testing.B) {
	for _, family := range []string{"uniform", "rmat"} {
		table, err := gen.New(family, gen.Spec{Vertices: 1_000_000, Edges: 5_000_000})
		if err != nil {
			b.Fatal(err)
		}
		var file bytes.Buffer
		if err := stream.Pack(b.Context(), &file, table, stream.PackOptions{}); err != nil {
			b.Fatal(err)
		}
		b.Run(family, func(b *testing.B) {
			for b.Loop() {
				if _, err := stream.OpenPacked(bytes.NewReader(file.Bytes()), int64(file.Len())); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
