// Package invariant lets the loop and its solvers check themselves after every step, in
// a build with the tag "invariants". In other builds the checks compile to nothing.
package invariant

// Check panics if a check finds a fault.
func Check(check func() error) {
	if !Checked {
		return
	}
	if err := check(); err != nil {
		panic("broken invariant: " + err.Error())
	}
}
