package formats

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// A dataset is the files that together make one table.
type dataset struct {
	all    []shard
	shards []*shard // those that have columns
	warn   func(string)

	// fields are common to the shards. A column whose type differs among them
	// is a String column.
	fields []table.Field
}

func openDataset(ctx context.Context, inputs []string, options Options) (*dataset, error) {
	read, err := options.forTables()
	if err != nil {
		return nil, err
	}
	paths, err := expandAll(inputs, expand, read.OnWarning)
	if err != nil {
		return nil, err
	}
	d := &dataset{all: make([]shard, len(paths)), warn: read.OnWarning}
	// The first fault in file order is reported, whichever is met first.
	faults := make([]error, len(paths))
	var group errgroup.Group
	group.SetLimit(options.workers())
	for i, path := range paths {
		group.Go(func() error {
			if faults[i] = ctx.Err(); faults[i] == nil {
				faults[i] = d.all[i].open(ctx, path, options, read)
			}
			return faults[i]
		})
	}
	if group.Wait() != nil {
		err = faults[slices.IndexFunc(faults, func(err error) bool { return err != nil })]
	} else {
		err = d.unite()
	}
	if err != nil {
		return nil, errors.Join(err, d.close())
	}
	return d, nil
}

// expandAll lists the files of all inputs, each once.
func expandAll(inputs []string, expand func(input string) ([]string, error), warn func(string)) ([]string, error) {
	if len(inputs) == 0 {
		return nil, errors.New("no input was given")
	}
	folder, _ := os.Getwd()
	seen := map[string]bool{}
	var all []string
	for _, input := range inputs {
		paths, err := expand(input)
		if err != nil {
			return nil, err
		}
		for _, path := range paths {
			key := filepath.Clean(path)
			if !filepath.IsAbs(path) && path != stdio {
				key = filepath.Join(folder, path)
			}
			if seen[key] {
				warn(path + " is named more than once and is read once")
				continue
			}
			seen[key], all = true, append(all, path)
		}
	}
	return all, nil
}

// unite checks that the shards have the same columns.
func (d *dataset) unite() error {
	if !slices.ContainsFunc(d.all, func(s shard) bool { return !s.isBlank() }) {
		if len(d.all) > 1 {
			return fmt.Errorf("%s and all the other files are empty", d.all[0].name)
		}
		return fmt.Errorf("%s is empty", d.all[0].name)
	}
	for i := range d.all {
		s := &d.all[i]
		if len(s.schema.Fields) == 0 {
			continue
		}
		if d.shards = append(d.shards, s); d.fields == nil {
			d.fields = slices.Clone(s.schema.Fields)
		}
		first := d.shards[0]
		// Of a file that was cut into pieces, only the first has the header.
		headless := !slices.ContainsFunc(s.schema.Fields, func(f table.Field) bool { return f.Name != "" })
		if !slices.EqualFunc(d.fields, s.schema.Fields, func(a, b table.Field) bool { return headless || a.Name == b.Name }) {
			return fmt.Errorf("the files do not have the same columns: in %s %s, but in %s %s",
				first.name, table.List(d.fields), s.name, table.List(s.schema.Fields))
		}
		if s.schema.TwoSided != first.schema.TwoSided {
			return fmt.Errorf("of %s and %s, only one holds a two-sided graph", first.name, s.name)
		}
		for column, field := range s.schema.Fields {
			d.fields[column] = commonField(d.fields[column], field)
		}
	}
	return nil
}

func commonField(a, b table.Field) table.Field {
	if b.Name = a.Name; a == b {
		return a
	}
	return table.Field{Name: a.Name, Type: table.String, Numeric: a.HoldsNumbers() || b.HoldsNumbers()}
}

// name stands for all the files in a message.
func (d *dataset) name() string {
	if len(d.all) == 1 {
		return d.all[0].name
	}
	return fmt.Sprintf("%s and %d more", d.all[0].name, len(d.all)-1)
}

func (d *dataset) lastPass() {
	for _, s := range d.shards {
		s.lastPass()
	}
}

func (d *dataset) close() (err error) {
	for i := range d.all {
		for _, closer := range d.all[i].closers {
			err = errors.Join(err, closer.Close())
		}
		d.all[i].closers = nil
	}
	return err
}

// edges returns the rows of all shards as one table.
func (d *dataset) edges(columns table.Columns) (stream.Table, error) {
	t := &shardedTable{shards: d.shards, tables: make([]stream.Table, len(d.shards))}
	for i, s := range d.shards {
		err := s.use(func() (err error) {
			t.tables[i], err = s.file.Edges(columns)
			return err
		})
		if err != nil {
			return nil, err
		}
		t.size += s.size
	}
	return t, nil
}

type shardedTable struct {
	shards []*shard
	tables []stream.Table
	size   int64
}

// Read gives each small shard to one worker, which shares the work best, as a
// compressed file cannot be split. Then all workers read each large shard.
func (t *shardedTable) Read(ctx context.Context, workers int, visit func(int, *stream.Batch) error) error {
	var small, large []int
	for i, s := range t.shards {
		if s.stored != nil && s.size <= t.size/int64(2*workers) && workers > 1 {
			small = append(small, i)
		} else {
			large = append(large, i)
		}
	}
	var taken atomic.Int64
	group, groupCtx := errgroup.WithContext(ctx)
	for worker := range min(workers, len(small)) {
		group.Go(func() error {
			for k := int(taken.Add(1)); k <= len(small); k = int(taken.Add(1)) {
				if err := t.readShard(groupCtx, small[k-1], worker, 1, visit); err != nil {
					return err
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for _, i := range large {
		if err := t.readShard(ctx, i, 0, workers, visit); err != nil {
			return err
		}
	}
	return nil
}

func (t *shardedTable) readShard(ctx context.Context, i, firstWorker, workers int, visit func(int, *stream.Batch) error) error {
	const partBits = 40
	placed := make([]stream.Batch, workers)
	return t.shards[i].use(func() error {
		return t.tables[i].Read(ctx, workers, func(worker int, batch *stream.Batch) error {
			placed[worker] = *batch
			placed[worker].Part += int64(i) << partBits
			return fromVisit(visit(firstWorker+worker, &placed[worker]))
		})
	})
}
