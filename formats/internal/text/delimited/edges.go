package delimited

import (
	"bytes"
	"context"
	"fmt"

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
	f.adoptMarks()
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

func (p *edgeParser) parse(chunk *lines.Chunk) (err error) {
	p.file.WarnIfCut(chunk)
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
	p.warnOfTotal(chunk)
	return p.batch.Flush()
}

// warnOfTotal looks for a total that has all that an edge needs.
func (p *edgeParser) warnOfTotal(chunk *lines.Chunk) {
	if !chunk.Last {
		return
	}
	last := lines.Whole(bytes.TrimRight(chunk.Data, " \t\r\n,;"))
	if next, err := p.split(chunk.Data, last); err == nil && isTotal(chunk, last, next) && len(p.fields) >= len(p.file.columns) &&
		!p.isNull(p.columns.Src) && !p.isNull(p.columns.Dst) {
		p.file.Warnf("the last row is read as an edge; if it is a total, delete it")
	}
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
			if isTotal(chunk, pos, next) {
				err = fmt.Errorf("%w; %s, or say --skip-bad-rows", err, totalAdvice)
			} else if bytes.Contains(chunk.Data[pos:next], []byte("Total")) {
				err = fmt.Errorf("%w; if the row is a subtotal, delete all such rows, or say --skip-bad-rows", err)
			}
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
			return c.Weight, p.file.whyNotNumber(p.fields[c.Weight].text)
		}
		if err := p.file.Options.CheckWeight(weight); err != nil {
			return c.Weight, err
		}
	}
	var capacity uint32
	if c.Capacity != table.None {
		value, ok := p.number(c.Capacity)
		if !ok {
			return c.Capacity, p.file.whyNotNumber(p.fields[c.Capacity].text)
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
