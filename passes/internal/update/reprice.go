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

// aimAtMinimum corrects the prices that have come out below their thresholds.
func (c *chunk) aimAtMinimum(old, threshold, rootMin []float32) {
	for i, price := range c.price {
		if price < threshold[i] && c.size[i] > 0 {
			root := float32(math.Sqrt(float64(float32(c.loads[i]) + leastWeight)))
			c.price[i] = clamp(old[i]+c.step*c.size[i]*(root-rootMin[i])/(root+rootMin[i]), 0, threshold[i])
			c.ahead[i] = clamp(c.price[i]+(c.price[i]-old[i]), 0, mostPrice)
		}
	}
}
