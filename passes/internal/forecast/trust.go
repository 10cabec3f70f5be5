package forecast

import "github.com/bmstream/bmstream/stream"

const (
	// Where weights follow the vertices, as traffic follows the size of an airport,
	// degrees mislead. Chance alone keeps the bias near the number of copies.
	mostBias = 4

	// Among tied edges the least difference in price decides, and all vertices
	// would pick the same few partners.
	mostTiedEdges = 4 // at the median vertex
	mostTiedShare = 0.25
)

// Applies reports whether a source has an outline, and one that [Make] would not misread.
func Applies(sketch *stream.Outline, stats stream.Census) bool {
	if sketch == nil || sketch.Bias > mostBias*sketch.Copies {
		return false
	}
	tied := float64(largestTie(sketch.Weights)) / float64(stats.Usable())
	return tied <= mostTiedShare && tied*median(sketch.Degrees) <= mostTiedEdges*sketch.Copies
}

// largestTie is the most rows that a bin has beyond those of the bins that it touches.
func largestTie(bins []stream.WeightBin) (largest int64) {
	for i, bin := range bins {
		var beside int64
		if i > 0 && bins[i-1].Limit == bin.Least {
			beside = bins[i-1].Rows
		}
		if i+1 < len(bins) && bins[i+1].Least == bin.Limit {
			beside = max(beside, bins[i+1].Rows)
		}
		largest = max(largest, bin.Rows-beside)
	}
	return largest
}

func median(degrees []uint32) float64 {
	var vertices [grades]int
	for _, degree := range degrees {
		vertices[gradeOf(float64(degree))]++
	}
	grade := uint32(0)
	for below := vertices[0]; 2*below < len(degrees); below += vertices[grade] {
		grade++
	}
	return middleOf(grade)
}
