package bms

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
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
	file, err := Open(table.NewInput("g.bms", bytes.NewReader(data), int64(len(data))))
	if err != nil {
		return "", err
	}
	source, err := file.Unpack()
	if err != nil {
		return "", err
	}
	var text strings.Builder
	census, vertices := source.Census(), source.Vertices()
	fmt.Fprintf(&text, "fingerprint %016x, %d rows, %d usable, %d vertices\n", census.Fingerprint, census.Rows, census.Usable(), vertices.Len())
	scanErr := source.Scan(t.Context(), 1, func(_ int, block *stream.Block) error {
		for i, w := range block.Weight {
			capacity := uint32(0)
			if block.Capacity != nil {
				capacity = block.Capacity[i]
			}
			if block.U[i] == block.V[i] || !(w > 0 && w <= census.MaxWeight) || (capacity == 0) != (census.MaxCapacity == 0) {
				t.Errorf("row %d is not usable", i)
			}
			fmt.Fprintln(&text, vertices.ID(block.U[i]), vertices.ID(block.V[i]), w, capacity)
		}
		return nil
	})
	picks := []table.Pick{{Column: srcColumn}, {Column: dstColumn}, {Column: len(file.Schema().Fields) - 1}}
	return text.String(), errors.Join(scanErr, file.Rows(t.Context(), picks, func(int64, []table.Cell) error { return nil }))
}

func TestGoldenFile(t *testing.T) {
	const path = "testdata/v1.bms"
	if *update {
		if err := os.WriteFile(path, sample(t), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	golden, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := describe(t, golden); err != nil || got != goldenRows {
		t.Errorf("the golden file reads as\n%s\nerror %v", got, err)
	}
	if !bytes.Equal(sample(t), golden) {
		t.Error("the writer no longer gives the golden file")
	}
}

func TestAllDamageIsRefused(t *testing.T) {
	if size := len(repetitive(t)); size > 400 {
		t.Errorf("400 repetitive rows take %d bytes", size)
	}
	for _, whole := range [][]byte{sample(t), repetitive(t)} {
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

// FuzzOpen seals what the fuzzer makes up with true checksums, to get past them.
// ids is a directory without its list of frames.
func FuzzOpen(f *testing.F) {
	for compressed, whole := range [][]byte{sample(f), repetitive(f)} {
		body := whole[headerBytes : len(whole)-footerBytes-12]
		frame := body[:binary.LittleEndian.Uint64(whole[headerBytes+len(body):])]
		ids := bytes.TrimSuffix(body[len(frame):], listFrame(frame, byte(compressed)))
		f.Add(frame, ids, byte(compressed), whole[len(whole)-footerBytes+2])
	}
	f.Fuzz(func(t *testing.T, frame, ids []byte, compressed, flags byte) {
		header := binary.LittleEndian.AppendUint32([]byte(Magic), version)
		tail := binary.LittleEndian.AppendUint64(slices.Concat(ids, listFrame(frame, compressed)), uint64(len(frame)))
		tail = binary.LittleEndian.AppendUint32(tail, checksum(tail))
		_, _ = describe(t, slices.Concat(header, frame, tail, footer(header, 0, 0, flags)))
		_, _ = describe(t, slices.Concat(header, frame, ids, footer(header, 0, 0, flags)))
	})
}

func checksum(data []byte) uint32 { return crc32.Checksum(data, crc32.MakeTable(crc32.Castagnoli)) }

func listFrame(frame []byte, compressed byte) []byte {
	list := append(binary.AppendUvarint([]byte{1, 0}, uint64(len(frame))), compressed)
	return binary.AppendUvarint(list, uint64(checksum(frame)))
}
