package delimited

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"regexp"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
)

// A rowReader reads the rows of a delimited file, whatever they hold. Each
// worker has its own.
type rowReader struct {
	*splitter
	file   *file
	warned [len(oddities)]bool
}

// An oddity is something that a row may have without being bad.
type oddity uint8

const (
	guessedEncoding oddity = iota
	markedRow
	markedComment
)

var oddities = [...]string{
	guessedEncoding: "text that is not UTF-8 is read as Windows-1252; --encoding names another",
	markedRow:       "a line that starts with # or % has the shape of a row and is read as one; a space after the mark makes it a comment",
	markedComment:   "a line that starts with # or % has as many fields as a row but is read as a comment; quotes around an id make it a row",
}

func (f *file) newRowReader() *rowReader {
	return &rowReader{splitter: newSplitter(f.delimiter), file: f}
}

func (r *rowReader) warn(o oddity) {
	if !r.warned[o] {
		r.warned[o] = true
		r.file.Warnf("%s", oddities[o])
	}
}

// A verdict is what a record turns out to be.
type verdict uint8

const (
	notRow  verdict = iota // blank, a comment or the header again
	goodRow                // r.fields has one field for each column
	badRow                 // and the user asked to skip those
)

// readRow reads the record at chunk.Data[pos] and returns the start of the next.
func (r *rowReader) readRow(chunk *lines.Chunk, pos int) (next int, is verdict, err error) {
	f := r.file
	if next, err = r.split(chunk.Data, pos); err != nil {
		return next, badRow, f.Fault(chunk.LineAt(pos), table.Label(f.schema.Fields, len(r.fields)), err)
	}
	count := filled(r.fields)
	fits := len(r.fields) >= len(f.columns) && count <= len(f.columns)
	switch {
	case count == 0, sameFields(r.fields, f.header), r.fields[0].startsWithMark() && r.isMarkedComment(fits):
		return next, notRow, nil
	case fits:
		return next, goodRow, nil
	case count == 1 && string(r.fields[0].text) == "\x1a": // the end-of-file mark of DOS
		return next, notRow, nil
	case f.Options.SkipBadRows:
		return next, badRow, nil
	}
	advice := f.Options.Advice("--skip-bad-rows leaves such rows out", "mend or delete the row")
	switch {
	case f.misfit:
		advice = "no row fits the header, so give each column a name, and put quotes around values that hold the delimiter"
	case chunk.Index == 0 && pos == 0 && f.header == nil && count == len(f.columns)-1 && count > 1 && !hasNumber(r.fields):
		advice = "if this is a header, add a name for the column that has none, such as R's row names"
	case isTotal(chunk, pos, next):
		advice = totalAdvice
	case !lines.IsBreak(chunk.Data[next-1]) && count < len(f.columns):
		advice = "the file seems to be cut off"
	}
	return next, badRow, f.Fault(chunk.LineAt(pos), "", fmt.Errorf("expected %d fields (delimiter: %v) but found %d in %s; %s",
		len(f.columns), f.delimiter, len(r.fields), lines.Quote(chunk.Data, pos), advice))
}

var totalLine = regexp.MustCompile(`^(?:[,;|\t]*"?(?i:(grand |sub)?totals?|sum|summe|gesamt|all[,;|\t]+all):?"?(?:[,;|\t ]|$)|[,;|\t]{2,}"?[\d.,]+"?[,;|\t]*$)`)

const totalAdvice = "the last row looks like a total, so delete it"

// isTotal reports whether a record is the last, and is a sum under a spreadsheet's table.
func isTotal(chunk *lines.Chunk, pos, next int) bool {
	return chunk.Last && len(bytes.Trim(chunk.Data[next:], " \t\r\n,;")) == 0 && totalLine.Match(bytes.TrimRight(chunk.Data[pos:next], "\r\n"))
}

// isMarkedComment tells a comment such as #note from a row whose first id is a
// hashtag. Where it could be either, the user hears which it was taken for.
func (r *rowReader) isMarkedComment(fits bool) bool {
	f := r.file
	if f.markedIDs || !fits {
		return !f.markedIDs
	}
	comment := f.columns[0].integers && isInteger(r.fields[0].text[1:])
	for i := 1; i < len(f.columns); i++ {
		comment = comment || f.schema.Fields[i].Numeric && isWord(r.fields[i].text)
	}
	if comment {
		r.warn(markedComment)
	} else {
		r.warn(markedRow)
	}
	return comment
}

// text returns a field of the current row as UTF-8.
func (r *rowReader) text(column int) ([]byte, error) {
	text, guessed, err := r.file.Decode(r.fields[column].text, &r.room)
	if guessed {
		r.warn(guessedEncoding)
	}
	return text, err
}

// isNull reports whether a field stands for no value. NA may be Namibia, so
// only \N does so among text.
func (r *rowReader) isNull(column int) bool {
	value := r.fields[column]
	return len(value.text) == 0 ||
		!value.quoted && (string(value.text) == `\N` || r.file.columns[column].integers && table.IsNullWord(value.text))
}

var errZeroByte = errors.New("the id holds a zero byte, so the file may be damaged")

func (r *rowReader) id(column int) ([]byte, error) {
	if r.isNull(column) {
		return nil, table.ErrMissing
	}
	id, err := r.text(column)
	if err != nil {
		return nil, err
	}
	if bytes.IndexByte(id, 0) >= 0 {
		return nil, errZeroByte
	}
	return id, table.CheckID(id)
}

// number reads a field as a number, which may be infinite.
func (r *rowReader) number(column int) (float64, bool) {
	if value, ok := r.file.columns[column].style.Parse(r.fields[column].text); ok {
		return value, true
	}
	return number.Infinity(r.fields[column].text)
}

// whyNotNumber explains why text is not a number in the style of its column.
func (f *file) whyNotNumber(text []byte) error {
	switch {
	case len(text) == 0:
		return table.ErrMissing
	case number.IsNumber(text):
		return fmt.Errorf("%s may have a decimal comma or a thousands separator; %s", table.Quote(string(text)),
			f.Options.Advice("--decimal-comma yes reads 1.234,5 and --decimal-comma no reads 1,234.5", "write it without either"))
	}
	return lines.NotNumber(text)
}

func (f *file) Rows(ctx context.Context, picks []table.Pick, visit func(row int64, cells []table.Cell) error) error {
	f.adoptMarks()
	r, cells := f.newRowReader(), make([]table.Cell, len(picks))
	return f.Scan(ctx, 1, f.body, func(_ int, chunk *lines.Chunk) error {
		f.WarnIfCut(chunk)
		for pos, line := 0, chunk.Line; pos < len(chunk.Data); {
			next, is, err := r.readRow(chunk, pos)
			if err != nil {
				return err
			}
			if is == goodRow {
				if column, fault := r.pick(picks, cells); fault == nil {
					err = visit(line, cells)
				} else if !f.Options.SkipBadRows {
					err = f.Fault(line, table.Label(f.schema.Fields, column), fault)
				}
			}
			if err != nil {
				return err
			}
			pos, line = next, line+lines.Count(chunk.Data[pos:next])
		}
		return nil
	})
}

// pick fills cells from the current row, or returns the column that it cannot decode.
func (r *rowReader) pick(picks []table.Pick, cells []table.Cell) (column int, err error) {
	for i, pick := range picks {
		cell := &cells[i]
		*cell = table.Cell{}
		if r.isNull(pick.Column) {
			continue
		}
		if pick.Number {
			if value, ok := r.number(pick.Column); ok {
				cell.Type, cell.Float = table.Float64, value
				continue
			}
		}
		cell.Type = table.String
		if cell.Text, err = r.text(pick.Column); err != nil {
			return pick.Column, err
		}
	}
	return 0, nil
}
