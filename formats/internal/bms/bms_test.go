package bms

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

var update = flag.Bool("update", false, "rewrite the golden file of the current version")

const goldenRows = `fingerprint a33a11c880427c46, 5 rows, 2 usable, 6 vertices
7 007 0.25 1
a -3 1e-300 1000000000
`

const goldenSketch = "degrees [1 1 0 0 1 1], 2 bins from 9.97e-301 to 0.251, bias 1.33\n"

func encode(t testing.TB, batch stream.Batch) []byte {
	t.Helper()
	edges := table.ReadFunc(func(_ context.Context, _ int, visit func(int, *stream.Batch) error) error { return visit(0, &batch) })
	var file bytes.Buffer
	if err := Write(t.Context(), &file, edges, [2]table.Type{}, false); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// sample has every kind of id and of skipped row.
func sample(t testing.TB) []byte {
	return encode(t, stream.Batch{
		Src:      stream.IDs{Text: []byte("7a991099511627776"), Ends: []uint32{1, 2, 3, 4, 17}},
		Dst:      stream.IDs{Text: []byte("007-3977"), Ends: []uint32{3, 5, 6, 7, 8}},
		Weight:   []float64{0.25, 1e-300, 1, -2, 3},
		Capacity: []uint32{1, 1e9, 1, 1, 0},
	})
}

// repetitive is stored under zstd.
func repetitive(t testing.TB) []byte {
	return encode(t, stream.Batch{
		Src:    stream.IDs{Ints: slices.Repeat([]int64{1, 2}, 200)},
		Dst:    stream.IDs{Ints: slices.Repeat([]int64{3, 900}, 200)},
		Weight: slices.Repeat([]float64{1.5, 2}, 200),
	})
}

// describe reads a file in every way, and checks what a solver relies on.
func describe(t *testing.T, data []byte) (string, error) {
	file, err := Open(table.NewInput("g.bms", bytes.NewReader(data), int64(len(data))), table.Options{})
	if err != nil {
		return "", err
	}
	source, err := file.Unpack()
	if err != nil {
		return "", err
	}
	var text strings.Builder
	stats, vertices := source.Census(), source.Vertices()
	fmt.Fprintf(&text, "fingerprint %016x, %d rows, %d usable, %d vertices\n", stats.Fingerprint, stats.Rows, stats.Usable(), vertices.Len())
	scanErr := source.Scan(t.Context(), 1, func(_ int, block *stream.Block) error {
		for i, w := range block.Weight {
			capacity := uint32(0)
			if block.Capacity != nil {
				capacity = block.Capacity[i]
			}
			if block.U[i] == block.V[i] || !(w > 0 && w <= stats.MaxWeight) || (capacity == 0) != (stats.MaxCapacity == 0) {
				t.Errorf("row %d is not usable", i)
			}
			fmt.Fprintln(&text, vertices.ID(block.U[i]), vertices.ID(block.V[i]), w, capacity)
		}
		return nil
	})
	if sketch := vertices.Outline(); sketch != nil {
		if len(sketch.Degrees) != vertices.Len() || !(sketch.Bias >= 0 && sketch.Bias <= math.MaxFloat64) {
			t.Errorf("the sketch has %d degrees and bias %v", len(sketch.Degrees), sketch.Bias)
		}
		if bins := sketch.Weights; stats.Usable() > 0 {
			fmt.Fprintf(&text, "degrees %v, %d bins from %.3g to %.3g, bias %.3g\n", sketch.Degrees, len(bins), bins[0].Least, bins[len(bins)-1].Limit, sketch.Bias)
		}
	}
	if all, err := source.AnyWeight(); all != nil {
		scanErr = errors.Join(scanErr, err, all.Scan(t.Context(), 1, func(int, *stream.Block) error { return nil }))
	}
	picks := []table.Pick{{Column: srcColumn}, {Column: dstColumn}, {Column: len(file.Schema().Fields) - 1}}
	return text.String(), errors.Join(scanErr, file.Rows(t.Context(), picks, func(int64, []table.Cell) error { return nil }))
}

func golden(t testing.TB, version int) []byte {
	t.Helper()
	data, err := os.ReadFile(fmt.Sprintf("testdata/v%d.bms", version))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestGoldenFiles(t *testing.T) {
	if *update {
		if err := os.WriteFile(fmt.Sprintf("testdata/v%d.bms", version), sample(t), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for version, want := range map[int]string{1: goldenRows, 2: goldenRows + goldenSketch, 3: goldenRows + goldenSketch} {
		if got, err := describe(t, golden(t, version)); err != nil || got != want {
			t.Errorf("the golden file of version %d reads as\n%s\nerror %v", version, got, err)
		}
	}
	if !bytes.Equal(sample(t), golden(t, version)) {
		t.Error("the writer no longer gives the golden file")
	}
}

func TestWeightsOfZeroOrLessNeedNoPassSinceVersion3(t *testing.T) {
	for version := 1; version <= 3; version++ {
		data := golden(t, version)
		file, err := Open(table.NewInput("g.bms", bytes.NewReader(data), int64(len(data))), table.Options{})
		if err != nil {
			t.Fatal(err)
		}
		source, err := file.Source(true)
		if err != nil || (source != nil) != (version == 3) {
			t.Fatalf("version %d gives the source %v, error %v", version, source, err)
		}
		if source != nil && (source.Census().Usable() != 3 || source.Census().MinWeight != -2) {
			t.Errorf("the census is %+v", source.Census())
		}
	}
}

func TestAllDamageIsRefused(t *testing.T) {
	if size := len(repetitive(t)); size > 400 {
		t.Errorf("400 repetitive rows take %d bytes", size)
	}
	for _, whole := range [][]byte{sample(t), repetitive(t), golden(t, 1), golden(t, 2)} {
		if _, err := describe(t, whole); err != nil {
			t.Fatal(err)
		}
		for size := range whole {
			if _, err := describe(t, whole[:size]); err == nil {
				t.Errorf("the first %d bytes were accepted", size)
			}
		}
		for bit := range 8 * len(whole) {
			damaged := slices.Clone(whole)
			damaged[bit/8] ^= 1 << (bit % 8)
			if _, err := describe(t, damaged); err == nil {
				t.Errorf("a flip of bit %d was accepted", bit)
			}
		}
	}
}

// The pieces of a file that has one frame.
type pieces struct {
	frame, ids, sketch         []byte // ids is the directory up to its list of frames
	compressed, flags, version byte
}

func takeApart(whole []byte, compressed byte) pieces {
	body := whole[headerBytes : len(whole)-footerBytes-12]
	frame := body[:binary.LittleEndian.Uint64(whole[headerBytes+len(body):])]
	ids, sketch, _ := bytes.Cut(body[len(frame):], listFrame(frame, compressed))
	return pieces{frame, ids, sketch, compressed, whole[len(whole)-footerBytes+2], whole[len(Magic)]}
}

func (p pieces) header() []byte {
	return binary.LittleEndian.AppendUint32([]byte(Magic), uint32(p.version))
}

// seal makes a file with true checksums.
func (p pieces) seal() []byte {
	tail := binary.LittleEndian.AppendUint64(slices.Concat(p.ids, listFrame(p.frame, p.compressed), p.sketch), uint64(len(p.frame)))
	tail = binary.LittleEndian.AppendUint32(tail, checksum(tail))
	return slices.Concat(p.header(), p.frame, tail, footer(p.header(), 0, 0, p.flags))
}

func TestOutlineMustAgreeWithTheRest(t *testing.T) {
	whole := takeApart(golden(t, 2), 0)
	if !bytes.Equal(whole.seal(), golden(t, 2)) {
		t.Fatal("the pieces do not make the file")
	}
	refuse := func(what string, version byte, sketch []byte) {
		p := whole
		p.version, p.sketch = version, sketch
		if _, err := describe(t, p.seal()); !errors.Is(err, stream.ErrDamaged) {
			t.Errorf("%s: error %v", what, err)
		}
	}
	refuse("a sketch in version 1", 1, whole.sketch)
	refuse("a longer sketch", 2, append(slices.Clone(whole.sketch), 0))
	for size := range whole.sketch {
		refuse(fmt.Sprintf("a sketch of %d bytes", size), 2, whole.sketch[:size])
	}
	var numbers []uint64
	for rest := whole.sketch; len(rest) > 0; {
		x, size := binary.Uvarint(rest)
		numbers, rest = append(numbers, x), rest[size:]
	}
	const firstBucket = 6 + 1 + 2*2 + 1 // after six degrees, two bins and two counts
	for changed := range numbers {
		step := uint64(1)
		if changed >= firstBucket && (changed-firstBucket)%3 == 0 {
			step = 256 // Any bucket could be the one, if it exists.
		}
		var sketch []byte
		for i, x := range numbers {
			if i == changed {
				x += step
			}
			sketch = binary.AppendUvarint(sketch, x)
		}
		refuse(fmt.Sprintf("a change to number %d", changed), 2, sketch)
	}
}

func TestLaterVersionIsRefused(t *testing.T) {
	p := takeApart(sample(t), 0)
	p.version = version + 1
	if _, err := describe(t, p.seal()); err == nil || !strings.Contains(err.Error(), "version 4, but this program reads versions 1 to 3") {
		t.Errorf("error %v", err)
	}
}

// FuzzOpen seals what the fuzzer makes up with true checksums, to get past them.
func FuzzOpen(f *testing.F) {
	for _, p := range []pieces{takeApart(sample(f), 0), takeApart(repetitive(f), 1), takeApart(golden(f, 1), 0)} {
		f.Add(p.frame, p.ids, p.sketch, p.compressed, p.flags, p.version)
	}
	f.Fuzz(func(t *testing.T, frame, ids, sketch []byte, compressed, flags, version byte) {
		p := pieces{frame, ids, sketch, compressed, flags, version}
		_, _ = describe(t, p.seal())
		_, _ = describe(t, slices.Concat(p.header(), frame, ids, footer(p.header(), 0, 0, flags)))
	})
}

func checksum(data []byte) uint32 { return crc32.Checksum(data, crc32.MakeTable(crc32.Castagnoli)) }

func listFrame(frame []byte, compressed byte) []byte {
	list := append(binary.AppendUvarint([]byte{1, 0}, uint64(len(frame))), compressed)
	return binary.AppendUvarint(list, uint64(checksum(frame)))
}
