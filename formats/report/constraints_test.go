package report_test

import (
	"encoding/json"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/bmstream/bmstream/formats/report"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
	"github.com/bmstream/bmstream/stream/streamtest"
)

// ending returns the report of a run whose last pass is last.
func ending(last state.Pass, stop state.Stop) *report.Report {
	last.Number, last.Kind = 2, "scan"
	result := &state.Result{
		Weight: last.Weight, UpperBound: last.UpperBound, Minimize: last.Minimize, LowerBound: last.LowerBound, NoMatching: last.NoMatching,
		Stop: stop, Certified: stop == state.StopCertified,
		History: []state.Pass{{Number: 1, Kind: "index", UpperBound: math.Inf(1), LowerBound: math.Inf(-1), Minimize: last.Minimize, NoMatching: true}, last},
	}
	if stop == state.StopInfeasible {
		result.Reason = "<b> needs 2 edges"
	}
	if !last.NoMatching {
		result.Matching, result.Certificate = []state.Match{{Pair: state.Pair{V: 1}, Count: 1}}, &state.Certificate{VertexPrice: []float64{1, -3, 0}}
	}
	r := report.New(streamtest.New(3, stream.Block{}), []uint32{1, 1, 1}, result)
	r.Delta = 0.05
	return r
}

func TestCostsAndNegativeWeightsAreShownByTheirGap(t *testing.T) {
	cost := func(cost, bound float64) state.Pass {
		return state.Pass{Minimize: true, Weight: cost, UpperBound: cost, LowerBound: bound}
	}
	none := state.Pass{Minimize: true, NoMatching: true, UpperBound: math.Inf(1), LowerBound: 7}
	for _, test := range []struct {
		last                state.Pass
		stop                state.Stop
		summary, pass, json string
	}{
		{cost(305, 300), state.StopCertified, "cost and the lower bound is 1.67% (5% was allowed)", "cost 305, bound 300, gap 1.67%", `"lower_bound": 300`},
		{cost(0, 0), state.StopCertified, "short of b   1 of 3 vertices", "cost 0, bound 0, gap 0.00%", `"lower_bound": 0`},
		{cost(-99e9, -1e11), state.StopCertified, "is 1.00%", "gap 1.00%", `"objective": "minimize"`},
		{cost(3, 0), state.StopMaxPasses, "the passes ran out, and the gap", "gap infinite", `"gap": 1.7976931348623157e+308`},
		{cost(3, -2), state.StopMaxPasses, "lower bound  -2", "gap 250.00%", `"gap": 2.5`},
		{state.Pass{Weight: -102, UpperBound: -100}, state.StopCertified, "weight and the upper bound is 2.00%", "weight -102, bound -100, gap 2.00%", `"objective": "maximize"`},
		{none, state.StopTimeLimit, "the time ran out before a matching was found", "no matching yet", `"no_matching": true`},
		{none, state.StopInfeasible, "Infeasible: <b> needs 2 edges.", "no matching yet", `"stop": "infeasible"`},
	} {
		r := ending(test.last, test.stop)
		var text, page strings.Builder
		if err := r.WriteJSON(&text); err != nil || !json.Valid([]byte(text.String())) || !strings.Contains(text.String(), test.json) {
			t.Errorf("%+v: error %v, or no %s in\n%s", test.last, err, test.json, &text)
		}
		if summary, pass := r.Summary(), r.History[1].Summary(); !strings.Contains(summary, test.summary) || !strings.Contains(pass, test.pass) {
			t.Errorf("%+v is shown as\n%s\n%s", test.last, pass, summary)
		}
		if err := r.WriteHTML(&page); err != nil || regexp.MustCompile(`NaN|Inf\b|e\+308|<b>`).MatchString(page.String()) {
			t.Errorf("%+v: error %v in the page\n%s", test.last, err, &page)
		}
		points := regexp.MustCompile(`cy="([^"]*)"`).FindAllStringSubmatch(page.String(), -1)
		if (len(points) == 2) == test.last.NoMatching {
			t.Errorf("%+v: the chart has %d points", test.last, len(points))
		}
		for _, point := range points {
			if y, err := strconv.ParseFloat(point[1], 64); err != nil || y < 15 || y > 210 {
				t.Errorf("%+v: a point is at the height %s, outside the chart", test.last, point[1])
			}
		}
	}
}
