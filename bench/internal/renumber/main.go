// Command renumber rewrites an edge list for LEMON's matching driver.
//
//	renumber [FLAGS] INPUT OUTPUT.csv
//
// The flags say how to read, as those of bmstream do. OUTPUT has the usable rows,
// with ids from 0. It prints the power of ten by which it made the weights whole,
// or 0 if it left them as they are.
//
// It is a process of its own because a child's peak memory starts from its parent's.
package main

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/stream"
)

func main() {
	var options formats.Options
	flag.StringVar(&options.Src, "src", "", "column of the first endpoint")
	flag.StringVar(&options.Dst, "dst", "", "column of the second endpoint")
	flag.BoolVar(&options.Bipartite, "bipartite", false, "the endpoint columns are separate id spaces")
	flag.Parse()
	if err := run(context.Background(), flag.Args(), options); err != nil {
		fmt.Fprintln(os.Stderr, "renumber:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, options formats.Options) error {
	if len(args) != 2 {
		return errors.New("usage: renumber [FLAGS] INPUT OUTPUT.csv")
	}
	graph, err := formats.Open(ctx, args[:1], options)
	if err != nil {
		return err
	}
	defer graph.Close()
	var us, vs []uint32
	var weights []float64
	err = graph.Scan(ctx, 1, func(_ int, block *stream.Block) error {
		us, vs, weights = append(us, block.U...), append(vs, block.V...), append(weights, block.Weight...)
		return nil
	})
	if err != nil {
		return err
	}
	scale := wholeScale(weights, graph.Vertices().Len()/2)

	file, err := os.Create(args[1])
	if err != nil {
		return err
	}
	out := bufio.NewWriter(file)
	fmt.Fprintln(out, "src,dst,weight")
	for i, weight := range weights {
		if scale > 0 {
			weight = math.Round(weight * scale)
		}
		fmt.Fprintf(out, "%d,%d,%s\n", us[i], vs[i], strconv.FormatFloat(weight, 'f', -1, 64))
	}
	fmt.Println(scale)
	return errors.Join(out.Flush(), file.Close())
}

// wholeScale returns the least power of ten that makes every weight whole, or 0 if
// the total of so many pairs could then be too large for a float64 to show its units.
func wholeScale(weights []float64, pairs int) float64 {
	const mostScale, mostTotal = 1e9, 1 << 49
	if len(weights) == 0 {
		return 1
	}
	total := slices.Max(weights) * float64(pairs)
	for scale := 1.0; scale <= mostScale && total*scale <= mostTotal; scale *= 10 {
		if !slices.ContainsFunc(weights, func(w float64) bool { return math.Round(w*scale)/scale != w }) {
			return scale
		}
	}
	return 0
}
