package workset

import "testing"

func TestEachStandingHasItsPass(t *testing.T) {
	for name, c := range map[string]struct {
		standing
		want plan
	}{
		"a first scan":            {standing{hasMatching: true}, plan{approach, blind}},
		"one with an outline":     {standing{hasMatching: true, canForecast: true, canSample: true}, plan{approach, forecasted}},
		"one of many users":       {standing{signed: true, canForecast: true, canSample: true}, plan{sample, sampled}},
		"a warm start":            {standing{hasMatching: true, hasPrices: true, canSample: true}, plan{approach, priced}},
		"few rows, roughly":       {standing{hasMatching: true, allFit: true}, plan{approach, blind}},
		"few rows, exactly":       {standing{hasMatching: true, allFit: true, wantsExact: true}, plan{approach, everything}},
		"demands":                 {standing{signed: true}, plan{feasible, blind}},
		"a shortage":              {standing{scans: 1, signed: true, short: true, hasPrices: true}, plan{feasible, helping}},
		"a shortage with room":    {standing{scans: 2, signed: true, short: true, allFit: true}, plan{feasible, everything}},
		"demands that are met":    {standing{scans: 1, signed: true, hasMatching: true, hasPrices: true}, plan{refine, priced}},
		"an approach that stalls": {standing{scans: 4, hasMatching: true, hasPrices: true, stalled: true}, plan{refine, priced}},
		"an exact solve":          {standing{scans: 3, hasMatching: true, hasPrices: true, exactSolves: 1}, plan{exact, uncovered}},
	} {
		if got := c.next(); got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
