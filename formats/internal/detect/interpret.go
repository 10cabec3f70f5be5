package detect

import (
	"context"
	"errors"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/columnar"
	"github.com/bmstream/bmstream/formats/internal/dense"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// sampleRows is one batch of a columnar file.
const sampleRows = 256

// interpret adds what the columns show, whatever the format: which are an index, and
// whether the table is a matrix.
func (f *File) interpret(name string, options table.Options) error {
	schema := &f.Schema
	_, isMatrix := f.Table.(*dense.Matrix)
	if isMatrix && options.IsCompanion() {
		return table.Errorf(name, "a dense matrix cannot serve here, only a table with columns of ids; save it as CSV")
	}
	if isMatrix || len(schema.Fields) == 0 {
		return nil
	}
	frame, isColumnar := f.Table.(*columnar.File)
	if isColumnar && options.IsCompanion() && len(schema.Fields) == 1 { // a series, whose ids are its index
		frame.ShowRange()
		*schema = frame.Schema()
	}
	if isColumnar && (options.Shape == table.Matrix || !options.AllNamed && !choose.NamesSettle(schema.Fields)) {
		schema.Sample = takeSample(f.Table, schema.Fields)
	}
	choose.MarkIndexes(schema.Fields, schema.Sample)
	schema.TwoSided = schema.TwoSided || choose.TwoIDSpaces(schema.Fields)

	// Delimited text has been judged, as there the header depends on the answer.
	if options.Shape == table.AnyTable || schema.Sample == nil || schema.NoMatrix {
		if options.Shape == table.Matrix && !f.IsText {
			return table.Errorf(name, "a file in the format %s is not a dense matrix; leave out --format", schema.Format)
		}
		return nil
	}
	is := table.Yes
	if options.Shape != table.Matrix {
		is = choose.IsMatrix(schema.Fields, schema.Sample)
	}
	if is == table.Detect {
		options.Warnf("%s: %s", name, choose.MatrixDoubt)
	}
	if is != table.Yes {
		return nil
	}
	if isColumnar && frame.HasOwnRange() {
		frame.ShowRange()
		*schema = frame.Schema()
		schema.Sample = takeSample(frame, schema.Fields)
	}
	matrix, err := dense.Wide(name, f.Table, *schema, options, func(column int) (labels []string) {
		values, _ := firstValues(f.Table, schema.Fields, []table.Pick{{Column: column}})
		for _, label := range values[0] {
			labels = append(labels, string(label))
		}
		return labels
	})
	if err == nil {
		f.Table, f.Schema = matrix, matrix.Schema()
	}
	return err
}

// takeSample describes the first columns and any index.
func takeSample(file table.File, fields []table.Field) []table.Sample {
	var picks []table.Pick
	for column, field := range fields {
		if field.Type != table.Other && (column < table.SampleColumns || field.Key) {
			picks = append(picks, table.Pick{Column: column})
		}
	}
	values, rows := firstValues(file, fields, picks)
	samples := make([]table.Sample, len(fields))
	for i, pick := range picks {
		samples[pick.Column] = table.NewSample(rows, values[i], func(text []byte) (float64, bool) {
			x, err := columnar.ParseNumber(string(text))
			return x, err == nil
		})
	}
	return samples
}

// firstValues returns, as text, those of each pick that are not null.
func firstValues(file table.File, fields []table.Field, picks []table.Pick) (values [][][]byte, rows int) {
	values = make([][][]byte, len(picks))
	enough := errors.New("the sample is complete")
	// A fault only ends the sample. If its column is needed, the pass finds it again.
	_ = file.Rows(context.Background(), picks, func(_ int64, cells []table.Cell) error {
		for i, cell := range cells {
			cell.Text = cell.Text[:min(len(cell.Text), table.MaxIDBytes)]
			if text := cell.AppendID(nil, &fields[picks[i].Column]); len(text) > 0 && !table.IsNullWord(text) {
				values[i] = append(values[i], slices.Clip(text))
			}
		}
		if rows++; rows == sampleRows {
			return enough
		}
		return nil
	})
	return values, rows
}
