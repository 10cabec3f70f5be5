package formats

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/dataset"
	"github.com/bmstream/bmstream/formats/internal/edgelist"
	"github.com/bmstream/bmstream/formats/internal/keep"
	"github.com/bmstream/bmstream/formats/internal/listing"
	"github.com/bmstream/bmstream/formats/internal/storage"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// A Part is a run of the files of a graph, for one machine of many to read, one
// file at a time. [Join] makes a graph of the parts. The bytes that pass between
// the two are for the same build of this package, and are not a format to store.
type Part struct {
	Files   []string
	Options Options // the same for all parts

	// Fetch calls read with the contents of a file. A part from [Split] needs none.
	Fetch func(ctx context.Context, file string, read func(*io.SectionReader) error) error

	// Listing is what Split learnt of the files: their versions, and the columns that
	// their folders or their table's log give them.
	Listing []byte

	cache *storage.Cache // nil once the part has been encoded
}

// Split lists the files that inputs name and deals them, in runs, into at most count
// parts. A part can be sent by package gob to a machine that sees the same files.
// There it fetches an object in each pass. Where it was made it fetches each once,
// and keeps the bytes on disk until fetched is closed.
func Split(ctx context.Context, inputs []string, options Options, count int) (parts []Part, fetched io.Closer, err error) {
	files, err := options.forFiles()
	if err != nil {
		return nil, nil, err
	}
	entries, err := dataset.List(ctx, inputs, files)
	if err != nil {
		return nil, nil, err
	}
	folder, _ := os.Getwd() // Without one, no relative path was found.
	for i, entry := range entries {
		if info, err := os.Stat(entry.Path); entry.Path == storage.Stdio || err == nil && !info.Mode().IsRegular() && !entry.NoRows {
			return nil, nil, fmt.Errorf("workers cannot read %s, which is not a regular file", entry.Path)
		}
		entries[i].Folder = folder
	}
	cache := storage.NewCache(options.TempDir)
	parts = make([]Part, min(len(entries), max(count, 1)))
	for i := range parts {
		run := entries[i*len(entries)/len(parts) : (i+1)*len(entries)/len(parts)]
		parts[i] = Part{Options: options, cache: cache}
		for _, entry := range run {
			parts[i].Files = append(parts[i].Files, entry.Path)
		}
		if parts[i].Listing, err = encode(run); err != nil {
			return nil, nil, err
		}
	}
	return parts, cache, nil
}

// A partSummary is all that the index pass learns of a part, but for its ids.
type partSummary struct {
	Stats    stream.Census
	Survey   edgelist.Survey
	Shards   []shardSummary
	Warnings []string
}

type shardSummary struct {
	dataset.Description
	Columns table.Columns
}

// Index is the first pass. It returns the part's ids, and a summary of the rest.
func (p Part) Index(ctx context.Context) (ids *stream.Vertices, summary []byte, err error) {
	var found partSummary
	p.Options.OnWarning = func(message string) { found.Warnings = append(found.Warnings, message) }
	rows := p.table(func(list *edgelist.List) error {
		s := &list.All[0]
		if s.Schema.TwoSided && !p.Options.Bipartite {
			return table.Errorf(s.Name, "it holds a two-sided graph; say so with --bipartite")
		}
		found.Shards = append(found.Shards, shardSummary{s.Description, list.Columns})
		_, err := keep.Columns(list.Dataset, p.Options.Keep)
		return err
	})
	ids, found.Stats, err = stream.Index(ctx, found.Survey.Watch(rows, !p.Options.Bipartite), stream.IndexOptions{
		TwoSided: p.Options.Bipartite, Workers: p.Options.workers(), AnyWeight: p.Options.AnyWeight || p.Options.Minimize,
	})
	if err != nil {
		return nil, nil, err
	}
	summary, err = encode(found)
	return ids, summary, err
}

// Source returns the part's rows with the vertex numbers of the whole graph.
// summary is from [Part.Index].
func (p Part) Source(whole *stream.Vertices, summary []byte) (stream.Source, error) {
	found, err := decode[partSummary](summary)
	return stream.InPlace(p.table(func(*edgelist.List) error { return nil }), whole, found.Stats), err
}

// A foundRow is the best row that a part has for one edge of the matching.
type foundRow struct {
	Match int
	Row   keep.Row
}

// Find is the part's share of the closing pass. It gives the rows that it has for
// the query of a [RemoteFind] to emit, a few thousand at a time.
func (p Part) Find(ctx context.Context, query []byte, emit func(rows []byte)) error {
	wanted, err := decode[keep.Query](query)
	if err != nil {
		return err
	}
	f := keep.NewFinder(wanted)
	if err := p.each(ctx, func(list *edgelist.List) error { return f.Read(ctx, list) }); err != nil {
		return err
	}
	var found []foundRow
	for match, row := range f.Rows {
		if row.Capacity != 0 {
			found = append(found, foundRow{match, row})
		}
	}
	for chunk := range slices.Chunk(found, table.BatchRows) {
		rows, err := encode(chunk)
		if err != nil {
			return err
		}
		emit(rows)
	}
	return nil
}

// table returns the rows of all files, each of which is first shown to admit.
func (p Part) table(admit func(*edgelist.List) error) stream.Table {
	return table.ReadFunc(func(ctx context.Context, workers int, visit func(int, *stream.Batch) error) error {
		return p.each(ctx, func(list *edgelist.List) error {
			if err := admit(list); err != nil {
				return err
			}
			rows, err := list.Edges(list.Columns)
			if err != nil {
				return err
			}
			return rows.Read(ctx, workers, visit)
		})
	})
}

// each opens the files in turn, each as an edge list of its own.
func (p Part) each(ctx context.Context, visit func(*edgelist.List) error) error {
	files, err := p.Options.forFiles()
	if err != nil {
		return err
	}
	files.Cache = p.cache
	var entries []listing.Entry
	if p.Listing == nil {
		entries = listing.Named(p.Files, files.Read.Names)
	} else if entries, err = decode[[]listing.Entry](p.Listing); err != nil {
		return err
	}
	for _, entry := range entries {
		read := func(fetched *io.SectionReader) error {
			d, err := dataset.OpenOne(ctx, entry, fetched, files)
			if err != nil {
				return err
			}
			defer d.Close()
			list, err := edgelist.New(d, p.Options.forList())
			if err != nil {
				return err
			}
			if p.cache == nil {
				d.LastPass()
			}
			return visit(list)
		}
		if p.Listing == nil {
			err = p.Fetch(ctx, entry.Path, read)
		} else {
			err = read(nil)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func encode[T partSummary | keep.Query | []foundRow | []listing.Entry](value T) ([]byte, error) {
	var encoded bytes.Buffer
	err := gob.NewEncoder(&encoded).Encode(value)
	return encoded.Bytes(), err
}

func decode[T partSummary | keep.Query | []foundRow | []listing.Entry](encoded []byte) (value T, err error) {
	err = gob.NewDecoder(bytes.NewReader(encoded)).Decode(&value)
	return value, err
}
