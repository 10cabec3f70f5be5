package arrowipc

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/bmstream/bmstream/formats/internal/columnar"
	check "github.com/bmstream/bmstream/formats/internal/columnar/columnartest"
)

func TestHuffmanFramesAreZstd(t *testing.T) {
	c, err := newCompressor()
	check.Must(t, err)
	random := rand.New(rand.NewPCG(7, 8))
	const block = 128 << 10
	for _, size := range []int{1, 63, 64, 1000, block, block + 1, 2*block + 100} {
		for _, symbols := range []int{1, 2, 20, 256} {
			raw := make([]byte, size)
			for i := range raw {
				raw[i] = byte(random.IntN(symbols))
			}
			frame, err := c.appendHuffmanFrame(nil, raw)
			check.Must(t, err)
			if got, err := columnar.Unzstd(nil, frame, size); err != nil || !bytes.Equal(got, raw) {
				t.Errorf("%d bytes of %d symbols did not come back: %v", size, symbols, err)
			}
			if symbols == 20 && size >= 1000 && len(frame) > size*2/3 {
				t.Errorf("%d bytes of 20 symbols take %d", size, len(frame))
			}
		}
	}
}
