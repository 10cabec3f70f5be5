package workset

import (
	"math/bits"

	"github.com/bmstream/bmstream/stream"
)

// sides is what can be told, with no scan, of who meets whom.
type sides struct {
	// mostOther is the largest b that a vertex of each declared side can meet.
	mostOther [2]uint32
	leastB    uint32 // above 0

	// isUser reports whether a vertex is on the side with the smaller b. It is nil if
	// the graph does not look two-sided, and only a guess unless it was declared so.
	isUser    func(v int) bool
	mostUserB uint32
}

func findSides(vertices *stream.Vertices, b, degrees []uint32, rows int64) (s sides) {
	for v, capacity := range b {
		other := &s.mostOther[stream.Dst-vertices.Side(uint32(v))]
		*other, s.leastB = max(*other, capacity), min(s.leastB-1, capacity-1)+1
	}
	if vertices.TwoSided() {
		users := stream.Src
		if s.mostOther[stream.Src] < s.mostOther[stream.Dst] {
			users = stream.Dst
		}
		s.isUser, s.mostUserB = func(v int) bool { return vertices.Side(uint32(v)) == users }, s.mostOther[stream.Dst-users]
		return s
	}
	s.mostOther[stream.Src] = s.mostOther[stream.Dst]

	// The graph looks two-sided if the vertices up to some b have one end of each row.
	var ends [33]int64
	var most [33]uint32
	for v, degree := range degrees {
		width := bits.Len32(b[v])
		ends[width], most[width] = ends[width]+int64(degree), max(most[width], b[v])
	}
	for width, total := 0, int64(0); width < len(ends) && total < rows; width++ {
		if total += ends[width]; total == rows {
			s.isUser, s.mostUserB = func(v int) bool { return b[v] <= most[width] }, most[width]
		}
	}
	return s
}
