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
// come in the order of the function layout. Version 1 ends before the exact
// solves, and version 2 after them. Both list each odd set's members in full, where
// version 3 has one list that nested sets share. It ends before the shortage.
//
// A damaged file is an error, never a wrong state. Time and memory are linear in its size.
package checkpoint

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/nesting"
)

const (
	magic   = "BMSCHKPT"
	version = 4
)

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	errDamaged = errors.New("the checkpoint is damaged or cut short")
)

// Write writes a checkpoint to w.
func Write(w io.Writer, checkpoint *state.Checkpoint) error {
	sum := crc32.New(castagnoli)
	c := &coder{version: version, vertices: len(checkpoint.Best.Certificate.VertexPrice), out: bufio.NewWriterSize(io.MultiWriter(w, sum), 1<<16)}
	c.write(binary.LittleEndian.AppendUint32([]byte(magic), version))
	layout(c, checkpoint)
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

	c := &coder{version: found, in: bufio.NewReaderSize(io.NewSectionReader(file, int64(len(head)), body), 1<<16), items: uint64(body)}
	checkpoint := &state.Checkpoint{Best: state.Result{Certificate: new(state.Certificate)}}
	layout(c, checkpoint)
	if _, err := c.in.ReadByte(); c.damaged || err == nil {
		return nil, errDamaged
	}
	return checkpoint, nil
}

// layout takes each field through c, to write it or to read it.
func layout(c *coder, checkpoint *state.Checkpoint) {
	integer(c, &checkpoint.Identity)
	integer(c, &checkpoint.Progress.Scans)
	integer(c, &checkpoint.Progress.Effort)
	integer(c, &checkpoint.Progress.Stalls)
	float(c, &checkpoint.Progress.Gap)

	list(c, &checkpoint.Prices.Vertex, float)
	oddSets(c, &checkpoint.Prices.Sets)
	list(c, &checkpoint.Edges, func(c *coder, edge *state.Edge) {
		pair(c, &edge.Pair)
		float(c, &edge.Weight)
	})
	list(c, &checkpoint.Capacities, integer)

	best := &checkpoint.Best
	list(c, &best.Matching, match)
	float(c, &best.Weight)
	float(c, &best.UpperBound)
	certificate(c, best.Certificate)
	integer(c, &best.Passes)
	list(c, &best.History, pass)
	progress := &checkpoint.Progress
	if c.version >= 2 {
		integer(c, &progress.ExactSolves)
	}
	if c.version < 3 {
		return
	}
	float(c, &progress.Value)
	float(c, &progress.Size)
	integer(c, &progress.Unmet)
	integer(c, &progress.Growth)
	integer(c, &progress.Uses)
	float(c, &progress.SlackPrice)
	list(c, &checkpoint.Required, match)
	hasMost := best.Certificate.Most != nil
	if flag(c, &hasMost); hasMost {
		if c.in != nil {
			best.Certificate.Most = new(state.Certificate)
		}
		certificate(c, best.Certificate.Most)
	}
	if c.version >= 4 {
		list(c, &checkpoint.Shortage.Vertex, float)
		oddSets(c, &checkpoint.Shortage.Sets)
	}
}

func match(c *coder, match *state.Match) {
	pair(c, &match.Pair)
	float(c, &match.Weight)
	integer(c, &match.Count)
}

func certificate(c *coder, certificate *state.Certificate) {
	integer(c, &certificate.Fingerprint)
	float(c, &certificate.Bound)
	list(c, &certificate.VertexPrice, float)
	list(c, &certificate.EdgePrices, func(c *coder, priced *state.EdgePrice) {
		pair(c, &priced.Pair)
		float(c, &priced.Price)
	})
	if oddSets(c, &certificate.OddSets); c.version >= 3 {
		float(c, &certificate.SlackPrice[0])
		float(c, &certificate.SlackPrice[1])
	}
}

func pair(c *coder, p *state.Pair) {
	integer(c, &p.U)
	integer(c, &p.V)
}

func oddSets(c *coder, sets *[]state.OddSet) {
	members, starts := nesting.Pack(*sets, c.vertices)
	if c.version >= 3 {
		list(c, &members, integer)
	}
	list(c, sets, func(c *coder, set *state.OddSet) {
		if c.version < 3 {
			list(c, &set.Members, integer)
		} else {
			start, size := 0, len(set.Members)
			if c.out != nil {
				start, starts = starts[0], starts[1:]
			}
			integer(c, &start)
			integer(c, &size)
			if c.damaged = c.damaged || start > len(members) || size > len(members)-start; c.in != nil && !c.damaged && size > 0 {
				set.Members = slices.Clip(members[start : start+size])
			}
			list(c, &set.AtMinimum, integer)
		}
		list(c, &set.Boundary, pair)
		float(c, &set.Price)
	})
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
	if integer(c, &p.Round); c.version >= 3 {
		flag(c, &p.Minimize)
		float(c, &p.LowerBound)
		flag(c, &p.NoMatching)
	}
}
