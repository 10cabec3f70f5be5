package companion

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/dustin/go-humanize"

	"github.com/bmstream/bmstream/formats/internal/dataset"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// A PairList is what a table of pairs says. It is read on all threads, and takes 8
// bytes a pair, and 12 while it is sorted.
type PairList struct {
	Name, Columns string

	Rows    int64
	Unknown int64  // rows with an id that is not in the graph
	Example string // the first of them, and what is wrong with it

	Loop string // the first id that is paired with itself, quoted

	runs [][]uint64 // of U<<32 | V
}

// ReadPairs reads a table whose rows each name two vertices.
func (g Graph) ReadPairs(ctx context.Context, path string) (*PairList, error) {
	g.Files.Read.JudgeHeader = func(first []string, rowsBelow bool, guess table.Choice) table.Choice {
		return g.judgeHeader(path, first, rowsBelow, guess)
	}
	d, err := openTable(ctx, path, g.Files)
	if err != nil {
		return nil, err
	}
	defer d.Close()
	list := &PairList{Name: d.Name()}
	if len(d.Shards) == 0 {
		return list, nil
	}
	columns, err := g.choosePairs(ctx, d)
	if err != nil {
		return nil, err
	}
	list.Columns = fmt.Sprintf("src=%s, dst=%s", columnName(d.Fields, columns.Src), columnName(d.Fields, columns.Dst))
	rows, err := d.Edges(columns)
	if err != nil {
		return nil, err
	}
	d.LastPass()
	find, readers := g.Vertices.Finder(), make([]pairReader, g.Files.Workers)
	err = rows.Read(ctx, len(readers), func(worker int, batch *stream.Batch) error {
		r := &readers[worker]
		for side, ids := range []*stream.IDs{&batch.Src, &batch.Dst} {
			r.ends[side] = slices.Grow(r.ends[side][:0], ids.Len())[:ids.Len()]
			find(stream.Side(side), ids, r.ends[side])
			g.findGuarded(d.Shards[0], stream.Side(side), ids, r.ends[side])
		}
		r.add(batch)
		return nil
	})
	if err != nil {
		return nil, err
	}
	g.gather(list, readers)
	return list, nil
}

// unknownID is what [stream.Vertices.Finder] gives for an id that is not in the graph.
const unknownID = math.MaxUint32

// findGuarded looks again at the ids that may have an apostrophe of ours.
func (g Graph) findGuarded(s *dataset.Shard, side stream.Side, ids *stream.IDs, vertices []uint32) {
	if bytes.IndexByte(ids.Text, '\'') < 0 {
		return
	}
	for i := range ids.Ends {
		if id := ids.AppendID(nil, i); id[0] == '\'' {
			if v, found := g.lookup(s, side, string(id)); found {
				vertices[i] = v
			}
		}
	}
}

// A pairReader is one worker of ReadPairs.
type pairReader struct {
	ends [2][]uint32
	keys [][]uint64 // in pieces, so that growing copies nothing

	rows, unknown           int64
	firstUnknown, firstLoop *example
}

// An example is a row of a list, with the part of the table that it is in.
type example struct {
	part int64
	ids  [2]string
	side stream.Side // of its first unknown id
}

// earlier returns the example that comes first in the file. Either may be nil.
func earlier(a, b *example) *example {
	if a == nil || b != nil && b.part < a.part {
		return b
	}
	return a
}

func (r *pairReader) add(batch *stream.Batch) {
	note := func(first **example, i int, side stream.Side) {
		if *first == nil || batch.Part < (*first).part {
			*first = &example{batch.Part, [2]string{string(batch.Src.AppendID(nil, i)), string(batch.Dst.AppendID(nil, i))}, side}
		}
	}
	keys := make([]uint64, 0, len(batch.Weight))
	for i, u := range r.ends[stream.Src] {
		switch v := r.ends[stream.Dst][i]; {
		case u == unknownID:
			r.unknown++
			note(&r.firstUnknown, i, stream.Src)
		case v == unknownID:
			r.unknown++
			note(&r.firstUnknown, i, stream.Dst)
		case u == v:
			note(&r.firstLoop, i, stream.Src)
		default:
			keys = append(keys, uint64(min(u, v))<<32|uint64(max(u, v)))
		}
	}
	r.rows, r.keys = r.rows+int64(len(batch.Weight)), append(r.keys, keys)
}

func (g Graph) gather(list *PairList, readers []pairReader) {
	var unknown, loop *example
	for _, r := range readers {
		list.Rows, list.Unknown, list.runs = list.Rows+r.rows, list.Unknown+r.unknown, append(list.runs, r.keys...)
		unknown, loop = earlier(unknown, r.firstUnknown), earlier(loop, r.firstLoop)
	}
	if unknown != nil {
		id := unknown.ids[unknown.side]
		list.Example = fmt.Sprintf("(%s, %s), as the input has no %s%s", table.Quote(unknown.ids[0]), table.Quote(unknown.ids[1]),
			g.vertexName(unknown.side, id), g.nearMiss(unknown.side, id))
	}
	if loop != nil {
		list.Loop = table.Quote(loop.ids[0])
	}
}

func (g Graph) vertexName(side stream.Side, id string) string {
	if g.Vertices.TwoSided() {
		return sideNames[side] + " vertex " + table.Quote(id)
	}
	return "vertex " + table.Quote(id)
}

// Strays says how many pairs name unknown ids, and gives the first.
func (l *PairList) Strays(kind string) string {
	if l.Unknown == 1 {
		return fmt.Sprintf("1 %s pair of %s in %s is no edge: %s", kind, humanize.Comma(l.Rows), l.Name, l.Example)
	}
	return fmt.Sprintf("%s %s pairs of %s in %s name ids that are not in the graph, such as %s", humanize.Comma(l.Unknown), kind, humanize.Comma(l.Rows), l.Name, l.Example)
}

// Union empties lists into one list of distinct pairs, in order. It counts the pairs at each
// vertex and deals them out, which leaves only short runs to sort.
func Union(lists []*PairList, vertices, workers int) []state.Pair {
	var runs [][]uint64
	for _, list := range lists {
		runs, list.runs = append(runs, list.runs...), nil
	}
	if len(runs) == 0 {
		return nil
	}
	next := make([]int, vertices+1)
	for _, run := range runs {
		for _, key := range run {
			next[key>>32+1]++
		}
	}
	for u := range vertices {
		next[u+1] += next[u]
	}
	others := make([]uint32, next[vertices])
	for i, run := range runs {
		for _, key := range run {
			others[next[key>>32]] = uint32(key)
			next[key>>32]++
		}
		runs[i] = nil
	}
	starts := append([]int{0}, next[:vertices]...)
	var group sync.WaitGroup
	for worker := range workers {
		group.Go(func() {
			const stretch = 256 // vertices, so that workers share no cache lines
			for first := worker * stretch; first < vertices; first += workers * stretch {
				for u := first; u < min(first+stretch, vertices); u++ {
					slices.Sort(others[starts[u]:starts[u+1]])
				}
			}
		})
	}
	group.Wait()
	pairs := make([]state.Pair, 0, len(others))
	for u := range vertices {
		for _, v := range slices.Compact(others[starts[u]:starts[u+1]]) {
			pairs = append(pairs, state.Pair{U: uint32(u), V: v})
		}
	}
	return pairs
}
