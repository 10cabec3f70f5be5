package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
)

// hasLemon builds one of the drivers in internal/lemon.
func (l *lab) hasLemon(driver string) bool {
	return l.has(lemonPart) && l.buildPeer("LEMON's "+driver, "a C++ compiler and liblemon-dev",
		[]string{"c++", "-O2", "-DNDEBUG", "-o", l.path(driver), "bench/internal/lemon/" + driver + ".cc", "-llemon"})
}

func againstLemonMatching(l *lab) error {
	if !l.hasLemon("matching") {
		return nil
	}
	heading("From CSV at delta 0.01, against LEMON")
	return l.with(graph{family: "uniform", shape: l.scaled(shape{50_000, 2_500_000}), extension: ".csv"}, func(input string) error {
		results, err := l.compare("uniform", l.bmstream("bmstream", input, "--delta", "0.01"),
			contender{name: "LEMON", role: peerRole, command: []string{l.path("matching"), input, l.report()}})
		if err != nil {
			return err
		}
		results[1].UpperBound = results[1].Weight // It is the optimum.
		return crossCheck(results)
	})
}

// againstLemonFlows runs each flow solver once on a job, prints the ratios of the
// faster to results[0], and checks the optimum against all the results.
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
		for _, solver := range []string{"CostScaling", "NetworkSimplex"} {
			flow, err := l.measure(contender{name: "LEMON " + solver, role: peerRole, command: []string{
				l.path("flow"), solver, j.edgeCapacity, strconv.FormatFloat(limit, 'f', -1, 64), input, j.srcFile, j.dstFile, l.report(),
			}})
			if err != nil {
				return err
			}
			flow.seconds = flow.Seconds // without reading
			flows, limit = append(flows, flow), min(limit, max(flow.seconds, leastSeconds))
		}
		slices.SortStableFunc(flows, func(a, b outcome) int { return cmp.Compare(a.seconds, b.seconds) })
		flows[0].print("", flows[0].ratiosTo(results[0]))
		flows[1].print("", "the slower solver")
		if err := crossCheck(slices.Concat(results, flows)); err != nil {
			return fmt.Errorf("%s: %w", j.graph.family, err)
		}
		return nil
	})
}
