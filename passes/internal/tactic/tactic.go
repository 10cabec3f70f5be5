// Package tactic names the parts of the solver that only save time or passes. The benchmark
// switches each off in turn, to show what it earns. One that earns nothing is deleted.
package tactic

// A Tactic has a name, and the benchmark's jobs that it is meant for.
type Tactic struct{ Name, Jobs string }

// The tactics of the loop.
var (
	Forecast = define("forecast", "rmat")
	Sample   = define("sample", "market offers")
	Updates  = define("updates", "hubs qualities")
	Smooth   = define("smooth", "product")
	Damp     = define("damp", "qualities") // only where --memory binds
	Cutoffs  = define("cutoffs", "market denseplane")
	Draw     = define("draw", "denseproduct")
	Widen    = define("widen", "trips")
	HoldAll  = define("hold-all", "trips pairs")
)

// The tactics of the reduction and the solvers.
var (
	Decompose  = define("decompose", "trips")
	Components = define("components", "strata")
	LoneTrees  = define("lone-trees", "pairs")
)

// All lists the tactics.
var All []*Tactic

func define(name, jobs string) *Tactic {
	All = append(All, &Tactic{name, jobs})
	return All[len(All)-1]
}
