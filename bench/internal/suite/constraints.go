package suite

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

var perfect = []string{"--minimize", "--fill", "all"}

func constrainedJobs(l *lab) error {
	heading("Least cost with every vertex full, and market with minimum loads, from .bms")
	for _, w := range costWorkloads {
		var err error
		switch {
		case !l.wants(w.family):
		case w.family == "neighbours":
			err = l.raceLemonMatching(l.graphOf(w), perfect...)
		default:
			err = l.withJob(l.graphOf(w), false, func(j job) error {
				full := func(_, b int) (int, int) { return b, b }
				_, err := l.raceConstrained(j, slices.Concat(j.flags, perfect), full, full)
				return err
			})
		}
		if err != nil {
			return err
		}
	}
	if !l.wants(market.family) {
		return nil
	}
	return l.withJob(l.graphOf(market), false, l.marketWithMinimums)
}

// A loadRule gives the b and the minimum of a table's row, from its number and its b.
type loadRule func(row, b int) (newB, least int)

// setLoads rewrites a table of b with a column of minimums.
func setLoads(path string, rule loadRule) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	table := []byte("vertex,b,min\n")
	for row, line := range strings.Fields(string(text))[1:] {
		cells := strings.Split(line, ",")
		b, err := strconv.Atoi(cells[1])
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		b, least := rule(row, b)
		table = fmt.Appendf(table, "%s,%d,%d\n", cells[0], b, least)
	}
	return os.WriteFile(path, table, 0o644)
}

// raceConstrained gives the job's tables the loads that the flags state, for LEMON's sake.
func (l *lab) raceConstrained(j job, flags []string, src, dst loadRule) ([]outcome, error) {
	if err := setLoads(j.srcFile, src); err != nil {
		return nil, err
	}
	if err := setLoads(j.dstFile, dst); err != nil {
		return nil, err
	}
	ours := l.accuracies(j.input, flags...)
	for i := range ours {
		ours[i].hasMinimums = true
	}
	results, err := l.compare(j.graph.family, ours[0], ours[1:]...)
	if err != nil {
		return nil, err
	}
	if err := l.verify(results); err != nil {
		return nil, err
	}
	return results, l.againstLemonFlows(j, results)
}

// marketWithMinimums lets an item have from 0.6 to 1.5 times its even share. Then it asks
// more edges for a few users than they have rows.
func (l *lab) marketWithMinimums(j job) error {
	const shortUsers = 20
	flags := []string{"--bipartite", "--b-src-file", j.srcFile, "--b-dst-file", j.dstFile}
	feasible, err := l.raceConstrained(j, flags, func(_, b int) (int, int) { return b, 0 }, func(_, b int) (int, int) { return b * 3 / 2, b * 3 / 5 })
	if err != nil {
		return err
	}
	tooMany := 2 * int(j.graph.rows/j.graph.vertices+1)
	err = setLoads(j.srcFile, func(row, b int) (int, int) {
		if row < shortUsers {
			return tooMany, tooMany
		}
		return b, 0
	})
	if err != nil {
		return err
	}
	c := l.bmstream("infeasible", j.input, at("0.01", flags)...)
	c.role, c.hasMinimums = infeasibleRole, true
	results, err := l.race(c)
	if err != nil {
		return err
	}
	results[0].print("", results[0].ratiosTo(feasible[0]))
	if named := fmt.Sprintf("%d src vertices (0, 1, 2, ", shortUsers); !strings.HasPrefix(results[0].Reason, named) {
		return fmt.Errorf("the reason is %q", results[0].Reason)
	}
	return nil
}
