package state

// A Checkpoint is all that the working-set method holds between two passes. A
// run that resumes from it ends with the matching of a run that never stopped.
type Checkpoint struct {
	// Identity is a hash of the graph, the problem, delta and the seed.
	Identity uint64

	// Best is the answer so far. Its Certified, Exact, Stop and Fractional are not used.
	Best Result

	Edges      []Edge   // of the working set
	Capacities []uint32 // nil, or one for each of Edges
	Prices     Prices   // for the next pass
	Progress   Progress
}

// Progress is how hard the working-set method is trying, and what came of it.
type Progress struct {
	Scans  int
	Effort int     // raised whenever a pass gains too little
	Stalls int     // passes in a row that gained next to nothing
	Gap    float64 // about 1 - ratio after the last pass

	// ExactSolves counts the times that the working set was solved exactly. If it is
	// positive, the prices and the matching are those of the last time.
	ExactSolves int
}
