package forecast

import "math"

// A grade is a positive number cut to the top bits of a float32: sixteen to a doubling.
const (
	gradeShift = 19
	grades     = 1 << (31 - gradeShift)
)

func gradeOf(x float64) uint32 { return math.Float32bits(float32(x)) >> gradeShift % grades }

func middleOf(grade uint32) float64 {
	return float64(math.Float32frombits(grade<<gradeShift | 1<<(gradeShift-1)))
}

// A gradeTable calls a slow function at most once for each grade.
type gradeTable struct {
	of     func(float64) float64
	known  [grades]bool
	values [grades]float64
}

func newGradeTable(of func(float64) float64) *gradeTable { return &gradeTable{of: of} }

func (t *gradeTable) at(x float64) float64 {
	grade := gradeOf(x)
	if !t.known[grade] {
		t.known[grade], t.values[grade] = true, t.of(middleOf(grade))
	}
	return t.values[grade]
}
