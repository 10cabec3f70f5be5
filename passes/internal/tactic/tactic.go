// Package tactic names the parts of the solver that only save time or passes. The benchmark
// switches each off in turn, to show what it earns. One that earns nothing is deleted.
package tactic

// A Tactic has a name, and the benchmark's jobs that it is meant for.
type Tactic struct{ Name, Jobs string }

// The tactics.
var (
	Forecast    = define("forecast", "uniform rmat")
	Sample      = define("sample", "market depots")
	Updates     = define("updates", "market hubs")
	Smooth      = define("smooth", "product qualities")
	Damp        = define("damp", "product")
	SecondBound = define("second-bound", "images friends")
	Cutoffs     = define("cutoffs", "market")
	Widen       = define("widen", "trips")
	Decompose   = define("decompose", "taxis")
	HoldAll     = define("hold-all", "caliper pairs")
	Paths       = define("paths", "market stars")
	Draw        = define("draw", "denseproduct denseplane")
	Clusters    = define("clusters", "grid taxis")
	LoneTrees   = define("lone-trees", "grid pairs")
	Components  = define("components", "strata taxis")
)

// All lists the tactics.
var All []*Tactic

func define(name, jobs string) *Tactic {
	All = append(All, &Tactic{name, jobs})
	return All[len(All)-1]
}
