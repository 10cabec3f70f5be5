package checkpoint

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"math"
	"os"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/bmstream/bmstream/state"
)

func sample() *state.Checkpoint {
	edge := state.Pair{U: 2, V: 3}
	sets := []state.OddSet{{Members: []uint32{0, 1, 2}, Boundary: []state.Pair{edge}, Price: 0.5}}
	return &state.Checkpoint{
		Identity: math.MaxUint64 - 1,
		Best: state.Result{
			Matching: []state.Match{{Pair: edge, Weight: 1.25, Count: 300}},
			Weight:   375, UpperBound: 400, Passes: 2,
			Certificate: &state.Certificate{
				Fingerprint: 7, Bound: 400, VertexPrice: []float64{0, 1, 2, 3},
				EdgePrices: []state.EdgePrice{{Pair: edge, Price: 1e-300}}, OddSets: sets,
			},
			History: []state.Pass{
				{Number: 1, Kind: "index", UpperBound: math.Inf(1)},
				{Number: 2, Kind: "scan", Weight: 375, UpperBound: 400, WorkingEdges: 2, OddSets: 1, Scan: time.Second, Update: 2, Round: 3},
			},
		},
		Edges:      []state.Edge{{Pair: state.Pair{U: 0, V: 1}, Weight: 0.1}, {Pair: edge, Weight: 1.25}},
		Capacities: []uint32{state.Unlimited, 300},
		Prices:     state.Prices{Vertex: []float64{3, 2, 1, 0}, Sets: sets},
		Progress:   state.Progress{Scans: 1, Effort: 2, Stalls: 3, Gap: 0.0625},
	}
}

func constrainedSample() *state.Checkpoint {
	c, members := sample(), []uint32{3, 0, 1, 2}
	c.Prices.Sets = []state.OddSet{{Members: members, Price: 1, AtMinimum: []uint32{1}}, {Members: members[1:], Price: 2}}
	c.Prices.Vertex[0], c.Best.Weight, c.Required = -3, math.Inf(-1), []state.Match{{Pair: state.Pair{V: 2}, Weight: -1, Count: 2}}
	c.Best.Certificate.SlackPrice, c.Best.Certificate.Most = [2]float64{0, 8}, &state.Certificate{Bound: 2.5, VertexPrice: []float64{1, 0.5, 0.5, 0.5}}
	c.Best.History[1].Minimize, c.Best.History[1].LowerBound, c.Best.History[1].NoMatching = true, -2, true
	c.Progress = state.Progress{Scans: 2, Value: -7.5, Size: 0.25, Unmet: 3, Growth: 1, Uses: 2, SlackPrice: 8}
	return c
}

func shortSample() *state.Checkpoint {
	c := constrainedSample()
	c.Prices, c.Shortage = state.Prices{}, c.Prices
	return c
}

func encoded(t testing.TB, checkpoint *state.Checkpoint) []byte {
	var file bytes.Buffer
	if err := Write(&file, checkpoint); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func decoded(data []byte) (*state.Checkpoint, error) {
	return Read(bytes.NewReader(data), int64(len(data)))
}

func TestEachVersionOpensWhole(t *testing.T) {
	exact := sample()
	exact.Progress.ExactSolves = 4
	for name, want := range map[string]*state.Checkpoint{"v1": sample(), "v2": exact, "v3": constrainedSample(), "v4": shortSample()} {
		data, err := os.ReadFile("testdata/" + name + ".checkpoint")
		if err != nil {
			t.Fatal(err)
		}
		for _, data := range [][]byte{data, encoded(t, want)} {
			if got, err := decoded(data); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s: got %+v, %v", name, got, err)
			}
		}
	}
}

func TestEveryTruncationAndBitFlipIsRefused(t *testing.T) {
	data := encoded(t, constrainedSample())
	for length := range data {
		if _, err := decoded(data[:length]); err == nil {
			t.Errorf("the first %d bytes were accepted", length)
		}
	}
	for bit := range 8 * len(data) {
		flipped := slices.Clone(data)
		flipped[bit/8] ^= 1 << (bit % 8)
		if _, err := decoded(flipped); err == nil {
			t.Errorf("flipping bit %d went unnoticed", bit)
		}
	}
}

// FuzzRead mends the checksum, so that the damage reaches the parser.
func FuzzRead(f *testing.F) {
	data := encoded(f, constrainedSample())
	f.Add(data[:len(data)-4])
	f.Fuzz(func(t *testing.T, data []byte) {
		first, err := decoded(binary.LittleEndian.AppendUint32(slices.Clip(data), crc32.Checksum(data, castagnoli)))
		if err != nil {
			return
		}
		if second, err := decoded(encoded(t, first)); err != nil || !reflect.DeepEqual(first, second) {
			t.Errorf("wrote %+v, read %+v, %v", first, second, err)
		}
	})
}
