// Package detect opens a file as the format that it has.
//
// The first bytes decide, after any compression is removed, unless the user names
// the format. Text is then told apart by package text. Only a piped or compressed
// file of a format that needs random access is read to its end.
package detect

import (
	"io"

	"github.com/bmstream/bmstream/formats/internal/compress"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// A File is an opened table. A file without bytes gives the zero File.
type File struct {
	Table  table.File
	Schema table.Schema // that of Table, with what its wrapper and storage add
	IsText bool
}

// Open opens in. override is a name that [CheckFormat] accepts. makeSeekable
// returns a copy of its input that has random access.
func Open(in table.Input, override string, options table.Options, makeSeekable func(table.Input) (table.Input, error)) (f File, err error) {
	head, err := readHead(in)
	wrapper := compress.Detect(in.Name, head)
	if err == nil && wrapper != compress.None {
		in = wrapper.Unwrap(in)
		head, err = readHead(in)
	}
	if err != nil || len(head) == 0 {
		return f, err
	}
	format, err := formatOf(head, override)
	if err != nil {
		return f, err
	}
	if in.At == nil && format.needsSeeking(head) {
		if in, err = makeSeekable(in); err != nil {
			return f, err
		}
	}
	if override == string(formatMatrix) {
		options.Shape = table.Matrix
	}
	if f.Table, err = format.open(in, options); err != nil {
		return File{}, err
	}
	f.Schema, f.IsText = f.Table.Schema(), format.isText()
	if err := f.interpret(in.Name, options); err != nil {
		return File{}, err
	}
	f.Schema.InPlace = f.Schema.InPlace && in.At != nil
	if wrapper != compress.None {
		f.Schema.Format += ", " + string(wrapper)
	}
	return f, nil
}

func readHead(in table.Input) ([]byte, error) {
	r, err := in.Open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(io.LimitReader(r, headBytes))
}
