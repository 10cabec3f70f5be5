package text

import (
	"bytes"
	"io"
	"strconv"
	"unicode/utf8"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
	"github.com/bmstream/bmstream/stream"
)

// writeBytes is how much a writer gathers before it writes.
const writeBytes = 64 << 10

// WriterOptions say how to write delimited text.
type WriterOptions struct {
	Delimiter byte // a comma or a tab

	// RawText leaves out the apostrophe that keeps a spreadsheet from running
	// text as a formula.
	RawText bool
}

// A Writer writes a header and rows as UTF-8 with LF line ends. It is a [table.Writer].
type Writer struct {
	out     io.Writer
	fields  []table.Field
	options WriterOptions
	buf     []byte // each value is followed by the delimiter, until the row ends
	guarded int64
}

// NewWriter returns a writer of rows with these fields.
func NewWriter(out io.Writer, fields []table.Field, options WriterOptions) *Writer {
	w := &Writer{out: out, fields: fields, options: options}
	for _, field := range fields {
		w.addText([]byte(field.Name))
	}
	if len(w.buf) > 0 {
		w.buf[len(w.buf)-1] = '\n'
	}
	return w
}

// Guarded is the number of values that got an apostrophe.
func (w *Writer) Guarded() int64 { return w.guarded }

// WriteRow writes one cell for each field.
func (w *Writer) WriteRow(cells []table.Cell) error {
	for i, cell := range cells {
		if cell.Type == table.String {
			w.addText(cell.Text)
		} else {
			w.buf = append(cell.AppendText(w.buf, &w.fields[i]), w.options.Delimiter)
		}
	}
	return w.endRow()
}

// WriteEdges writes the rows of a batch.
func (w *Writer) WriteEdges(batch *stream.Batch) error {
	for i, weight := range batch.Weight {
		w.addID(&batch.Src, i)
		w.addID(&batch.Dst, i)
		w.buf = append(table.AppendFloat(w.buf, weight), w.options.Delimiter)
		if batch.Capacity != nil {
			w.addInt(int64(batch.Capacity[i]))
		}
		if err := w.endRow(); err != nil {
			return err
		}
	}
	return nil
}

// Close writes what is left. It does not close the underlying writer.
func (w *Writer) Close() error { return w.flush() }

func (w *Writer) flush() error {
	_, err := w.out.Write(w.buf)
	w.buf = w.buf[:0]
	return err
}

func (w *Writer) endRow() error {
	if w.buf[len(w.buf)-1] = '\n'; len(w.buf) < writeBytes {
		return nil
	}
	return w.flush()
}

func (w *Writer) addInt(n int64) {
	w.buf = append(strconv.AppendInt(w.buf, n, 10), w.options.Delimiter)
}

func (w *Writer) addID(ids *stream.IDs, i int) {
	switch {
	case len(ids.Ends) == 0:
		w.addInt(ids.Ints[i])
	case i == 0:
		w.addText(ids.Text[:ids.Ends[0]])
	default:
		w.addText(ids.Text[ids.Ends[i-1]:ids.Ends[i]])
	}
}

func (w *Writer) addText(text []byte) {
	quoted := needsQuotes(text)
	if quoted {
		w.buf = append(w.buf, '"')
	}
	if !w.options.RawText && needsGuard(text) {
		w.buf = append(w.buf, '\'')
		w.guarded++
	}
	if !quoted {
		w.buf = append(append(w.buf, text...), w.options.Delimiter)
		return
	}
	for _, c := range text {
		if w.buf = append(w.buf, c); c == '"' {
			w.buf = append(w.buf, c)
		}
	}
	w.buf = append(w.buf, '"', w.options.Delimiter)
}

// splitsText marks every usual delimiter, not just the writer's: a spreadsheet
// may be set to another, and would then start a cell in the middle of a value.
var splitsText = [256]bool{'"': true, '\n': true, '\r': true, ',': true, '\t': true, ';': true, '|': true, '\x01': true}

// needsQuotes reports whether text would read back as anything else without them.
func needsQuotes(text []byte) bool {
	if len(text) == 0 {
		return false
	}
	for _, c := range text {
		if splitsText[c] {
			return true
		}
	}
	return isCommentMark(text[0]) || lines.IsBlank(text[0]) || lines.IsBlank(text[len(text)-1]) || rowStart(text, 0) > 0 || isNullWord(text)
}

// needsGuard reports whether text is a formula, perhaps behind apostrophes.
// Guarding those too is what lets [Unguard] tell '=x from a guarded =x.
func needsGuard(text []byte) bool {
	for len(text) > 0 && (text[0] == '\'' || text[0] == ' ') {
		text = text[1:]
	}
	switch first, _ := utf8.DecodeRune(text); first {
	case '=', '+', '@', '\t', '\r', '\n', '＝', '＋', '－', '＠':
		return true
	case '-':
		_, isNumber := number.Plain.Parse(text)
		return !isNumber
	}
	return false
}

// Unguard removes the apostrophe that a [Writer] put before text, if it did.
func Unguard(text []byte) []byte {
	if rest, found := bytes.CutPrefix(text, []byte{'\''}); found && needsGuard(rest) {
		return rest
	}
	return text
}
