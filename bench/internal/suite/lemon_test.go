package suite

import (
	"testing"

	"github.com/bmstream/bmstream/formats/report"
)

func TestCheckOptimum(t *testing.T) {
	optimum := func(weight float64) outcome {
		return outcome{Report: report.Report{Exact: true, Weight: weight, UpperBound: weight}}
	}
	for name, c := range map[string]struct {
		ours, lemon, scale float64
		wrong              bool
	}{
		"equal integers":      {1e13, 1e13, 1, false},
		"one unit short":      {1e13 - 1, 1e13, 1, true},
		"equal decimals":      {24000.300000000003, 24000.3, 1e6, false},
		"one millionth short": {24000.299999, 24000.3, 1e6, true},
		"close doubles":       {1 - 1e-13, 1, 0, false},
		"distant doubles":     {1 - 1e-11, 1, 0, true},
	} {
		if err := checkOptimum(optimum(c.lemon), c.scale, []outcome{optimum(c.ours)}); (err != nil) != c.wrong {
			t.Errorf("%s: error %v", name, err)
		}
	}
}
