package storage

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/bmstream/bmstream/formats/store"
)

// An Upload is an output to an object store. It is written to a temporary file
// first, so that any part can be sent again and memory stays small.
type Upload struct {
	*Temp
	store  store.Store
	url    string
	staged store.Upload
}

// NewUpload stages a byte and takes it back, to learn early whether url can be written.
func NewUpload(ctx context.Context, url, tempDir string) (*Upload, error) {
	to, err := store.For(url)
	if err != nil {
		return nil, err
	}
	if strings.HasSuffix(url, "/") || strings.Count(url, "/") == len("//") {
		return nil, errors.New("it is a folder")
	}
	trial, err := to.Stage(ctx, url, io.NewSectionReader(strings.NewReader("\n"), 0, 1))
	if err != nil {
		return nil, err
	}
	trial.Abort()
	temp, err := NewTemp(tempDir)
	return &Upload{Temp: temp, store: to, url: url}, err
}

// Stage sends what was written. It is not yet visible.
func (u *Upload) Stage(ctx context.Context) (err error) {
	u.staged, err = u.store.Stage(ctx, u.url, io.NewSectionReader(u.Temp, 0, u.Size()))
	return err
}

// Commit makes a staged object visible.
func (u *Upload) Commit(ctx context.Context) error { return u.staged.Commit(ctx) }

// Discard removes all that was not committed.
func (u *Upload) Discard() {
	if u.staged != nil {
		u.staged.Abort()
	}
	_ = u.Close()
}
