package forecast

// A class is the vertices of one side that have about as many rows for each edge
// that they need.
type class struct {
	rows, needed float64 // in all
	price        float64
}

// A market is the graph that the outline leads one to expect: a row joins two
// ends that are drawn apart from each other and from its weight. Its best prices
// leave each class just the rows that it needs.
type market struct {
	weights     spread
	sides       [][]class // one or two
	rowsPerSide float64   // those of excluded vertices too
}

// worthMore is the share of a vertex's rows that are worth more to it than
// level, once the other end is paid.
func (m *market) worthMore(side int, level float64) (share float64) {
	for _, c := range m.sides[m.other(side)] {
		share += c.rows * m.weights.above(level+c.price)
	}
	return share / m.rowsPerSide
}

// price returns the price above which a vertex finds only this share of its rows.
func (m *market) price(side int, share float64) float64 {
	return crossing(m.weights.heaviest, func(price float64) bool { return m.worthMore(side, price) > share })
}

func (m *market) other(side int) int { return len(m.sides) - 1 - side }

func (m *market) dearest(side int) (price float64) {
	for _, c := range m.sides[side] {
		price = max(price, c.price)
	}
	return price
}

// crossing finds where, from 0 to hi, below turns false, to float32's precision.
func crossing(hi float64, below func(float64) bool) float64 {
	lo := 0.0
	if !below(lo) {
		return lo
	}
	for range 24 {
		if middle := (lo + hi) / 2; below(middle) {
			lo = middle
		} else {
			hi = middle
		}
	}
	return hi
}

// clear sets the prices by coordinate descent. That alone crawls where some
// prices have to rise as others fall, so each step is carried on as far as it pays.
func (m *market) clear() {
	const steps = 12
	var prices []*float64
	for _, classes := range m.sides {
		for i := range classes {
			prices = append(prices, &classes[i].price)
		}
	}
	from, step := make([]float64, len(prices)), make([]float64, len(prices))
	m.sweep()
	for range steps {
		m.sweep()
		for i, price := range prices {
			from[i] = *price
		}
		m.sweep()
		for i, price := range prices {
			step[i] = *price - from[i]
		}
		move := func(times float64) (cost float64) {
			for i, price := range prices {
				*price = max(from[i]+times*step[i], 0)
			}
			return m.cost()
		}
		times, cost := 1.0, move(1)
		for next := move(2); next < cost; next = move(2 * times) {
			times, cost = 2*times, next
		}
		move(times)
	}
	m.sweep()
}

func (m *market) sweep() {
	for side, classes := range m.sides {
		for i := range classes {
			c := &classes[i]
			c.price = crossing(m.weights.heaviest, func(price float64) bool {
				c.price = price // its rows may end in the class itself
				return c.rows*m.worthMore(side, price) > c.needed
			})
		}
	}
}

// cost is the bound that the prices would give.
func (m *market) cost() (total float64) {
	for side, classes := range m.sides {
		for _, c := range classes {
			total += c.needed * c.price
			for _, d := range m.sides[m.other(side)] {
				total += c.rows * d.rows / m.rowsPerSide * m.weights.excess(c.price+d.price) / 2
			}
		}
	}
	return total
}
