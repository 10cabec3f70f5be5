package table

import (
	"context"
	"strconv"
	"sync"

	"github.com/bmstream/bmstream/stream"
)

// ReadFunc is a function that serves as a [stream.Table].
type ReadFunc func(ctx context.Context, workers int, visit func(worker int, batch *stream.Batch) error) error

// Read calls f.
func (f ReadFunc) Read(ctx context.Context, workers int, visit func(worker int, batch *stream.Batch) error) error {
	return f(ctx, workers, visit)
}

// Watch returns edges with each batch shown to watch first.
func Watch(edges stream.Table, watch func(batch *stream.Batch)) stream.Table {
	return ReadFunc(func(ctx context.Context, workers int, visit func(int, *stream.Batch) error) error {
		return edges.Read(ctx, workers, func(worker int, batch *stream.Batch) error {
			watch(batch)
			return visit(worker, batch)
		})
	})
}

// IDCell returns an id as a cell of its column's type, which is String or an
// integer type that the id fits.
func IDCell(id []byte, columnType Type) Cell {
	switch columnType {
	case String:
		return Cell{Type: String, Text: id}
	case Uint64:
		n, _ := strconv.ParseUint(string(id), 10, 64)
		return Cell{Type: Uint64, Int: int64(n)}
	default:
		n, _ := strconv.ParseInt(string(id), 10, 64)
		return Cell{Type: columnType, Int: n}
	}
}

// WithProgress tells onRows, which may be nil, how far one pass has come.
func WithProgress(rows stream.Table, onRows func(done int64)) stream.Table {
	if onRows == nil {
		return rows
	}
	var mu sync.Mutex
	var done int64
	return Watch(rows, func(batch *stream.Batch) {
		mu.Lock()
		defer mu.Unlock()
		done += int64(len(batch.Weight)) + batch.Unreadable
		onRows(done)
	})
}
