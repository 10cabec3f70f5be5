package main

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
		g, bFile := l.graphOf(w), l.path("b-own.csv")
		err := l.with(g.as(".bms", "--b-file", bFile), func(input string) error {
			return l.withPart(shuffledPart, g.as(".bms", "--shuffle"), func(shuffled string) error {
				return l.withReleaseCopy(g, func(old string) error {
					race := func(name string, problem ...string) error {
						flags := at("0.01", problem)
						results, err := l.compare(name, l.bmstream("bmstream", input, flags...),
							slices.Concat(l.shuffled(shuffled, flags...), l.suitors(input, problem...), l.release(old, flags...))...)
						if err != nil {
							return err
						}
						return l.verify(results)
					}
					if w.b == nil {
						return race(w.family, "--b-file", bFile)
					}
					for _, b := range w.b {
						if err := race(w.family+", b = "+b, "--b", b); err != nil {
							return err
						}
					}
					return nil
				})
			})
		})
		if err != nil {
			return err
		}
	}
	return l.productAgainstRelease()
}

func (l *lab) productAgainstRelease() error {
	if !l.wants("product") {
		return nil
	}
	g := l.large("product", ".bms")
	return l.with(g, func(input string) error {
		return l.withReleaseCopy(g, func(old string) error {
			_, err := l.compare("product, delta 0.05", l.bmstream("bmstream", input), l.release(old)...)
			return err
		})
	})
}

var matchingFamilies = []string{"uniform", "rmat", "geometric", "product", "images", "friends"}

// againstLemonMatching compares our whole process with LEMON's solver alone.
func againstLemonMatching(l *lab) error {
	heading("General graphs at b = 1, from .bms, against LEMON's MaxWeightedMatching without its reading")
	for _, family := range matchingFamilies {
		if !l.wants(family) {
			continue
		}
		g := l.graphOf(workload{family: family, full: shape{50_000, 2_500_000}, quick: shape{1000, 20_000}})
		if err := l.raceLemonMatching(g); err != nil {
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
