package arrowipc

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/formats/internal/columnar"
	check "github.com/bmstream/bmstream/formats/internal/columnar/columnartest"
)

func randomWords(words, bits int) (raw []byte) {
	random := rand.New(rand.NewPCG(uint64(words), uint64(bits)))
	for range words {
		raw = le.AppendUint64(raw, random.Uint64()>>(64-bits))
	}
	return raw
}

func TestNarrowFramesAreZstd(t *testing.T) {
	for _, words := range []int{minNarrowWords, 1000, zstdBlockBytes / wordBytes} {
		for width := 1; width <= maxNarrowWidth; width++ {
			raw := randomWords(words, 8*width)
			layout, ok := narrowFrameFor(raw)
			if !ok || layout.width != width {
				t.Fatalf("%d words of %d bytes get the layout %v, %v", words, width, layout, ok)
			}
			frame := layout.append(nil, raw)
			if got, err := columnar.Unzstd(nil, frame, len(raw)); err != nil || !bytes.Equal(got, raw) {
				t.Errorf("%v did not come back from zstd: %v", layout, err)
			}
			if got := bytes.Repeat([]byte{0xff}, len(raw)); !unpackNarrow(got, frame) || !bytes.Equal(got, raw) {
				t.Errorf("%v did not come back by widening", layout)
			}
		}
	}
}

func TestDamagedNarrowFramesAreLeftToZstd(t *testing.T) {
	raw := randomWords(minNarrowWords, 20)
	frame, got := narrowFrame{minNarrowWords, 3}.append(nil, raw), make([]byte, len(raw))
	for bit := range 8 * len(frame) {
		flipped := slices.Clone(frame)
		flipped[bit/8] ^= 1 << (bit % 8)
		if unpackNarrow(got, flipped) || unpackNarrow(got, frame[:bit/8]) {
			t.Fatalf("a frame that is flipped or cut at bit %d is taken", bit)
		}
	}
	if unpackNarrow(got, append(frame, 0)) || unpackNarrow(got[wordBytes:], frame) || unpackNarrow(nil, frame) {
		t.Error("a frame of the wrong size is taken")
	}
}

func TestWhichBuffersAreNarrow(t *testing.T) {
	c, err := newCompressor()
	check.Must(t, err)
	const words = 4096
	for name, test := range map[string]struct {
		raw    []byte
		narrow bool
	}{
		"ids":             {randomWords(words, 20), true},
		"wide ids":        {randomWords(words, 41), false},
		"one wide id":     {le.AppendUint64(randomWords(words, 12), 1<<39), false},
		"one negative id": {le.AppendUint64(randomWords(words, 20), 1<<63), false},
		"half a word":     {append(randomWords(words, 20), 1, 0, 0, 0), false},
		"over a block":    {randomWords(zstdBlockBytes/wordBytes+1, 20), false},
	} {
		frame, err := c.appendFrame(nil, test.raw, false)
		check.Must(t, err)
		got, err := columnar.Unzstd(nil, frame, len(test.raw))
		if err != nil || !bytes.Equal(got, test.raw) || unpackNarrow(got, frame) != test.narrow {
			t.Errorf("%s: error %v; want the same bytes, and narrow to be %v", name, err, test.narrow)
		}
	}
}
