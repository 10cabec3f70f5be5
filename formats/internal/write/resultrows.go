package write

import (
	"math"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// resultRows holds a few rows of a result, column by column. Each worker has its own.
type resultRows struct {
	vertices *stream.Vertices
	narrow   []uint32 // from narrowIDs; may be nil
	fields   []table.Field
	gather   func(r *resultRows, from, to int)

	ids  [2][]uint32 // the vertices whose ids go in the first two columns, if any do
	runs []table.Run // one for each field; gather leaves those of ids empty
	text []byte      // of the ids
}

// extend adds n values to a slice and returns them, for the caller to set.
func extend[T any](values *[]T, n int) []T {
	old := len(*values)
	*values = slices.Grow(*values, n)[:old+n]
	return (*values)[old:]
}

// pairs adds n rows to both columns of ids.
func (r *resultRows) pairs(n int) (src, dst []uint32) {
	return extend(&r.ids[0], n), extend(&r.ids[1], n)
}

// read is a [table.RunReader].
func (r *resultRows) read(from, to int) []table.Run {
	for i := range r.runs {
		r.runs[i].Reset()
	}
	r.ids[0], r.ids[1], r.text = r.ids[0][:0], r.ids[1][:0], r.text[:0]
	r.gather(r, from, to)
	for column, vertices := range r.ids {
		if len(vertices) == 0 {
			continue
		}
		run, columnType := &r.runs[column], r.fields[column].Type
		if columnType == table.String || !r.addIntegers(run, vertices) {
			r.addCells(run, vertices, columnType)
		}
	}
	return r.runs
}

// addIntegers fills run with the ids of vertices if all are int64s. Its loops
// do nothing else, so that the cache misses of the lookups overlap.
func (r *resultRows) addIntegers(run *table.Run, vertices []uint32) bool {
	ints := slices.Grow(run.Ints, len(vertices))[:len(vertices)]
	if narrow := r.narrow; narrow != nil {
		for i, v := range vertices {
			ints[i] = int64(narrow[v])
		}
	} else {
		for i, v := range vertices {
			var ok bool
			if ints[i], ok = r.vertices.Int(v); !ok {
				return false
			}
		}
	}
	run.Ints = ints
	return true
}

func (r *resultRows) addCells(run *table.Run, vertices []uint32, columnType table.Type) {
	for _, v := range vertices {
		start := len(r.text)
		r.text = r.vertices.AppendID(r.text, v)
		run.Cells = append(run.Cells, table.IDCell(r.text[start:], columnType))
	}
}

// narrowIDs returns the id of each vertex in half the usual space, for quicker
// lookups, or nil if some id is not a uint32.
func narrowIDs(vertices *stream.Vertices) []uint32 {
	if !vertices.Integers(stream.Src) || !vertices.Integers(stream.Dst) {
		return nil
	}
	ids := make([]uint32, vertices.Len())
	for v := range ids {
		id, _ := vertices.Int(uint32(v))
		if id < 0 || id > math.MaxUint32 {
			return nil
		}
		ids[v] = uint32(id)
	}
	return ids
}
