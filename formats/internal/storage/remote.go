package storage

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"slices"
	"sort"
	"sync"
	"sync/atomic"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/store"
	"github.com/bmstream/bmstream/stream"
)

const (
	// pieceBytes makes the wait for a request small beside its transfer.
	pieceBytes = 8 << 20
	// peekBytes is the least that an unplanned read fetches. It covers the sample
	// of a text file, or most footers, in one request.
	peekBytes = 72 << 10
)

// A Range is a run of the bytes of a file.
type Range struct{ Offset, Length int64 }

func (r Range) end() int64 { return r.Offset + r.Length }

// A piece is a range that one request fetches.
type piece struct {
	Range
	place int64 // in the cache's file
	done  chan struct{}
	err   error // valid once done is closed

	dropped atomic.Bool
}

// A remoteFile is one version of an object. A read within its plan sets off the
// requests for what the plan has next; any other read fetches little more than it asks.
type remoteFile struct {
	cache  *Cache
	store  store.Store
	object store.Object

	mu        sync.Mutex
	pieces    []*piece        // in order, and apart
	plan      []Range         // likewise, and each at most pieceBytes
	requested []bool          // for each range of the plan
	waiting   context.Context // ends the waits of the current pass; may be nil
	fault     error           // the first of the current pass
	consuming bool            // no byte of the current pass will be read again
	unchecked bool            // bytes were fetched since the version was last checked
}

func (f *remoteFile) input() table.Input {
	open := func() (io.ReadCloser, error) { return io.NopCloser(&remoteReader{file: f}), nil }
	return table.Input{Name: f.object.URL, Open: open, At: f, Size: f.object.Size}
}

// setPlan joins the ranges that touch, and cuts them into pieces.
func (f *remoteFile) setPlan(ranges []Range) {
	var plan []Range
	for _, r := range slices.SortedFunc(slices.Values(ranges), func(a, b Range) int { return cmp.Compare(a.Offset, b.Offset) }) {
		start, end := r.Offset, min(r.end(), f.object.Size)
		if last := len(plan) - 1; last >= 0 && start <= plan[last].end() {
			start, end, plan = plan[last].Offset, max(end, plan[last].end()), plan[:last]
		}
		for ; start < end; start += pieceBytes {
			plan = append(plan, Range{start, min(pieceBytes, end-start)})
		}
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.plan, f.requested = plan, make([]bool, len(plan))
}

// requestPlan starts count ranges of the plan. The lock is held.
func (f *remoteFile) requestPlan(first, count int) {
	for i := first; i < min(first+count, len(f.plan)); i++ {
		if !f.requested[i] {
			f.requested[i] = true
			f.request(f.plan[i].Offset, f.plan[i].end())
		}
	}
}

// firstPast returns the index of the first piece that ends after offset.
func (f *remoteFile) firstPast(offset int64) int {
	return sort.Search(len(f.pieces), func(i int) bool { return f.pieces[i].end() > offset })
}

// request starts a piece for each gap between start and end. The lock is held.
func (f *remoteFile) request(start, end int64) {
	for i := f.firstPast(start); start < end; i++ {
		gapEnd := min(end, start+pieceBytes)
		if i < len(f.pieces) {
			gapEnd = min(gapEnd, f.pieces[i].Offset)
		}
		if start < gapEnd {
			f.pieces = slices.Insert(f.pieces, i, &piece{Range: Range{start, gapEnd - start}, done: make(chan struct{})})
			f.cache.download(f, f.pieces[i])
			f.unchecked = true
		}
		start = f.pieces[i].end()
	}
}

// await returns the piece that holds offset, for a read that goes on to end.
func (f *remoteFile) await(offset, end int64) (*piece, error) {
	f.mu.Lock()
	next := sort.Search(len(f.plan), func(i int) bool { return f.plan[i].end() > offset })
	if next < len(f.plan) && f.plan[next].Offset <= offset {
		f.requestPlan(next, Connections)
	}
	if i := f.firstPast(offset); i == len(f.pieces) || f.pieces[i].Offset > offset {
		size := f.object.Size
		start, end := min(offset, max(size-peekBytes, 0)), max(end, offset+peekBytes)
		if size-end < peekBytes { // The rest is not worth a request of its own.
			end = size
		}
		f.request(start, end)
	}
	p, ctx := f.pieces[f.firstPast(offset)], cmp.Or(f.waiting, f.cache.alive)
	f.mu.Unlock()

	var err error
	select {
	case <-p.done:
		if err = p.err; err == nil {
			return p, nil
		}
		f.drop(func(other *piece) bool { return other == p }) // A later pass may try again.
	case <-ctx.Done():
		err = ctx.Err()
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.fault = cmp.Or(f.fault, err)
	return nil, err
}

func (f *remoteFile) ReadAt(buf []byte, offset int64) (n int, err error) {
	if offset < 0 {
		return 0, fs.ErrInvalid
	}
	for end := min(offset+int64(len(buf)), f.object.Size); offset < end; {
		p, err := f.await(offset, end)
		if err != nil {
			return n, err
		}
		count, err := f.cache.temp.ReadAt(buf[n:][:min(end, p.end())-offset], p.place+offset-p.Offset)
		if p.dropped.Load() { // What was read may be a hole.
			continue
		}
		if n, offset = n+count, offset+int64(count); err != nil {
			return n, err
		}
	}
	if n < len(buf) {
		return n, io.EOF
	}
	return n, nil
}

// drop forgets the chosen pieces and frees their disk.
func (f *remoteFile) drop(chosen func(*piece) bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.pieces = slices.DeleteFunc(f.pieces, func(p *piece) bool {
		select {
		case <-p.done:
		default:
			return false
		}
		if !chosen(p) {
			return false
		}
		p.dropped.Store(true)
		freeRange(f.cache.temp.file, p.place, p.Length)
		return true
	})
}

// use runs a pass. A failed download is its fault, whatever a format made of it.
func (f *remoteFile) use(pass func() error) error {
	err := pass()
	f.mu.Lock()
	defer f.mu.Unlock()
	err, f.fault = cmp.Or(f.fault, err), nil
	return err
}

// during has the waits end with ctx until the returned function is called.
func (f *remoteFile) during(ctx context.Context, consuming bool) (end func()) {
	set := func(ctx context.Context, consuming bool) {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.waiting, f.consuming = ctx, consuming
	}
	set(ctx, consuming)
	return func() {
		set(nil, false)
		if consuming {
			f.drop(func(*piece) bool { return true })
		}
	}
}

func (f *remoteFile) checkVersion(ctx context.Context) error {
	f.mu.Lock()
	unchecked := f.unchecked
	f.unchecked = false
	f.mu.Unlock()
	if !unchecked {
		return nil
	}
	now, err := f.store.Stat(ctx, f.object.URL)
	if errors.Is(err, fs.ErrNotExist) || err == nil && (now.Size != f.object.Size || f.object.Version != "" && now.Version != f.object.Version) {
		return stream.ErrChanged
	}
	return err
}

// A remoteReader reads from the start. In a last pass it leaves nothing behind
// it, so the disk holds only what is fetched ahead.
type remoteReader struct {
	file          *remoteFile
	offset, freed int64
}

func (r *remoteReader) Read(buf []byte) (int, error) {
	n, err := r.file.ReadAt(buf, r.offset)
	if r.offset += int64(n); r.offset-r.freed >= pieceBytes {
		r.freed = r.offset
		r.file.mu.Lock()
		consuming := r.file.consuming
		r.file.mu.Unlock()
		if consuming {
			r.file.drop(func(p *piece) bool { return p.end() <= r.offset })
		}
	}
	if n > 0 && errors.Is(err, io.EOF) {
		err = nil
	}
	return n, err
}
