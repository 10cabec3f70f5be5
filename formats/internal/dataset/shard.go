package dataset

import (
	"context"
	"errors"

	"github.com/bmstream/bmstream/formats/internal/detect"
	"github.com/bmstream/bmstream/formats/internal/listing"
	"github.com/bmstream/bmstream/formats/internal/parquet"
	"github.com/bmstream/bmstream/formats/internal/storage"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// A Shard is one input file, opened.
type Shard struct {
	Description
	File table.File // nil if it has no bytes, or is on another machine

	stored      storage.File
	origins     []origin // one for each field; nil if they are the file's own
	skipBadRows bool
}

// A Description is what opening a shard shows of it.
type Description struct {
	Name   string
	Size   int64 // as stored; 0 for a pipe
	Schema table.Schema
	IsText bool
}

// openEntry finds the bytes of a file that was listed, and opens them.
func (s *Shard) openEntry(ctx context.Context, entry listing.Entry, options Options) (err error) {
	if entry.NoRows {
		s.Name, s.Schema.Format = entry.Path, "empty table"
		return nil
	}
	if s.stored, err = entry.Open(ctx, options.Cache, options.Stdin, options.TempDir); err != nil {
		return err
	}
	return s.open(ctx, entry, options)
}

// open opens the stored bytes as the format that they have.
func (s *Shard) open(ctx context.Context, entry listing.Entry, options Options) error {
	s.Name, s.Size, s.skipBadRows = s.stored.Input.Name, s.stored.Input.Size, options.Read.SkipBadRows
	defer s.stored.Watch(ctx, false)()
	s.stored.Plan()
	if rulesOutMatrix(entry.Layout) {
		options.Read.Shape = table.AnyTable
	}
	err := s.Use(func() error {
		found, err := detect.Open(s.stored.Input, options.Format, options.Read, func(in table.Input) (table.Input, error) {
			return s.stored.CopyToDisk(ctx, in, options.TempDir)
		})
		s.File, s.Schema, s.IsText = found.Table, found.Schema, found.IsText
		return err
	})
	if err != nil {
		return err
	}
	s.Schema.InPlace = s.Schema.InPlace && !s.stored.IsRemote()
	s.stored.Plan(storage.Range{Length: s.Size})
	return s.layOut(entry)
}

// plan tells the store what a pass over these columns will read.
func (s *Shard) plan(picks []table.Pick) {
	if !s.stored.IsRemote() {
		return
	}
	if s.Schema.Format != parquet.Name {
		s.stored.Plan(storage.Range{Length: s.Size})
		return
	}
	var columns []int
	for _, pick := range picks {
		if column := s.origin(pick.Column).column; column != table.None {
			columns = append(columns, column)
		}
	}
	var ranges []storage.Range
	s.stored.Plan()
	parquet.Ranges(s.stored.Input, columns, func(offset, length int64) {
		ranges = append(ranges, storage.Range{Offset: offset, Length: length})
	})
	s.stored.Plan(ranges...)
}

// IsBlank reports whether the file has no bytes, and so no format.
func (s *Shard) IsBlank() bool { return s.Schema.Format == "" }

// Use runs a pass over the shard, and makes sure that its faults name it.
func (s *Shard) Use(pass func() error) error {
	err := s.stored.Use(pass)
	if fault, ok := errors.AsType[visitError](err); ok && !errors.Is(err, stream.ErrChanged) {
		return fault.error
	}
	if _, named := errors.AsType[*table.Error](err); named || err == nil || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return &table.Error{File: s.Name, Err: err}
}

// A visitError is an error of whoever takes the rows, and so not the file's.
type visitError struct{ error }

func (e visitError) Unwrap() error { return e.error }

// FromVisit marks err, which may be nil, for [Shard.Use] to pass on as it is.
func FromVisit(err error) error {
	if err == nil {
		return nil
	}
	return visitError{err}
}

// Rows is [table.File.Rows] as a pass.
func (s *Shard) Rows(ctx context.Context, picks []table.Pick, visit func(row int64, cells []table.Cell) error) error {
	defer s.stored.Watch(ctx, false)()
	s.plan(picks)
	return s.Use(func() error { return s.rows(ctx, picks, visit) })
}

// Fault places an error in a cell.
func (s *Shard) Fault(row int64, column int, err error) error {
	return &table.Error{File: s.Name, Row: row, Column: table.Label(s.Schema.Fields, column), Err: err}
}
