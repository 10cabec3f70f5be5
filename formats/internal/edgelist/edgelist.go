// Package edgelist turns a dataset into a [stream.Source].
//
// The columns are chosen once for all shards. Files that are cheap to read again
// are scanned in place, and the others are parsed once into a spool on disk, so
// memory does not grow with the rows.
package edgelist

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/dataset"
	"github.com/bmstream/bmstream/formats/internal/storage"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// Options say what to make of a dataset.
type Options struct {
	Wanted    choose.Wanted
	Bipartite bool
	Workers   int
	TempDir   string
	OnRows    func(done int64) // may be nil

	AnyWeight bool // rows with a weight of 0 or less are edges
	Minimize  bool // weights are costs
}

// A List is a dataset whose columns have been chosen.
type List struct {
	*dataset.Dataset
	Options  Options
	Columns  table.Columns
	TwoSided bool
	Rows     stream.Table  // nil unless the list is from Open
	Spool    *storage.Temp // nil until there is one
}

// Open opens the edge list that inputs name. It must be closed.
func Open(ctx context.Context, inputs []string, files dataset.Options, options Options) (*List, error) {
	d, err := dataset.Open(ctx, inputs, files)
	if err != nil {
		return nil, err
	}
	l, err := New(d, options)
	if err == nil {
		l.Rows, err = d.Edges(l.Columns)
	}
	if err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return l, nil
}

// New chooses the columns of d.
func New(d *dataset.Dataset, options Options) (l *List, err error) {
	l = &List{Dataset: d, Options: options, Columns: table.NoColumns, TwoSided: options.Bipartite}
	if len(d.Shards) > 0 {
		l.TwoSided = l.TwoSided || d.Shards[0].Schema.TwoSided
		if l.Columns, err = choose.Edges(d.Fields, options.Wanted); err != nil {
			return nil, &table.Error{File: d.Shards[0].Name, Err: err}
		}
	}
	return l, nil
}

// WarnOfUnusedNumbers speaks up where weight 1 may not be what the user meant.
func (l *List) WarnOfUnusedNumbers() {
	if l.Columns.Weight != table.None || l.Options.Wanted.Weight != "" {
		return
	}
	if column := choose.UnusedNumbers(l.Fields, l.Columns); column != table.None {
		l.Warn(fmt.Sprintf("no weight column was found, so every weight is 1; --weight can name one, such as %s", table.Label(l.Fields, column)))
	}
}

// Close releases the files and the spool.
func (l *List) Close() error {
	err := l.Dataset.Close()
	if l.Spool != nil {
		err, l.Spool = errors.Join(err, l.Spool.Close()), nil
	}
	return err
}

// ColumnName is the name of a column, or else its position, or "" for None.
func (l *List) ColumnName(column int) string {
	switch {
	case column == table.None:
		return ""
	case l.Fields[column].Name == "":
		return strconv.Itoa(column + 1)
	}
	return l.Fields[column].Name
}
