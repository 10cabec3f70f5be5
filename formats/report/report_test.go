package report_test

import (
	"encoding/json"
	"math"
	"reflect"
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
	var page strings.Builder
	if err := r.WriteHTML(&page); err != nil {
		t.Fatal(err)
	}
	if got := strings.Count(page.String(), "&lt;img"); got != 4 {
		t.Errorf("the text appears %d times, want 4", got)
	}
	for _, unwanted := range []string{"<img", "<script", "<link", "://", "NaN", "Inf", "ZgotmplZ"} {
		if strings.Contains(page.String(), unwanted) {
			t.Errorf("the page holds %q", unwanted)
		}
	}
}
