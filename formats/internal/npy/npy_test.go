package npy

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// saved returns a file of version 1 with these cells.
func saved[T float32 | float64 | int16 | uint8 | uint16](descr, fortran, shape string, cells ...T) []byte {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", descr, fortran, shape)
	file := append(le.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(header))), header...)
	order := binary.ByteOrder(le)
	if descr[0] == '>' {
		order = binary.BigEndian
	}
	file, _ = binary.Append(file, order, cells)
	return file
}

// read returns the edges in order, and then any warning or error.
func read(t *testing.T, file []byte, options table.Options) (edges []string, said string) {
	options.OnWarning = func(message string) { said += message }
	matrix, err := Open(table.NewInput("a.npy", bytes.NewReader(file), int64(len(file))), options)
	if err != nil {
		return nil, err.Error()
	}
	rows, err := matrix.Edges(table.Columns{Src: 0, Dst: 1, Weight: 2, Capacity: table.None})
	if err != nil {
		t.Fatal(err)
	}
	var mutex sync.Mutex
	err = rows.Read(t.Context(), 3, func(_ int, batch *stream.Batch) error {
		mutex.Lock()
		defer mutex.Unlock()
		for i, weight := range batch.Weight {
			edges = append(edges, fmt.Sprint(batch.Src.Ints[i], ">", batch.Dst.Ints[i], "=", weight))
		}
		return nil
	})
	if err != nil {
		return nil, err.Error()
	}
	slices.Sort(edges)
	return edges, said
}

func TestArrays(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, c := range []struct {
		file        []byte
		edges, says string
	}{
		{saved("<f8", "False", "2, 2", 1.5, nan, -inf, 4), "0>0=1.5 1>1=4", ""},
		{saved[float32](">f4", "True", "2, 2", 1, 2, 3, 4), "0>0=1 0>1=3 1>0=2 1>1=4", ""},
		{saved[int16]("<i2", "False", "1, 2", -3, 300), "0>0=-3 0>1=300", ""},
		{saved[uint8]("|b1", "False", "2L, 1L", 1, 0), "0>0=1 1>0=0", ""},
		{saved[uint16]("<f2", "False", "1, 1", 0x3e00), "0>0=1.5", ""},
		{saved[float64]("<f8", "False", "0, 7"), "", ""},
		{saved("<f8", "True", "2, 2", 1, inf, 3, 4), "", "cell [1, 0]"},
		{saved("<f8", "False", "2,", 1.0, 2), "", "2 dimensions"},
		{saved("<f8", "False", "2, 2", 1.0, 2, 3), "", "truncated"},
		{saved("<f8", "False", "1, 1", 1.0, 2), "", "more data follows"},
		{saved("<f8", "False", "999999999, 999999999", 1.0), "", "truncated"},
		{saved("<f8", "False", "1, 99999999999999999999", 1.0), "", "the limit is"},
		{saved[uint8]("|O", "False", "1, 1", 1), "", "plain numbers"},
	} {
		edges, said := read(t, c.file, table.Options{})
		if strings.Join(edges, " ") != c.edges || !strings.Contains(said, c.says) || c.says == "" && said != "" {
			t.Errorf("%q gives %q and says %q", c.file, edges, said)
		}
	}
}

func TestAnArrayThatMayListEdges(t *testing.T) {
	for weight, warns := range map[float64]bool{0.5: true, 2: false} {
		file := saved("<f8", "False", "4, 3", slices.Repeat([]float64{1, 3, weight}, 4)...)
		if _, said := read(t, file, table.Options{Shape: table.EdgesOrMatrix}); strings.Contains(said, "--format matrix") != warns {
			t.Errorf("with the weight %v it says %q", weight, said)
		}
	}
}

func TestRowsSpanPieces(t *testing.T) {
	const rows, columns = 7, pieceCells/3 + 1
	var cells []float32
	var want []string
	for i := range rows * columns {
		cells, want = append(cells, float32(i)), append(want, fmt.Sprint(i/columns, ">", i%columns, "=", i))
	}
	slices.Sort(want)
	if edges, said := read(t, saved("<f4", "False", fmt.Sprint(rows, ",", columns), cells...), table.Options{}); !slices.Equal(edges, want) {
		t.Errorf("%d edges, not those of the array; %s", len(edges), said)
	}
}

func FuzzOpen(f *testing.F) {
	f.Add(saved("<f8", "False", "2, 2", 1.5, math.NaN(), 3, 4))
	f.Add(saved[int16](">i2", "True", "3, 4", 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12))
	f.Fuzz(func(t *testing.T, file []byte) {
		edges, _ := read(t, file, table.Options{Shape: table.EdgesOrMatrix, SkipBadRows: true})
		if count := len(edges); count > len(file) || len(slices.Compact(edges)) != count {
			t.Errorf("%d bytes give %d edges, or one twice", len(file), count)
		}
	})
}
