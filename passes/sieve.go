package passes

import (
	"bytes"
	"context"
	"encoding/gob"

	"github.com/bmstream/bmstream/passes/internal/scan"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/nesting"
	"github.com/bmstream/bmstream/stream"
)

// A Sieve is one pass of the working-set method, in a form that can run
// elsewhere. It keeps a few rows for each vertex, or all if they are that few. Sifting parts of a source, and
// then sifting together what was kept, keeps the same rows as sifting the whole.
type Sieve struct{ request scan.Request }

// Vertices is the number of vertices in the source.
func (s *Sieve) Vertices() int { return len(s.request.Problem.B) }

// Sift runs rows, a function like [stream.Source.Scan], and keeps rows for the
// vertices from lo up to hi. Its memory does not depend on the number of rows.
func (s *Sieve) Sift(ctx context.Context, lo, hi, workers int, rows func(context.Context, int, func(int, *stream.Block) error) error) (*Sifted, error) {
	scanner := scan.New(s.request, lo, hi, workers)
	err := rows(ctx, workers, func(worker int, block *stream.Block) error {
		scanner.Visit(worker, block)
		return nil
	})
	if err != nil {
		return nil, err
	}
	scanner.Settle(workers)
	return &Sifted{scanner}, nil
}

// Sifted is what a sieve kept.
type Sifted struct{ scanner *scan.Scanner }

// Rows returns the rows kept for the vertices from lo up to hi. U is the vertex
// that kept the row, whichever side it is on.
func (s *Sifted) Rows(lo, hi int) *stream.Block { return s.scanner.Rows(lo, hi) }

// A packedRequest has the members of its odd sets apart, so that nested sets share them.
type packedRequest struct {
	Request       scan.Request
	Members       []uint32
	Starts, Sizes []int
}

// MarshalBinary encodes the sieve for the same build of this package. It is not
// a format to store.
func (s *Sieve) MarshalBinary() ([]byte, error) {
	packed, sets := packedRequest{Request: s.request}, s.request.Prices.Sets
	packed.Members, packed.Starts = nesting.Pack(sets, s.Vertices())
	packed.Request.Prices.Sets = make([]state.OddSet, len(sets))
	for i, set := range sets {
		packed.Request.Prices.Sets[i].Price, packed.Sizes = set.Price, append(packed.Sizes, len(set.Members))
	}
	var encoded bytes.Buffer
	err := gob.NewEncoder(&encoded).Encode(packed)
	return encoded.Bytes(), err
}

// UnmarshalBinary decodes what MarshalBinary wrote.
func (s *Sieve) UnmarshalBinary(encoded []byte) error {
	var packed packedRequest
	err := gob.NewDecoder(bytes.NewReader(encoded)).Decode(&packed)
	for i := 0; i < len(packed.Request.Prices.Sets) && err == nil; i++ {
		packed.Request.Prices.Sets[i].Members = packed.Members[packed.Starts[i]:][:packed.Sizes[i]]
	}
	s.request = packed.Request
	return err
}
