package report_test

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/bmstream/bmstream/formats/report"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
	"github.com/bmstream/bmstream/stream/streamtest"
)

func sample() *report.Report {
	b := []uint32{1, 2, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1}
	r := report.New(streamtest.New(len(b), stream.Block{}), b, &state.Result{
		Matching: []state.Match{{Pair: state.Pair{U: 0, V: 1}, Weight: 94.999, Count: 1}},
		Weight:   94.999, UpperBound: 100, Stop: state.StopMaxPasses, Passes: 2,
		Certificate: &state.Certificate{
			VertexPrice: []float64{20, 0, 99, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11},
			OddSets:     []state.OddSet{{Members: []uint32{1, 3, 4}, Price: 30}},
		},
		History: []state.Pass{
			{Number: 1, Kind: "index", UpperBound: math.Inf(1), Scan: time.Second},
			{Number: 2, Kind: "scan", Weight: 94.999, UpperBound: 100, Scan: time.Second, Round: time.Second},
		},
	})
	r.Delta, r.Format = 0.05, "text"
	return r
}

func TestVerticesAreCountedAndRanked(t *testing.T) {
	r := sample()
	if want := (report.Fill{Full: 1, Partial: 1, Empty: 11, Excluded: 1}); r.Fill != want {
		t.Errorf("fill %+v, want %+v", r.Fill, want)
	}
	var ids []string
	for _, v := range r.HighestPrices {
		ids = append(ids, v.ID)
	}
	if got, want := strings.Join(ids, " "), "0 4 3 1 13 12 11 10 9 8"; got != want {
		t.Errorf("ranked %s, want %s", got, want)
	}
	if got, want := r.HighestPrices[3], (report.Vertex{ID: "1", B: 2, Load: 1, Price: 15}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestVerdictNeverRoundsUp(t *testing.T) {
	want := "Not certified: the passes ran out, and the matching weighs at least 94.99% of the optimum (95% was asked for)."
	if got := sample().Verdict(); got != want {
		t.Errorf("got %q", got)
	}
}

func TestJSONSurvivesAnInfiniteBound(t *testing.T) {
	var text strings.Builder
	if err := sample().WriteJSON(&text); err != nil {
		t.Fatal(err)
	}
	var back report.Report
	if err := json.Unmarshal([]byte(text.String()), &back); err != nil || !reflect.DeepEqual(&back, sample()) {
		t.Errorf("read back %+v, %v", back, err)
	}
}

func TestPageKeepsTextAsText(t *testing.T) {
	const hostile = `"><img src=x onerror=alert(1)>`
	r := sample()
	r.Inputs, r.Warnings, r.Columns.Src, r.HighestPrices[0].ID = []string{hostile}, []string{hostile}, hostile, hostile
	r.Command = hostile
	page := pageOf(t, r)
	if got := strings.Count(page, "&lt;img"); got != 5 {
		t.Errorf("the text appears %d times, want 5", got)
	}
	for _, unwanted := range []string{"<img", "<script", "<link", "://", "NaN", "Inf", "ZgotmplZ"} {
		if strings.Contains(page, unwanted) {
			t.Errorf("the page holds %q", unwanted)
		}
	}
}

func pageOf(t *testing.T, r *report.Report) string {
	t.Helper()
	var page strings.Builder
	if err := r.WriteHTML(&page); err != nil {
		t.Fatal(err)
	}
	return page.String()
}

func TestTicksAreRound(t *testing.T) {
	label := regexp.MustCompile(`text-anchor="end">([^<]*)`)
	for span, want := range map[[2]float64]string{
		{89638, 120810}:    "80,000 90,000 100,000 110,000 120,000 130,000",
		{0.31, 0.58}:       "0.30 0.35 0.40 0.45 0.50 0.55 0.60",
		{2.6e10, 2.9e10}:   "26.0 billion 26.5 billion 27.0 billion 27.5 billion 28.0 billion 28.5 billion 29.0 billion",
		{9, 9}:             "8.90 8.92 8.94 8.96 8.98 9.00",
		{1.21e15, 1.69e15}: "1.2e+15 1.3e+15 1.4e+15 1.5e+15 1.6e+15 1.7e+15",
		{1e-300, 9e-300}:   "0 2e-300 4e-300 6e-300 8e-300 1.0e-299",
		{1e307, 1.7e308}:   "0 5e+307 1.0e+308 1.5e+308",
	} {
		r := sample()
		r.History = []report.Pass{{Number: 1, Weight: span[0], UpperBound: span[1]}}
		var got []string
		for _, match := range label.FindAllStringSubmatch(pageOf(t, r), -1) {
			got = append(got, strings.ReplaceAll(match[1], "&#43;", "+"))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%v: ticks %v, want %s", span, got, want)
		}
	}
}

func TestLoadsAreBinned(t *testing.T) {
	for want, counts := range map[string][]uint32{
		"[{0 0 1} {1 1 2} {2 2 0} {3 3 2}]":                                  {1, 3},
		"[{0 0 1} {1 5 0} {6 10 0} {11 15 0} {16 20 2} {21 25 0} {26 30 2}]": {20, 26},
		"[{0 0 1} {1 1 2} {2 2 2} {3 5 0} {6 10 0} {11 20 0} {21 50 2}]":     {1, 2, 50},
	} {
		b, result := []uint32{0, 1}, &state.Result{Certificate: &state.Certificate{}}
		for _, count := range counts {
			result.Matching = append(result.Matching, state.Match{Pair: state.Pair{U: uint32(len(b)), V: uint32(len(b) + 1)}, Count: count})
			b = append(b, count, count)
		}
		if got := fmt.Sprint(report.New(streamtest.New(len(b), stream.Block{}), b, result).Loads[0].Bins); got != want {
			t.Errorf("bins %s, want %s", got, want)
		}
	}
}

func TestEqualNumbersHaveAFullRatio(t *testing.T) {
	for bound, want := range map[float64]string{
		1000.0000000000001: "weight 1000, bound 1000, ratio 100.00%",
		1000.00000001:      "weight 1000, bound 1000.00000001, ratio 99.99%",
	} {
		if got := report.NewPass(state.Pass{Weight: 1000, UpperBound: bound}).Summary(); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	r := sample()
	r.Weight, r.UpperBound = 1<<53-1, 1<<53
	if got := r.Summary(); !strings.Contains(got, "9007199254740991") || !strings.Contains(got, "9007199254740992") {
		t.Errorf("the summary hides a gap:\n%s", got)
	}
}

func TestLargeFiguresAreWrittenInFull(t *testing.T) {
	for want, figures := range map[string][2]float64{
		"43133027190 43152662231":   {43133027190, 43152662230.7},
		"43133027190 43133027190.2": {43133027190, 43133027190.2},
		"1234.5 1.23456789e+17":     {1234.5, 123456789e9},
		"-10000000000 -9999999999":  {-1e10, -9999999999},
	} {
		if weight, bound := report.Figures(figures[0], figures[1]); weight+" "+bound != want {
			t.Errorf("got %s %s, want %s", weight, bound, want)
		}
	}
}
