package arrowipc

import (
	"bytes"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/apache/arrow/go/v15/arrow/ipc"

	check "github.com/bmstream/bmstream/formats/internal/columnar/columnartest"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

const benchmarkRows = 2 << 20

// uniformGraph writes random edges among a million vertices.
func uniformGraph(b *testing.B, idType table.Type) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	var batch stream.Batch
	for range benchmarkRows {
		batch.Src.Ints = append(batch.Src.Ints, random.Int64N(1e6))
		batch.Dst.Ints = append(batch.Dst.Ints, random.Int64N(1e6))
		batch.Weight = append(batch.Weight, random.Float64())
	}
	var file bytes.Buffer
	w, err := NewWriter(&file, check.EdgeFields(idType)[:3])
	check.Must(b, err)
	check.Must(b, w.WriteEdges(&batch))
	check.Must(b, w.Close())
	return file.Bytes()
}

// BenchmarkDecodeZstd takes turns between this reader and that of arrow/go.
// Run it with -cpu 1 to compare them on one thread.
func BenchmarkDecodeZstd(b *testing.B) {
	for _, idType := range []table.Type{table.Int32, table.Int64} {
		b.Run(idType.String(), func(b *testing.B) {
			data := uniformGraph(b, idType)
			var ours, stock time.Duration
			for b.Loop() {
				ours += timeRead(b, data, readOurs)
				stock += timeRead(b, data, readStock)
			}
			millions := float64(b.N) * benchmarkRows / 1e6
			b.ReportMetric(millions/ours.Seconds(), "Mrows/s")
			b.ReportMetric(millions/stock.Seconds(), "stock-Mrows/s")
			b.ReportMetric(stock.Seconds()/ours.Seconds(), "x-stock")
		})
	}
}

func timeRead(b *testing.B, data []byte, read func(*testing.B, []byte) int) time.Duration {
	start := time.Now()
	if rows := read(b, data); rows != benchmarkRows {
		b.Fatalf("read %d rows", rows)
	}
	return time.Since(start)
}

func readOurs(b *testing.B, data []byte) (rows int) {
	edges, err := opener.OpenEdges(check.Input(data), table.Options{})
	check.Must(b, err)
	check.Must(b, edges.Read(b.Context(), 1, func(_ int, batch *stream.Batch) error {
		rows += len(batch.Weight)
		return nil
	}))
	return rows
}

func readStock(b *testing.B, data []byte) (rows int) {
	r, err := ipc.NewFileReader(bytes.NewReader(data))
	check.Must(b, err)
	defer r.Close()
	for i := range r.NumRecords() {
		record, err := r.Record(i)
		check.Must(b, err)
		rows += int(record.NumRows())
	}
	return rows
}
