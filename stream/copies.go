package stream

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
)

// sampledEdges is how many a copySample holds, which gives Copies to within a few percent.
const sampledEdges = 128

// A sampledEdge is a pair with the bin of a weight, and how many rows have both.
type sampledEdge struct {
	hash uint64
	rows int64
}

// A copySample holds the edges with the least hashes, in order. One that is among
// those in the whole table is so in every part, so its count misses no row.
type copySample []sampledEdge

func edgeHash(src, dst int64, bin uint64) uint64 {
	return mix(mix(uint64(min(src, dst))^salt0, uint64(max(src, dst))^salt1), bin^salt2)
}

func (s *copySample) add(edge sampledEdge) {
	if len(*s) == sampledEdges && edge.hash > (*s)[sampledEdges-1].hash {
		return
	}
	i, found := slices.BinarySearchFunc(*s, edge.hash, func(held sampledEdge, hash uint64) int { return cmp.Compare(held.hash, hash) })
	if found {
		(*s)[i].rows += edge.rows
		return
	}
	*s = slices.Insert((*s)[:min(len(*s), sampledEdges-1)], i, edge)
}

func (s copySample) meanRows() float64 {
	if len(s) == 0 {
		return 1
	}
	var rows float64
	for _, edge := range s {
		rows += float64(edge.rows)
	}
	return rows / float64(len(s))
}

// within reports whether the sample counts no more than this many rows.
func (s copySample) within(rows int64) bool {
	for _, edge := range s {
		if rows -= edge.rows; rows < 0 {
			return false
		}
	}
	return true
}

func (s copySample) append(buf []byte) []byte {
	buf = binary.AppendUvarint(buf, uint64(len(s)))
	for _, edge := range s {
		buf = binary.AppendUvarint(binary.AppendUvarint(buf, edge.hash), uint64(edge.rows))
	}
	return buf
}

func (r *varintReader) copySample() (s copySample) {
	for i := range r.next(sampledEdges) {
		edge := sampledEdge{r.next(math.MaxUint64), int64(r.next(math.MaxInt64))}
		r.failed = r.failed || edge.rows == 0 || i > 0 && edge.hash <= s[i-1].hash
		s = append(s, edge)
	}
	return s
}
