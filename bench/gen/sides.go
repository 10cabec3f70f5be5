package gen

import (
	"sort"

	"github.com/bmstream/bmstream/stream"
)

// sides part the ids into users, who come first, and items. Items are numbered
// from 0 by falling popularity, and id gives their ids.
type sides struct {
	users, items uint64
	each, longer uint64 // every user has each rows, and the first longer have one more
	stride       uint64
}

// newSides has as many items as wanted, or more if a pair would repeat.
func newSides(spec Spec, wanted int64) sides {
	n, rows := uint64(spec.Vertices), uint64(spec.Edges)
	fewest := uint64(sort.Search(int(n/2), func(items int) bool { return uint64(items)*(n-uint64(items)) >= rows }))
	s := sides{items: max(uint64(wanted), fewest, 1), stride: 1}
	s.users = n - s.items
	s.each, s.longer = rows/s.users, rows%s.users
	if s.each < s.items { // A complete graph keeps the order of a matrix.
		s.stride = coprimeStride(s.items)
	}
	return s
}

func (s sides) id(item uint64) uint64 { return s.users + item*s.stride%s.items }

// listed is how many different items a user has.
func (s sides) listed(user uint64) uint64 {
	if user < s.longer {
		return min(s.each+1, s.items)
	}
	return min(s.each, s.items)
}

// locate finds that row i is the k-th of a user.
func (s sides) locate(i uint64) (user, k uint64) {
	if i < s.longer*(s.each+1) {
		return i / (s.each + 1), i % (s.each + 1)
	}
	return (i - s.longer) / s.each, (i - s.longer) % s.each
}

// rows offers items to each user in turn, and weighs each pair of ids.
func (s sides) rows(popularity skew, weigh func(u, v uint64) float64) rowFunc {
	return func(i uint64, r *random) (uint64, uint64, float64) {
		user, k := s.locate(i)
		count := s.listed(user)
		v := s.id(r.distinct(k%count, count, s.items, popularity))
		return user, v, whole(weigh(user, v))
	}
}

// capacities rounds the b of each user and item, and puts them in order of id.
func (s sides) capacities(ofUser, ofItem func(number uint64) float64) []uint32 {
	b := make([]uint32, s.users+s.items)
	for user := range s.users {
		b[user] = uint32(whole(ofUser(user)))
	}
	for item := range s.items {
		b[s.id(item)] = uint32(min(whole(ofItem(item)), stream.MaxCapacity))
	}
	return b
}

// evenCapacities gives each user the same b, and the items equal parts of a
// share of what the users want.
func (s sides) evenCapacities(b, share float64) []uint32 {
	return s.capacities(
		func(uint64) float64 { return b },
		func(uint64) float64 { return share * b * float64(s.users) / float64(s.items) })
}

// capacityRandom gives the draws for a vertex's b, apart from those for its weights.
func capacityRandom(seed, v uint64) random { return vertexRandom(^seed, v) }
