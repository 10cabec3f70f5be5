package suite

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/bench/gen"
	"github.com/bmstream/bmstream/bench/internal/process"
	"github.com/bmstream/bmstream/bench/internal/shapes"
)

// A trial is a job with the tactics that are meant for it.
type trial struct {
	job     string
	tactics []string
}

// parseTrials reads lines of a tactic and its jobs, and keeps the chosen tactics, or all for nil.
func parseTrials(listing string, chosen []string) (trials []trial, err error) {
	var names []string
	for line := range strings.Lines(listing) {
		words := strings.Fields(line)
		if len(words) < 2 {
			return nil, fmt.Errorf("the line %q does not name a tactic and a job", line)
		}
		tactic := words[0]
		if names = append(names, tactic); chosen != nil && !slices.Contains(chosen, tactic) {
			continue
		}
		for _, job := range words[1:] {
			if !slices.Contains(shapes.Names(), job) && !slices.Contains(gen.Families(), job) {
				return nil, fmt.Errorf("the job %q of tactic %s is no shape or family", job, tactic)
			}
			i := slices.IndexFunc(trials, func(t trial) bool { return t.job == job })
			if i < 0 {
				i, trials = len(trials), append(trials, trial{job: job})
			}
			trials[i].tactics = append(trials[i].tactics, tactic)
		}
	}
	for _, tactic := range chosen {
		if !slices.Contains(names, tactic) {
			return nil, fmt.Errorf("no tactic %q; there are %v", tactic, names)
		}
	}
	return trials, nil
}

// tactics shows what each of the solver's tactics earns, by switching it off.
func tactics(l *lab) error {
	listing, err := process.Output("go", "run", "./passes/internal/tactic/names")
	if err != nil {
		return err
	}
	trials, err := parseTrials(string(listing), l.tactics)
	if err != nil {
		return err
	}
	if err := process.Run("go", "build", "-tags", "tactics", "-o", l.path("switchable"), "./cmd/bmstream"); err != nil {
		return err
	}
	heading("Each tactic switched off, on the jobs that it is meant for")
	for _, t := range trials {
		l.eachJob([]string{t.job}, func(string) error {
			return l.eachProblem(t.job, func(name, input string, flags ...string) error {
				for _, c := range l.accuracies(input, flags...) {
					if err := l.raceTactics(name, c, t.tactics); err != nil {
						return err
					}
				}
				return nil
			})
		})
	}
	return nil
}

func (l *lab) raceTactics(job string, with contender, tactics []string) error {
	with = with.within(l.timeLimit)
	with.command[0], with.env = l.path("switchable"), []string{"BMSTREAM_WITHOUT="}
	var others []contender
	for _, tactic := range tactics {
		without := with
		without.name, without.role, without.env = "without "+tactic, peerRole, []string{"BMSTREAM_WITHOUT=" + tactic}
		others = append(others, without)
	}
	results, err := l.compare(job, with, others...)
	if err != nil {
		return err
	}
	all := results[0]
	for i, o := range results[1:] {
		prefix := tactics[i] + ", " + with.name
		l.scores.addTime(prefix+": time without / with", aim{}, job, o, all)
		if o.Passes > 0 && all.Passes > 0 {
			l.scores.add(prefix+": passes without / with", aim{}, score{job, float64(o.Passes) / float64(all.Passes), o.gaveUp, all.gaveUp})
		}
	}
	return l.verify(results)
}

// eachProblem writes a shape or a family, and passes use each problem that its own suite solves on it.
func (l *lab) eachProblem(family string, use func(name, input string, flags ...string) error) error {
	if slices.Contains(shapes.Names(), family) {
		return l.withShape(family, nil, func(f shapeFile) error { return use(family, f.Input, f.Flags...) })
	}
	if w, found := findWorkload(twoSidedWorkloads, family); found {
		return l.withJob(l.graphOf(w), w.unlimited, func(j job) error { return use(family, j.input, j.flags...) })
	}
	if w, found := findWorkload(generalWorkloads, family); found {
		return l.eachB(w, use)
	}
	if w, found := findWorkload(costWorkloads, family); found {
		if family == "neighbours" {
			return l.with(l.graphOf(w), func(input string) error { return use(family, input, perfect...) })
		}
		return l.withJob(l.graphOf(w), false, func(j job) error { return use(family, j.input, slices.Concat(j.flags, perfect)...) })
	}
	g := l.matchingGraph(family)
	if slices.Contains(largeFamilies, family) {
		g = l.large(family, ".bms")
	}
	return l.with(g, func(input string) error { return use(family, input) })
}
