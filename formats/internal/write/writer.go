package write

import (
	"bufio"
	"context"
	"io"

	"github.com/bmstream/bmstream/formats/internal/arrowipc"
	"github.com/bmstream/bmstream/formats/internal/compress"
	"github.com/bmstream/bmstream/formats/internal/parquet"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/csvwriter"
)

// A tableWriter is a writer of rows with the layers that lie under it.
type tableWriter struct {
	table.Writer
	fields     []table.Field
	buffer     *bufio.Writer
	compressor io.WriteCloser // nil if there is none
}

// create starts a file in any format but .bms.
func (f Format) create(out io.Writer, fields []table.Field, rawText bool) (w *tableWriter, err error) {
	w = &tableWriter{fields: fields, buffer: bufio.NewWriterSize(out, 64<<10)}
	out = w.buffer
	if f.compression != compress.None {
		if w.compressor, err = f.compression.NewWriter(out); err != nil {
			return nil, err
		}
		out = w.compressor
	}
	switch f.kind {
	case arrowFile:
		w.Writer, err = arrowipc.NewWriter(out, fields)
	case arrowStream:
		w.Writer, err = arrowipc.NewStreamWriter(out, fields)
	case parquetFile:
		w.Writer, err = parquet.NewWriter(out, fields)
	case tsvFile:
		w.Writer = csvwriter.New(out, fields, csvwriter.Options{Delimiter: '\t', RawText: rawText})
	default:
		w.Writer = csvwriter.New(out, fields, csvwriter.Options{Delimiter: ',', RawText: rawText})
	}
	return w, err
}

// writeRuns writes all the rows of source, on up to workers threads if as text.
func (w *tableWriter) writeRuns(ctx context.Context, source table.Runs, workers int) error {
	if delimited, ok := w.Writer.(*csvwriter.Writer); ok {
		return delimited.WriteRuns(ctx, source, workers)
	}
	return source.WriteRows(ctx, w.Writer, w.fields)
}

func (w *tableWriter) Close() error {
	if err := w.Writer.Close(); err != nil {
		return err
	}
	if w.compressor != nil {
		if err := w.compressor.Close(); err != nil {
			return err
		}
	}
	return w.buffer.Flush()
}

// guarded counts the cells that got an apostrophe.
func (w *tableWriter) guarded() int64 {
	if delimited, ok := w.Writer.(*csvwriter.Writer); ok {
		return delimited.Guarded()
	}
	return 0
}
