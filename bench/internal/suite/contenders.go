package suite

import (
	"slices"
	"time"
)

// A role says what is expected of a contender.
type role uint8

const (
	oursRole       role = iota // must certify
	twinRole                   // must also match the weight of the race's first contender
	exactRole                  // must prove the optimum
	infeasibleRole             // must prove that there is no matching
	peerRole                   // may run out of time
	suitorsRole                // a peer, of whose kind only the fastest counts
)

type contender struct {
	name    string
	role    role
	command []string // writes a JSON report to the lab's report path
	problem []string // of a run of ours: the input and the flags that verify takes too

	hasMinimums bool // its b-files state minimum loads
	env         []string
	killAfter   time.Duration
}

func (c contender) asksExact() bool { return slices.Contains(c.problem, "--exact") }

// within gives a run of bmstream a time limit, and has it killed if it overruns that by far.
func (c contender) within(limit time.Duration) contender {
	const grace = 20 * time.Second
	c.command, c.killAfter = slices.Concat(c.command, []string{"--time-limit", limit.String()}), limit+grace
	return c
}

func (l *lab) report() string { return l.path("report.json") }

func (l *lab) bmstream(name, input string, flags ...string) contender {
	problem := append([]string{input}, flags...)
	command := append([]string{l.path("bmstream"), "run", "--quiet", "--report", l.report()}, problem...)
	return contender{name: name, role: oursRole, command: command, problem: problem}
}

func (l *lab) baseline(name, input string, flags ...string) contender {
	return contender{name: name, role: peerRole, command: slices.Concat([]string{l.path("contender")}, flags, []string{name, input, l.report()})}
}

// The functions below return no contender for a part that is left out.

func (l *lab) suitors(input string, flags ...string) (modes []contender) {
	if !l.has(suitorPart) {
		return nil
	}
	for _, mode := range []string{"unsorted", "sorted"} {
		c := l.baseline("suitor-"+mode, input, flags...)
		c.name, c.role = "Suitor, "+mode, suitorsRole
		modes = append(modes, c)
	}
	return modes
}

// exact passes --exact among the flags of the problem, so that verify gets it too.
func (l *lab) exact(input string, flags ...string) []contender {
	if !l.has(exactPart) {
		return nil
	}
	c := l.bmstream("exact", input, append([]string{"--exact"}, flags...)...)
	c.role = exactRole
	return []contender{c}
}

const oneThreadName = "one thread"

func (l *lab) oneThread(c contender) []contender {
	if !l.has(oneThreadPart) {
		return nil
	}
	c.name, c.role, c.command = oneThreadName, twinRole, slices.Concat(c.command, []string{"--threads", "1"})
	return []contender{c}
}

func (l *lab) shuffled(input string, flags ...string) []contender {
	if !l.has(shuffledPart) {
		return nil
	}
	c := l.bmstream("shuffled", input, flags...)
	c.role = twinRole
	return []contender{c}
}
