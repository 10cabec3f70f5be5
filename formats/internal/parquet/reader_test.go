package parquet

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding"
	libthrift "github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	check "github.com/bmstream/bmstream/formats/internal/columnar/columnartest"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

var (
	opener = check.Opener(Open)
	codecs = []compress.Codec{&parquet.Uncompressed, &parquet.Snappy, &parquet.Gzip, &parquet.Zstd, &parquet.Lz4Raw, &parquet.Brotli}
)

func TestCorpus(t *testing.T) { opener.Corpus(t, "*.parquet") }

func TestRoundTrip(t *testing.T) { check.RoundTrip(t, NewWriter, Open) }

// A kind is a type of column, the encodings it may have, and a value for each
// random number, with the text that it should read as.
type kind struct {
	node      parquet.Node
	encodings []encoding.Encoding
	value     func(n int64) (parquet.Value, string)
}

var kinds = []kind{
	{
		parquet.Int(64), []encoding.Encoding{&parquet.DeltaBinaryPacked, &parquet.ByteStreamSplit},
		func(n int64) (parquet.Value, string) { return parquet.Int64Value(n), fmt.Sprint(n) },
	},
	{
		parquet.Uint(32), []encoding.Encoding{&parquet.DeltaBinaryPacked, &parquet.ByteStreamSplit},
		func(n int64) (parquet.Value, string) { return parquet.Int32Value(int32(n)), fmt.Sprint(uint32(n)) },
	},
	{
		parquet.Leaf(parquet.DoubleType), []encoding.Encoding{&parquet.ByteStreamSplit},
		func(n int64) (parquet.Value, string) {
			return parquet.DoubleValue(float64(n%1000) / 8), fmt.Sprint(float64(n%1000) / 8)
		},
	},
	{
		parquet.String(), []encoding.Encoding{&parquet.DeltaLengthByteArray, &parquet.DeltaByteArray},
		func(n int64) (parquet.Value, string) { return parquet.ValueOf(fmt.Sprint("v", n)), fmt.Sprint("v", n) },
	},
	{
		parquet.Decimal(0, 4, parquet.FixedLenByteArrayType(2)), []encoding.Encoding{&parquet.DeltaByteArray, &parquet.ByteStreamSplit},
		func(n int64) (parquet.Value, string) {
			n %= 1000
			return parquet.FixedLenByteArrayValue([]byte{byte(n >> 8), byte(n)}), fmt.Sprint(n)
		},
	},
	{
		parquet.Leaf(parquet.BooleanType), []encoding.Encoding{&parquet.RLE},
		func(n int64) (parquet.Value, string) { return parquet.BooleanValue(n&1 == 0), fmt.Sprint(n&1 == 0) },
	},
}

// write has parquet-go write a required and an optional column of random values.
func (k kind) write(t testing.TB, e encoding.Encoding, rows int, options ...parquet.WriterOption) (data []byte, text []string) {
	node := parquet.Encoded(k.node, e)
	var file bytes.Buffer
	w := parquet.NewWriter(&file, append(options, parquet.NewSchema("", parquet.Group{"a": node, "b": parquet.Optional(node)}))...)
	random := rand.New(rand.NewPCG(3, 4))
	for i := range rows {
		// Stretches of small and large values, and of no, some and only nulls.
		value, valueText := k.value(int64(random.Uint64()) >> (i / 40 * 7 % 64))
		row, rowText := parquet.Row{value.Level(0, 0, 0), value.Level(0, 1, 1)}, valueText+"|"+valueText
		if random.IntN(2) < (i/300+1)%3 {
			row[1], rowText = parquet.NullValue().Level(0, 0, 1), valueText+"|null"
		}
		_, err := w.WriteRows([]parquet.Row{row})
		check.Must(t, err)
		text = append(text, rowText)
	}
	check.Must(t, w.Close())
	return file.Bytes(), text
}

// eachEncoding visits every kind with each encoding, and a codec in turn.
func eachEncoding(visit func(name string, k kind, e encoding.Encoding, codec parquet.WriterOption)) {
	turn := 0
	for _, k := range kinds {
		for _, e := range slices.Concat(k.encodings, []encoding.Encoding{&parquet.Plain, &parquet.RLEDictionary}) {
			codec := codecs[turn%len(codecs)]
			visit(fmt.Sprint(k.node.Type(), " ", e, " ", codec), k, e, parquet.Compression(codec))
			turn++
		}
	}
}

func TestEncodingsAndCodecs(t *testing.T) {
	eachEncoding(func(name string, k kind, e encoding.Encoding, codec parquet.WriterOption) {
		for version := 1; version <= 2; version++ {
			t.Run(fmt.Sprint(name, " v", version), func(t *testing.T) {
				data, want := k.write(t, e, 3000, codec, parquet.DataPageVersion(version),
					parquet.PageBufferSize(1500), parquet.MaxRowsPerRowGroup(1700), parquet.DictionaryMaxBytes(4000))
				opener.WantCells(t, check.Input(data), want...)
			})
		}
	})
}

func TestNestedColumnsArePassedOver(t *testing.T) {
	type inner struct{ Tags map[string]int32 }
	type row struct {
		Nested []inner `parquet:",list"`
		Src    uint64
		Many   []string
		Dst    [16]byte `parquet:",uuid"`
		Weight float32
		At     deprecated.Int96
		Blob   []byte
	}
	var file bytes.Buffer
	check.Must(t, parquet.Write(&file, []row{{
		Nested: []inner{{map[string]int32{"a": 1}}, {}}, Many: []string{"x", "y"},
		Src: 1<<63 + 1, Dst: [16]byte{0: 0xab, 15: 1}, Weight: 0.5, At: deprecated.Int96{1e9, 0, 2440589}, Blob: []byte(`\x`),
	}}))
	const uuid = "ab000000-0000-0000-0000-000000000001"
	opener.WantEdges(t, check.Input(file.Bytes()), []string{"9223372036854775809," + uuid + ",0.5"})
	opener.WantCells(t, check.Input(file.Bytes()), "9223372036854775809|"+uuid+`|0.5|1970-01-02T00:00:01|\x5c78`)
}

// withFooter returns a file whose footer has been changed.
func withFooter(t *testing.T, data []byte, change func(*format.FileMetaData)) table.Input {
	end := len(data) - 8
	start := end - int(le.Uint32(data[end:]))
	var metadata format.FileMetaData
	check.Must(t, libthrift.Unmarshal(new(libthrift.CompactProtocol), data[start:end], &metadata))
	change(&metadata)
	return check.Input(appendFooter(t, data[:start], &metadata))
}

func appendFooter(t testing.TB, pages []byte, metadata *format.FileMetaData) []byte {
	footer, err := libthrift.Marshal(new(libthrift.CompactProtocol), metadata)
	check.Must(t, err)
	return slices.Concat(pages, footer, le.AppendUint32(nil, uint32(len(footer))), []byte(magic))
}

func TestRefusals(t *testing.T) {
	data, _ := kinds[0].write(t, &parquet.Plain, 10, parquet.DataPageVersion(1))
	setRows := func(rows int64) func(*format.FileMetaData) {
		return func(m *format.FileMetaData) {
			group := &m.RowGroups[0]
			m.NumRows, group.NumRows, group.Columns[0].MetaData.NumValues, group.Columns[1].MetaData.NumValues = rows, rows, rows, rows
		}
	}
	for words, change := range map[string]func(*format.FileMetaData){
		"declares 11 rows but the row groups have 10": func(m *format.FileMetaData) { m.NumRows++ },
		"9 values in a row group of 10 rows":          func(m *format.FileMetaData) { m.RowGroups[0].Columns[0].MetaData.NumValues-- },
		"fewer rows than the footer":                  setRows(11),
		"more rows than the footer":                   setRows(9),
		"compression LZO":                             func(m *format.FileMetaData) { m.RowGroups[0].Columns[0].MetaData.Codec = format.LZO },
		"in another file":                             func(m *format.FileMetaData) { m.RowGroups[0].Columns[0].FilePath = "part-0" },
	} {
		opener.WantError(t, withFooter(t, data, change), words)
	}

	changed := slices.Clone(data)
	const valueCountThenPlain = "\x15\x14\x15\x00"
	changed[bytes.Index(data, []byte(valueCountThenPlain))+3] = 2 * byte(format.BitPacked)
	opener.WantError(t, check.Input(changed), `column "a": the Parquet encoding BIT_PACKED`)

	changed = slices.Clone(data)
	footer, err := readFooter(check.Input(data))
	check.Must(t, err)
	chunks := make([]chunk, 2)
	_, err = parseRowGroup(footer.rowGroups[0], chunks)
	check.Must(t, err)
	changed[chunks[1].offset-1] ^= 1
	opener.WantError(t, check.Input(changed), "fails its checksum")
}

func TestHugeRowGroupIsReadPageByPage(t *testing.T) {
	const rows = 1 << 20
	batch := stream.Batch{Src: stream.IDs{Ints: make([]int64, rows)}, Weight: make([]float64, rows)}
	batch.Dst = batch.Src
	var file bytes.Buffer
	w, err := NewWriter(&file, check.EdgeFields(table.Int64)[:3])
	check.Must(t, err)
	check.Must(t, w.WriteEdges(&batch))
	check.Must(t, w.Close())

	edges, err := opener.OpenEdges(check.Input(file.Bytes()), table.Options{})
	check.Must(t, err)
	seen, before := 0, check.Allocated()
	check.Must(t, edges.Read(t.Context(), 1, func(_ int, b *stream.Batch) error {
		seen += len(b.Weight)
		return nil
	}))
	if spent := check.Allocated() - before; seen != rows || spent > 24*rows/6 {
		t.Errorf("read %d rows with %d bytes", seen, spent)
	}
}

// sample returns a small file without checksums, which would stop most damage
// before it reached a decoder, and without the page index, which is never read.
func (k kind) sample(t testing.TB, e encoding.Encoding, options ...parquet.WriterOption) []byte {
	data, _ := k.write(t, e, 9, append(options, parquet.DataPageStatistics(false), parquet.SkipPageBounds("a"), parquet.SkipPageBounds("b"))...)
	protocol := new(libthrift.CompactProtocol)
	file, err := parquet.OpenFile(bytes.NewReader(data), int64(len(data)))
	check.Must(t, err)
	metadata, out := file.Metadata(), []byte(magic)
	metadata.CreatedBy = ""
	for i := range metadata.RowGroups[0].Columns {
		column := &metadata.RowGroups[0].Columns[i]
		m, start := &column.MetaData, int64(len(out))
		if m.DictionaryPageOffset > 0 {
			m.DataPageOffset = m.DictionaryPageOffset
		}
		for pages := bytes.NewBuffer(data[m.DataPageOffset:][:m.TotalCompressedSize]); pages.Len() > 0; {
			var header format.PageHeader
			check.Must(t, libthrift.NewDecoder(protocol.NewReader(pages)).Decode(&header))
			header.CRC = 0
			stored, err := libthrift.Marshal(protocol, &header)
			check.Must(t, err)
			out = slices.Concat(out, stored, pages.Next(int(header.CompressedPageSize)))
		}
		*column = format.ColumnChunk{MetaData: format.ColumnMetaData{
			Type: m.Type, Codec: m.Codec, NumValues: m.NumValues, DataPageOffset: start, TotalCompressedSize: int64(len(out)) - start,
		}}
	}
	return appendFooter(t, out, metadata)
}

func TestDamage(t *testing.T) {
	for i, codec := range codecs {
		k := kinds[i]
		t.Run(codec.String(), func(t *testing.T) {
			opener.Damage(t, k.sample(t, &parquet.RLEDictionary, parquet.Compression(codec), parquet.DataPageVersion(1)), false)
		})
		for _, e := range k.encodings {
			t.Run(fmt.Sprint(k.node.Type(), " ", e), func(t *testing.T) { opener.Damage(t, k.sample(t, e), false) })
		}
	}
}

func FuzzOpen(f *testing.F) {
	eachEncoding(func(_ string, k kind, e encoding.Encoding, codec parquet.WriterOption) {
		f.Add(k.sample(f, e))
		f.Add(k.sample(f, e, codec, parquet.DataPageVersion(1)))
	})
	fields, rows := check.EveryType()
	f.Add(check.Creator(NewWriter).WriteRows(f, fields, rows...))
	f.Fuzz(func(t *testing.T, data []byte) {
		if rows, err := opener.Survive(t, check.Input(data)); err == nil {
			if footer, err := readFooter(check.Input(data)); err != nil || footer.rows != int64(rows) {
				t.Errorf("read %d rows, which is not what the footer says", rows)
			}
		}
	})
}
