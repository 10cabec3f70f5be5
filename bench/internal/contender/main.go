// Command contender runs one baseline as a whole process, for the benchmark.
//
//	contender [FLAGS] suitor-unsorted|suitor-sorted|one-pass|decode INPUT REPORT
//
// The flags state the problem for Suitor, as those of bmstream do.
// It writes the matching to standard output and its weight to REPORT, as JSON.
// The decode contender only reads the input.
package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"flag"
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

var (
	b         = flag.Uint("b", 1, "capacity of every vertex")
	bSrc      = flag.Uint("b-src", 0, "capacity of the source side (default: -b)")
	bDst      = flag.Uint("b-dst", 0, "capacity of the other side (default: -b)")
	bFile     = flag.String("b-file", "", "table vertex,b")
	bSrcFile  = flag.String("b-src-file", "", "table vertex,b of the source side")
	bDstFile  = flag.String("b-dst-file", "", "table vertex,b of the other side")
	bipartite = flag.Bool("bipartite", false, "the endpoint columns are separate id spaces")
	capacity  = flag.String("edge-capacity", "1", "1 or unlimited")
)

func main() {
	flag.Parse()
	if err := run(context.Background(), flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "contender:", err)
		os.Exit(1)
	}
}

func suitor(ctx context.Context, graph *formats.Graph, mode baseline.Mode) ([]state.Match, error) {
	edgeCapacity, known := map[string]uint32{"1": 1, "unlimited": state.Unlimited}[*capacity]
	if !known {
		return nil, errors.New("-edge-capacity must be 1 or unlimited")
	}
	capacities, err := graph.Capacities(ctx, formats.Capacities{
		Src: uint32(cmp.Or(*bSrc, *b)), Dst: uint32(cmp.Or(*bDst, *b)), File: *bFile, SrcFile: *bSrcFile, DstFile: *bDstFile,
	})
	if err != nil {
		return nil, err
	}
	return baseline.Suitor(ctx, graph, state.Problem{B: capacities, EdgeCapacity: edgeCapacity}, mode, runtime.GOMAXPROCS(0))
}

func run(ctx context.Context, args []string) (err error) {
	if len(args) != 3 {
		return errors.New("usage: contender [FLAGS] suitor-unsorted|suitor-sorted|one-pass|decode INPUT REPORT")
	}
	debug.SetGCPercent(20) // as bmstream does
	var matching []state.Match
	appendID := func(line []byte, v uint32) []byte { return strconv.AppendUint(line, uint64(v), 10) }
	switch name, inputs := args[0], args[1:2]; name {
	case "suitor-unsorted", "suitor-sorted":
		var graph *formats.Graph
		if graph, err = formats.Open(ctx, inputs, formats.Options{Bipartite: *bipartite}); err != nil {
			return err
		}
		defer graph.Close()
		mode := baseline.Unsorted
		if name == "suitor-sorted" {
			mode = baseline.Sorted
		}
		matching, err = suitor(ctx, graph, mode)
		appendID = graph.Vertices().AppendID
	case "one-pass":
		var pass baseline.OnePass
		err = formats.ReadEdges(ctx, inputs, formats.Options{}, pass.Visit)
		matching = pass.Matching()
	case "decode":
		err = formats.ReadEdges(ctx, inputs, formats.Options{}, func(int, *stream.Batch) error { return nil })
	default:
		err = fmt.Errorf("no contender %q", name)
	}
	if err != nil {
		return err
	}

	out, weight := bufio.NewWriterSize(os.Stdout, 1<<16), 0.0
	for _, match := range matching {
		line := append(appendID(out.AvailableBuffer(), match.U), ',')
		line = append(appendID(line, match.V), ',')
		line = append(strconv.AppendFloat(line, match.Weight, 'g', -1, 64), ',')
		if _, err := out.Write(append(strconv.AppendUint(line, uint64(match.Count), 10), '\n')); err != nil {
			return err
		}
		weight += match.Weight * float64(match.Count)
	}
	return errors.Join(out.Flush(), os.WriteFile(args[2], fmt.Appendf(nil, `{"weight": %v, "passes": 1}`, weight), 0o644))
}
