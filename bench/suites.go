package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"

	"github.com/bmstream/bmstream/bench/gen"
)

const million = 1_000_000

// slowFamily takes long, and so runs once.
const slowFamily = "product"

func large(family, extension string) graph {
	return graph{family: family, vertices: million, rows: 100 * million, extension: extension}
}

// eachFamily passes the large graph of each family to use.
func (l *lab) eachFamily(extension string, use func(family, input string) error) error {
	runs := l.runs
	defer func() { l.runs = runs }()
	for _, family := range l.families {
		if l.runs = runs; family == slowFamily {
			l.runs = 1
		}
		if err := l.with(large(family, extension), func(input string) error { return use(family, input) }); err != nil {
			return err
		}
	}
	return nil
}

func againstSuitor(l *lab) error {
	heading("From .bms at delta 0.05, against Suitor")
	return l.eachFamily(".bms", func(family, input string) error {
		for _, b := range []string{"1", "5"} {
			results, err := l.race(l.bmstream("bmstream", input, "--b", b),
				l.bmstream("one thread", input, "--b", b, "--threads", "1"), l.baseline("suitor", b, input))
			if err != nil {
				return err
			}
			ours, single, suitor := results[0], results[1], results[2]
			if single.Weight != ours.Weight {
				return fmt.Errorf("%s: the weight is %v on one thread and %v on all", family, single.Weight, ours.Weight)
			}
			ours.print(family+", b = "+b, "")
			single.print("", fmt.Sprintf("%.2fx the time", single.seconds/ours.seconds))
			suitor.print("", fmt.Sprintf("%.2fx the time, %.1fx the memory", suitor.seconds/ours.seconds, suitor.bytes/ours.bytes))
		}
		return nil
	})
}

func againstOnePass(l *lab) error {
	heading("From CSV at delta 0.05, against one pass of Paz-Schwartzman")
	return l.eachFamily(".csv", func(family, input string) error {
		results, err := l.race(l.bmstream("bmstream", input), l.baseline("one-pass", "1", input))
		if err == nil {
			results[0].print(family, fmt.Sprintf("%.2fx the time", results[0].seconds/results[1].seconds))
			results[1].print("", "")
		}
		return err
	})
}

func againstLemon(l *lab) error {
	if _, err := execute("c++", "-O2", "-o", l.path("lemon"), "bench/internal/lemon/lemon.cc", "-llemon"); err != nil {
		fmt.Println("\nLEMON is left out: its driver needs a C++ compiler and liblemon-dev.")
		return nil
	}
	heading("From CSV at delta 0.01, against LEMON")
	return l.with(graph{family: "uniform", vertices: 50_000, rows: 2_500_000, extension: ".csv"}, func(input string) error {
		results, err := l.race(l.bmstream("bmstream", input, "--delta", "0.01"), contender{"LEMON", []string{l.path("lemon"), input, l.report()}})
		if err != nil {
			return err
		}
		ours, exact := results[0], results[1]
		if ours.Weight > exact.Weight*(1+1e-9) {
			return fmt.Errorf("the weight %v is above the optimum %v", ours.Weight, exact.Weight)
		}
		ours.print("uniform", "")
		exact.print("", fmt.Sprintf("%.0fx the time", exact.seconds/ours.seconds))
		return nil
	})
}

func tenTimesTheRows(l *lab) error {
	heading("Ten times the rows, from .bms at delta 0.05")
	return l.eachFamily(".bms", func(family, input string) error {
		small := large(family, ".bms")
		small.rows /= 10
		return l.with(small, func(smallInput string) error {
			few, err := l.race(l.bmstream("a tenth", smallInput))
			if err != nil {
				return err
			}
			many, err := l.race(l.bmstream("all rows", input))
			if err == nil {
				few[0].print(family, "")
				many[0].print("", fmt.Sprintf("%.2fx the time, %.2fx the memory, %.2fx the vertices",
					many[0].seconds/few[0].seconds, many[0].bytes/few[0].bytes, float64(many[0].Vertices)/float64(few[0].Vertices)))
			}
			return err
		})
	})
}

// tightDelta runs every family once under each kind of capacity.
func tightDelta(l *lab) error {
	const vertices, rows = 100_000, 2 * million
	once := *l
	once.runs = 1
	table, rng := []byte("vertex,b\n"), rand.New(rand.NewPCG(1, 1))
	for v := range vertices / l.divisor {
		table = fmt.Appendf(table, "%d,%d\n", v, 1+rng.IntN(5))
	}
	if err := os.WriteFile(l.path("b.csv"), table, 0o644); err != nil {
		return err
	}
	heading("Every family at delta 0.01, from Arrow")
	var passes []int
	for _, family := range gen.Families() {
		err := l.with(graph{family, vertices, rows, ".arrow", []string{"--max-capacity", "3"}}, func(input string) error {
			for _, kind := range []contender{
				l.bmstream("b = 1", input, "--edge-capacity", "1"),
				l.bmstream("b = 3 simple", input, "--b", "3", "--edge-capacity", "1"),
				l.bmstream("b = 3 uncapacitated", input, "--b", "3", "--edge-capacity", "unlimited"),
				l.bmstream("mixed b and capacities", input, "--b-file", l.path("b.csv")),
			} {
				kind.command = append(kind.command, "--delta", "0.01")
				results, err := once.race(kind)
				if err != nil {
					return err
				}
				results[0].print(family, "")
				passes = append(passes, results[0].Passes)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	slices.Sort(passes)
	fmt.Printf("\nPasses: median %d, most %d.\n", passes[len(passes)/2], passes[len(passes)-1])
	return nil
}

func billionRows(l *lab) error {
	once := *l
	once.runs = 1
	heading("A billion rows, from .bms at delta 0.05")
	return l.with(graph{family: "uniform", vertices: 10 * million, rows: 1000 * million, extension: ".bms"}, func(input string) error {
		results, err := once.race(l.bmstream("bmstream", input))
		if err == nil {
			results[0].print("uniform", "")
		}
		return err
	})
}
