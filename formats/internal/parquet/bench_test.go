package parquet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/encoding"

	check "github.com/bmstream/bmstream/formats/internal/columnar/columnartest"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

const benchmarkRows = 2 << 20

// BenchmarkDecode reports how many times as fast one thread reads edges as with
// the pages of parquet-go. The two take turns, and the best time of each counts.
func BenchmarkDecode(b *testing.B) {
	for _, c := range []struct {
		ids      parquet.Node
		encoding encoding.Encoding
		codec    compress.Codec
	}{
		{parquet.Int(64), &parquet.Plain, &parquet.Snappy},
		{parquet.Int(64), &parquet.Plain, &parquet.Zstd},
		{parquet.Int(64), &parquet.RLEDictionary, &parquet.Snappy},
		{parquet.Int(64), &parquet.RLEDictionary, &parquet.Zstd},
		{parquet.Int(64), &parquet.DeltaBinaryPacked, &parquet.Snappy},
		{parquet.String(), &parquet.Plain, &parquet.Snappy},
		{parquet.String(), &parquet.Plain, &parquet.Zstd},
		{parquet.String(), &parquet.RLEDictionary, &parquet.Snappy},
		{parquet.String(), &parquet.RLEDictionary, &parquet.Zstd},
	} {
		b.Run(fmt.Sprint(c.ids.Type().Kind(), "/", c.encoding, "/", c.codec), func(b *testing.B) {
			data := uniformGraph(b, parquet.Encoded(c.ids, c.encoding), c.codec)
			ours, library := time.Hour, time.Hour
			for b.Loop() {
				ours, library = min(ours, timeRead(b, data, readOurs)), min(library, timeRead(b, data, readLibrary))
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(ours)/benchmarkRows, "ns/row")
			b.ReportMetric(float64(library)/benchmarkRows, "library-ns/row")
			b.ReportMetric(float64(library)/float64(ours), "times-as-fast")
		})
	}
}

// uniformGraph has parquet-go write random edges, in columns that may hold nulls
// as those of most writers may.
func uniformGraph(b *testing.B, ids parquet.Node, codec compress.Codec) []byte {
	const vertices = 50_000 // few enough for any writer to keep a dictionary
	schema := parquet.Group{"dst": parquet.Optional(ids), "src": parquet.Optional(ids), "weight": parquet.Optional(parquet.Leaf(parquet.DoubleType))}
	var file bytes.Buffer
	w := parquet.NewWriter(&file, parquet.NewSchema("", schema), parquet.Compression(codec), parquet.DataPageVersion(1), parquet.MaxRowsPerRowGroup(rowGroupRows))
	random := rand.New(rand.NewPCG(1, 2))
	id := func(column int) parquet.Value {
		if ids.Type().Kind() == parquet.Int64 {
			return parquet.Int64Value(random.Int64N(vertices)).Level(0, 1, column)
		}
		return parquet.ValueOf(fmt.Sprint("user", random.Int64N(vertices))).Level(0, 1, column)
	}
	rows := make([]parquet.Row, table.BatchRows)
	for range benchmarkRows / len(rows) {
		for i := range rows {
			rows[i] = append(rows[i][:0], id(0), id(1), parquet.DoubleValue(random.Float64()).Level(0, 1, 2))
		}
		_, err := w.WriteRows(rows)
		check.Must(b, err)
	}
	check.Must(b, w.Close())
	return file.Bytes()
}

func timeRead(b *testing.B, data []byte, read func(*testing.B, []byte) int) time.Duration {
	start := time.Now()
	if values := read(b, data); values != 3*benchmarkRows {
		b.Fatalf("read %d values", values)
	}
	return time.Since(start)
}

func readOurs(b *testing.B, data []byte) (values int) {
	edges, err := opener.OpenEdges(check.Input(data), table.Options{})
	check.Must(b, err)
	check.Must(b, edges.Read(b.Context(), 1, func(_ int, batch *stream.Batch) error {
		values += batch.Src.Len() + batch.Dst.Len() + len(batch.Weight)
		return nil
	}))
	return values
}

// readLibrary does the least that a reader on top of parquet-go would: it looks
// up dictionary indices, but checks no value and makes no batches.
func readLibrary(b *testing.B, data []byte) (values int) {
	file, err := parquet.OpenFile(bytes.NewReader(data), int64(len(data)))
	check.Must(b, err)
	var ids stream.IDs
	for _, group := range file.RowGroups() {
		for _, chunk := range group.ColumnChunks() {
			pages := chunk.Pages()
			for page, err := pages.ReadPage(); !errors.Is(err, io.EOF); page, err = pages.ReadPage() {
				check.Must(b, err)
				if dictionary := page.Dictionary(); dictionary != nil {
					indices := page.Data()
					lookUp(&ids, dictionary.Page().Data(), indices.Int32())
				}
				values += int(page.NumValues())
				parquet.Release(page)
			}
			check.Must(b, pages.Close())
		}
	}
	return values
}

func lookUp(ids *stream.IDs, dictionary encoding.Values, indices []int32) {
	ints, text, ends := ids.Ints[:0], ids.Text[:0], ids.Ends[:0]
	if dictionary.Kind() == encoding.Int64 {
		values := dictionary.Int64()
		for _, i := range indices {
			ints = append(ints, values[i])
		}
	} else {
		values, offsets := dictionary.ByteArray()
		for _, i := range indices {
			text = append(text, values[offsets[i]:offsets[i+1]]...)
			ends = append(ends, uint32(len(text)))
		}
	}
	*ids = stream.IDs{Ints: ints, Text: text, Ends: ends}
}
