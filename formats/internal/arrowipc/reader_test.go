package arrowipc

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v15/arrow"
	arrowarray "github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"

	check "github.com/bmstream/bmstream/formats/internal/columnar/columnartest"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

var (
	opener = check.Opener(Open)
	codecs = map[string]ipc.Option{"plain": ipc.WithAllocator(memory.DefaultAllocator), "zstd": ipc.WithZstd(), "lz4": ipc.WithLZ4()}

	int64s, float64s, texts = arrow.PrimitiveTypes.Int64, arrow.PrimitiveTypes.Float64, arrow.BinaryTypes.String
	textDictionary          = &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: texts}
)

func values(t testing.TB, dataType arrow.DataType, json string) arrow.Array {
	a, _, err := arrowarray.FromJSON(memory.DefaultAllocator, dataType, strings.NewReader(json), arrowarray.WithUseNumber())
	check.Must(t, err)
	return a
}

// record names the first columns src, dst, weight and capacity.
func record(columns ...arrow.Array) arrow.Record {
	var fields []arrow.Field
	for i, column := range columns {
		name := fmt.Sprint("extra", i)
		if i < 4 {
			name = check.EdgeFields(table.Int64)[i].Name
		}
		fields = append(fields, arrow.Field{Name: name, Type: column.DataType(), Nullable: true})
	}
	return arrowarray.NewRecord(arrow.NewSchema(fields, nil), columns, int64(columns[0].Len()))
}

func streamOf(t testing.TB, option ipc.Option, records ...arrow.Record) []byte {
	var data bytes.Buffer
	w := ipc.NewWriter(&data, ipc.WithSchema(records[0].Schema()), ipc.WithDictionaryDeltas(true), option)
	for _, r := range records {
		check.Must(t, w.Write(r))
	}
	check.Must(t, w.Close())
	return data.Bytes()
}

func inputOf(t testing.TB, columns ...arrow.Array) table.Input {
	return check.Input(streamOf(t, codecs["plain"], record(columns...)))
}

func piped(data []byte) table.Input {
	return table.Input{Name: "edges", Open: check.Input(data).Open}
}

func TestCorpus(t *testing.T) { opener.Corpus(t, "*.arrow*") }

func TestRoundTrip(t *testing.T) {
	t.Run("file", func(t *testing.T) { check.RoundTrip(t, NewWriter, Open) })
	t.Run("stream", func(t *testing.T) { check.RoundTrip(t, NewStreamWriter, Open) })
}

func TestArrowGoReadsWhatIsWritten(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for _, count := range []int{1, 1500, 1 << 14} {
		var rows [][]table.Cell
		var ids []int64
		var weights []float64
		for range count {
			id, weight := random.Int64N(1e6), random.NormFloat64()
			ids, weights = append(ids, id), append(weights, weight)
			rows = append(rows, []table.Cell{{Type: table.Int64, Int: id}, {}, {Type: table.Float64, Float: weight}})
		}
		r, err := ipc.NewFileReader(bytes.NewReader(check.Creator(NewWriter).WriteRows(t, check.EdgeFields(table.Int64)[:3], rows...)))
		check.Must(t, err)
		got, err := r.Record(0)
		check.Must(t, err)
		if !slices.Equal(got.Column(0).(*arrowarray.Int64).Int64Values(), ids) || got.Column(1).NullN() != count ||
			!slices.Equal(got.Column(2).(*arrowarray.Float64).Float64Values(), weights) {
			t.Errorf("%d rows came back changed", count)
		}
	}
}

func TestIDsAndWeightsOfEachType(t *testing.T) {
	for _, c := range []struct {
		dataType         arrow.DataType
		json, id, weight string
	}{
		{arrow.PrimitiveTypes.Int8, `-128`, "-128", "-128"},
		{arrow.PrimitiveTypes.Uint16, `65535`, "65535", "65535"},
		{arrow.PrimitiveTypes.Uint32, `4294967295`, "4294967295", "4.294967295e+09"},
		{arrow.PrimitiveTypes.Uint64, `"9223372036854775809"`, "9223372036854775809", "9.223372036854776e+18"},
		{arrow.FixedWidthTypes.Float16, `2048`, "2048", "2048"},
		{&arrow.Decimal128Type{Precision: 20}, `"12345678901234567890"`, "12345678901234567890", "1.2345678901234567e+19"},
		{&arrow.Decimal256Type{Precision: 50, Scale: 2}, `"-0.25"`, "-0.25", "-0.25"},
		{arrow.BinaryTypes.LargeString, `"007"`, "007", "7"},
		{arrow.BinaryTypes.StringView, `"1.500000000000000"`, "1.500000000000000", "1.5"},
		{&arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Uint64, ValueType: int64s}, `42`, "42", "42"},
	} {
		t.Run(c.dataType.String(), func(t *testing.T) {
			a := values(t, c.dataType, "["+c.json+"]")
			opener.WantEdges(t, inputOf(t, a, a, a), []string{c.id + "," + c.id + "," + c.weight})
		})
	}
}

// oddColumns has nested columns between ones that are read as text.
func oddColumns(t testing.TB) []arrow.Array {
	member := []arrow.Field{{Name: "a", Type: arrow.BinaryTypes.StringView, Nullable: true}}
	return []arrow.Array{
		values(t, arrow.BinaryTypes.Binary, `["/wA=", "YWI="]`),
		values(t, arrow.ListOf(arrow.StructOf(member...)), `[[{"a": "longer than twelve bytes"}], null]`),
		values(t, arrow.FixedWidthTypes.Date64, `["2024-02-29", null]`),
		values(t, arrow.MapOf(texts, int64s), `[[{"key": "k", "value": 1}], []]`),
		values(t, arrow.FixedWidthTypes.Time64us, `["12:34:56.5", null]`),
		values(t, arrow.DenseUnionOf(member, []arrow.UnionTypeCode{0}), `[[0, "x"], [0, "y"]]`),
		values(t, arrow.SparseUnionOf(member, []arrow.UnionTypeCode{0}), `[[0, "x"], [0, "y"]]`),
		values(t, arrow.FixedWidthTypes.Duration_ms, `[-1500, null]`),
		values(t, arrow.RunEndEncodedOf(arrow.PrimitiveTypes.Int32, texts), `["r", "r"]`),
		values(t, arrow.FixedSizeListOf(1, textDictionary), `[["p"], ["q"]]`),
		values(t, arrow.ListViewOf(int64s), `[[1], [2, 3]]`),
		values(t, arrow.FixedWidthTypes.MonthDayNanoInterval, `[{"months": 1, "days": 2, "nanoseconds": 3}, null]`),
		values(t, arrow.Null, `[null, null]`),
		values(t, textDictionary, `[null, "d"]`),
		values(t, arrow.BinaryTypes.StringView, `["also longer than twelve", null]`),
	}
}

func TestNestedColumnsArePassedOver(t *testing.T) {
	in := inputOf(t, oddColumns(t)...)
	opener.WantCells(t, in,
		`\xff00|2024-02-29|12:34:56.5|PT-1.500S|P1M2DT0.000000003S|null|null|also longer than twelve`,
		`ab|null|null|null|null|null|d|null`)
	opener.WantError(t, in, `column "dst": a column of this type`)
}

// dictionaryRecords need a dictionary, a delta and then a replacement.
func dictionaryRecords(t testing.TB) (records []arrow.Record) {
	for _, json := range []string{`["a", "b"]`, `["a", "b", "c"]`, `["z"]`} {
		ids := values(t, textDictionary, json)
		records = append(records, record(ids, ids))
	}
	return records
}

func TestDictionaryDeltasAndReplacement(t *testing.T) {
	data := streamOf(t, codecs["lz4"], slices.Repeat(dictionaryRecords(t), 50)...)
	want := slices.Repeat([]string{"a,a,1", "b,b,1", "a,a,1", "b,b,1", "c,c,1", "z,z,1"}, 50)
	opener.WantEdges(t, check.Input(data), want)
	opener.WantEdges(t, piped(data), want)
}

func TestBadValues(t *testing.T) {
	for message, bad := range map[string][4]string{
		`"src": the value is null or empty`:   {`""`, `2`, `"NaN"`, `1`},
		`"dst": the value is null or empty`:   {`"a"`, `null`, `1`, `1`},
		`"src": the id has 5000 bytes`:        {`"` + strings.Repeat("a", 5000) + `"`, `2`, `1`, `1`},
		`"dst": the id 2.5 is not a whole`:    {`"a"`, `2.5`, `1`, `1`},
		`"weight": the weight is NaN`:         {`"a"`, `2`, `"NaN"`, `1`},
		`"weight": the weight is -Inf`:        {`"a"`, `2`, `"-Inf"`, `1`},
		`"capacity": "many" is not a number`:  {`"a"`, `2`, `1`, `"many"`},
		`"capacity": -1 is not a whole numbe`: {`"a"`, `2`, `1`, `-1`},
	} {
		t.Run(message, func(t *testing.T) {
			bad[3] = `"` + strings.Trim(bad[3], `"`) + `"`
			var good, mixed []arrow.Array
			for i, dataType := range []arrow.DataType{texts, float64s, float64s, texts} {
				value := []string{`"a"`, `2`, `3`, `"4"`}[i]
				good = append(good, values(t, dataType, "["+strings.Repeat(value+",", 4999)+value+"]"))
				mixed = append(mixed, values(t, dataType, fmt.Sprintf("[%s,%s,%[1]s]", value, bad[i])))
			}
			records := append([]arrow.Record{record(good...)}, slices.Repeat([]arrow.Record{record(mixed...)}, 20)...)
			in := check.Input(streamOf(t, codecs["plain"], records...))
			opener.WantError(t, in, "edges, row 5002, column "+message)

			rows, unreadable, err := opener.Edges(in, table.Options{SkipBadRows: true}, 2)
			check.Must(t, err)
			check.WantRows(t, rows, slices.Repeat([]string{"a,2,3,4"}, 5040))
			if unreadable != 20 {
				t.Errorf("%d rows were counted as unreadable, want 20", unreadable)
			}
		})
	}
}

func TestEndOfStream(t *testing.T) {
	const endMarker = 8
	data := streamOf(t, codecs["plain"], dictionaryRecords(t)...)
	for _, input := range []func([]byte) table.Input{check.Input, piped} {
		for cut, wantWarnings := range map[int]int{0: 0, endMarker: 1} {
			warnings := 0
			rows, _, err := opener.Edges(input(data[:len(data)-cut]), table.Options{OnWarning: func(string) { warnings++ }}, 2)
			if err != nil || len(rows) != 6 || warnings != wantWarnings {
				t.Errorf("%d bytes cut: %d rows, %d warnings, error %v", cut, len(rows), warnings, err)
			}
		}
		opener.WantError(t, input(data[:len(data)-endMarker-1]), "truncated")
		opener.WantError(t, input(slices.Concat(data, data)), "more data follows")
	}
}

func TestReadStopsWhenTold(t *testing.T) {
	edges, err := opener.OpenEdges(check.Input(streamOf(t, codecs["plain"], dictionaryRecords(t)...)), table.Options{})
	check.Must(t, err)
	full := errors.New("the disk is full")
	if err := edges.Read(t.Context(), 2, func(int, *stream.Batch) error { return full }); !errors.Is(err, full) {
		t.Errorf("got %v, want the visitor's error", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if err := edges.Read(ctx, 1, func(int, *stream.Batch) error { cancel(); return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func TestViewsOutOfOrder(t *testing.T) {
	builder := arrowarray.NewStringViewBuilder(memory.DefaultAllocator)
	var want []string
	for i := range 6000 {
		builder.Append(fmt.Sprintf("vertex number %06d", i))
		want = append(want, fmt.Sprintf("vertex number %06d", i))
	}
	ids := builder.NewStringViewArray()
	if len(ids.Data().Buffers()) < 5 {
		t.Fatal("the views need several data buffers")
	}
	opener.WantCells(t, check.Input(streamOf(t, codecs["zstd"], record(ids))), want...)

	headers := arrow.ViewHeaderTraits.CastFromBytes(ids.Data().Buffers()[1].Bytes())
	for i := 0; i < len(want)/2; i += 2 {
		j := len(want) - 1 - i
		headers[i], headers[j], want[i], want[j] = headers[j], headers[i], want[j], want[i]
	}
	opener.WantCells(t, check.Input(streamOf(t, codecs["zstd"], record(ids))), want...)
}

// counting returns 0, 1, 2 and so on, modulo 1000.
func counting(rows int) arrow.Array {
	builder := arrowarray.NewInt64Builder(memory.DefaultAllocator)
	builder.Reserve(rows)
	for i := range rows {
		builder.UnsafeAppend(int64(i % 1000))
	}
	return builder.NewArray()
}

func TestGiantBatchIsStreamed(t *testing.T) {
	const rows = 5_000_000
	column := counting(rows)
	for name, codec := range codecs {
		edges, err := opener.OpenEdges(check.Input(streamOf(t, codec, record(column, column))), table.Options{})
		check.Must(t, err)
		var seen [2]int
		before := check.Allocated()
		check.Must(t, edges.Read(t.Context(), 2, func(worker int, b *stream.Batch) error {
			for i, id := range b.Dst.Ints {
				if row := b.Part*table.BatchRows + int64(i); id != row%1000 {
					return fmt.Errorf("%s: row %d has id %d", name, row, id)
				}
			}
			seen[worker] += len(b.Weight)
			return nil
		}))
		// Nearly all of this is the window that the writer chose for zstd.
		if spent := check.Allocated() - before; seen[0]+seen[1] != rows || spent > 16*rows/2 {
			t.Errorf("%s: read %v rows with %d bytes", name, seen, spent)
		}
	}
}

// samples are small streams and a file that between them use every decoder.
func samples(t testing.TB) map[string][]byte {
	views := values(t, arrow.BinaryTypes.StringView, `["longer than twelve bytes", null, "b"]`)
	cell := []table.Cell{{Type: table.String, Text: []byte("a")}, {}, {Type: table.Float64, Float: 1}, {Type: table.Int64}}
	return map[string][]byte{
		"dictionary stream": streamOf(t, codecs["plain"], dictionaryRecords(t)[:2]...),
		"lz4 stream":        streamOf(t, codecs["lz4"], record(views, counting(3), values(t, &arrow.Decimal128Type{Precision: 5, Scale: 1}, `["1.5", "2", null]`))),
		"zstd file":         check.Creator(NewWriter).WriteRows(t, check.EdgeFields(table.String), cell, cell),
	}
}

func TestDamage(t *testing.T) {
	for name, data := range samples(t) {
		t.Run(name, func(t *testing.T) { opener.Damage(t, data, strings.HasSuffix(name, "stream")) })
	}
}

func FuzzOpen(f *testing.F) {
	for _, data := range samples(f) {
		f.Add(data)
	}
	f.Add(streamOf(f, codecs["plain"], record(oddColumns(f)...)))
	fields, rows := check.EveryType()
	f.Add(check.Creator(NewStreamWriter).WriteRows(f, fields, rows...))
	f.Fuzz(func(t *testing.T, data []byte) {
		rows, err := opener.Survive(t, check.Input(data))
		if pipedRows, pipedErr := opener.Survive(t, piped(data)); err == nil && pipedErr == nil && rows != pipedRows {
			t.Errorf("%d rows in place but %d from a pipe", rows, pipedRows)
		}
	})
}
