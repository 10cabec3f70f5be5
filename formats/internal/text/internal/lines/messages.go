package lines

import (
	"errors"
	"fmt"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// Fault places err in the file, unless it has a place already. Line 0 and an
// empty column stand for unknown.
func (f *File) Fault(line int64, column string, err error) error {
	if _, placed := errors.AsType[*table.Error](err); placed {
		return err
	}
	return &table.Error{File: f.in.Name, Row: line, Column: column, Err: err}
}

// Errorf returns an error about the file as a whole.
func (f *File) Errorf(format string, args ...any) error {
	return table.Errorf(f.in.Name, format, args...)
}

// Warnf warns of something in the file.
func (f *File) Warnf(format string, args ...any) {
	f.Options.Warnf("%s: %s", f.in.Name, fmt.Sprintf(format, args...))
}

// WarnIfCut warns of a last line without a line break, the only trace that a
// cut in the middle of a number leaves.
func (f *File) WarnIfCut(chunk *Chunk) {
	if last := chunk.Data[Whole(chunk.Data):]; SkipBlanks(last, 0) < len(last) {
		f.Warnf("the last line has no line break; if the file was cut off, its last value may be too")
	}
}

// Quote returns the line that starts at data[start], for a message.
func Quote(data []byte, start int) string { return table.Quote(string(data[start:End(data, start)])) }

// NotNumber is the fault of a value that should be a number.
func NotNumber(text []byte) error {
	return fmt.Errorf("%s is not a finite number", table.Quote(string(text)))
}
