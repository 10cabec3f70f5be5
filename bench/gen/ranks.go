package gen

import (
	"cmp"
	"math"
	"slices"
)

func ranksSides(spec Spec) sides {
	const studentsPerSchool = 400
	return newSides(spec, spec.Vertices/(studentsPerSchool+1))
}

// ranks has each student list schools, best first. The last choice of the
// longest list weighs 1, and each place above it one more.
func ranks(spec Spec) lists {
	const fame = 0.7 // of the log of popularity, which then counts as much as taste
	s := ranksSides(spec)
	appeal := make([]float64, s.items)
	for school := range appeal {
		appeal[school] = -fame * math.Log1p(float64(school))
	}
	lengths := make([]uint32, s.users)
	for student := range s.users {
		lengths[student] = uint32(s.listed(student))
	}
	list := func(rows []row, student uint32) []row {
		r, count := vertexRandom(spec.Seed, uint64(student)), uint64(lengths[student])
		for k := range count {
			school := r.distinct(k, count, s.items, mild)
			rows = append(rows, row{weight: appeal[school] + r.normal(), u: student, v: uint32(s.id(school))})
		}
		slices.SortFunc(rows, func(a, b row) int { return cmp.Compare(b.weight, a.weight) })
		for place := range rows {
			rows[place].weight = float64(lengths[0] - uint32(place))
		}
		return rows
	}
	return lists{lengths, func() lister { return list }}
}

// ranksB has schools of half to one and a half times the mean size, and too few seats.
func ranksB(spec Spec) []uint32 {
	const seatsPerStudent = 0.7
	s := ranksSides(spec)
	return s.capacities(func(uint64) float64 { return 1 }, func(school uint64) float64 {
		r := capacityRandom(spec.Seed, s.id(school))
		return (0.5 + r.unit()) * seatsPerStudent * float64(s.users) / float64(s.items)
	})
}
