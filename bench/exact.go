package main

// exactAtScale shows what the optimum costs beyond delta 0.01 on the largest graphs.
func exactAtScale(l *lab) error {
	heading("The optimum of large graphs, from .bms, against delta 0.01")
	race := func(family, input string, flags ...string) error {
		results, err := l.once().compare(family, l.bmstream("delta 0.01", input, at("0.01", flags)...), l.exact(input, flags...)...)
		if err != nil {
			return err
		}
		return l.verify(results)
	}
	if g := l.large("uniform", ".bms"); l.wants(g.family) {
		if err := l.with(g, func(input string) error { return race(g.family, input) }); err != nil {
			return err
		}
	}
	if !l.wants(market.family) {
		return nil
	}
	g := l.graphOf(market)
	g.shape = shape{4 * g.vertices, 4 * g.rows}
	return l.withJob(g, market.unlimited, func(j job) error { return race(g.family, j.input, j.flags...) })
}
