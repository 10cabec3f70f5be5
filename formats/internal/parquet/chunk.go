package parquet

import (
	"slices"

	"github.com/parquet-go/parquet-go/format"

	"github.com/bmstream/bmstream/formats/internal/columnar"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// A chunkReader decodes one column of a row group, holding one page at a time.
type chunkReader struct {
	column *column
	pages  pageReader
	left   int64 // rows in the current page

	levels       hybridDecoder // 1 for a value, 0 for a null
	levelScratch []int64
	values       valueDecoder
	chunk        columnar.Vector
}

func (r *chunkReader) Start() error {
	r.left, r.values.column = 0, r.column
	r.values.dictionary.Reset()
	return nil
}

func (r *chunkReader) Finish() error {
	if r.left > 0 {
		return columnar.Damaged("the pages have more rows than the footer declares")
	}
	return nil
}

func (r *chunkReader) Read(n int, out *columnar.Vector) error {
	for done := 0; done < n; {
		if r.left == 0 {
			if err := r.nextPage(); err != nil {
				return err
			}
			continue
		}
		rows := int(min(int64(n-done), r.left))
		present := rows
		if r.column.optional && !r.levels.skipRunOf(1, rows) {
			present = r.readNulls(out, done, rows, n)
		}
		if r.levels.broken {
			return columnar.Damaged("the null markers of a page cannot be decoded")
		}
		done, r.left = done+rows, r.left-int64(rows)
		if err := r.values.read(present, out); err != nil {
			return err
		}
		if r.left == 0 && !r.values.spent() {
			return columnar.Damaged("a page has more values than it declares")
		}
	}
	out.Spread(r.column.Type)
	return nil
}

// readNulls marks the nulls among the rows that start at first, in a vector
// that will have total, and returns how many of the rows have a value.
func (r *chunkReader) readNulls(out *columnar.Vector, first, rows, total int) (present int) {
	r.levelScratch = columnar.Resize(r.levelScratch, rows)
	r.levels.read(r.levelScratch)
	if !slices.Contains(r.levelScratch, 0) {
		return rows
	}
	if len(out.Null) == 0 {
		out.Null = columnar.Resize(out.Null, total)
		clear(out.Null)
	}
	for i, level := range r.levelScratch {
		out.Null[first+i] = level == 0
		present += int(level)
	}
	return present
}

func (r *chunkReader) nextPage() error {
	if err := r.pages.next(); err != nil {
		return err
	}
	h, levels, body := &r.pages.header, r.pages.levels, scanner{rest: r.pages.body}
	switch h.kind {
	case format.DictionaryPage:
		return r.readDictionary(h, body.rest)
	case format.DataPage:
		if r.column.optional {
			if h.levelEncoding != format.RLE {
				return unreadable("level encoding", h.levelEncoding)
			}
			levels = body.prefixed()
		}
	case format.DataPageV2:
	default:
		return nil // an index page; had it held rows, the count would show it
	}
	r.left = h.values
	r.levels.reset(levels, 1)
	return r.values.reset(h.encoding, body.rest)
}

func (r *chunkReader) readDictionary(h *pageHeader, body []byte) error {
	switch {
	case h.encoding != format.Plain && h.encoding != plainDictionary:
		return unreadable("dictionary encoding", h.encoding)
	case r.values.dictionary.Len() > 0:
		return columnar.Damaged("a column has two dictionaries in one row group")
	}
	err := r.values.reset(format.Plain, body)
	for left := h.values; left > 0 && err == nil; left -= table.BatchRows {
		r.chunk.Reset()
		if err = r.values.read(int(min(left, table.BatchRows)), &r.chunk); err == nil {
			err = r.values.dictionary.Extend(&r.chunk)
		}
	}
	return err
}
