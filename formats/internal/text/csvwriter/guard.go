package csvwriter

import (
	"bytes"
	"unicode/utf8"

	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
)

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
