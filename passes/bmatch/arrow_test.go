package bmatch_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/memory"

	"github.com/bmstream/bmstream/passes/bmatch"
)

var columns = bmatch.Columns{Src: "s", Dst: "d", Weight: "w"}

// records makes a record of each piece of JSON, in which every array has an offset.
func records(ids, weights arrow.DataType, pieces ...string) array.RecordReader {
	schema := arrow.NewSchema([]arrow.Field{{Name: "w", Type: weights}, {Name: "s", Type: ids}, {Name: "d", Type: ids}}, nil)
	var all []arrow.Record
	for _, rows := range pieces {
		record, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader(`[{"w":null,"s":null,"d":null},`+rows+"]"), array.WithUseNumber())
		all = append(all, must(record, err).NewSlice(1, record.NumRows()))
	}
	return must(array.NewRecordReader(schema, all))
}

func solveRecords[T bmatch.ID](t *testing.T, reader array.RecordReader, columns bmatch.Columns, o bmatch.Options[T]) string {
	result, err := bmatch.Solve(t.Context(), bmatch.FromArrow[T](reader, columns), o)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(result.Pairs)
}

func TestArrowTypes(t *testing.T) {
	types, texts := arrow.PrimitiveTypes, arrow.BinaryTypes
	encoded := func(values arrow.DataType) arrow.DataType {
		return &arrow.DictionaryType{IndexType: types.Int8, ValueType: values}
	}
	integers := []arrow.DataType{types.Int8, types.Int16, types.Int32, types.Int64, types.Uint8, types.Uint16, types.Uint32, types.Uint64, encoded(types.Int32)}
	for _, weights := range append(integers, types.Float32, types.Float64, arrow.FixedWidthTypes.Float16) {
		for _, ids := range integers {
			reader := records(ids, weights, `{"s":1,"d":2,"w":3},{"s":2,"d":3,"w":4}`, `{"s":4,"d":3,"w":3}`)
			if got := solveRecords(t, reader, columns, bmatch.Options[int]{}); got != "[{1 2 3 1} {4 3 3 1}]" {
				t.Errorf("%v and %v: %s", ids, weights, got)
			}
		}
	}
	for _, ids := range []arrow.DataType{texts.String, texts.LargeString, texts.StringView, encoded(texts.String), texts.Binary, texts.LargeBinary} {
		want := "[{YQ== Yg== 0.3 1}]"
		if strings.Contains(ids.Name(), "binary") {
			want = "[{a b 0.3 1}]"
		}
		reader := records(ids, &arrow.Decimal128Type{Precision: 9, Scale: 2}, `{"s":"YQ==","d":"Yg==","w":"0.30"}`)
		if got := solveRecords(t, reader, columns, options{}); got != want {
			t.Errorf("%v: %s", ids, got)
		}
	}
}

// A failing reader has an error once its records are read.
type failing struct {
	array.RecordReader
	err error
}

func (f failing) Err() error { return f.err }

func TestArrowColumnsAndFaults(t *testing.T) {
	types, good := arrow.PrimitiveTypes, `{"s":1,"d":2,"w":3}`
	numbers := func(pieces ...string) array.RecordReader { return records(types.Int64, types.Float64, pieces...) }
	perEdge := bmatch.Options[uint8]{EdgeCapacity: bmatch.PerEdge, All: bmatch.Loads[uint8]{B: 5}}
	capacities := bmatch.Columns{Src: "s", Dst: "d", Capacity: "w"}
	for want, got := range map[string]string{
		"[{1 2 1 3}]":                       solveRecords(t, numbers(good), capacities, perEdge),
		"1.5 is not a whole number":         solveRecords(t, numbers(`{"s":1,"d":2,"w":1.5}`), capacities, perEdge),
		"uint8 cannot hold the id 256":      solveRecords(t, numbers(`{"s":256,"d":2,"w":1}`), capacities, perEdge),
		"uint8 cannot hold the id -1":       solveRecords(t, numbers(`{"s":-1,"d":2,"w":1}`), capacities, perEdge),
		"int64 cannot hold the id 92233":    solveRecords(t, records(types.Uint64, types.Int8, `{"s":"9223372036854775808","d":2,"w":1}`), columns, bmatch.Options[int64]{}),
		`index 2: column "w" is null`:       solveRecords(t, numbers(good, good+`,{"s":1,"d":2,"w":null}`), columns, bmatch.Options[int]{}),
		`0 columns named "x"`:               solveRecords(t, numbers(good), bmatch.Columns{Src: "x", Dst: "d"}, bmatch.Options[int]{}),
		"int64, which cannot be read as st": solveRecords(t, numbers(good), columns, options{}),
		"[{1 2 3 1}]":                       solveRecords(t, failing{numbers(good), io.EOF}, columns, bmatch.Options[int]{}),
		"cut short: EOF":                    solveRecords(t, failing{numbers(good), fmt.Errorf("cut short: %w", io.EOF)}, columns, bmatch.Options[int]{}),
	} {
		if !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}

	edges := bmatch.FromArrow[int](numbers(good), columns)
	result := must(bmatch.Solve(t.Context(), edges, bmatch.Options[int]{}))
	if err := bmatch.Verify(t.Context(), edges, bmatch.Options[int]{}, result); err == nil || errors.Is(err, bmatch.ErrRejected) {
		t.Errorf("a second read gave %v", err)
	}
}
