// Package arrowipc reads and writes Arrow IPC files and streams.
//
// Every length that a file declares is checked before it is used. A pass holds a
// few buffers and the dictionary of each needed column, and streams large buffers.
//
// Schemas are written by arrow/go. The rest is done here, because that library
// builds a compressor or decompressor for each batch, copies every column of a
// batch however large, and trusts the lengths in the file.
//
// The writer lays out its own zstd frames for scattered numbers. Against those of
// the zstd encoder, they decode 4 times as fast with int64 ids, and take a quarter
// off a whole run on 10 M rows. Files of other writers gain nothing, nor do int32
// ids, and a file whose ids repeat can be a third larger.
package arrowipc

import (
	"errors"
	"io"

	"github.com/bmstream/bmstream/formats/internal/columnar"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// Open reads the schema of an Arrow IPC file or stream.
func Open(in table.Input, options table.Options) (table.File, error) {
	r := &reader{in: in, options: options}
	if in.At != nil {
		magic, err := columnar.ReadAt(nil, in.At, 0, len(fileMagic))
		if err != nil {
			return nil, &table.Error{File: in.Name, Err: err}
		}
		r.hasFooter = string(magic) == fileMagic
	}
	if err := r.readSchema(); err != nil {
		return nil, &table.Error{File: in.Name, Err: err}
	}
	file := &columnar.File{
		Name: in.Name, Format: "Arrow IPC stream", InPlace: in.At != nil,
		Options: options, Begin: r.begin,
	}
	if r.hasFooter {
		file.Format = "Arrow IPC file"
	}
	for _, f := range r.schema.fields {
		file.Columns = append(file.Columns, f.values)
	}
	file.TakePandasIndex([]byte(r.schema.pandas), -1)
	r.schema.pandas = ""
	return file, nil
}

type reader struct {
	in        table.Input
	options   table.Options
	hasFooter bool
	schema    *schema
}

func (r *reader) readSchema() error {
	source, schema, version, err := r.openMessages()
	if err != nil {
		return err
	}
	defer source.Close()
	r.schema, err = parseSchema(schema, version)
	return err
}

// openMessages returns the schema and the messages after it.
func (r *reader) openMessages() (source messageSource, schema object, version int64, err error) {
	if r.hasFooter {
		file, err := openFile(r.in)
		if err != nil {
			return nil, schema, 0, err
		}
		return file, file.footer.child(footerSchema), file.footer.int(footerVersion, 2, 0), nil
	}
	if source, err = openStream(r.in); err != nil {
		return nil, schema, 0, err
	}
	first := new(message)
	if err = source.next(first); errors.Is(err, io.EOF) || err == nil && first.tag() != headerSchema {
		err = columnar.Damaged("the stream does not start with a schema")
	}
	if err != nil {
		source.Close()
		return nil, schema, 0, err
	}
	return source, first.header(), first.metadata.root().int(messageVersion, 2, 0), nil
}

func (r *reader) begin(columns []int) (columnar.Pass, error) {
	source, _, _, err := r.openMessages()
	if err != nil {
		return nil, err
	}
	p := &pass{reader: r, messageSource: source, dictionaries: make([]columnar.Vector, len(columns))}
	for _, column := range columns {
		p.fields = append(p.fields, &r.schema.fields[column])
	}
	return p, nil
}

// A pass walks the messages in order. It decodes each dictionary as it comes,
// so that a record batch is handed over with the dictionaries of its moment.
type pass struct {
	*reader
	messageSource
	fields       []*field
	dictionaries []columnar.Vector // one for each of fields

	dictionaryArray array
	chunk           columnar.Vector
}

func (p *pass) NewCursor() (columnar.Cursor, []columnar.ColumnReader) {
	c := &cursor{pass: p, columns: make([]columnReader, len(p.fields))}
	readers := make([]columnar.ColumnReader, len(p.fields))
	for i, f := range p.fields {
		c.columns[i] = columnReader{field: f, batch: &c.batch}
		readers[i] = &c.columns[i]
	}
	return c, readers
}

type cursor struct {
	*pass
	batch   batch
	columns []columnReader
}

func (c *cursor) Next() (rows int64, err error) {
	for {
		if err := c.next(&c.batch.message); err != nil {
			return 0, c.explainEnd(err)
		}
		switch c.batch.tag() {
		case headerDictionary:
			if err := c.readDictionary(&c.batch); err != nil {
				return 0, err
			}
		case headerRecordBatch:
			for i := range c.columns {
				c.columns[i].dictionary = c.dictionaries[i]
			}
			err := c.batch.parse(c.batch.header(), c.schema.end)
			return c.batch.rows, err
		default:
			return 0, columnar.Damaged("a message is neither a record batch nor a dictionary")
		}
	}
}

// explainEnd looks into the end of a stream, which may hide a loss of rows.
func (p *pass) explainEnd(err error) error {
	stream, ok := p.messageSource.(*streamSource)
	switch {
	case errors.Is(err, errNoEndMarker):
		p.options.Warnf("%s: the Arrow stream has no end marker, so it may have been cut short", p.in.Name)
	case ok && errors.Is(err, io.EOF) && !stream.atEnd():
		return errors.New("more data follows the end of the Arrow stream; give each stream a file of its own")
	}
	return err
}

// readDictionary applies a dictionary batch to the fields that use it.
func (p *pass) readDictionary(b *batch) error {
	const slotID, slotData, slotIsDelta = 0, 1, 2
	header := b.header()
	// One flipped bit makes a record batch a dictionary that no field asks for.
	if len(header.child(slotData).structs(batchNodes, pairBytes)) == 0 {
		return columnar.Damaged("a dictionary has no values")
	}
	for i, f := range p.fields {
		if !f.encoded || f.dictionaryID != header.int(slotID, 8, 0) {
			continue
		}
		if header.int(slotIsDelta, 1, 0) == 0 {
			if p.hasFooter && p.dictionaries[i].Len() > 0 {
				return columnar.Damaged("a dictionary is replaced, which only a stream may do")
			}
			// New memory, as other cursors may still be reading the old.
			p.dictionaries[i] = columnar.Vector{}
		}
		if err := b.parse(header.child(slotData), f.layout.size()); err != nil {
			return err
		}
		if err := p.extendDictionary(&p.dictionaries[i], f, b); err != nil {
			return err
		}
	}
	return b.metadata.err()
}

func (p *pass) extendDictionary(dictionary *columnar.Vector, f *field, b *batch) error {
	a := &p.dictionaryArray
	if err := a.start(b, place{}, &f.values, f.layout); err != nil {
		return err
	}
	for left := b.rows; left > 0; left -= table.BatchRows {
		p.chunk.Reset()
		if err := a.read(int(min(left, table.BatchRows)), &p.chunk); err != nil {
			return err
		}
		if err := dictionary.Extend(&p.chunk); err != nil {
			return err
		}
	}
	return a.finish()
}

// A columnReader reads one field of its cursor's record batch.
type columnReader struct {
	field      *field
	batch      *batch
	array      array
	dictionary columnar.Vector
	indices    columnar.Vector
}

func (r *columnReader) Start() error {
	if r.field.encoded {
		return r.array.start(r.batch, r.field.place, &r.field.indices, fixedWidth)
	}
	return r.array.start(r.batch, r.field.place, &r.field.values, r.field.layout)
}

func (r *columnReader) Finish() error { return r.array.finish() }

func (r *columnReader) Read(n int, out *columnar.Vector) error {
	if !r.field.encoded {
		return r.array.read(n, out)
	}
	r.indices.Reset()
	if err := r.array.read(n, &r.indices); err != nil {
		return err
	}
	indices := r.indices.Ints
	if len(r.indices.Null)+len(r.dictionary.Null) > 0 {
		// The index under a null may be anything, so only the others are looked up.
		indices = indices[:0]
		for row, index := range r.indices.Ints {
			null := r.indices.IsNull(row) || uint64(index) < uint64(len(r.dictionary.Null)) && r.dictionary.Null[index]
			if out.Null = append(out.Null, null); !null {
				indices = append(indices, index)
			}
		}
	}
	if err := out.Gather(&r.dictionary, indices); err != nil {
		return err
	}
	out.Spread(r.field.values.Type)
	return nil
}
