// Package checkpoint stores the state of a run between two passes.
//
// A file is
//
//	+------------+-------------+------+--------------+
//	| "BMSCHKPT" | version u32 | body | CRC-32C u32  |
//	+------------+-------------+------+--------------+
//
// with the checksum over all that precedes it. In the body an
// integer is an unsigned varint, a float is its 8 bytes, and a list or a string
// is its length and then its items. Fixed widths are little-endian. The fields
// come in the order of the function layout. Version 1 lacks the last.
package checkpoint

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/bmstream/bmstream/state"
)

const (
	magic   = "BMSCHKPT"
	version = 2
)

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	errDamaged = errors.New("the checkpoint is damaged or cut short")
)

// Write writes a checkpoint to w.
func Write(w io.Writer, checkpoint *state.Checkpoint) error {
	sum := crc32.New(castagnoli)
	c := &coder{out: bufio.NewWriterSize(io.MultiWriter(w, sum), 1<<16)}
	c.write(binary.LittleEndian.AppendUint32([]byte(magic), version))
	layout(c, checkpoint, version)
	if err := c.out.Flush(); err != nil {
		return err
	}
	_, err := w.Write(binary.LittleEndian.AppendUint32(nil, sum.Sum32()))
	return err
}

// Read reads a checkpoint of size bytes. What it allocates is in proportion to size.
func Read(file io.ReaderAt, size int64) (*state.Checkpoint, error) {
	var head [len(magic) + 4]byte
	var tail [4]byte
	body := size - int64(len(head)+len(tail))
	if body < 0 {
		return nil, errDamaged
	}
	if _, err := file.ReadAt(head[:], 0); err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(head[:], []byte(magic)) {
		return nil, errors.New("not a checkpoint")
	}
	found := binary.LittleEndian.Uint32(head[len(magic):])
	if found < 1 || found > version {
		return nil, fmt.Errorf("the checkpoint has version %d, and this release reads versions 1 to %d", found, version)
	}
	whole, sum := io.NewSectionReader(file, 0, size), crc32.New(castagnoli)
	if _, err := io.CopyN(sum, whole, size-int64(len(tail))); err != nil {
		return nil, err
	}
	if _, err := io.ReadFull(whole, tail[:]); err != nil {
		return nil, err
	}
	if sum.Sum32() != binary.LittleEndian.Uint32(tail[:]) {
		return nil, errDamaged
	}

	c := &coder{in: bufio.NewReaderSize(io.NewSectionReader(file, int64(len(head)), body), 1<<16), items: uint64(body)}
	checkpoint := &state.Checkpoint{Best: state.Result{Certificate: new(state.Certificate)}}
	layout(c, checkpoint, found)
	if _, err := c.in.ReadByte(); c.damaged || err == nil {
		return nil, errDamaged
	}
	return checkpoint, nil
}

// layout takes each field through c, to write it or to read it.
func layout(c *coder, checkpoint *state.Checkpoint, version uint32) {
	integer(c, &checkpoint.Identity)
	integer(c, &checkpoint.Progress.Scans)
	integer(c, &checkpoint.Progress.Effort)
	integer(c, &checkpoint.Progress.Stalls)
	float(c, &checkpoint.Progress.Gap)

	list(c, &checkpoint.Prices.Vertex, float)
	list(c, &checkpoint.Prices.Sets, oddSet)
	list(c, &checkpoint.Edges, func(c *coder, edge *state.Edge) {
		pair(c, &edge.Pair)
		float(c, &edge.Weight)
	})
	list(c, &checkpoint.Capacities, integer)

	best := &checkpoint.Best
	list(c, &best.Matching, func(c *coder, match *state.Match) {
		pair(c, &match.Pair)
		float(c, &match.Weight)
		integer(c, &match.Count)
	})
	float(c, &best.Weight)
	float(c, &best.UpperBound)
	integer(c, &best.Certificate.Fingerprint)
	float(c, &best.Certificate.Bound)
	list(c, &best.Certificate.VertexPrice, float)
	list(c, &best.Certificate.EdgePrices, func(c *coder, priced *state.EdgePrice) {
		pair(c, &priced.Pair)
		float(c, &priced.Price)
	})
	list(c, &best.Certificate.OddSets, oddSet)
	integer(c, &best.Passes)
	list(c, &best.History, pass)
	if version >= 2 {
		integer(c, &checkpoint.Progress.ExactSolves)
	}
}

func pair(c *coder, p *state.Pair) {
	integer(c, &p.U)
	integer(c, &p.V)
}

func oddSet(c *coder, set *state.OddSet) {
	list(c, &set.Members, integer)
	list(c, &set.Boundary, pair)
	float(c, &set.Price)
}

func pass(c *coder, p *state.Pass) {
	integer(c, &p.Number)
	text(c, &p.Kind)
	float(c, &p.Weight)
	float(c, &p.UpperBound)
	integer(c, &p.WorkingEdges)
	integer(c, &p.OddSets)
	integer(c, &p.Scan)
	integer(c, &p.Update)
	integer(c, &p.Round)
}
