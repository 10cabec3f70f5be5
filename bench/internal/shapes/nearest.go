package shapes

import (
	"cmp"
	"math"
	"slices"
)

// A tree is a k-d tree in one slice: the middle of each range splits the rest of it.
type tree []site

type site struct {
	point
	id int
}

type neighbour struct {
	id       int
	distance float64
}

func newTree(points []point) tree {
	t := make(tree, len(points))
	for id, p := range points {
		t[id] = site{p, id}
	}
	t.split(0)
	return t
}

func (t tree) split(depth int) {
	if len(t) < 2 {
		return
	}
	axis := depth % len(t[0].point)
	slices.SortFunc(t, func(a, b site) int { return cmp.Compare(a.point[axis], b.point[axis]) })
	t[:len(t)/2].split(depth + 1)
	t[len(t)/2+1:].split(depth + 1)
}

// nearest returns the k sites nearest to p, or all if there are fewer, nearest first.
func (t tree) nearest(p point, k int) []neighbour {
	best := slices.Repeat([]neighbour{{distance: math.Inf(1)}}, min(k, len(t)))
	t.improve(best, p, 0)
	return best
}

func (t tree) improve(best []neighbour, p point, depth int) {
	if len(t) == 0 {
		return
	}
	middle, last := t[len(t)/2], len(best)-1
	if distance := p.distance(middle.point); distance < best[last].distance {
		at := last
		for ; at > 0 && best[at-1].distance > distance; at-- {
			best[at] = best[at-1]
		}
		best[at] = neighbour{middle.id, distance}
	}
	axis := depth % len(p)
	near, far := t[:len(t)/2], t[len(t)/2+1:]
	if p[axis] > middle.point[axis] {
		near, far = far, near
	}
	near.improve(best, p, depth+1)
	if math.Abs(p[axis]-middle.point[axis]) < best[last].distance {
		far.improve(best, p, depth+1)
	}
}

// addNearest joins each point to its k nearest others, at 10^6 times their distance.
// In one population the others are the points, and none is joined to itself.
func (j *Job) addNearest(points, others []point, k int) {
	var itself int
	if len(j.b) == 1 {
		itself = 1
	}
	t := newTree(others)
	for u, p := range points {
		for _, v := range t.nearest(p, itself+k)[itself:] {
			j.add(u, v.id, 1e6*v.distance)
		}
	}
}
