package formats

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// A shard is one input file, opened.
type shard struct {
	name   string
	size   int64      // as stored; 0 for a pipe
	file   table.File // nil if it has no bytes
	schema table.Schema
	isText bool

	stored  *storedFile // nil for a pipe
	pipe    *pipe
	closers []io.Closer
}

func (s *shard) open(ctx context.Context, path string, options Options, read table.Options) error {
	in, err := s.connect(ctx, path, options)
	if err != nil {
		return err
	}
	return s.recognize(ctx, in, options, read)
}

// recognize opens in as the format that it has.
func (s *shard) recognize(ctx context.Context, in table.Input, options Options, read table.Options) error {
	return s.use(func() error {
		head, err := readHead(in)
		wrapper := detectCompression(head)
		if err == nil && wrapper != uncompressed {
			in = wrapper.unwrap(in)
			head, err = readHead(in)
		}
		if err != nil || len(head) == 0 {
			return err
		}
		format, err := detect(head, options.Format)
		if err != nil {
			return err
		}
		if in.At == nil && format.needsSeeking(head) {
			if in, err = s.copyToDisk(ctx, in, options.TempDir); err != nil {
				return err
			}
		}
		if s.file, err = format.open(in, read); err != nil {
			return err
		}
		s.schema, s.isText = s.file.Schema(), format.isText()
		s.schema.InPlace = s.schema.InPlace && in.At != nil
		if wrapper != uncompressed {
			s.schema.Format += ", " + string(wrapper)
		}
		return nil
	})
}

// connect finds the bytes behind path.
func (s *shard) connect(ctx context.Context, path string, options Options) (in table.Input, err error) {
	s.name = path
	open := func() (io.ReadCloser, error) { return os.Open(path) }
	if path == stdio {
		s.name = "standard input"
		open = func() (io.ReadCloser, error) { return io.NopCloser(options.stdin()), nil }
	} else if info, err := os.Stat(path); err != nil {
		return in, readError(path, err)
	} else if info.Mode().IsRegular() {
		s.stored, s.size = &storedFile{path: path, first: info}, info.Size()
		return table.NewInput(path, s.stored, s.size), nil
	}
	if s.pipe, err = newPipe(ctx, options.TempDir, open); err != nil {
		return in, err
	}
	s.closers = append(s.closers, s.pipe)
	return table.Input{Name: s.name, Open: s.pipe.open}, nil
}

func readHead(in table.Input) ([]byte, error) {
	r, err := in.Open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(io.LimitReader(r, headBytes))
}

// copyToDisk gives random access to an input that is piped or compressed.
func (s *shard) copyToDisk(ctx context.Context, in table.Input, tempDir string) (table.Input, error) {
	temp, err := newTempFile(tempDir)
	if err != nil {
		return in, err
	}
	s.closers = append(s.closers, temp)
	s.lastPass()
	r, err := in.Open()
	if err != nil {
		return in, err
	}
	defer r.Close()
	for err == nil {
		if err = ctx.Err(); err == nil {
			_, err = io.CopyN(temp, r, 1<<20)
		}
	}
	if !errors.Is(err, io.EOF) {
		return in, err
	}
	return table.NewInput(in.Name, temp.file, temp.size), nil
}

// lastPass lets a pipe be read without keeping a copy.
func (s *shard) lastPass() {
	if s.pipe != nil {
		s.pipe.lastPass()
	}
}

// isBlank reports whether the file has no bytes, and so no format.
func (s *shard) isBlank() bool { return s.schema.Format == "" }

// use runs a pass over the shard, and makes sure that its faults name it.
func (s *shard) use(pass func() error) (err error) {
	if s.stored != nil {
		err = s.stored.use(pass)
	} else {
		err = pass()
	}
	if fault, ok := errors.AsType[visitError](err); ok && !errors.Is(err, stream.ErrChanged) {
		return fault.error
	}
	if _, named := errors.AsType[*table.Error](err); named || err == nil || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return &table.Error{File: s.name, Err: err}
}

// A visitError is an error of whoever takes the rows, and so not the file's.
type visitError struct{ error }

func (e visitError) Unwrap() error { return e.error }

func fromVisit(err error) error {
	if err == nil {
		return nil
	}
	return visitError{err}
}

// rows is [table.File.Rows] as a pass.
func (s *shard) rows(ctx context.Context, picks []table.Pick, visit func(row int64, cells []table.Cell) error) error {
	return s.use(func() error { return s.file.Rows(ctx, picks, visit) })
}

// fault places an error in a cell.
func (s *shard) fault(row int64, column int, err error) error {
	return &table.Error{File: s.name, Row: row, Column: table.Label(s.schema.Fields, column), Err: err}
}
