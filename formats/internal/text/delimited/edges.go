package delimited

import (
	"bytes"
	"context"
	"fmt"
	"regexp"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/batcher"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/stream"
)

// edgeTable is a delimited file with its columns chosen.
type edgeTable struct {
	file    *file
	columns table.Columns
}

func (f *file) Edges(c table.Columns) (stream.Table, error) {
	if err := f.checkChoice(c); err != nil {
		return nil, err
	}
	return edgeTable{f, c}, nil
}

func (e edgeTable) Read(ctx context.Context, workers int, visit func(int, *stream.Batch) error) error {
	parsers := make([]*edgeParser, max(workers, 1))
	return e.file.Scan(ctx, workers, e.file.body, func(worker int, chunk *lines.Chunk) error {
		if parsers[worker] == nil {
			parsers[worker] = &edgeParser{e.file.newRowReader(), batcher.New(worker, e.columns, visit), e.columns, e.plainLayout()}
		}
		return parsers[worker].parse(chunk)
	})
}

// An edgeParser turns one worker's chunks into batches.
type edgeParser struct {
	*rowReader
	batch   *batcher.Batcher
	columns table.Columns
	plain   plainLayout
}

var totalLine = regexp.MustCompile(`^"?(?i:(grand )?totals?|sum):?"?[,;|\t ]`)

func (p *edgeParser) parse(chunk *lines.Chunk) (err error) {
	p.file.WarnIfCut(chunk)
	if last := bytes.TrimSpace(chunk.Data); chunk.Last && totalLine.Match(last[lines.Whole(last):]) {
		p.file.Warnf("the last row looks like a total, but is read as an edge")
	}
	p.batch.Part = chunk.Index
	for pos := 0; pos < len(chunk.Data) && err == nil; {
		switch pos = p.addPlainRows(chunk.Data, pos); {
		case p.batch.Full():
			err = p.batch.Flush()
		case pos < len(chunk.Data):
			pos, err = p.addAnyRow(chunk, pos)
		}
	}
	if err != nil {
		return err
	}
	return p.batch.Flush()
}

// addAnyRow reads the record at chunk.Data[pos] and returns the start of the next.
func (p *edgeParser) addAnyRow(chunk *lines.Chunk, pos int) (next int, err error) {
	next, is, err := p.readRow(chunk, pos)
	if err != nil || is == notRow {
		return next, err
	}
	if is == goodRow {
		column, err := p.addFields()
		if err == nil {
			return next, nil
		}
		if !p.file.Options.SkipBadRows {
			return next, p.file.Fault(chunk.LineAt(pos), table.Label(p.file.schema.Fields, column), err)
		}
	}
	p.batch.Unreadable++
	return next, nil
}

// addFields adds the current row, or returns the column that is bad.
func (p *edgeParser) addFields() (column int, err error) {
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
		var ok bool
		if weight, ok = p.number(c.Weight); !ok {
			return c.Weight, whyNotNumber(p.fields[c.Weight].text)
		}
	}
	var capacity uint32
	if c.Capacity != table.None {
		value, ok := p.number(c.Capacity)
		if !ok {
			return c.Capacity, whyNotNumber(p.fields[c.Capacity].text)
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
