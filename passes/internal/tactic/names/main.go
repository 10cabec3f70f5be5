// Command names prints each tactic and the jobs that it is meant for, for the benchmark.
package main

import (
	"fmt"

	"github.com/bmstream/bmstream/passes/internal/tactic"
)

func main() {
	for _, t := range tactic.All {
		fmt.Println(t.Name, t.Jobs)
	}
}
