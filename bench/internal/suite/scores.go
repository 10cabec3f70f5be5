package suite

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// An aim says what is wanted of a ratio. A field of 0 asks for nothing.
type aim struct {
	least, most float64 // on each job
	leastMean   float64 // of the geometric mean
}

func (a aim) String() string {
	var wants []string
	if a.least > 0 {
		wants = append(wants, fmt.Sprintf("each at least %g", a.least))
	}
	if a.most > 0 {
		wants = append(wants, fmt.Sprintf("each at most %g", a.most))
	}
	if a.leastMean > 0 {
		wants = append(wants, fmt.Sprintf("mean at least %g", a.leastMean))
	}
	return strings.Join(wants, ", ")
}

// A score is one job's value of a ratio.
type score struct {
	job    string
	value  float64
	cutOff bool // the other run was stopped, so it would have taken longer
	failed bool // our run gave up, which misses any aim
}

// A series is one ratio over the jobs of a suite.
type series struct {
	name string
	aim
	scores []score
}

func (s series) mean() float64 {
	var logs float64
	for _, score := range s.scores {
		logs += math.Log(score.value)
	}
	return math.Exp(logs / float64(len(s.scores)))
}

func (s series) misses() (misses []string) {
	for _, score := range s.scores {
		if score.failed {
			misses = append(misses, score.job+" (gave up)")
		} else if score.value < s.least || s.most > 0 && score.value > s.most {
			misses = append(misses, fmt.Sprintf("%s (%.2f)", score.job, score.value))
		}
	}
	if s.mean() < s.leastMean {
		misses = append(misses, "the mean")
	}
	return misses
}

// scores sum up a suite.
type scores []series

func (all *scores) add(name string, a aim, s score) {
	i := slices.IndexFunc(*all, func(s series) bool { return s.name == name })
	if i < 0 {
		i, *all = len(*all), append(*all, series{name: name, aim: a})
	}
	(*all)[i].scores = append((*all)[i].scores, s)
}

// addTime adds the other's time as a multiple of ours.
func (all *scores) addTime(name string, a aim, job string, other, ours outcome) {
	all.add(name, a, score{job, other.seconds / ours.seconds, other.gaveUp, ours.gaveUp})
}

func (all scores) print() {
	if len(all) == 0 {
		return
	}
	fmt.Print("\n| Ratio | Jobs | Where the other was stopped | Geometric mean | Least | Most | Aim | Missed by |\n|---|--:|--:|--:|--:|--:|---|---|\n")
	byValue := func(a, b score) int { return cmp.Compare(a.value, b.value) }
	for _, s := range slices.SortedFunc(slices.Values(all), func(a, b series) int { return cmp.Compare(a.name, b.name) }) {
		var cutOff int
		for _, score := range s.scores {
			if score.cutOff {
				cutOff++
			}
		}
		fmt.Printf("| %s | %d | %d | %.2f | %.2f | %.2f | %v | %s |\n", s.name, len(s.scores), cutOff, s.mean(),
			slices.MinFunc(s.scores, byValue).value, slices.MaxFunc(s.scores, byValue).value, s.aim, strings.Join(s.misses(), "; "))
	}
}
