// Package report describes a run: as JSON, as a self-contained HTML page and as
// a short summary. Each is a function of the [Report] alone, and none shows a ratio
// above the proven one by more than 10^-12. Making one takes time linear in the vertices.
package report

import (
	"cmp"
	"encoding/json"
	"io"
	"math"
	"slices"
	"time"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// NoBound is the upper bound of a run that proved none, and minus it the lower bound.
// JSON has no infinity, so it stands for an infinite gap too.
const NoBound = math.MaxFloat64

// A Report is what happened in one run.
type Report struct {
	Version    string     `json:"version"` // of the program
	Certified  bool       `json:"certified"`
	Exact      bool       `json:"exact"` // the matching is proven optimal
	Stop       state.Stop `json:"stop"`
	Weight     float64    `json:"weight"`
	UpperBound float64    `json:"upper_bound"`
	Ratio      float64    `json:"ratio"`
	Delta      float64    `json:"delta"`
	Method     string     `json:"method"`
	Seed       uint64     `json:"seed"`

	Inputs   []string `json:"inputs"`
	Format   string   `json:"format"`
	Columns  Columns  `json:"columns"`
	Vertices int      `json:"vertices"`
	Rows     int64    `json:"rows"`
	Skipped  Skipped  `json:"skipped"`

	MatchedEdges  int      `json:"matched_edges"` // distinct pairs
	OddSets       int      `json:"odd_sets"`
	Fill          Fill     `json:"fill"`
	HighestPrices []Vertex `json:"highest_prices"`
	GuardedCells  int64    `json:"guarded_cells"` // given an apostrophe against spreadsheets
	Warnings      []string `json:"warnings"`

	Passes          int     `json:"passes"`
	Seconds         float64 `json:"seconds"`
	PeakMemoryBytes int64   `json:"peak_memory_bytes"`
	History         []Pass  `json:"history"`

	Started time.Time `json:"started,omitzero"`
	Command string    `json:"command,omitempty"` // quoted for a POSIX shell
	Loads   []Loads   `json:"loads"`             // one for each side

	Objective  string   `json:"objective"`             // "maximize" or "minimize"
	LowerBound *float64 `json:"lower_bound,omitempty"` // nil unless minimizing
	Gap        float64  `json:"gap"`
	NoMatching bool     `json:"no_matching,omitempty"` // none was found that meets the constraints
	Reason     string   `json:"reason,omitempty"`      // why none exists
	Problem    *Problem `json:"problem,omitempty"`
}

// Columns names the input columns in use. Weight and Capacity may be empty.
type Columns struct {
	Src      string `json:"src"`
	Dst      string `json:"dst"`
	Weight   string `json:"weight"`
	Capacity string `json:"capacity"`
}

// Skipped is [stream.Skipped] with its JSON names.
type Skipped struct {
	SelfLoop     int64 `json:"self_loop"`
	NonPositive  int64 `json:"non_positive_weight"`
	ZeroCapacity int64 `json:"zero_capacity"`
	Unreadable   int64 `json:"unreadable"`
	Infinite     int64 `json:"infinite_cost,omitempty"`
}

// Fill counts vertices by how much of their capacity the matching uses.
type Fill struct {
	Full     int `json:"full"`
	Partial  int `json:"partial"`
	Empty    int `json:"empty"`
	Excluded int `json:"excluded"` // b = 0
}

// A Vertex is one of the highest-priced vertices.
type Vertex struct {
	ID    string  `json:"vertex"`
	Side  string  `json:"side,omitempty"` // "src" or "dst" in a two-sided graph
	B     uint32  `json:"b"`
	Load  uint32  `json:"load"`
	Price float64 `json:"price"`
}

// A Pass is a [state.Pass] as a report shows it.
type Pass struct {
	Number        int     `json:"pass"`
	Kind          string  `json:"kind"`
	Weight        float64 `json:"weight"`
	UpperBound    float64 `json:"upper_bound"`
	Ratio         float64 `json:"ratio"`
	WorkingEdges  int     `json:"working_edges"`
	OddSets       int     `json:"odd_sets"`
	Seconds       float64 `json:"seconds"` // the sum of the three below
	ScanSeconds   float64 `json:"scan_seconds"`
	UpdateSeconds float64 `json:"update_seconds"`
	RoundSeconds  float64 `json:"round_seconds"`

	// These are as in [Report].
	LowerBound *float64 `json:"lower_bound,omitempty"`
	Gap        float64  `json:"gap"`
	NoMatching bool     `json:"no_matching,omitempty"`
}

func finite(x float64) float64 { return max(min(x, NoBound), -NoBound) }

func lowerBound(minimize bool, bound float64) *float64 {
	if !minimize {
		return nil
	}
	return new(finite(bound))
}

// NewPass converts the solver's record of a pass.
func NewPass(p state.Pass) Pass {
	return Pass{
		Number: p.Number, Kind: p.Kind, Weight: p.Weight, UpperBound: finite(p.UpperBound), Ratio: p.Ratio(),
		WorkingEdges: p.WorkingEdges, OddSets: p.OddSets, Seconds: (p.Scan + p.Update + p.Round).Seconds(),
		ScanSeconds: p.Scan.Seconds(), UpdateSeconds: p.Update.Seconds(), RoundSeconds: p.Round.Seconds(),
		LowerBound: lowerBound(p.Minimize, p.LowerBound), Gap: finite(p.Gap()), NoMatching: p.NoMatching,
	}
}

// New fills in all that follows from a result and its source, where vertex v
// had capacity b[v]. The rest is left to the caller.
func New(source stream.Source, b []uint32, result *state.Result) *Report {
	totals := source.Census()
	r := &Report{
		Certified: result.Certified, Exact: result.Exact, Stop: result.Stop,
		Weight: result.Weight, UpperBound: finite(result.UpperBound), Ratio: result.Ratio(),
		Vertices: len(b), Rows: totals.Rows, Skipped: Skipped(totals.Skipped),
		MatchedEdges: len(result.Matching), Passes: result.Passes,
		HighestPrices: []Vertex{}, Warnings: []string{}, History: []Pass{}, Loads: []Loads{},
		Objective: "maximize", LowerBound: lowerBound(result.Minimize, result.LowerBound), Gap: finite(result.Gap()),
		NoMatching: result.NoMatching, Reason: result.Reason,
	}
	if result.Minimize {
		r.Objective = "minimize"
	}
	if result.Certificate != nil {
		r.OddSets = len(result.Certificate.OddSets)
	}
	for _, pass := range result.History {
		r.History = append(r.History, NewPass(pass))
	}
	if result.NoMatching {
		return r
	}
	loads := make([]uint32, len(b))
	for _, match := range result.Matching {
		loads[match.U] += match.Count
		loads[match.V] += match.Count
	}
	r.Loads = sideLoads(source.Vertices(), b, loads)
	for v, price := range result.Certificate.Spread() {
		r.Fill.count(b[v], loads[v])
		if b[v] > 0 {
			r.rank(source.Vertices(), uint32(v), Vertex{B: b[v], Load: loads[v], Price: price})
		}
	}
	return r
}

func (f *Fill) count(b, load uint32) {
	switch {
	case b == 0:
		f.Excluded++
	case load == 0:
		f.Empty++
	case load < b:
		f.Partial++
	default:
		f.Full++
	}
}

// rank adds vertex v to HighestPrices if it belongs there. A negative price counts by its size.
func (r *Report) rank(vertices *stream.Vertices, v uint32, entry Vertex) {
	const listed = 10
	top := r.HighestPrices
	if entry.Price == 0 || len(top) == listed && math.Abs(entry.Price) <= math.Abs(top[listed-1].Price) {
		return
	}
	entry.ID = vertices.ID(v)
	if vertices.TwoSided() {
		entry.Side = [...]string{stream.Src: "src", stream.Dst: "dst"}[vertices.Side(v)]
	}
	top = append(top, entry)
	slices.SortStableFunc(top, func(a, b Vertex) int { return cmp.Compare(math.Abs(b.Price), math.Abs(a.Price)) })
	r.HighestPrices = top[:min(len(top), listed)]
}

// WriteJSON writes the report as one JSON object.
func (r *Report) WriteJSON(out io.Writer) error {
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	return encoder.Encode(r)
}
