// Command contender runs one baseline as a whole process, for the benchmark.
//
//	contender suitor|one-pass|decode B INPUT REPORT
//
// It writes the matching to standard output and its weight to REPORT, as JSON.
// The decode contender only reads the input.
package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strconv"

	"github.com/bmstream/bmstream/bench/internal/baseline"
	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

func main() {
	if err := run(context.Background(), os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "contender:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string) error {
	if len(args) != 4 {
		return errors.New("usage: contender suitor|one-pass|decode B INPUT REPORT")
	}
	b, err := strconv.Atoi(args[1])
	if err != nil {
		return err
	}
	debug.SetGCPercent(20) // as bmstream does
	var matching []state.Match
	appendID := func(line []byte, v uint32) []byte { return strconv.AppendUint(line, uint64(v), 10) }
	switch inputs := args[2:3]; args[0] {
	case "suitor":
		var graph *formats.Graph
		if graph, err = formats.Open(ctx, inputs, formats.Options{}); err != nil {
			return err
		}
		defer graph.Close()
		matching, err = baseline.Suitor(ctx, graph, b, runtime.GOMAXPROCS(0))
		appendID = graph.Vertices().AppendID
	case "one-pass":
		var pass baseline.OnePass
		err = formats.ReadEdges(ctx, inputs, formats.Options{}, pass.Visit)
		matching = pass.Matching()
	case "decode":
		err = formats.ReadEdges(ctx, inputs, formats.Options{}, func(int, *stream.Batch) error { return nil })
	default:
		err = fmt.Errorf("no contender %q", args[0])
	}
	if err != nil {
		return err
	}

	out, weight := bufio.NewWriterSize(os.Stdout, 1<<16), 0.0
	for _, match := range matching {
		line := append(appendID(out.AvailableBuffer(), match.U), ',')
		line = append(appendID(line, match.V), ',')
		if _, err := out.Write(append(strconv.AppendFloat(line, match.Weight, 'g', -1, 64), '\n')); err != nil {
			return err
		}
		weight += match.Weight
	}
	return errors.Join(out.Flush(), os.WriteFile(args[3], fmt.Appendf(nil, `{"weight": %v, "passes": 1}`, weight), 0o644))
}
