package columnar

import (
	"context"
	"errors"
	"io"
	"math"
	"sync"
	"sync/atomic"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// A Pass is one reading of some columns of a file. The file is a sequence of
// parts (record batches, row groups) that can be decoded side by side.
type Pass interface {
	// NewCursor returns a cursor and its reader for each column of the pass.
	NewCursor() (Cursor, []ColumnReader)
	Close() error
}

// A Cursor decodes one part at a time and reuses its memory for the next.
type Cursor interface {
	// Next moves to the first part that no cursor of the pass has had, or
	// returns io.EOF. No two calls in a pass overlap, so it should do little.
	Next() (rows int64, err error)
}

// A ColumnReader decodes one column of the part that its cursor is at.
type ColumnReader interface {
	Start() error

	// Read puts the next n values into out, which is empty.
	Read(n int, out *Vector) error

	// Finish follows the last value and checks that the column ends there.
	Finish() error
}

// maxRows keeps sums and products of row counts far from overflow.
const maxRows = 1 << 48

// A scan runs a pass on several workers. Each has a lane of its own, and once
// the parts run out it helps in the other lanes, so that even a file with one
// part decodes on one core while the others use the rows.
type scan struct {
	file      *File
	columns   []int
	batchRows int64

	use func(worker int, start position, vectors []Vector) error

	lanes []lane

	claiming sync.Mutex
	claimed  position // the end of the parts given out
	drained  bool

	// Work before faultRow goes on after a fault, so that the one reported is
	// the first in the file, whatever the number of workers.
	failing  sync.Mutex
	faultRow atomic.Int64
	fault    error
}

// A position counts the rows and the batches before some point of the file.
type position struct{ row, batch int64 }

// A lane is a cursor and the rows of its part that are yet to be decoded.
type lane struct {
	sync.Mutex
	cursor  Cursor
	readers []ColumnReader
	next    position
	end     int64
}

// A stop is an error that is no fault of the file. It ends all work at once.
type stop struct{ error }

func (s *scan) run(ctx context.Context, workers int) error {
	pass, err := s.file.Begin(s.columns)
	if err != nil {
		return &table.Error{File: s.file.Name, Err: err}
	}
	defer pass.Close()
	s.faultRow.Store(math.MaxInt64)
	s.lanes = make([]lane, max(workers, 1))
	for i := range s.lanes {
		s.lanes[i].cursor, s.lanes[i].readers = pass.NewCursor()
	}
	var group sync.WaitGroup
	for worker := 1; worker < len(s.lanes); worker++ {
		group.Go(func() { s.work(ctx, worker) })
	}
	s.work(ctx, 0)
	group.Wait()
	return s.fault
}

func (s *scan) work(ctx context.Context, worker int) {
	vectors := make([]Vector, len(s.columns))
	drain := func(l *lane) {
		for s.check(ctx) {
			start, ok := s.decode(l, vectors)
			if !ok {
				return
			}
			if err := s.use(worker, start, vectors); err != nil {
				s.fail(start.row, err)
			}
		}
	}
	for s.claim(&s.lanes[worker]) {
		drain(&s.lanes[worker])
	}
	for i := range s.lanes {
		drain(&s.lanes[(worker+i)%len(s.lanes)])
	}
}

func (s *scan) check(ctx context.Context) bool {
	err := ctx.Err()
	if err != nil {
		s.fail(0, stop{err})
	}
	return err == nil
}

// claim gives the lane the next part, if there is one.
func (s *scan) claim(l *lane) bool {
	l.Lock()
	defer l.Unlock()
	if !s.nextPart(l) {
		return false
	}
	return l.next.row == l.end || s.eachColumn(l, func(_ int, r ColumnReader) error { return r.Start() })
}

func (s *scan) nextPart(l *lane) bool {
	s.claiming.Lock()
	defer s.claiming.Unlock()
	if s.drained || s.claimed.row >= s.faultRow.Load() {
		return false
	}
	rows, err := l.cursor.Next()
	if err == nil && !Within(s.claimed.row, rows, maxRows) {
		err = Damaged("a part declares %d rows", rows)
	}
	if err != nil {
		s.drained = true
		if !errors.Is(err, io.EOF) {
			s.fail(s.claimed.row, &table.Error{File: s.file.Name, Err: err})
		}
		return false
	}
	l.next, l.end = s.claimed, s.claimed.row+rows
	s.claimed = position{l.end, s.claimed.batch + (rows+s.batchRows-1)/s.batchRows}
	return true
}

// decode reads the lane's next batch into vectors and returns where it starts.
func (s *scan) decode(l *lane, vectors []Vector) (start position, ok bool) {
	l.Lock()
	defer l.Unlock()
	start, row := l.next, l.next.row
	if row == l.end || row >= s.faultRow.Load() {
		return start, false
	}
	n := min(l.end-row, s.batchRows)
	ok = s.eachColumn(l, func(i int, r ColumnReader) error {
		vectors[i].Reset()
		if err := r.Read(int(n), &vectors[i]); err != nil || row+n < l.end {
			return err
		}
		return r.Finish()
	})
	l.next = position{row + n, start.batch + 1}
	return start, ok
}

func (s *scan) eachColumn(l *lane, step func(i int, r ColumnReader) error) bool {
	for i, reader := range l.readers {
		if err := step(i, reader); err != nil {
			s.fail(l.next.row, s.file.fault(0, s.columns[i], err))
			return false
		}
	}
	return true
}

func (s *scan) fail(row int64, err error) {
	if stopped, ok := errors.AsType[stop](err); ok {
		row, err = -1, stopped.error
	}
	s.failing.Lock()
	defer s.failing.Unlock()
	if row < s.faultRow.Load() {
		s.faultRow.Store(row)
		s.fault = err
	}
}
