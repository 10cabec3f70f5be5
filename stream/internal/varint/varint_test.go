package varint

import (
	"encoding/binary"
	"math"
	"slices"
	"testing"
)

func TestFill(t *testing.T) {
	want := []int64{0, 127, 128, 1, 1<<14 - 1, 1 << 14, 5, -1, 300, 7}
	var data []byte
	for _, x := range want {
		data = binary.AppendUvarint(data, uint64(x))
	}
	got := make([]int64, len(want))
	read := func(data []byte, most uint64) bool {
		r := &Reader{Data: data}
		Fill(r, got, most)
		return !r.Failed && len(r.Data) == 0
	}
	if !read(data, math.MaxUint64) || !slices.Equal(got, want) {
		t.Errorf("read %v, want %v", got, want)
	}
	if read(data, math.MaxInt64) {
		t.Error("a number over the limit was accepted")
	}
	for size := range data {
		if read(data[:size], math.MaxUint64) {
			t.Errorf("the first %d bytes were accepted", size)
		}
	}
}
