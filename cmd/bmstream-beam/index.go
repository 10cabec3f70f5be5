package main

import (
	"context"
	"errors"
	"iter"
	"maps"
	"slices"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/stream"
)

// The indexPass finds the ids and outlines the rows. A key is a set of ids, as
// [stream.Vertices.Split] deals them.
type indexPass struct{ Input input }

// An indexBlock holds some ids, and the summaries of some parts. Those go by
// part, so that rows are counted once however often their part is read.
type indexBlock struct {
	Origin    int // the part or the key that made it, which tells a repeat
	IDs       *stream.Vertices
	Summaries map[int][]byte
}

// keys is not small even when the parts are few, to keep the blocks small.
func (*indexPass) keys() int { return 64 }

func (p *indexPass) fold(ctx context.Context, part int, emit func(int, []byte)) error {
	ids, summary, err := p.Input.part(part).Index(ctx)
	if err != nil {
		return err
	}
	for key, set := range ids.Split(p.keys()) {
		block := indexBlock{Origin: part, IDs: set}
		if key == part%p.keys() {
			block.Summaries = map[int][]byte{part: summary}
		}
		if err := pack(&block, sendTo(key, emit)); err != nil {
			return err
		}
	}
	return nil
}

func (*indexPass) merge(_ context.Context, key int, blocks iter.Seq[[]byte], write func([]byte) error) error {
	merged, err := mergeIndex(blocks)
	if err != nil {
		return err
	}
	merged.Origin = key
	return pack(&merged, write)
}

func mergeIndex(blocks iter.Seq[[]byte]) (merged indexBlock, err error) {
	merged.Summaries = map[int][]byte{}
	merged.IDs, err = stream.Union(func(yield func(*stream.Vertices, error) bool) {
		seen := map[int]bool{}
		for packed := range blocks {
			block, err := unpack[indexBlock](packed)
			if err == nil && seen[block.Origin] {
				continue // The outline would count its rows twice.
			}
			seen[block.Origin] = true
			maps.Copy(merged.Summaries, block.Summaries)
			if !yield(block.IDs, err) {
				return
			}
		}
	})
	return merged, err
}

func (d *driver) index(ctx context.Context, options formats.Options) (*formats.Graph, error) {
	var blocks [][]byte
	err := d.runPass(ctx, "index", &indexPass{d.input}, func(block []byte) error {
		blocks = append(blocks, block)
		return nil
	})
	if err != nil {
		return nil, err
	}
	whole, err := mergeIndex(slices.Values(blocks))
	if err != nil {
		return nil, err
	}
	if len(whole.Summaries) != len(d.input.Parts) {
		return nil, errors.New("the runner did not read every part of the input")
	}
	for part := range d.input.Parts {
		d.summaries = append(d.summaries, whole.Summaries[part])
	}
	return formats.Join(whole.IDs, d.summaries, options, d.findRows)
}
