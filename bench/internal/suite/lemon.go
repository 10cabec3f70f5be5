package suite

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bmstream/bmstream/bench/internal/process"
	"github.com/bmstream/bmstream/bench/internal/shapes"
)

// hasLemon builds one of the drivers in internal/lemon.
func (l *lab) hasLemon(driver string) bool {
	return l.has(lemonPart) && l.buildPeer("LEMON's "+driver, "a C++ compiler and liblemon-dev",
		[]string{"c++", "-std=c++17", "-O2", "-DNDEBUG", "-o", l.path(driver), "bench/internal/lemon/" + driver + ".cc", "-llemon"})
}

// direction tells a driver whether the results are of least cost.
func direction(results []outcome) string {
	if results[0].LowerBound != nil {
		return "min"
	}
	return "max"
}

// printLemon prints LEMON's ratios to the first of the results and to the exact run.
func printLemon(lemon outcome, results []outcome) {
	ratios := "to delta 0.01: " + lemon.ratiosTo(results[0])
	for _, o := range results {
		if o.role == exactRole {
			ratios += "; to exact: " + lemon.ratiosTo(o)
		}
	}
	if lemon.gaveUp {
		ratios += "; no weight to compare"
	}
	lemon.print("", ratios)
}

// checkOptimum checks the results against LEMON's, which had the weights times scale
// as integers, or as they are if scale is 0. A result that says exact must equal it.
func checkOptimum(lemon outcome, scale float64, results []outcome) error {
	const rounding = 1e-12
	if lemon.gaveUp {
		return nil
	}
	for _, o := range results {
		equal := math.Round(o.Weight*scale) == math.Round(lemon.Weight*scale)
		if scale == 0 {
			equal = math.Abs(o.Weight-lemon.Weight) <= rounding*lemon.Weight
		}
		if o.Exact && !equal {
			return fmt.Errorf("%s has weight %v, but %s has %v", o.name, o.Weight, lemon.name, lemon.Weight)
		}
	}
	if direction(results) == "min" {
		lemon.LowerBound = &lemon.Weight
	}
	return crossCheck(append(slices.Clone(results), lemon))
}

func (l *lab) lemonMatcher(weights, direction, input string) contender {
	return contender{name: "LEMON, " + weights, role: peerRole, command: []string{
		l.path("matching"), weights, direction, formatFloat(l.lemonCap.Seconds()), input, l.report(),
	}}
}

// lemonMatching runs MaxWeightedMatching or its perfect form once on the input, read with the flags, and
// checks the results against it.
func (l *lab) lemonMatching(input string, readFlags []string, results []outcome) (lemon outcome, err error) {
	err = l.withFile("renumbered.csv", func(renumbered string) error {
		printed, err := process.Output(slices.Concat([]string{l.path("renumber")}, readFlags, []string{input, renumbered})...)
		if err != nil {
			return err
		}
		scale, err := strconv.ParseFloat(strings.TrimSpace(string(printed)), 64)
		if err != nil {
			return err
		}
		weights := "int64"
		if scale == 0 {
			weights = "double"
		}
		lemon, err = l.measure(l.lemonMatcher(weights, direction(results), renumbered))
		if err != nil {
			return err
		}
		lemon.Weight /= max(scale, 1)
		lemon.UpperBound = lemon.Weight
		return checkOptimum(lemon, scale, results)
	})
	return lemon, err
}

// A flowProblem is a two-sided job in the words of the flow drivers.
type flowProblem struct {
	edgeCapacity, goal string
	tables             shapes.Tables
	shape
}

// lemonFlows runs each flow solver once, and returns the faster first.
func (l *lab) lemonFlows(p flowProblem) (flows []outcome, err error) {
	// The second solver is cut off once it is the slower, but not so soon that a
	// small job goes without its check.
	const leastSeconds = 2
	limit := l.lemonCap.Seconds()
	// The likelier winner goes first, so that the other is cut off early.
	const denseRowsPerVertex = 1000
	solvers := []string{"CostScaling", "NetworkSimplex"}
	if p.rows > denseRowsPerVertex*p.vertices {
		slices.Reverse(solvers)
	}
	for _, solver := range solvers {
		flow, err := l.measure(contender{name: "LEMON " + solver, role: peerRole, command: []string{
			l.path("flow"), solver, p.edgeCapacity, p.goal, formatFloat(limit), p.tables.Edges, p.tables.Sides[0], p.tables.Sides[1], l.report(),
		}})
		if err != nil {
			return nil, err
		}
		flow.seconds = flow.Seconds // without reading
		flows, limit = append(flows, flow), min(limit, max(flow.seconds, leastSeconds))
	}
	if fastest(flows).name != flows[0].name {
		slices.Reverse(flows)
	}
	return flows, nil
}

// againstLemonFlows prints the ratios of the faster flow solver on a job, and checks
// the optimum against all the results.
func (l *lab) againstLemonFlows(j job, results []outcome) error {
	if !l.hasLemon("flow") {
		return nil
	}
	return l.with(j.graph.as(".csv"), func(input string) error {
		tables := shapes.Tables{Edges: input, Sides: []string{j.srcFile, j.dstFile}}
		flows, err := l.lemonFlows(flowProblem{j.edgeCapacity, direction(results), tables, j.graph.shape})
		if err != nil {
			return err
		}
		printLemon(flows[0], results)
		flows[1].print("", "the slower solver")
		if err := errors.Join(checkOptimum(flows[0], 1, results), checkOptimum(flows[1], 1, results), crossCheck(flows)); err != nil {
			return fmt.Errorf("%s: %w", j.graph.family, err)
		}
		return nil
	})
}
