package jsonl

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/batcher"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/stream"
)

func (f *file) Edges(columns table.Columns) (stream.Table, error) {
	if f.nestedWeight != table.None && columns.Weight == table.None && !f.Options.Unweighted {
		return nil, f.Fault(0, table.Label(f.schema.Fields, f.nestedWeight),
			errors.New("the weights are nested in this value; move them to the top of each row, as jq can, or say --weight none"))
	}
	return table.ReadFunc(func(ctx context.Context, workers int, visit func(int, *stream.Batch) error) error {
		parsers := make([]*edgeParser, max(workers, 1))
		return f.Scan(ctx, workers, f.body, func(worker int, chunk *lines.Chunk) error {
			if parsers[worker] == nil {
				parsers[worker] = &edgeParser{f.newRowReader(), batcher.New(worker, columns, visit), columns, f.plainPattern(columns)}
			}
			return parsers[worker].parse(chunk)
		})
	}), nil
}

// An edgeParser turns one worker's chunks into batches.
type edgeParser struct {
	*rowReader
	batch   *batcher.Batcher
	columns table.Columns
	plain   []slot // nil turns the fast path off
}

func (p *edgeParser) parse(chunk *lines.Chunk) (err error) {
	p.batch.Part = chunk.Index
	for pos := 0; pos < len(chunk.Data) && err == nil; {
		switch pos = p.addPlainRows(chunk.Data, pos); {
		case p.batch.Full():
			err = p.batch.Flush()
		case pos < len(chunk.Data):
			end := lines.End(chunk.Data, pos)
			err = p.addAnyRow(chunk, pos, end)
			pos = lines.After(chunk.Data, end)
		}
	}
	if err != nil {
		return err
	}
	return p.batch.Flush()
}

func (p *edgeParser) addAnyRow(chunk *lines.Chunk, pos, end int) error {
	line := chunk.Data[pos:end]
	if isBlank(line) {
		return nil
	}
	column, err := table.None, p.read(line)
	if err == nil {
		column, err = p.addValues()
	}
	switch {
	case err == nil:
		return nil
	case p.file.Options.SkipBadRows && !isLimit(err):
		p.batch.Unreadable++
		return nil
	case column == table.None:
		return p.file.Fault(chunk.LineAt(pos), "", err)
	}
	return p.file.Fault(chunk.LineAt(pos), table.Label(p.file.schema.Fields, column), err)
}

// addValues adds the current row, or returns the column that is bad.
func (p *edgeParser) addValues() (column int, err error) {
	c := p.columns
	src, err := p.id(c.Src)
	if err != nil {
		return c.Src, err
	}
	dst, err := p.id(c.Dst)
	if err != nil {
		return c.Dst, err
	}
	weight := 1.0
	if c.Weight != table.None {
		if weight, err = p.number(c.Weight); err == nil {
			err = p.file.Options.CheckWeight(weight)
		}
		if err != nil {
			return c.Weight, err
		}
	}
	var capacity uint32
	if c.Capacity != table.None {
		value, err := p.number(c.Capacity)
		if err != nil {
			return c.Capacity, err
		}
		if capacity, err = table.Capacity(value); err != nil {
			return c.Capacity, fmt.Errorf("the capacity %w", err)
		}
	}
	batcher.AddID(&p.batch.Src, src)
	batcher.AddID(&p.batch.Dst, dst)
	p.batch.AddValues(weight, capacity)
	return 0, nil
}

func (p *edgeParser) id(column int) ([]byte, error) {
	m := &p.values[column]
	if m.kind == nested {
		return nil, errors.New("an object or an array cannot be an id")
	}
	id, err := p.text(column)
	switch {
	case err != nil:
		return nil, err
	case bytes.IndexByte(id, 0) >= 0:
		return nil, errors.New("the id holds a zero byte")
	}
	return id, table.CheckID(id)
}

func (p *edgeParser) number(column int) (float64, error) {
	text := p.values[column].text
	if len(text) == 0 {
		return 0, table.ErrMissing
	}
	if x, ok := parse(text); ok {
		return x, nil
	}
	return 0, lines.NotNumber(text)
}
