package suite

import "slices"

func twoSidedJobs(l *lab) error {
	heading("Two-sided jobs, from .bms at delta 0.01 and exactly")
	for _, w := range twoSidedWorkloads {
		if !l.wants(w.family) {
			continue
		}
		oneSided := l.graphOf(w)
		err := l.withJob(oneSided, w.unlimited, func(j job) error {
			return l.withPart(shuffledPart, j.graph.as(".bms", "--shuffle"), func(shuffled string) error {
				return l.withPart(oneSidedPart, oneSided, func(oneSided string) error {
					return l.raceJob(j, shuffled, oneSided)
				})
			})
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// raceJob takes the job's other files: shuffled, and without sides.
func (l *lab) raceJob(j job, shuffled, oneSided string) error {
	flags := at("0.01", j.flags)
	ours := l.bmstream("bmstream", j.input, flags...)
	others := l.exact(j.input, j.flags...)
	if l.has(finePart) {
		others = append(others, l.bmstream("delta 0.001", j.input, at("0.001", j.flags)...))
	}
	if l.has(oneSidedPart) {
		others = append(others, l.bmstream("without --bipartite", oneSided, at("0.01", j.oneSidedFlags())...))
	}
	results, err := l.compare(j.graph.family, ours,
		slices.Concat(others, l.shuffled(shuffled, flags...), l.oneThread(ours), l.suitors(j.input, j.flags...))...)
	if err != nil {
		return err
	}
	if err := l.verify(results); err != nil {
		return err
	}
	return l.againstLemonFlows(j, results)
}

func marketFromArrow(l *lab) error {
	if !l.wants(market.family) {
		return nil
	}
	heading("From zstd Arrow at delta 0.01")
	return l.withJob(l.graphOf(market).as(".arrow"), market.unlimited, func(j job) error {
		var others []contender
		if l.has(oneSidedPart) {
			others = append(others, l.bmstream("without --bipartite", j.input, at("0.01", j.oneSidedFlags())...))
		}
		results, err := l.compare(market.family, l.bmstream("bmstream", j.input, at("0.01", j.flags)...), others...)
		if err != nil {
			return err
		}
		return l.verify(results)
	})
}

// marketAtScale holds one graph at a time, as the large ones take gigabytes.
func marketAtScale(l *lab) error {
	if !l.wants(market.family) {
		return nil
	}
	heading("Ten times the market, from .bms at delta 0.01")
	var base outcome
	for i, step := range []struct {
		name    string
		factors shape
	}{
		{"bmstream", shape{1, 1}},
		{"ten times the users and items", shape{10, 10}},
		{"ten times the rows", shape{1, 10}},
	} {
		g := l.graphOf(market)
		g.shape = shape{g.vertices * step.factors.vertices, g.rows * step.factors.rows}
		err := l.withJob(g, market.unlimited, func(j job) error {
			results, err := l.race(l.bmstream(step.name, j.input, at("0.01", j.flags)...))
			if err != nil {
				return err
			}
			if i == 0 {
				base = results[0]
				base.print(market.family, "")
			} else {
				results[0].print("", results[0].ratiosTo(base))
			}
			if i > 0 && step.factors.vertices == 1 {
				l.scores.add("Memory with ten times the rows / before", aim{most: 1.1},
					score{job: market.family, value: results[0].bytes / base.bytes, failed: results[0].gaveUp})
			}
			return l.verify(results)
		})
		if err != nil {
			return err
		}
	}
	return nil
}
