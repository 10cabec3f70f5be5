package formats

import (
	"bytes"
	"context"
	"encoding/gob"
	"io"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// A Part is a run of the files of a graph, for one machine of many to read, one
// file at a time. [Join] makes a graph of the parts. The bytes that pass between
// the two are for the same build of this package, and are not a format to store.
type Part struct {
	Files   []string
	Options Options // the same for all parts

	// Fetch calls read with the contents of a file.
	Fetch func(ctx context.Context, file string, read func(*io.SectionReader) error) error
}

// A partSummary is all that the index pass learns of a part, but for its ids.
type partSummary struct {
	Census   stream.Census
	Shards   []shardSummary
	Warnings []string
}

type shardSummary struct {
	Name    string
	Size    int64
	Schema  table.Schema
	IsText  bool
	Columns table.Columns
}

// Index is the first pass. It returns the part's ids, and a summary of the rest.
func (p Part) Index(ctx context.Context) (ids *stream.Vertices, summary []byte, err error) {
	var found partSummary
	p.Options.OnWarning = func(message string) { found.Warnings = append(found.Warnings, message) }
	rows := p.table(func(list *edgeList) error {
		s := &list.all[0]
		if s.schema.TwoSided && !p.Options.Bipartite {
			return table.Errorf(s.name, "it holds a two-sided graph; say so with --bipartite")
		}
		found.Shards = append(found.Shards, shardSummary{s.name, s.size, s.schema, s.isText, list.columns})
		_, err := list.findKept()
		return err
	})
	ids, found.Census, err = stream.Index(ctx, rows, stream.IndexOptions{TwoSided: p.Options.Bipartite, Workers: p.Options.workers()})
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
	return stream.InPlace(p.table(func(*edgeList) error { return nil }), whole, found.Census), err
}

// A foundRow is the best row that a part has for one edge of the matching.
type foundRow struct {
	Match int
	Row   keptRow
}

// Find is the part's share of the closing pass. It gives the rows that it has for
// the query of a [RemoteFind] to emit, a few thousand at a time.
func (p Part) Find(ctx context.Context, query []byte, emit func(rows []byte)) error {
	wanted, err := decode[rowQuery](query)
	if err != nil {
		return err
	}
	f := newRowFinder(wanted)
	if err := p.each(ctx, func(list *edgeList) error { return f.read(ctx, list) }); err != nil {
		return err
	}
	var found []foundRow
	for match, row := range f.rows {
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
func (p Part) table(admit func(*edgeList) error) stream.Table {
	return table.ReadFunc(func(ctx context.Context, workers int, visit func(int, *stream.Batch) error) error {
		return p.each(ctx, func(list *edgeList) error {
			if err := admit(list); err != nil {
				return err
			}
			rows, err := list.edges(list.columns)
			if err != nil {
				return err
			}
			return rows.Read(ctx, workers, visit)
		})
	})
}

// each opens the files in turn, each as an edge list of its own.
func (p Part) each(ctx context.Context, visit func(*edgeList) error) error {
	read, err := p.Options.forTables()
	if err != nil {
		return err
	}
	for _, name := range p.Files {
		err := p.Fetch(ctx, name, func(data *io.SectionReader) error {
			d := &dataset{all: []shard{{name: name, size: data.Size()}}, warn: read.OnWarning}
			defer d.close()
			s := &d.all[0]
			if err := s.recognize(ctx, table.NewInput(name, data, s.size), p.Options, read); err != nil {
				return err
			}
			if d.fields = s.schema.Fields; len(d.fields) > 0 {
				d.shards = []*shard{s}
			}
			list, err := newEdgeList(d, p.Options)
			if err != nil {
				return err
			}
			return visit(list)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func encode[T partSummary | rowQuery | []foundRow](value T) ([]byte, error) {
	var encoded bytes.Buffer
	err := gob.NewEncoder(&encoded).Encode(value)
	return encoded.Bytes(), err
}

func decode[T partSummary | rowQuery | []foundRow](encoded []byte) (value T, err error) {
	err = gob.NewDecoder(bytes.NewReader(encoded)).Decode(&value)
	return value, err
}
