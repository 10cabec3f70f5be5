//go:build !tactics

package tactic

// On is always true in an ordinary build.
func (*Tactic) On() bool { return true }
