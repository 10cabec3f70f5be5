//go:build !amd64 || purego

package update

func (b *batch) moveFast() (done int) { return 0 }

func (c *chunk) repriceFast() (done int) { return 0 }
