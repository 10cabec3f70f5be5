package gen

import "math"

// social numbers people by falling popularity. Each links to some of those before
// them, mostly the first. The weight is the product of both ends' appeal and noise.
func social(spec Spec) lists {
	const (
		typical = 10_000
		appeal  = 0.5 // deviations of the logs
		noise   = 0.3
	)
	n := uint64(spec.Vertices)
	stride := coprimeStride(n)
	activity, factor := make([]float64, n), make([]float64, n)
	var sum float64
	for u := range n {
		r := vertexRandom(spec.Seed, u)
		activity[u], factor[u] = math.Exp(r.normal())/math.Cbrt(float64(u+1)), math.Exp(appeal*r.normal())
		sum += activity[u]
	}
	lengths, scale := make([]uint32, n), float64(spec.Edges)/sum
	list := func(rows []row, person uint32) []row {
		u, count := uint64(person), uint64(lengths[person])
		r := newRandom(^spec.Seed, u)
		for k := range count {
			v := r.distinct(k, count, u, steep)
			weight := typical * factor[u] * factor[v] * math.Exp(noise*r.normal())
			rows = append(rows, row{weight: whole(weight), u: uint32(u * stride % n), v: uint32(v * stride % n)})
		}
		return rows
	}
	return enough(spec, func() lists {
		for u := range lengths {
			lengths[u] = uint32(min(math.Ceil(scale*activity[u]), float64(u)))
		}
		return lists{lengths, func() lister { return list }}
	}, func(shortfall float64) { scale *= shortfall })
}

// socialB lets everyone keep about the same share of their links.
func socialB(spec Spec) []uint32 {
	const linksPerUnit = 20
	b := make([]uint32, spec.Vertices)
	list := social(spec).newLister()
	var rows []row
	for u := range b {
		rows = list(rows[:0], uint32(u))
		for _, r := range rows {
			b[r.u]++
			b[r.v]++
		}
	}
	for v, degree := range b {
		b[v] = 1 + degree/linksPerUnit
	}
	return b
}
