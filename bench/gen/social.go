package gen

import (
	"math"
	"slices"
)

// friends scores each pair that has a common contact as Adamic and Adar do: by
// the sum of 1/log(degree) over those contacts. Most pairs share just one hub,
// and so tie. The network of contacts is held, but is far smaller than the rows.
func friends(spec Spec) lists {
	if spec.Vertices == 2 { // There is no third to be the common contact.
		return measure(1, func() lister {
			return func(rows []row, _ uint32) []row { return append(rows, row{weight: 1, v: 1}) }
		})
	}
	// Pairs grow at most with the square of the links, so the search comes from below.
	links := math.Sqrt(float64(min(spec.Edges, spec.Vertices*min(spec.Vertices, math.MaxInt32))))
	return enough(spec, func() lists {
		contacts := network(spec, uint64(links))
		return measure(spec.Vertices, func() lister { return twoHops(contacts) })
	}, func(shortfall float64) { links = (links + 1) * math.Sqrt(shortfall) })
}

// twoHops lists the pairs of u with lower vertices.
func twoHops(contacts [][]uint32) lister {
	const resolution = 10_000
	scores := make([]float64, len(contacts))
	return func(rows []row, u uint32) []row {
		for _, common := range contacts[u] {
			score := resolution / math.Log(float64(len(contacts[common])))
			for _, v := range contacts[common] {
				if v >= u {
					break
				}
				if scores[v] == 0 {
					rows = append(rows, row{u: u, v: v})
				}
				scores[v] += score
			}
		}
		for i, r := range rows {
			rows[i].weight, scores[r.v] = whole(scores[r.v]), 0
		}
		return rows
	}
}

// network returns everyone's contacts in order. People are numbered by falling
// popularity and dealt out to communities, so that each has hubs of its own.
func network(spec Spec, links uint64) [][]uint32 {
	const (
		communitySize = 1000
		circleSize    = 8    // peers within a community, whose links make triangles
		inCircle      = 0.25 // the share of links
		inCommunity   = 0.45
	)
	n := uint64(spec.Vertices)
	communities, stride := max(n/communitySize, 1), coprimeStride(n)
	contacts := make([][]uint32, n)
	for link := range links {
		r := newRandom(^spec.Seed, link)
		u, v := popular(&r, n), popular(&r, n)
		if link < n { // Everyone has a first contact.
			u = link
		}
		switch kind := r.unit(); {
		case kind < inCircle:
			v = u/communities/circleSize*circleSize + r.below(circleSize)
			v = v*communities + u%communities
		case kind < inCircle+inCommunity:
			v += u%communities - v%communities
		}
		if u != v && v < n {
			u, v = u*stride%n, v*stride%n
			contacts[u], contacts[v] = append(contacts[u], uint32(v)), append(contacts[v], uint32(u))
		}
	}
	for v := range contacts {
		slices.Sort(contacts[v])
		contacts[v] = slices.Compact(contacts[v])
	}
	return contacts
}

// popular draws a person below n with a chance in proportion to (number + c)^-0.8,
// where c is so many that the top degrees are alike, as in a firm's email.
func popular(r *random, n uint64) uint64 {
	const root = 0.2 // c/(n + c) is its fifth power
	const top = root * root * root * root * root
	x := root + (1-root)*r.unit()
	return min(uint64(float64(n)*max(x*x*x*x*x-top, 0)/(1-top)), n-1)
}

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
