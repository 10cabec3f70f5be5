package suite

import (
	"fmt"
	"slices"
)

func generalJobs(l *lab) error {
	heading("General graphs whose weights follow the vertices, from .bms at delta 0.01")
	for _, w := range generalWorkloads {
		if !l.wants(w.family) {
			continue
		}
		err := l.withPart(shuffledPart, l.graphOf(w).as(".bms", "--shuffle"), func(shuffled string) error {
			return l.eachB(w, func(name, input string, problem ...string) error {
				flags := at("0.01", problem)
				results, err := l.compare(name, l.bmstream("bmstream", input, flags...),
					slices.Concat(l.shuffled(shuffled, flags...), l.suitors(input, problem...))...)
				if err != nil {
					return err
				}
				return l.verify(results)
			})
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// eachB generates a workload of one population, and passes it to use with each b that it is meant for.
func (l *lab) eachB(w workload, use func(name, input string, flags ...string) error) error {
	bFile := l.path("b-own.csv")
	return l.with(l.graphOf(w).as(".bms", "--b-file", bFile), func(input string) error {
		if w.b == nil {
			return use(w.family, input, "--b-file", bFile)
		}
		for _, b := range w.b {
			if err := use(w.family+", b = "+b, input, "--b", b); err != nil {
				return err
			}
		}
		return nil
	})
}

func (l *lab) matchingGraph(family string) graph {
	return l.graphOf(workload{family: family, full: shape{50_000, 2_500_000}, quick: shape{1000, 20_000}})
}

var matchingFamilies = []string{"uniform", "rmat", "geometric", "product", "images", "friends"}

// againstLemonMatching compares our whole process with LEMON's solver alone.
func againstLemonMatching(l *lab) error {
	heading("General graphs at b = 1, from .bms, against LEMON's MaxWeightedMatching without its reading")
	for _, family := range matchingFamilies {
		if !l.wants(family) {
			continue
		}
		if err := l.raceLemonMatching(l.matchingGraph(family)); err != nil {
			return err
		}
	}
	return nil
}

func (l *lab) raceLemonMatching(g graph, flags ...string) error {
	return l.with(g, func(input string) error {
		results, err := l.compare(g.family, l.bmstream("delta 0.01", input, at("0.01", flags)...), l.exact(input, flags...)...)
		if err != nil {
			return err
		}
		if err := l.verify(results); err != nil || !l.hasLemon("matching") {
			return err
		}
		lemon, err := l.lemonMatching(input, nil, results)
		if err != nil {
			return fmt.Errorf("%s: %w", g.family, err)
		}
		lemon.seconds = lemon.Seconds
		printLemon(lemon, results)
		return nil
	})
}
