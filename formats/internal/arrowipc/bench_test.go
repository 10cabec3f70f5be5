package arrowipc

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/apache/arrow/go/v15/arrow/arrio"
	"github.com/apache/arrow/go/v15/arrow/ipc"

	check "github.com/bmstream/bmstream/formats/internal/columnar/columnartest"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

const benchmarkRows = 1 << 20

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

// rewritten returns the same batches as arrow/go compresses them.
func rewritten(b *testing.B, data []byte) []byte {
	r, err := ipc.NewFileReader(bytes.NewReader(data))
	check.Must(b, err)
	path := filepath.Join(b.TempDir(), "edges.arrow")
	file, err := os.Create(path)
	check.Must(b, err)
	w, err := ipc.NewFileWriter(file, ipc.WithSchema(r.Schema()), ipc.WithZstd())
	check.Must(b, err)
	_, err = arrio.Copy(w, r)
	check.Must(b, errors.Join(err, w.Close(), file.Close()))
	data, err = os.ReadFile(path)
	check.Must(b, err)
	return data
}

// BenchmarkDecodeZstd takes turns between this reader and that of arrow/go.
// Run it with -cpu 1 to compare them on one thread.
func BenchmarkDecodeZstd(b *testing.B) {
	for _, idType := range []table.Type{table.Int32, table.Int64} {
		b.Run("writer=bmstream/ids="+idType.String(), func(b *testing.B) { compare(b, uniformGraph(b, idType)) })
		b.Run("writer=arrow-go/ids="+idType.String(), func(b *testing.B) { compare(b, rewritten(b, uniformGraph(b, idType))) })
	}
}

func compare(b *testing.B, data []byte) {
	var ours, stock time.Duration
	for b.Loop() {
		ours += timeRead(b, data, readOurs)
		stock += timeRead(b, data, readStock)
	}
	millions := float64(b.N) * benchmarkRows / 1e6
	b.ReportMetric(float64(len(data))/benchmarkRows, "B/row")
	b.ReportMetric(millions/ours.Seconds(), "Mrows/s")
	b.ReportMetric(millions/stock.Seconds(), "stock-Mrows/s")
	b.ReportMetric(stock.Seconds()/ours.Seconds(), "x-stock")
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
