//go:build invariants

package invariant

// Checked is true under the build tag "invariants".
const Checked = true
