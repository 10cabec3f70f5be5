// Package dataset makes one table of many files, its shards.
//
// All shards have the same columns, counting those that their folders or their table's
// log give them, and every fault names its file. Opening reads only the start or the
// footer of each. Between passes a shard holds no handle and no large buffer, as
// there may be thousands.
package dataset

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/bmstream/bmstream/formats/internal/listing"
	"github.com/bmstream/bmstream/formats/internal/storage"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// Options say how to open files.
type Options struct {
	Format  string        // empty detects it
	Read    table.Options // its OnWarning must be set
	Workers int
	TempDir string
	Stdin   io.Reader

	// Cache outlasts the dataset. If it is nil, the dataset has one of its own.
	Cache *storage.Cache
}

// A Dataset is the files that together make one table.
type Dataset struct {
	All    []Shard
	Shards []*Shard // those that have columns
	Warn   func(message string)

	// Fields are common to the shards. A column whose type differs among them
	// is a String column.
	Fields []table.Field

	cache *storage.Cache // nil unless it is the dataset's own
}

// List returns the files that inputs name.
func List(ctx context.Context, inputs []string, options Options) ([]listing.Entry, error) {
	return listing.Find(ctx, inputs, listing.Options{Names: options.Read.Names, TempDir: options.TempDir, Warn: options.Read.OnWarning})
}

func newDataset(shards int, options *Options) *Dataset {
	d := &Dataset{All: make([]Shard, shards), Warn: options.Read.OnWarning}
	if options.Cache == nil {
		d.cache = storage.NewCache(options.TempDir)
		options.Cache = d.cache
	}
	return d
}

// Open opens the files that inputs name. The dataset must be closed.
func Open(ctx context.Context, inputs []string, options Options) (*Dataset, error) {
	entries, err := List(ctx, inputs, options)
	if err != nil {
		return nil, err
	}
	d, workers := newDataset(len(entries), &options), options.Workers
	if entries[0].Object.URL != "" {
		workers = max(workers, storage.Connections)
	}
	err = inParallel(ctx, len(entries), workers, func(i int) error { return d.All[i].openEntry(ctx, entries[i], options) })
	if err == nil {
		err = d.unite()
	}
	if err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

// inParallel returns the first fault in the order of i, whichever is met first, and
// starts nothing after it.
func inParallel(ctx context.Context, count, workers int, work func(i int) error) error {
	faults := make([]error, count)
	group, failed := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for i := 0; i < count && failed.Err() == nil; i++ {
		group.Go(func() error {
			faults[i] = work(i)
			return faults[i]
		})
	}
	if group.Wait() != nil {
		return cmp.Or(faults...)
	}
	return ctx.Err()
}

// OpenOne opens a file as a dataset of its own, which may be empty. Its bytes are
// those of fetched, unless that is nil.
func OpenOne(ctx context.Context, entry listing.Entry, fetched *io.SectionReader, options Options) (d *Dataset, err error) {
	d = newDataset(1, &options)
	s := &d.All[0]
	if fetched == nil {
		err = s.openEntry(ctx, entry, options)
	} else {
		s.stored.Input = table.NewInput(entry.Path, fetched, fetched.Size())
		err = s.open(ctx, entry, options)
	}
	if err != nil {
		return nil, errors.Join(err, d.Close())
	}
	if d.Fields = s.Schema.Fields; len(d.Fields) > 0 {
		d.Shards = []*Shard{s}
	}
	return d, nil
}

// Join returns the dataset of shards that were opened elsewhere. It cannot be read.
func Join(shards []Description, warn func(message string)) (*Dataset, error) {
	if len(shards) == 0 {
		return nil, errors.New("no input was given")
	}
	d := &Dataset{Warn: warn}
	for _, s := range shards {
		d.All = append(d.All, Shard{Description: s})
	}
	return d, d.unite()
}

// unite checks that the shards have the same columns.
func (d *Dataset) unite() error {
	if !slices.ContainsFunc(d.All, func(s Shard) bool { return !s.IsBlank() }) {
		if len(d.All) > 1 {
			return fmt.Errorf("%s and all the other files are empty", d.All[0].Name)
		}
		return fmt.Errorf("%s is empty", d.All[0].Name)
	}
	for i := range d.All {
		s := &d.All[i]
		if len(s.Schema.Fields) == 0 {
			continue
		}
		if d.Shards = append(d.Shards, s); d.Fields == nil {
			d.Fields = slices.Clone(s.Schema.Fields)
		}
		first := d.Shards[0]
		// Of a file that was cut into pieces, only the first has the header.
		headless := !slices.ContainsFunc(s.Schema.Fields, func(f table.Field) bool { return f.Name != "" && !f.Partition })
		if !slices.EqualFunc(d.Fields, s.Schema.Fields, func(a, b table.Field) bool { return headless || a.Name == b.Name }) {
			return fmt.Errorf("the files do not have the same columns: in %s %s, but in %s %s",
				first.Name, table.List(d.Fields), s.Name, table.List(s.Schema.Fields))
		}
		if s.Schema.TwoSided != first.Schema.TwoSided {
			return fmt.Errorf("of %s and %s, only one holds a two-sided graph", first.Name, s.Name)
		}
		for column, field := range s.Schema.Fields {
			d.Fields[column] = commonField(d.Fields[column], field)
		}
	}
	return nil
}

func commonField(a, b table.Field) table.Field {
	if b.Name = a.Name; a == b || b.Type == table.Null {
		return a
	}
	if a.Type == table.Null {
		return b
	}
	return table.Field{Name: a.Name, Type: table.String, Numeric: a.HoldsNumbers() || b.HoldsNumbers()}
}

// Name stands for all the files in a message.
func (d *Dataset) Name() string {
	if len(d.All) == 1 {
		return d.All[0].Name
	}
	return fmt.Sprintf("%s and %d more", d.All[0].Name, len(d.All)-1)
}

// LastPass says that the next pass is the last, so pipes need not be recorded.
func (d *Dataset) LastPass() {
	for _, s := range d.Shards {
		s.stored.LastPass()
	}
}

// Close releases the files.
func (d *Dataset) Close() (err error) {
	for i := range d.All {
		err = errors.Join(err, d.All[i].stored.Close())
	}
	if d.cache != nil {
		err, d.cache = errors.Join(err, d.cache.Close()), nil
	}
	return err
}
