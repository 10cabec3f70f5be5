package paper

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/passes/internal/methodtest"
	"github.com/bmstream/bmstream/state/statetest"
)

// checkRelaxed fails unless y keeps to the edge capacities, and to those of the
// vertices times the number of matchings that the oracle may add up.
func checkRelaxed(t *testing.T, s *solver, instance statetest.Instance, y solution) {
	t.Helper()
	ws := instance.WorkingSet()
	for _, use := range y {
		e, found := ws.Find(use.U, use.V)
		if !found || use.Edge != ws.Edges[e] || use.capacity != ws.Limit(e) || use.amount > float64(use.capacity)*(1+1e-12) {
			t.Fatalf("%+v is not a valid use of an edge of %v", use, instance)
		}
	}
	if fullness := y.fullness(instance.B); fullness > width+8*math.Log(2/s.delta) {
		t.Fatalf("a vertex of %v is filled %v times", instance, fullness)
	}
}

// Theorem 10.
func TestRepeatedOracleReachesTheRelaxation(t *testing.T) {
	repeated := 0
	for seed := range uint64(600) {
		instance := statetest.Random(seed, 7)
		s := newSolver(methodtest.Tracker(instance.Source()), false)
		sum, err := s.maximise(t.Context(), make([]float64, len(instance.B)), 0, math.Inf(1))
		if err != nil {
			t.Fatal(err)
		}
		checkRelaxed(t, s, instance, sum.y)
		if relaxation := methodtest.Relaxation(instance); sum.y.weight() < (1-s.delta/2)*relaxation {
			t.Fatalf("seed %d: weight %v against %v", seed, sum.y.weight(), relaxation)
		}
		if s.tracker.EndPass(); s.tracker.Best.Passes > 1 {
			repeated++
			if instance.WorkingSet().Limits == nil {
				t.Fatalf("seed %d: %d passes without capacities", seed, s.tracker.Best.Passes)
			}
		}
	}
	if repeated < 50 {
		t.Fatalf("the oracle was repeated on only %d instances", repeated)
	}
}

// Theorem 8, over the oracle.
func TestSearchMeetsBothInequalities(t *testing.T) {
	for seed := range uint64(1000) {
		instance := statetest.Random(seed, 14)
		s := newSolver(methodtest.Tracker(methodtest.Repeated(instance, seed)), false)
		rng := rand.New(rand.NewPCG(seed, 4))
		u := make([]float64, len(instance.B))
		for v := range u {
			u[v] = rng.ExpFloat64()
		}
		// Any matching shows that its own weight can be had at its own cost.
		witness, err := s.pass(t.Context(), u, nil)
		if err != nil {
			t.Fatal(err)
		}
		if len(witness) == 0 {
			continue
		}
		cost, target := s.rows.cost(witness, u), witness.weight()
		for v := range u {
			u[v] /= cost
		}
		s.lagrangian.start = rng.Float64()
		found, _, err := s.lagrangian.search(target, func(rho, target float64) (answer, error) {
			return s.maximise(t.Context(), u, rho, target)
		})
		if err != nil || found.y.weight() < (1-s.delta)*target*(1-1e-12) || s.rows.cost(found.y, u) > 1+1e-12 {
			t.Fatalf("seed %d: weight %v of %v at cost %v (%v)", seed, found.y.weight(), target, s.rows.cost(found.y, u), err)
		}
		checkRelaxed(t, s, instance, found.y)
	}
}

// Theorem 8, where the best weight at cost 1 is known and needs two answers mixed.
func TestSearchIsShortAndNeverUndershoots(t *testing.T) {
	const delta = 0.001
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		corners, best := []answer{{}}, 0.0
		for range 8 {
			cost := 3 * rng.Float64()
			corners = append(corners, answer{weight: math.Sqrt(cost) + rng.Float64()/8, cost: cost})
		}
		for _, a := range corners {
			for _, b := range corners {
				if a.cost <= 1 {
					best = max(best, a.weight)
				}
				if a.cost <= 1 && b.cost > 1 {
					best = max(best, a.weight+(b.weight-a.weight)*(1-a.cost)/(b.cost-a.cost))
				}
			}
		}
		for _, target := range []float64{best, 1.1 * best} {
			calls, l := 0, lagrangian{delta, rng.Float64()}
			found, next, _ := l.search(target, func(rho, _ float64) (answer, error) {
				calls++
				return slices.MaxFunc(corners, func(a, b answer) int { return int(math.Copysign(1, a.gain(rho)-b.gain(rho))) }), nil
			})
			met := found.weight >= (1-delta)*target && found.cost <= 1+1e-12
			if met != (target == best) || met != (next == target) || next < (1-delta)*best || float64(calls) > 2*math.Log2(4/delta) {
				t.Fatalf("target %v of %v: found %+v and next %v in %d calls", target, best, found, next, calls)
			}
		}
	}
}

// Lemma 15.
func TestPotentialFallsAtEachStep(t *testing.T) {
	falls := 0
	for seed := range uint64(200) {
		s := newSolver(methodtest.Tracker(statetest.Random(seed, 14).Source()), false)
		more, err := s.begin(t.Context())
		for step := 0; more && err == nil && step < 60; step++ {
			var before []float64
			if before, err = s.prepare(t.Context()); err != nil {
				break
			}
			alpha, target, worst := s.alpha, s.target, slices.Max(before)
			overload := s.rows.cost(s.y, s.rows.weights(before, alpha, s.delta))
			err = s.advance(t.Context(), before)
			var old, fresh float64
			for row, ratio := range s.rows.ratios(s.y) {
				old, fresh = old+math.Exp(alpha*(before[row]-worst)), fresh+math.Exp(alpha*(ratio-worst))
			}
			mustFall := s.target == target && overload > 1+8*s.delta
			if fresh > old*(1+1e-9) || mustFall && fresh >= old {
				t.Fatalf("seed %d, step %d: the potential went from %v to %v", seed, step, old, fresh)
			}
			if mustFall {
				falls++
			}
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if falls < 500 {
		t.Fatalf("only %d steps had to lower the potential", falls)
	}
}

// Theorem 11, and its uncapacitated twin.
func TestBipartiteSchemeNearsTheOptimum(t *testing.T) {
	for seed := range uint64(300) {
		whole := statetest.Random(seed, 11)
		instance := statetest.Instance{B: whole.B}
		for e, edge := range whole.Edges {
			if edge.U%2 != edge.V%2 {
				instance.Edges, instance.Capacities = append(instance.Edges, edge), append(instance.Capacities, whole.Capacities[e])
			}
		}
		s := newSolver(methodtest.Tracker(instance.Source()), true)
		if err := s.solve(t.Context()); err != nil {
			t.Fatal(err)
		}
		result := checkSolved(t, s.tracker, instance, instance.Optimum())
		if len(s.rows.sets) > 0 || len(result.Certificate.OddSets) > 0 {
			t.Fatalf("seed %d: odd sets were used", seed)
		}
	}
}
