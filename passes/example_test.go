package passes_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/passes/verify"
	"github.com/bmstream/bmstream/state"
)

// This solves a file. For edges that a program holds or makes, see package bmatch.
func Example() {
	ctx := context.Background()
	// The path "-" reads Stdin. A real job names its files.
	edges := strings.NewReader("src,dst,weight\na,b,4\nb,c,5\nc,a,3\nc,d,4\n")
	graph, err := formats.Open(ctx, []string{"-"}, formats.Options{Stdin: edges})
	if err != nil {
		log.Fatal(err)
	}
	defer graph.Close()

	problem, options := state.Problem{}, passes.Options{Delta: 0.01}
	result, err := passes.Solve(ctx, graph, problem, options)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := verify.Check(ctx, graph, problem, options.Claim(result), 0); err != nil {
		log.Fatal(err)
	}
	ids := graph.Vertices()
	for _, match := range result.Matching {
		fmt.Println(ids.ID(match.U), ids.ID(match.V), match.Weight)
	}
	fmt.Println("weight", result.Weight, "certified", result.Certified)
	// Output:
	// a b 4
	// c d 4
	// weight 8 certified true
}
