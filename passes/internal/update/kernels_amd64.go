//go:build !purego

package update

import "golang.org/x/sys/cpu"

// moveFast moves the amounts in groups of eight, and returns how many that is.
func (b *batch) moveFast() (done int) {
	if done = len(b.edges) &^ 7; done == 0 || !cpu.X86.HasAVX2 {
		return 0
	}
	moveAVX2(b, done, &moveConstants)
	return done
}

//go:noescape
func moveAVX2(b *batch, edges int, constants *[6]float32)

// repriceFast is the same for vertices.
func (c *chunk) repriceFast() (done int) {
	if done = len(c.loads) &^ 7; done == 0 || !cpu.X86.HasAVX2 {
		return 0
	}
	repriceAVX2(c, done, &repriceConstants)
	return done
}

//go:noescape
func repriceAVX2(c *chunk, vertices int, constants *[2]float32)
