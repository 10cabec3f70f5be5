// Package edgelist turns a dataset into a [stream.Source].
//
// The columns are chosen once for all shards. Files that are cheap to read again
// are scanned in place, and the others are parsed once into a spool on disk, so
// memory does not grow with the rows.
package edgelist

import (
	"context"
	"errors"
	"slices"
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
	OneSided  bool // the user has said so
	Workers   int
	TempDir   string
	OnRows    func(done int64)     // may be nil
	Note      func(message string) // takes remarks about an output, which are no doubts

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
	Survey   Survey        // of Rows, once they have been read

	doubts []string // about the columns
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
	l.warnOfColumns() // now, as a wrong guess may also be why the first pass fails
	l.Rows = l.Survey.Watch(l.Rows, l.kinds() != choose.OneKind)
	return l, nil
}

// New chooses the columns of d.
func New(d *dataset.Dataset, options Options) (l *List, err error) {
	l = &List{Dataset: d, Options: options, Columns: table.NoColumns, TwoSided: options.Bipartite}
	if len(d.Shards) == 0 {
		return l, nil
	}
	first := d.Shards[0]
	l.TwoSided = l.TwoSided || first.Schema.TwoSided
	if l.Columns, l.doubts, err = choose.Roles(d.Fields, l.samples(), options.Wanted); err != nil {
		return nil, &table.Error{File: first.Name, Err: err}
	}
	if i := slices.IndexFunc(d.Shards, func(s *dataset.Shard) bool { return s.Schema.CountsRows }); i >= 0 && len(d.Shards) > 1 {
		return nil, table.Errorf(d.Shards[i].Name, "a matrix without labels for its rows must be the only input, as each file would count them from 0; join the files, or label the rows")
	}
	if first.File == nil {
		err = l.checkDecimalMarks()
	}
	return l, err
}

// samples returns for each column the sample of the first shard that has values in it.
func (l *List) samples() []table.Sample {
	samples := make([]table.Sample, len(l.Fields))
	for _, s := range l.Shards {
		for i, sample := range s.Schema.Sample {
			if i < len(samples) && samples[i].Values == 0 && sample.Rows > 0 {
				samples[i] = sample
			}
		}
	}
	return samples
}

// checkDecimalMarks refuses shards that were read apart, if one proves a decimal
// comma and another, which proves nothing, would have gone by that.
func (l *List) checkDecimalMarks() error {
	withMark := func(mark byte) int {
		return slices.IndexFunc(l.Shards, func(s *dataset.Shard) bool {
			samples, column := s.Schema.Sample, l.Columns.Weight
			return s.Schema.NoMatrix && column != table.None && column < len(samples) && samples[column].Values > 0 && samples[column].DecimalMark == mark
		})
	}
	if comma, open := withMark(','), withMark(0); comma >= 0 && open >= 0 {
		return table.Errorf(l.Shards[open].Name, "its numbers do not show that they have a decimal comma, as those of %s do; say --decimal-comma yes", l.Shards[comma].Name)
	}
	return nil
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
