package csvwriter

import (
	"io"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/delimited"
	"github.com/bmstream/bmstream/stream"
)

// An encoder turns rows into delimited text in memory.
type encoder struct {
	fields  []table.Field
	options Options
	buf     []byte // each value is followed by the delimiter, until the row ends
	guarded int64
}

func (e *encoder) flushTo(out io.Writer) error {
	_, err := out.Write(e.buf)
	e.buf = e.buf[:0]
	return err
}

func (e *encoder) endRow() { e.buf[len(e.buf)-1] = '\n' }

// addRows takes a run for each field.
func (e *encoder) addRows(runs []table.Run) {
	buf, delimiter := e.buf, e.options.Delimiter
	for row := range runs[0].Len() {
		for i := range runs {
			switch run := &runs[i]; {
			case row < len(run.Ints):
				buf = append(table.AppendInt(buf, run.Ints[row]), delimiter)
			case row < len(run.Floats):
				buf = append(table.AppendFloat(buf, run.Floats[row]), delimiter)
			default:
				e.buf = buf
				e.addCell(&run.Cells[row], &e.fields[i])
				buf = e.buf
			}
		}
		buf[len(buf)-1] = '\n'
	}
	e.buf = buf
}

func (e *encoder) addCell(cell *table.Cell, field *table.Field) {
	if cell.Type == table.String {
		e.addText(cell.Text)
	} else {
		e.buf = append(cell.AppendText(e.buf, field), e.options.Delimiter)
	}
}

func (e *encoder) addInt(n int64) { e.buf = append(table.AppendInt(e.buf, n), e.options.Delimiter) }

func (e *encoder) addID(ids *stream.IDs, i int) {
	switch {
	case len(ids.Ends) == 0:
		e.addInt(ids.Ints[i])
	case i == 0:
		e.addText(ids.Text[:ids.Ends[0]])
	default:
		e.addText(ids.Text[ids.Ends[i-1]:ids.Ends[i]])
	}
}

func (e *encoder) addText(text []byte) {
	quoted := needsQuotes(text)
	if quoted {
		e.buf = append(e.buf, '"')
	}
	if !e.options.RawText && needsGuard(text) {
		e.buf = append(e.buf, '\'')
		e.guarded++
	}
	if !quoted {
		e.buf = append(append(e.buf, text...), e.options.Delimiter)
		return
	}
	for _, c := range text {
		if e.buf = append(e.buf, c); c == '"' {
			e.buf = append(e.buf, c)
		}
	}
	e.buf = append(e.buf, '"', e.options.Delimiter)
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
	return !delimited.ReadsBackBare(text)
}
