package columnartest

import (
	"context"
	"errors"
	"runtime/metrics"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// Allocated returns the number of bytes that the process has allocated so far.
func Allocated() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

var errEnough = errors.New("enough rows")

// Survive reads any bytes as edges and as cells. The reads may fail, but with
// an error that names the file, and without allocating a gigabyte. It returns
// the number of rows and the error of the read of cells.
func (open Opener) Survive(t *testing.T, in table.Input) (rows int, err error) {
	// A few bytes can rightly hold billions of equal rows.
	const mostRows = 20_000
	before := Allocated()
	defer func() {
		if spent := Allocated() - before; spent > 1<<30 {
			t.Errorf("allocated %d bytes", spent)
		}
		if _, placed := errors.AsType[*table.Error](err); err != nil && !placed && !errors.Is(err, errEnough) {
			t.Errorf("the error does not name the file: %v", err)
		}
	}()
	count := func(n int) error {
		if rows += n; rows > mostRows {
			return errEnough
		}
		return nil
	}
	if edges, err := open.OpenEdges(in, table.Options{SkipBadRows: true}); err == nil {
		_ = edges.Read(context.Background(), 1, func(_ int, b *stream.Batch) error {
			if n := len(b.Weight); b.Src.Len() != n || b.Dst.Len() != n || b.Capacity != nil && len(b.Capacity) != n {
				t.Error("the columns of a batch differ in length")
			}
			return count(len(b.Weight) + int(b.Unreadable))
		})
	}
	file, err := open(in, table.Options{})
	if err != nil {
		return 0, err
	}
	picks := readable(file.Schema().Fields)
	rows = 0
	err = file.Rows(context.Background(), picks, func(int64, []table.Cell) error { return count(1) })
	return rows, err
}

// Damage has a sound file survive each truncation and each flip of one bit.
// A flip may change a value unnoticed, but never the number of rows.
// Unless it is a stream, which may end after any message, a cut must be refused.
func (open Opener) Damage(t *testing.T, data []byte, isStream bool) {
	want, err := open.Survive(t, Input(data))
	if err != nil {
		t.Fatalf("the sound file: %v", err)
	}
	for size := range data {
		if _, err := open.Survive(t, Input(data[:size])); err == nil && !isStream || t.Failed() {
			t.Fatalf("cut to %d of %d bytes: error %v", size, len(data), err)
		}
	}
	flipped := slices.Clone(data)
	for bit := range 8 * len(data) {
		flipped[bit/8] ^= 1 << (bit % 8)
		if rows, err := open.Survive(t, Input(flipped)); err == nil && rows != want || t.Failed() {
			t.Fatalf("with bit %d flipped: %d of %d rows, error %v", bit, rows, want, err)
		}
		flipped[bit/8] = data[bit/8]
	}
}
