package formats

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"sync"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// An edgeList is a dataset whose columns have been chosen.
type edgeList struct {
	*dataset
	options  Options
	columns  table.Columns
	twoSided bool
	rows     stream.Table
	spool    *tempFile // nil until there is one
}

func openEdgeList(ctx context.Context, paths []string, options Options) (*edgeList, error) {
	d, err := openDataset(ctx, paths, options)
	if err != nil {
		return nil, err
	}
	list, err := newEdgeList(d, options)
	if err == nil {
		list.rows, err = d.edges(list.columns)
	}
	if err != nil {
		return nil, errors.Join(err, d.close())
	}
	return list, nil
}

// newEdgeList chooses the columns, and leaves rows to be set.
func newEdgeList(d *dataset, options Options) (list *edgeList, err error) {
	list = &edgeList{dataset: d, options: options, twoSided: options.Bipartite}
	list.columns = table.Columns{Src: table.None, Dst: table.None, Weight: table.None, Capacity: table.None}
	if len(d.shards) > 0 {
		list.twoSided = list.twoSided || d.shards[0].schema.TwoSided
		wanted := choose.Wanted{Src: options.Src, Dst: options.Dst, Weight: options.Weight, Capacity: options.Capacity}
		if list.columns, err = choose.Edges(d.fields, wanted); err != nil {
			return nil, &table.Error{File: d.shards[0].name, Err: err}
		}
	}
	return list, nil
}

func (l *edgeList) close() error {
	err := l.dataset.close()
	if l.spool != nil {
		err, l.spool = errors.Join(err, l.spool.Close()), nil
	}
	return err
}

func (l *edgeList) indexOptions() stream.IndexOptions {
	return stream.IndexOptions{TwoSided: l.twoSided, Workers: l.options.workers()}
}

// pack reads the rows into a spool.
func (l *edgeList) pack(ctx context.Context) (packed *stream.Packed, err error) {
	if l.spool, err = newTempFile(l.options.TempDir); err != nil {
		return nil, err
	}
	options := stream.PackOptions{IndexOptions: l.indexOptions()}
	if err := stream.Pack(ctx, l.spool, withProgress(l.rows, l.options.OnRows), options); err != nil {
		return nil, err
	}
	return stream.OpenPacked(l.spool.file, l.spool.size)
}

// withProgress tells onRows, which may be nil, how far one pass has come.
func withProgress(rows stream.Table, onRows func(done int64)) stream.Table {
	if onRows == nil {
		return rows
	}
	var mu sync.Mutex
	var done int64
	return table.Watch(rows, func(batch *stream.Batch) {
		mu.Lock()
		defer mu.Unlock()
		done += int64(len(batch.Weight)) + batch.Unreadable
		onRows(done)
	})
}

// declaredIDs returns the types that the files give to the ids of each side, or
// Null where the ids themselves must decide, as in text.
func (l *edgeList) declaredIDs() (types [2]table.Type) {
	if len(l.shards) == 0 || slices.ContainsFunc(l.shards, func(s *shard) bool { return s.isText }) {
		return types
	}
	for side, column := range []int{l.columns.Src, l.columns.Dst} {
		if field := l.fields[column]; field.Type.IsInteger() || field.Type == table.String && !field.Numeric {
			types[side] = field.Type
		}
	}
	return types
}

// settleIDs gives a type to each side that has none.
func settleIDs(types [2]table.Type, vertices *stream.Vertices) [2]table.Type {
	for side := range types {
		switch {
		case types[side] != table.Null:
		case vertices.Integers(stream.Side(side)):
			types[side] = table.Int64
		default:
			types[side] = table.String
		}
	}
	return types
}

// columnName is the name of a column, or else its position, or "" for None.
func (l *edgeList) columnName(column int) string {
	switch {
	case column == table.None:
		return ""
	case l.fields[column].Name == "":
		return strconv.Itoa(column + 1)
	}
	return l.fields[column].Name
}

// warnOfUnusedNumbers speaks up where weight 1 may not be what the user meant.
func (l *edgeList) warnOfUnusedNumbers() {
	if l.columns.Weight != table.None || l.options.Weight != "" {
		return
	}
	for column, field := range l.fields {
		if column != l.columns.Src && column != l.columns.Dst && column != l.columns.Capacity && field.Name != "" &&
			field.HoldsNumbers() && !choose.IsCommonName(field.Name) {
			l.warn(fmt.Sprintf("no weight column was found, so every weight is 1; --weight can name one, such as %s", table.Label(l.fields, column)))
			return
		}
	}
}
