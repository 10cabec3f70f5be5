package suite

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/bench/internal/shapes"
)

const pythonFolder = "bench/internal/python/"

func (l *lab) hasPython(p part, name, module string) bool {
	return l.has(p) && l.buildPeer(name, "a -python with "+pythonFolder+"requirements.txt installed",
		[]string{l.python, "-c", "import pyarrow.parquet, " + module})
}

func (l *lab) inPython(name, script string, arguments ...string) contender {
	return contender{name: name, role: peerRole, command: slices.Concat([]string{l.python, "-B", pythonFolder + script}, arguments, []string{l.report()})}
}

// flowProblem states a shape to the flow solvers.
func (f shapeFile) flowProblem() flowProblem {
	p := flowProblem{edgeCapacity: "1", goal: "max", tables: f.Tables, shape: shape{int64(f.Vertices), int64(f.Rows)}}
	if f.Unlimited {
		p.edgeCapacity = "unlimited"
	}
	if f.Minimize {
		p.goal = "min"
	}
	if f.Fill == shapes.FillMost {
		p.goal = "most"
	}
	return p
}

// A heat sets the peers on one file against runs of ours.
type heat struct {
	*lab
	file shapeFile
	ours []outcome
	read outcome // of the file alone, by bmstream's reader

	answers []outcome // ours and those of the peers so far
}

// againstPeers runs each peer once, and checks that all answers agree.
func (l *lab) againstPeers(f shapeFile, ours []outcome) error {
	h := &heat{lab: l, file: f, ours: ours, answers: slices.Clone(ours)}
	reads, err := l.race(l.baseline("decode", f.Input))
	if err != nil {
		return err
	}
	h.read = reads[0]
	h.read.name = "one read"
	h.read.print("", "")
	for _, peer := range []func() error{h.lemon, h.orTools, h.pot, h.release} {
		if err := peer(); err != nil {
			return err
		}
		if err := checkAnswers(h.answers); err != nil {
			return err
		}
	}
	return nil
}

// add takes another solver's answer, and gives it the solver's own time plus that of one read.
func (h *heat) add(peer outcome) outcome {
	peer.seconds, peer.Exact = peer.Seconds+h.read.seconds, !peer.gaveUp
	if h.file.Minimize && peer.Exact {
		peer.LowerBound = &peer.Weight
	}
	h.answers = append(h.answers, peer)
	return peer
}

// show prints a peer's ratios to the runs of ours, and scores its time.
func (h *heat) show(name string, peer outcome, ours []outcome, aimOf func(outcome) aim) {
	var ratios []string
	for _, o := range ours {
		ratios = append(ratios, fmt.Sprintf("to %s: %s", o.name, peer.ratiosTo(o)))
		h.scores.addTime(fmt.Sprintf("Time of %s / %s", name, o.name), aimOf(o), h.file.name, peer, o)
	}
	peer.print("", strings.Join(ratios, "; "))
}

func noAim(outcome) aim { return aim{} }

func (h *heat) lemon() error {
	var solvers []outcome
	var err error
	f := h.file
	switch {
	case !f.TwoSided && f.MostB > 1:
		fmt.Println("| | LEMON | | | | | | no solver |")
		h.scorePace()
	case f.TwoSided && h.hasLemon("flow"):
		solvers, err = h.lemonFlows(f.flowProblem())
	case !f.TwoSided && h.hasLemon("matching"):
		solvers = make([]outcome, 1)
		solvers[0], err = h.measure(h.lemonMatcher("int64", f.flowProblem().goal, f.Tables.Edges))
	}
	if err != nil || solvers == nil {
		return err
	}
	lemon := h.add(solvers[0])
	if lemon.gaveUp && len(solvers) > 1 {
		lemon.bytes = min(lemon.bytes, solvers[1].bytes) // either might have been the faster
	}
	h.scoreLemon(lemon)
	for _, slower := range solvers[1:] {
		h.add(slower).print("", "the slower solver")
	}
	return nil
}

func (h *heat) scoreLemon(lemon outcome) {
	if h.file.dense() {
		h.show("LEMON", lemon, h.ours, noAim)
		return
	}
	h.show("LEMON", lemon, h.ours, func(o outcome) aim {
		if o.asksExact() {
			return aim{least: 1}
		}
		return aim{least: 1, leastMean: 5}
	})
	for _, o := range h.ours {
		if !o.asksExact() {
			h.scores.add("Memory of LEMON / "+o.name, aim{leastMean: 2}, score{h.file.name, lemon.bytes / o.bytes, lemon.gaveUp, o.gaveUp})
		}
	}
	if lemon.gaveUp {
		h.scorePace()
	}
}

// scorePace judges runs that have no time of LEMON's to compare with.
func (h *heat) scorePace() {
	for _, o := range h.ours {
		h.scores.add("Seconds for 3 M rows where LEMON has no answer, "+o.name, aim{most: 20},
			score{job: h.file.name, value: o.seconds * 3 * million / float64(h.file.Rows), failed: o.gaveUp})
	}
}

func (h *heat) orTools() error {
	if !h.file.TwoSided || !h.hasPython(orToolsPart, "OR-Tools", "ortools.graph.python.min_cost_flow") {
		return nil
	}
	p := h.file.flowProblem()
	flow, err := h.measure(h.inPython("OR-Tools", "ortools_flow.py",
		p.edgeCapacity, p.goal, formatFloat(h.lemonCap.Seconds()), h.file.Input, p.tables.Sides[0], p.tables.Sides[1]))
	if err == nil {
		h.show(flow.name, h.add(flow), h.ours, noAim)
	}
	return err
}

func (h *heat) pot() error {
	if !h.file.dense() || !h.hasPython(potPart, "POT", "ot") {
		return nil
	}
	emd, err := h.measure(h.inPython("POT's emd and one read", "pot_emd.py", formatFloat(h.lemonCap.Seconds()), h.file.Input))
	if err != nil {
		return err
	}
	withRead := h.add(emd)
	alone := withRead
	alone.name, alone.seconds = "POT's emd alone", emd.Seconds
	for _, peer := range []outcome{withRead, alone} {
		h.show(peer.name, peer, h.ours, func(o outcome) aim {
			if o.asksExact() {
				return aim{least: 1, leastMean: 3}
			}
			return aim{}
		})
	}
	return nil
}

// release runs the last release, as those before it lack the constraints.
func (h *heat) release() error {
	last := releases[len(releases)-1]
	if !h.hasRelease(last) {
		return nil
	}
	for _, c := range h.accuracies(h.file.Input, h.file.Flags...) {
		old, err := h.measure(h.inRelease(last, c, h.file.Input))
		if err != nil {
			return err
		}
		alike := slices.DeleteFunc(slices.Clone(h.ours), func(o outcome) bool { return o.asksExact() != c.asksExact() })
		h.show(old.name, old, alike, noAim)
		h.answers = append(h.answers, old)
	}
	return nil
}
