package storage

import (
	"context"
	"errors"
	"io"
	"sync"
)

// A pipe can be read from its start again, as far as it has been recorded.
type pipe struct {
	mu        sync.Mutex
	source    *io.PipeReader
	record    *Temp
	recording bool
	consumed  int64
	stop      func() bool
}

// newPipe reads in the background, so that a silent writer cannot keep the
// program from stopping when ctx ends.
func newPipe(ctx context.Context, tempDir string, open func() (io.ReadCloser, error)) (*pipe, error) {
	record, err := NewTemp(tempDir)
	if err != nil {
		return nil, err
	}
	source, feed := io.Pipe()
	go func() {
		r, err := open()
		if err == nil {
			defer r.Close()
			_, err = io.Copy(feed, r)
		}
		feed.CloseWithError(err)
	}()
	stop := context.AfterFunc(ctx, func() { feed.CloseWithError(ctx.Err()) })
	return &pipe{source: source, record: record, recording: true, stop: stop}, nil
}

func (p *pipe) open() (io.ReadCloser, error) { return io.NopCloser(&pipeReader{pipe: p}), nil }

// lastPass says that no reader will follow the next one.
func (p *pipe) lastPass() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.recording = false
}

func (p *pipe) Close() error {
	p.stop()
	return errors.Join(p.source.Close(), p.record.Close())
}

type pipeReader struct {
	*pipe
	offset int64
}

func (r *pipeReader) Read(p []byte) (n int, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case r.offset < r.record.size:
		n, err = r.record.file.ReadAt(p[:min(int64(len(p)), r.record.size-r.offset)], r.offset)
	case r.offset < r.consumed:
		err = errors.New("a pipe cannot be read twice")
	default:
		n, err = r.source.Read(p)
		if r.consumed += int64(n); r.recording && n > 0 {
			_, err = r.record.Write(p[:n])
		}
	}
	r.offset += int64(n)
	return n, err
}
