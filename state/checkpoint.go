package state

// A Checkpoint is all that the working-set method holds between two passes. A
// run that resumes from it ends with the matching of a run that never stopped.
type Checkpoint struct {
	// Identity is a hash of the graph, the problem, delta and the seed.
	Identity uint64

	// Best is the answer so far. Its Certified, Exact, Stop and Fractional are not used.
	// But for its History, it has costs as negative weights and leaves out Required.
	Best Result

	Edges      []Edge   // of the working set
	Capacities []uint32 // nil, or one for each of Edges
	Prices     Prices   // for the next pass
	Progress   Progress

	// Required has the required pairs, each with its capacity as its count.
	Required []Match

	// Shortage is empty unless the working set cannot meet the demands. It then has prices
	// for weights of 0, which say what edges would help, and Prices may be empty.
	Shortage Prices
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

	Value float64 // the greatest weight of an exact solve
	Size  float64 // of the weights that are in use, without their signs

	// The rest is for problems with minimum loads.
	Unmet      uint64  // units of load that the working set could not give
	Growth     int     // doublings of the working set that it took to meet them
	Uses       uint64  // the most that any matching has, once the best certificate proves it
	SlackPrice float64 // that gets that many
}
