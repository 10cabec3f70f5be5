package workset

import (
	"math"

	"github.com/bmstream/bmstream/passes/internal/scan"
)

// An item that must be filled, but that no user wants, would get no edges, and so no sign
// of how low its price must go. With fewer than neededEdges for each that fills it, it keeps
// that many of its own.
const neededEdges = 1.5

// serveNeedy gives quotas to such items, as far as there is memory.
func (s *solver) serveNeedy(request *scan.Request) {
	if !s.Signed || s.held() == 0 || s.budget.binds(s.progress) {
		return
	}
	degrees := make([]uint32, len(s.set.B))
	for _, edge := range s.set.Edges {
		degrees[edge.U]++
		degrees[edge.V]++
	}
	share := 1.0
	if s.followsSample() {
		share = s.sampleShare() * sampledMultiple
	}
	room := min(s.budget.firstSlots, s.budget.maxEdges-s.budget.room(s.progress))
	lo, hi, _ := s.set.Crowded()
	for v, least := range s.set.Demands.Min {
		if lo <= v && v < hi {
			least = s.set.B[v]
		}
		wanted := neededEdges * s.budget.filling(least)
		if least == 0 || scan.Offered(s.set.B[v], s.budget.leastB) || float64(degrees[v]) >= share*wanted {
			continue
		}
		quota := scan.Quota{Best: max(uint32(math.Ceil(wanted)), request.Quotas[v].Best)}
		if s.budget.degrees != nil {
			quota.Best = min(quota.Best, s.budget.degrees[v]+1)
		}
		if room -= int64(quota.Slots()); room < 0 {
			return
		}
		if request.Needy == nil {
			request.Needy = make([]bool, len(degrees))
		}
		if request.Needy[v], request.Quotas[v] = true, quota; request.Cutoffs != nil {
			request.Cutoffs[v] = -math.MaxFloat32
		}
	}
}
