package suite

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/bench/gen"
	"github.com/bmstream/bmstream/bench/internal/process"
)

const million = 1_000_000

// slowFamily takes long, and so runs once.
const slowFamily = "product"

var largeFamilies = []string{"uniform", "rmat", "geometric", "product", "ascending"}

func (l *lab) large(family, extension string) graph {
	return graph{family: family, shape: l.scaled(shape{million, 100 * million}), extension: extension}
}

// eachFamily passes the large graph of each family to use.
func (l *lab) eachFamily(extension string, use func(g graph, input string) error) error {
	families := largeFamilies
	if l.families != nil {
		families = slices.DeleteFunc(slices.Clone(l.families), func(family string) bool {
			return isWorkload(family) || !slices.Contains(gen.Families(), family)
		})
	}
	runs := l.runs
	defer func() { l.runs = runs }()
	for _, family := range families {
		if l.runs = runs; family == slowFamily {
			l.runs = 1
		}
		g := l.large(family, extension)
		if err := l.with(g, func(input string) error { return use(g, input) }); err != nil {
			return err
		}
	}
	return nil
}

func againstSuitor(l *lab) error {
	heading("From .bms at delta 0.05, against Suitor")
	return l.eachFamily(".bms", func(g graph, input string) error {
		for _, b := range []string{"1", "5"} {
			ours := l.bmstream("bmstream", input, "--b", b)
			if _, err := l.compare(g.family+", b = "+b, ours, slices.Concat(l.oneThread(ours), l.suitors(input, "--b", b))...); err != nil {
				return err
			}
		}
		return nil
	})
}

func againstOnePass(l *lab) error {
	heading("From CSV at delta 0.05, against one pass of Paz-Schwartzman")
	return l.eachFamily(".csv", func(g graph, input string) error {
		results, err := l.race(l.bmstream("bmstream", input), l.baseline("one-pass", input))
		if err == nil {
			results[0].print(g.family, fmt.Sprintf("%.2fx the time", results[0].seconds/results[1].seconds))
			results[1].print("", "")
		}
		return err
	})
}

func tenTimesTheRows(l *lab) error {
	heading("Ten times the rows, from .bms at delta 0.05")
	return l.eachFamily(".bms", func(g graph, input string) error {
		small := g
		small.rows /= 10
		return l.with(small, func(smallInput string) error {
			few, err := l.race(l.bmstream("a tenth", smallInput))
			if err != nil {
				return err
			}
			many, err := l.race(l.bmstream("all rows", input))
			if err == nil {
				few[0].print(g.family, "")
				many[0].print("", fmt.Sprintf("%.2fx the time, %.2fx the memory, %.2fx the vertices",
					many[0].seconds/few[0].seconds, many[0].bytes/few[0].bytes, float64(many[0].Vertices)/float64(few[0].Vertices)))
			}
			return err
		})
	})
}

// tightDelta runs every family once under each kind of capacity. A workload has
// only the last kind here, since other suites give it the b that it is meant for.
func tightDelta(l *lab) error {
	const vertices, rows = 100_000, 2 * million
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
		if !l.wants(family) {
			continue
		}
		err := l.with(graph{family, l.scaled(shape{vertices, rows}), ".arrow", []string{"--max-capacity", "3"}}, func(input string) error {
			kinds := []contender{
				l.bmstream("b = 1", input, "--edge-capacity", "1"),
				l.bmstream("b = 3 simple", input, "--b", "3", "--edge-capacity", "1"),
				l.bmstream("b = 3 uncapacitated", input, "--b", "3", "--edge-capacity", "unlimited"),
				l.bmstream("mixed b and capacities", input, "--b-file", l.path("b.csv")),
			}
			if isWorkload(family) {
				kinds = kinds[len(kinds)-1:]
			}
			for _, kind := range kinds {
				kind.command = append(kind.command, "--delta", "0.01")
				results, err := l.once().race(kind)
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
	if passes == nil {
		return nil
	}
	slices.Sort(passes)
	fmt.Printf("\nPasses: median %d, most %d.\n", passes[len(passes)/2], passes[len(passes)-1])
	return nil
}

func billionRows(l *lab) error {
	heading("A billion rows, from .bms at delta 0.05")
	return l.with(graph{family: "uniform", shape: l.scaled(shape{10 * million, 1000 * million}), extension: ".bms"}, func(input string) error {
		results, err := l.once().race(l.bmstream("bmstream", input))
		if err == nil {
			results[0].print("uniform", "")
		}
		return err
	})
}

// fromArrow compares each scan with decoding alone. bmstream's own files decode
// far faster than those of other writers, so it takes both.
func fromArrow(l *lab) error {
	heading("From zstd Arrow, against decoding it")
	return l.eachFamily(".arrow", func(g graph, input string) error {
		stock := l.path(g.family + "-stock.arrow")
		if err := process.Run(l.path("rewrite"), input, stock); err != nil {
			return err
		}
		return errors.Join(l.scansOfArrow(g.family+", by arrow/go", stock), l.scansOfArrow(g.family+", by bmstream", input), os.Remove(stock))
	})
}

// scansOfArrow also asks for 1%, as that can bring on a scan that follows another.
func (l *lab) scansOfArrow(name, input string) error {
	results, err := l.race(l.baseline("decode", input), l.bmstream("delta 0.05", input), l.bmstream("delta 0.01", input, "--delta", "0.01"))
	if err != nil {
		return err
	}
	results[0].print(name, "")
	for _, ours := range results[1:] {
		var ratios []string
		for _, pass := range ours.History[1:] {
			ratios = append(ratios, fmt.Sprintf("%.2fx", pass.ScanSeconds/results[0].seconds))
		}
		ours.print("", "scans take "+strings.Join(ratios, ", ")+" the time of decoding")
	}
	return nil
}

// exactAtScale shows what the optimum costs beyond delta 0.01 on the largest graphs.
func exactAtScale(l *lab) error {
	heading("The optimum of large graphs, from .bms, against delta 0.01")
	race := func(family, input string, flags ...string) error {
		results, err := l.once().compare(family, l.bmstream("delta 0.01", input, at("0.01", flags)...), l.exact(input, flags...)...)
		if err != nil {
			return err
		}
		return l.verify(results)
	}
	if g := l.large("uniform", ".bms"); l.wants(g.family) {
		if err := l.with(g, func(input string) error { return race(g.family, input) }); err != nil {
			return err
		}
	}
	if !l.wants(market.family) {
		return nil
	}
	g := l.graphOf(market)
	g.shape = shape{4 * g.vertices, 4 * g.rows}
	return l.withJob(g, market.unlimited, func(j job) error { return race(g.family, j.input, j.flags...) })
}
