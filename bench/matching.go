package main

import "fmt"

var matchingFamilies = []string{"uniform", "rmat", "geometric", "product", "images", "friends"}

// againstLemonMatching compares our whole process with LEMON's solver alone.
func againstLemonMatching(l *lab) error {
	heading("General graphs at b = 1, from .bms, against LEMON's MaxWeightedMatching without its reading")
	for _, family := range matchingFamilies {
		if !l.wants(family) {
			continue
		}
		g := l.graphOf(workload{family: family, full: shape{50_000, 2_500_000}, quick: shape{1000, 20_000}})
		err := l.with(g, func(input string) error {
			results, err := l.compare(family, l.bmstream("delta 0.01", input, "--delta", "0.01"), l.exact(input)...)
			if err != nil {
				return err
			}
			if err := l.verify(results); err != nil || !l.hasLemon("matching") {
				return err
			}
			lemon, err := l.lemonMatching(input, nil, results)
			if err != nil {
				return fmt.Errorf("%s: %w", family, err)
			}
			lemon.seconds = lemon.Seconds
			printLemon(lemon, results)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
