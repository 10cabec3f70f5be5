package bmatch_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"strings"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/csv"

	"github.com/bmstream/bmstream/passes/bmatch"
)

func Example() {
	edges := []bmatch.Edge[string]{
		{Src: "ann", Dst: "bob", Weight: 3}, {Src: "bob", Dst: "cy", Weight: 4}, {Src: "di", Dst: "cy", Weight: 3},
	}
	result, err := bmatch.Solve(context.Background(), bmatch.FromSlice(edges), bmatch.Options[string]{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Pairs, result.Weight)
	// Output: [{ann bob 3 1} {di cy 3 1}] 6
}

// Each of three orders gets a courier, at the least distance. A courier takes two at most.
func ExampleFromSeq() {
	couriers, orders := []float64{0, 5}, []float64{1, 2, 9}
	edges := bmatch.FromSeq(func(yield func(bmatch.Edge[int]) bool) {
		for c, from := range couriers {
			for o, to := range orders {
				if !yield(bmatch.Edge[int]{Src: c, Dst: o, Weight: math.Abs(to - from)}) {
					return
				}
			}
		}
	})
	options := bmatch.Options[int]{Bipartite: true, Minimize: true, Exact: true}
	options.Src.B, options.Dst.Fill = 2, true

	result, err := bmatch.Solve(context.Background(), edges, options)
	if err != nil {
		log.Fatal(err)
	}
	for _, pair := range result.Pairs {
		fmt.Println("courier", pair.Src, "takes order", pair.Dst)
	}
	fmt.Println("cost", result.Weight, "optimal", result.Optimal)
	// Output:
	// courier 0 takes order 0
	// courier 0 takes order 1
	// courier 1 takes order 2
	// cost 7 optimal true
}

func ExampleFromArrow() {
	schema := arrow.NewSchema([]arrow.Field{
		{Name: "user", Type: arrow.PrimitiveTypes.Int64},
		{Name: "item", Type: arrow.PrimitiveTypes.Int32},
		{Name: "score", Type: arrow.PrimitiveTypes.Float64},
	}, nil)
	records := csv.NewReader(strings.NewReader("1,1,0.9\n1,2,0.8\n2,1,0.7\n"), schema)
	defer records.Release()

	edges := bmatch.FromArrow[int64](records, bmatch.Columns{Src: "user", Dst: "item", Weight: "score"})
	result, err := bmatch.Solve(context.Background(), edges, bmatch.Options[int64]{Bipartite: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Pairs)
	// Output: [{1 2 0.8 1} {2 1 0.7 1}]
}

// Two papers need a reviewer each, and a conflict leaves them only one.
func ExampleVerify() {
	ctx := context.Background()
	edges := bmatch.FromSlice([]bmatch.Edge[string]{
		{Src: "ada", Dst: "p1", Weight: 9}, {Src: "ada", Dst: "p2", Weight: 8}, {Src: "ben", Dst: "p2", Weight: 3},
	})
	options := bmatch.Options[string]{Bipartite: true, Forbid: [][2]string{{"ben", "p2"}}}
	options.Dst.Fill = true

	result, err := bmatch.Solve(ctx, edges, options)
	if errors.Is(err, bmatch.ErrInfeasible) {
		fmt.Println(err)
		fmt.Println("the proof holds:", bmatch.Verify(ctx, edges, options, result) == nil)
	}
	// Output:
	// infeasible: 2 dst vertices (p1, p2) need 2 edges, but their 1 neighbour can give 1
	// the proof holds: true
}
