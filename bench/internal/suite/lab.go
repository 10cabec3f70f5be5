package suite

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/bmstream/bmstream/bench/internal/process"
)

// A lab holds the programs and the inputs.
type lab struct {
	Settings
	folder string
	built  map[string]bool  // whether each peer that was tried could be built
	graphs map[string]graph // of each generated input

	suite    suite // the one that is running
	scores   *scores
	failures *[]error
}

// failLater fails the benchmark only at its end, so that the fault does not cost the other figures.
func (l *lab) failLater(err error) {
	fmt.Fprintln(os.Stderr, "failure:", err)
	*l.failures = append(*l.failures, err)
}

func formatFloat(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

func (l *lab) path(name string) string { return filepath.Join(l.folder, name) }

func (l *lab) has(p part) bool { return !slices.Contains(l.without, p) }

func (l *lab) wants(family string) bool {
	return l.families == nil || slices.Contains(l.families, family)
}

// once is the same lab with one run of each contender.
func (l *lab) once() *lab {
	once := *l
	once.runs = 1
	return &once
}

func (l *lab) build() error {
	return process.Run("go", "build", "-o", l.folder, "./cmd/bmstream",
		"./bench/internal/contender", "./bench/internal/renumber", "./bench/internal/rewrite", "./bench/internal/shapes/writeshape")
}

// buildPeer runs the commands that build a peer when it is first needed, and
// reports whether it is there. If not, it says why, once.
func (l *lab) buildPeer(name, needs string, commands ...[]string) bool {
	if built, tried := l.built[name]; tried {
		return built
	}
	for _, command := range commands {
		if err := process.Run(command...); err != nil {
			fmt.Fprintf(os.Stderr, "%s is left out: it needs %s.\n%v\n", name, needs, err)
			l.built[name] = false
			return false
		}
	}
	l.built[name] = true
	return true
}
