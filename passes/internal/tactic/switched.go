//go:build tactics

package tactic

import (
	"os"
	"slices"
	"strings"
)

var without = strings.Split(os.Getenv("BMSTREAM_WITHOUT"), ",")

// On reports whether BMSTREAM_WITHOUT leaves the tactic out of its list.
func (t *Tactic) On() bool { return !slices.Contains(without, t.Name) }
