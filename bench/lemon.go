package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
)

// hasLemon builds one of the drivers in internal/lemon.
func (l *lab) hasLemon(driver string) bool {
	return l.has(lemonPart) && l.buildPeer("LEMON's "+driver, "a C++ compiler and liblemon-dev",
		[]string{"c++", "-O2", "-DNDEBUG", "-o", l.path(driver), "bench/internal/lemon/" + driver + ".cc", "-llemon"})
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

// lemonMatching runs MaxWeightedMatching or its perfect form once on the input, read with the flags, and
// checks the results against it.
func (l *lab) lemonMatching(input string, readFlags []string, results []outcome) (lemon outcome, err error) {
	err = l.withFile("renumbered.csv", func(renumbered string) error {
		renumber := exec.Command(l.path("renumber"), slices.Concat(readFlags, []string{input, renumbered})...)
		renumber.Stderr = os.Stderr
		printed, err := renumber.Output()
		if err != nil {
			return fmt.Errorf("renumber: %w", err)
		}
		scale, err := strconv.ParseFloat(strings.TrimSpace(string(printed)), 64)
		if err != nil {
			return err
		}
		weights := "int64"
		if scale == 0 {
			weights = "double"
		}
		lemon, err = l.measure(contender{name: "LEMON, " + weights, role: peerRole, command: []string{
			l.path("matching"), weights, direction(results), strconv.FormatFloat(l.lemonCap.Seconds(), 'f', -1, 64), renumbered, l.report(),
		}})
		if err != nil {
			return err
		}
		lemon.Weight /= max(scale, 1)
		lemon.UpperBound = lemon.Weight
		return checkOptimum(lemon, scale, results)
	})
	return lemon, err
}

// againstLemonFlows runs each flow solver once on a job, prints the ratios of the
// faster, and checks the optimum against all the results.
func (l *lab) againstLemonFlows(j job, results []outcome) error {
	// The second solver is cut off once it is the slower, but not so soon that a
	// small job goes without its check.
	const leastSeconds = 2
	if !l.hasLemon("flow") {
		return nil
	}
	return l.with(j.graph.as(".csv"), func(input string) error {
		var flows []outcome
		limit := l.lemonCap.Seconds()
		// The likelier winner goes first, so that the other is cut off early.
		const denseRowsPerVertex = 1000
		solvers := []string{"CostScaling", "NetworkSimplex"}
		if j.graph.rows > denseRowsPerVertex*j.graph.vertices {
			slices.Reverse(solvers)
		}
		for _, solver := range solvers {
			flow, err := l.measure(contender{name: "LEMON " + solver, role: peerRole, command: []string{
				l.path("flow"), solver, j.edgeCapacity, direction(results), strconv.FormatFloat(limit, 'f', -1, 64), input, j.srcFile, j.dstFile, l.report(),
			}})
			if err != nil {
				return err
			}
			flow.seconds = flow.Seconds // without reading
			flows, limit = append(flows, flow), min(limit, max(flow.seconds, leastSeconds))
		}
		slices.SortStableFunc(flows, func(a, b outcome) int { return cmp.Compare(a.seconds, b.seconds) })
		printLemon(flows[0], results)
		flows[1].print("", "the slower solver")
		if err := errors.Join(checkOptimum(flows[0], 1, results), checkOptimum(flows[1], 1, results), crossCheck(flows)); err != nil {
			return fmt.Errorf("%s: %w", j.graph.family, err)
		}
		return nil
	})
}
