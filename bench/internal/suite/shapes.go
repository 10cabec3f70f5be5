package suite

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"

	"github.com/bmstream/bmstream/bench/internal/process"
	"github.com/bmstream/bmstream/bench/internal/shapes"
)

// A shapeFile is a shape that is written in one order.
type shapeFile struct {
	name string
	shapes.Statement
}

func (f shapeFile) dense() bool { return slices.Contains(shapes.Dense(), f.name) }

func (l *lab) scaleOf(name string) float64 {
	if slices.Contains(shapes.Dense(), name) {
		return l.denseScale
	}
	return l.scale
}

// withShape writes a shape with the flags of writeshape, passes it to use, and deletes it.
func (l *lab) withShape(name string, flags []string, use func(shapeFile) error) error {
	return l.withFile(name, func(folder string) error {
		write := []string{l.path("writeshape"), "-scale", formatFloat(l.scaleOf(name)), "-seed", strconv.FormatUint(l.seed, 10)}
		printed, err := process.Output(slices.Concat(write, flags, []string{name, folder})...)
		if err != nil {
			return err
		}
		f := shapeFile{name: name}
		if err := json.Unmarshal(printed, &f.Statement); err != nil {
			return err
		}
		return use(f)
	})
}

// eachJob runs the wanted jobs. A fault in one does not cost the figures of the others.
func (l *lab) eachJob(names []string, run func(name string) error) {
	for _, name := range names {
		if !l.wants(name) {
			continue
		}
		if err := run(name); err != nil {
			l.failLater(fmt.Errorf("%s: %s: %w", l.suite.name, name, err))
		}
	}
}

// accuracies are our runs at delta 0.01 and to the optimum.
func (l *lab) accuracies(input string, flags ...string) []contender {
	return append([]contender{l.bmstream("delta 0.01", input, at("0.01", flags)...)}, l.exact(input, flags...)...)
}

func sparseShapes(l *lab) error { return l.raceShapes("Everyday jobs", shapes.Sparse()) }

func denseShapes(l *lab) error { return l.raceShapes("Dense matrices", shapes.Dense()) }

func (l *lab) raceShapes(title string, names []string) error {
	heading(fmt.Sprintf("%s at scale %g, from Parquet; another solver's time is its own plus one read of the file", title, l.scaleOf(names[0])))
	tables := "-tables=" + strconv.FormatBool(l.has(lemonPart) || l.has(orToolsPart))
	l.eachJob(names, func(name string) error {
		return l.withShape(name, []string{tables}, func(inOrder shapeFile) error {
			if !l.has(shuffledPart) {
				return l.raceShape(inOrder, shapeFile{})
			}
			flags := []string{"-shuffle"}
			if l.shuffledPeers {
				flags = append(flags, tables)
			}
			return l.withShape(name, flags, func(shuffled shapeFile) error { return l.raceShape(inOrder, shuffled) })
		})
	})
	return nil
}

func (l *lab) raceShape(inOrder, shuffled shapeFile) error {
	var all, fromInOrder, fromShuffled []outcome
	variants := l.accuracies(shuffled.Input, shuffled.Flags...)
	for i, ours := range l.accuracies(inOrder.Input, inOrder.Flags...) {
		ours = ours.within(l.timeLimit)
		var twins []contender
		if l.has(shuffledPart) {
			twin := variants[i].within(l.timeLimit)
			twin.name, twin.role = ours.name+", shuffled", twinRole
			twins = append(twins, twin)
		}
		results, err := l.compare(inOrder.name, ours, append(twins, l.oneThread(ours)...)...)
		if err != nil {
			return err
		}
		if err := l.verify(results); err != nil {
			l.failLater(err)
		}
		all, fromInOrder = append(all, results...), append(fromInOrder, results[0])
		fromShuffled = append(fromShuffled, results[1:1+len(twins)]...)
	}
	if err := checkAnswers(all); err != nil {
		return err
	}
	if !l.shuffledPeers || !l.has(shuffledPart) {
		return l.againstPeers(inOrder, append(fromInOrder, fromShuffled...))
	}
	if err := l.againstPeers(inOrder, fromInOrder); err != nil {
		return err
	}
	return l.againstPeers(shuffled, fromShuffled)
}
