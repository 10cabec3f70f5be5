package update

import "math"

// repriceConstants are in the order in which kernels_amd64.s loads them.
var repriceConstants = [...]float32{leastWeight, mostPrice}

// A chunk is a run of vertices in one round. kernels_amd64.s knows its fields through go_asm.h.
type chunk struct {
	loads  []float64
	values []float32 // nil if the sizes stay as they are

	size, rootB, price, ahead []float32
	step                      float32 // 4·priceStep/η
}

func (c *chunk) reprice() { c.repriceFrom(c.repriceFast()) }

func (c *chunk) repriceFrom(first int) {
	for i := first; i < len(c.loads); i++ {
		load := float32(c.loads[i]) + leastWeight
		if c.values != nil {
			c.size[i] = c.values[i] / load
		}
		// 4(√r - 1)/(√r + 1) is close to log r near 1, and stays between -4 and 4.
		root, old := float32(math.Sqrt(float64(load))), c.price[i]
		c.price[i] = clamp(old+c.step*c.size[i]*(root-c.rootB[i])/(root+c.rootB[i]), 0, mostPrice)
		c.ahead[i] = clamp(c.price[i]+(c.price[i]-old), 0, mostPrice)
	}
}
