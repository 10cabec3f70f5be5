// Command bench measures bmstream against its peers and prints Markdown tables.
// Run it from the root of the project:
//
//	go run ./bench -size full
//	go run ./bench -size full -suites jobs -families market,offers -without lemon,release
//	go run ./bench -size full -suites shapes,dense -python venv/bin/python
//	go run ./bench -size full -only-releases
//
// Each contender is a whole process. The contenders on one input take turns, and
// the figures are medians. Ratios are to the first row of the same graph. The
// results are checked too, and a wrong or uncertified one is a failure; a slow
// one is not.
package main

import (
	"fmt"
	"os"

	"github.com/bmstream/bmstream/bench/internal/suite"
)

func main() {
	settings, err := suite.ParseFlags()
	if err == nil {
		err = suite.Run(settings)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}
