package paper

// An answer is a solution with its weight w·y and its cost u·Ay.
type answer struct {
	y            solution
	weight, cost float64
}

// gain is the Lagrangian, for the multiplier ϱ.
func (a answer) gain(rho float64) float64 { return a.weight - rho*a.cost }

// mix returns p·a + q·b.
func mix(p float64, a answer, q float64, b answer) answer {
	return answer{blend(p, a.y, q, b.y), p*a.weight + q*b.weight, p*a.cost + q*b.cost}
}

// A subroutine maximises the gain at rho to within 1 - delta/2. It may stop
// sooner, once it has the target weight and the gain target - rho.
type subroutine func(rho, target float64) (answer, error)

// A lagrangian is the search on ϱ of the paper's Theorem 8.
type lagrangian struct {
	delta float64
	start float64 // ϱ as a share of the target; each search leaves it for the next
}

// ease is how much a search that succeeds lowers the next start. A lower ϱ
// spreads the answer over more edges, which allows a longer step.
const ease = 0.05

// search looks for an answer of cost at most 1 and weight at least
// (1 - delta)·target, in O(log 1/delta) calls. It finds one whenever the
// relaxation has a solution of that cost and the whole target. If it does not,
// it returns a lower target, which is still at least 1 - delta of the best.
func (l *lagrangian) search(target float64, call subroutine) (found answer, nextTarget float64, err error) {
	// The answer at low costs too much, and the one at high weighs too little.
	var heavy, light answer
	low, high, share := 0.0, 1.0, l.start
	for stride := max((1-share)/4, l.delta); high-low > l.delta/4; stride *= 2 {
		rho := share * target
		tried, err := call(rho, target)
		switch {
		case err != nil:
			return answer{}, target, err
		case tried.gain(rho) < (1-l.delta/2)*(target-rho):
			return answer{}, min(rho+tried.gain(rho)/(1-l.delta/2), (1-l.delta)*target), nil
		case tried.cost > 1:
			heavy, low, share = tried, share, min(share+stride, (share+high)/2)
		case tried.weight < (1-l.delta)*target:
			light, high, share = tried, share, max(share-stride, (low+share)/2)
		default:
			l.start = max(0, share-ease*(1-share))
			return tried, target, nil
		}
		if heavy.cost > 1 {
			part := (1 - light.cost) / (heavy.cost - light.cost)
			if found = mix(part, heavy, 1-part, light); found.weight >= (1-l.delta)*target {
				l.start = (low + share) / 2
				return found, target, nil
			}
		}
	}
	return answer{}, (1 - l.delta) * target, nil
}
