package report

import (
	"math"
	"sort"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/bmstream/bmstream/stream"
)

// Loads is a histogram of how many uses of edges the vertices of a side have. It
// leaves out those with b = 0.
type Loads struct {
	Side string    `json:"side,omitempty"` // "src" or "dst" in a two-sided graph
	Bins []LoadBin `json:"bins"`

	Short int `json:"short_of_b"` // how many vertices have a load below their b
}

// A LoadBin counts the vertices whose load is from Least to Most.
type LoadBin struct {
	Least    int64 `json:"least"`
	Most     int64 `json:"most"`
	Vertices int   `json:"vertices"`
}

func sideLoads(vertices *stream.Vertices, b, loads []uint32) []Loads {
	if !vertices.TwoSided() {
		return []Loads{newLoads("", b, loads)}
	}
	dst := sort.Search(len(b), func(v int) bool { return vertices.Side(uint32(v)) == stream.Dst })
	return []Loads{newLoads("src", b[:dst], loads[:dst]), newLoads("dst", b[dst:], loads[dst:])}
}

func newLoads(side string, b, loads []uint32) Loads {
	l := Loads{Side: side, Bins: histogram(b, loads)}
	for v, load := range loads {
		if load < b[v] {
			l.Short++
		}
	}
	return l
}

// shortfall says how many of the side's vertices are short of their b.
func (l Loads) shortfall() string {
	vertices := 0
	for _, bin := range l.Bins {
		vertices += bin.Vertices
	}
	kind := strings.TrimLeft(l.Side+" ", " ")
	return humanize.Comma(int64(l.Short)) + " of " + counted(vertices, kind+"vertex", kind+"vertices")
}

// histogram gives the load 0 a bin of its own. The others have one round width, or,
// where most loads would then share the first, end at 1, 2, 5, 10, 20 and so on.
func histogram(b, loads []uint32) []LoadBin {
	const mostBins = 12
	var highest uint32
	for _, load := range loads {
		highest = max(highest, load)
	}
	width := int64(roundStep(max(float64(highest)/mostBins, 1)))
	lowLessHigh := 0
	for _, load := range loads {
		if int64(load) > width {
			lowLessHigh--
		} else if load > 0 {
			lowLessHigh++
		}
	}
	bins := []LoadBin{{}}
	for most := int64(0); most < int64(highest); most = bins[len(bins)-1].Most {
		next := most + width
		if width > 1 && lowLessHigh > 0 {
			next = int64(roundStep(max(1.5*float64(most), 1)))
		}
		bins = append(bins, LoadBin{Least: most + 1, Most: next})
	}
	for v, load := range loads {
		if b[v] > 0 {
			bins[sort.Search(len(bins), func(i int) bool { return bins[i].Most >= int64(load) })].Vertices++
		}
	}
	return bins
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(x))))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= x {
			return factor * power
		}
	}
	return 10 * power
}
