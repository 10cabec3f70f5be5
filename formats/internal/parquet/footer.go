package parquet

import (
	"errors"
	"fmt"

	"github.com/parquet-go/parquet-go/format"

	"github.com/bmstream/bmstream/formats/internal/columnar"
	"github.com/bmstream/bmstream/formats/internal/table"
)

const magic, encryptedMagic = "PAR1", "PARE"

var (
	errBrokenFooter = columnar.Damaged("its footer cannot be parsed")
	errEncrypted    = errors.New("encrypted Parquet cannot be read")
)

// A footer is the FileMetaData, with its row groups left as they are stored.
type footer struct {
	columns   []column
	leaves    int
	rowGroups [][]byte
	rows      int64
	pandas    []byte // its description of the table, if it wrote it
}

func readFooter(in table.Input) (*footer, error) {
	const head, tail = int64(len(magic)), int64(4 + len(magic))
	if in.Size < head+tail {
		return nil, columnar.ErrTruncated
	}
	buf, err := columnar.ReadAt(nil, in.At, in.Size-tail, int(tail))
	switch {
	case err != nil:
		return nil, err
	case string(buf[4:]) == encryptedMagic:
		return nil, errEncrypted
	case string(buf[4:]) != magic:
		return nil, fmt.Errorf("%w: the Parquet footer is missing", columnar.ErrTruncated)
	}
	if buf, err = columnar.ReadFooter(in, int64(le.Uint32(buf)), tail); err != nil {
		return nil, err
	}
	return parseFooter(buf)
}

func parseFooter(buf []byte) (f *footer, err error) {
	f = &footer{rows: -1} // so that a footer that stops early is not an empty table
	t := newThrift(buf)
	for id := range t.fields() {
		switch id {
		case 2:
			if f.columns, f.leaves, err = parseSchema(&t); err != nil {
				return nil, err
			}
		case 3:
			f.rows = t.int()
		case 4:
			for range t.elements() {
				start := t.rest
				t.skip()
				if len(start)-len(t.rest) < minRowGroupBytes {
					return nil, errBrokenFooter
				}
				f.rowGroups = append(f.rowGroups, start[:len(start)-len(t.rest)])
			}
		case 5:
			for range t.elements() {
				if key, value := parseKeyValue(&t); string(key) == columnar.PandasKey {
					f.pandas = value
				}
			}
		}
	}
	if t.broken || f.rows < 0 {
		return nil, errBrokenFooter
	}
	if len(f.columns) == 0 {
		return nil, errors.New("the Parquet schema has no columns")
	}
	return f, nil
}

func parseKeyValue(t *thrift) (key, value []byte) {
	for id := range t.fields() {
		switch id {
		case 1:
			key = t.binary()
		case 2:
			value = t.binary()
		}
	}
	return key, value
}

// minRowGroupBytes is what the required fields of a RowGroup take at the least.
const minRowGroupBytes = 7

// A chunk is one column of one row group.
type chunk struct {
	physical       format.Type
	codec          format.CompressionCodec
	values         int64
	offset, length int64
	refusal        error // why it cannot be read, which matters only if it is needed
}

// parseRowGroup fills in a chunk for each leaf of the schema.
func parseRowGroup(stored []byte, chunks []chunk) (rows int64, err error) {
	t, count := newThrift(stored), 0
	for id := range t.fields() {
		switch id {
		case 1:
			for i := range t.elements() {
				if count = i + 1; i < len(chunks) {
					chunks[i] = parseChunk(&t)
				}
			}
		case 3:
			rows = t.int()
		}
	}
	if t.broken || count != len(chunks) {
		return 0, errBrokenFooter
	}
	return rows, nil
}

func parseChunk(t *thrift) (c chunk) {
	for id := range t.fields() {
		switch id {
		case 1:
			if len(t.binary()) > 0 {
				c.refusal = errors.New("the data is in another file; give that file instead")
			}
		case 3:
			c.parseMetadata(t)
		case 8:
			c.refusal = errEncrypted
		}
	}
	return c
}

func (c *chunk) parseMetadata(t *thrift) {
	var dictionaryOffset int64
	for id := range t.fields() {
		switch id {
		case 1:
			c.physical = format.Type(t.int())
		case 4:
			c.codec = format.CompressionCodec(t.int())
		case 5:
			c.values = t.int()
		case 7:
			c.length = t.int()
		case 9:
			c.offset = t.int()
		case 11:
			dictionaryOffset = t.int()
		}
	}
	// Some writers give 0 for a dictionary that is not there.
	if 0 < dictionaryOffset && dictionaryOffset < c.offset {
		c.offset = dictionaryOffset
	}
}
