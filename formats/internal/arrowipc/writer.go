package arrowipc

import (
	"io"

	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/bmstream/bmstream/formats/internal/columnar"
	"github.com/bmstream/bmstream/formats/internal/table"
)

const (
	version5    = 4
	prefixBytes = 8 // the continuation marker and the length of the metadata
)

// NewWriter returns a writer of a zstd-compressed Arrow IPC file.
func NewWriter(w io.Writer, fields []table.Field) (table.Writer, error) {
	return newWriter(w, fields, true)
}

// NewStreamWriter returns a writer of a zstd-compressed Arrow IPC stream.
func NewStreamWriter(w io.Writer, fields []table.Field) (table.Writer, error) {
	return newWriter(w, fields, false)
}

func newWriter(w io.Writer, fields []table.Field, hasFooter bool) (_ table.Writer, err error) {
	e := &encoder{out: w, fields: fields, hasFooter: hasFooter, builder: flatbuffers.NewBuilder(0)}
	if e.schema, err = encodeSchema(fields); err != nil {
		return nil, err
	}
	if e.compressor, err = newCompressor(); err != nil {
		return nil, err
	}
	if hasFooter {
		e.write(padded([]byte(fileMagic)))
	}
	e.writeMetadata(e.schema)
	return columnar.NewWriter(e, fields), e.err
}

type encoder struct {
	out     io.Writer
	written int64
	err     error // the first, after which nothing is written

	fields    []table.Field
	schema    []byte
	hasFooter bool
	blocks    []int64 // offset, metadata length and body length of each batch

	compressor *compressor
	builder    *flatbuffers.Builder
	raw, body  []byte
	buffers    []int64 // offset and length of each buffer in body
}

func padded(data []byte) []byte { return append(data, make([]byte, -len(data)&7)...) }

func (e *encoder) write(data []byte) {
	if e.err == nil {
		_, e.err = e.out.Write(data)
		e.written += int64(len(data))
	}
}

// writeMetadata starts a message. No metadata makes the end marker.
func (e *encoder) writeMetadata(metadata []byte) {
	framed := padded(append(make([]byte, prefixBytes), metadata...))
	le.PutUint32(framed, continuation)
	le.PutUint32(framed[4:], uint32(len(framed)-prefixBytes))
	e.write(framed)
}

func (e *encoder) WritePart(vectors []columnar.Vector) error {
	e.body, e.buffers = e.body[:0], e.buffers[:0]
	rows := int64(vectors[0].Len())
	var nodes []int64
	for i := range vectors {
		nulls := e.addArray(&vectors[i], &e.fields[i])
		nodes = append(nodes, rows, nulls)
	}
	start := e.written
	e.writeMetadata(e.batchMetadata(rows, nodes))
	if e.hasFooter {
		e.blocks = append(e.blocks, start, e.written-start, int64(len(e.body)))
	}
	e.write(e.body)
	return e.err
}

// addArray adds the buffers of a column to the body.
func (e *encoder) addArray(v *columnar.Vector, field *table.Field) (nulls int64) {
	for _, null := range v.Null {
		if null {
			nulls++
		}
	}
	if field.Type == table.Null || e.err != nil {
		return nulls
	}
	if e.raw = e.raw[:0]; nulls > 0 {
		e.raw = appendBitmap(e.raw, len(v.Null), func(row int) bool { return !v.Null[row] })
	}
	if e.addBuffer(e.raw, false); e.err == nil {
		e.raw, e.err = appendValues(e.raw[:0], v, field)
	}
	if e.addBuffer(e.raw, false); field.Type == table.String {
		e.addBuffer(v.Text, true)
	}
	return nulls
}

func (e *encoder) addBuffer(raw []byte, isText bool) {
	start := len(e.body)
	if e.err == nil && (len(raw) > 0 || isText) {
		e.body, e.err = e.compressor.appendFrame(le.AppendUint64(e.body, uint64(len(raw))), raw, isText)
	}
	e.buffers = append(e.buffers, int64(start), int64(len(e.body)-start))
	e.body = padded(e.body)
}

// addStructs adds a vector of structs that are each so many words long.
func (e *encoder) addStructs(words []int64, each int) flatbuffers.UOffsetT {
	e.builder.StartVector(8*each, len(words)/each, 8)
	for i := len(words) - 1; i >= 0; i-- {
		e.builder.PrependInt64(words[i])
	}
	return e.builder.EndVector(len(words) / each)
}

func (e *encoder) batchMetadata(rows int64, nodes []int64) []byte {
	b := e.builder
	b.Reset()
	nodesAt, buffersAt := e.addStructs(nodes, 2), e.addStructs(e.buffers, 2)

	b.StartObject(1)
	b.PrependInt8Slot(0, int8(zstdFrame), 0)
	compression := b.EndObject()

	b.StartObject(4)
	b.PrependInt64Slot(batchLength, rows, 0)
	b.PrependUOffsetTSlot(batchNodes, nodesAt, 0)
	b.PrependUOffsetTSlot(batchBuffers, buffersAt, 0)
	b.PrependUOffsetTSlot(batchCompression, compression, 0)
	header := b.EndObject()

	b.StartObject(4)
	b.PrependInt64Slot(messageBodyLength, int64(len(e.body)), 0)
	b.PrependUOffsetTSlot(messageHeader, header, 0)
	b.PrependInt16Slot(messageVersion, version5, 0)
	b.PrependByteSlot(messageHeaderTag, headerRecordBatch, 0)
	b.Finish(b.EndObject())
	return b.FinishedBytes()
}

func (e *encoder) footer() []byte {
	b := e.builder
	b.Reset()
	// Offsets in a flatbuffer are relative, so the footer can hold the first
	// message as it is and point to the schema within it.
	first := message{metadata: flatbuffer{bytes: e.schema}}
	schema := b.CreateByteVector(e.schema) - flatbuffers.SizeUOffsetT - flatbuffers.UOffsetT(first.header().at)
	dictionaries, batches := e.addStructs(nil, 3), e.addStructs(e.blocks, 3)

	b.StartObject(4)
	b.PrependUOffsetTSlot(footerSchema, schema, 0)
	b.PrependUOffsetTSlot(footerDictionaries, dictionaries, 0)
	b.PrependUOffsetTSlot(footerBatches, batches, 0)
	b.PrependInt16Slot(footerVersion, version5, 0)
	b.Finish(b.EndObject())
	return b.FinishedBytes()
}

func (e *encoder) Close() error {
	e.writeMetadata(nil)
	if e.hasFooter {
		footer := e.footer()
		e.write(footer)
		e.write(append(le.AppendUint32(nil, uint32(len(footer))), fileMagic...))
	}
	return e.err
}
