package main

// marketAtScale holds one graph at a time, as the large ones take gigabytes.
func marketAtScale(l *lab) error {
	if !l.wants(market.family) {
		return nil
	}
	heading("Ten times the market, from .bms at delta 0.01")
	var base outcome
	for i, step := range []struct {
		name    string
		factors shape
	}{
		{"bmstream", shape{1, 1}},
		{"ten times the users and items", shape{10, 10}},
		{"ten times the rows", shape{1, 10}},
	} {
		g := l.graphOf(market)
		g.shape = shape{g.vertices * step.factors.vertices, g.rows * step.factors.rows}
		err := l.withJob(g, market.unlimited, func(j job) error {
			results, err := l.race(l.bmstream(step.name, j.input, at("0.01", j.flags)...))
			if err != nil {
				return err
			}
			if i == 0 {
				base = results[0]
				base.print(market.family, "")
			} else {
				results[0].print("", results[0].ratiosTo(base))
			}
			return l.verify(results)
		})
		if err != nil {
			return err
		}
	}
	return nil
}
