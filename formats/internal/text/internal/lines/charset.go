package lines

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// ByteOrderMark is the mark in UTF-8.
const ByteOrderMark = "\ufeff"

// A charset says how the bytes of a file become UTF-8.
type charset struct {
	encoding  encoding.Encoding // nil when the bytes are passed on as they are
	markBytes int               // the length of the byte-order mark
	named     bool              // by the user
}

var (
	utf16LE = utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	utf16BE = utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
)

// chooseCharset goes by the byte-order mark, then by name, then by the zero
// bytes that UTF-16 puts beside ASCII.
func chooseCharset(start []byte, name string) (charset, error) {
	for _, marked := range []struct {
		mark     string
		encoding encoding.Encoding
	}{
		{ByteOrderMark, nil},
		{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", utf16LE},
		{"\xfe\xff", utf16BE},
	} {
		if bytes.HasPrefix(start, []byte(marked.mark)) {
			return charset{marked.encoding, len(marked.mark), name != ""}, nil
		}
	}
	if name != "" {
		return namedCharset(name)
	}
	var zeros [2]int
	for i, c := range start {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch often := len(start) / 8; {
	case zeros[1] > often && zeros[0] <= zeros[1]/8:
		return charset{encoding: utf16LE}, nil
	case zeros[0] > often && zeros[1] <= zeros[0]/8:
		return charset{encoding: utf16BE}, nil
	}
	return charset{}, nil
}

// isPlainlyUTF8 reports whether text is UTF-8 in a way that text in the named encoding would not be.
func isPlainlyUTF8(text []byte, name string) bool {
	return utf8.Valid(text) && bytes.IndexByte(text, 0) < 0 && (strings.HasPrefix(name, "utf-16") || utf8.RuneCount(text) < len(text))
}

func namedCharset(name string) (charset, error) {
	if alias, ok := map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr"}[strings.ToLower(name)]; ok {
		name = alias
	}
	named, err := htmlindex.Get(name)
	if err != nil {
		return charset{}, fmt.Errorf("--encoding %s is unknown; some that work are utf-8, utf-16le, windows-1252 and shift_jis", table.Quote(name))
	}
	if named == utf16.UTF8 {
		named = nil
	}
	return charset{encoding: named, named: true}, nil
}

// Decode returns a field as valid UTF-8. In a file of undeclared encoding, a
// field that is not UTF-8 is read as Windows-1252, if that gives plausible
// text: it is then appended to *room, and guessed is true. Deciding field by
// field needs no look at the rest of the file.
func (f *File) Decode(field []byte, room *[]byte) (text []byte, guessed bool, err error) {
	if f.encoding != nil {
		// Decoders put this character in place of what they cannot read.
		if bytes.ContainsRune(field, utf8.RuneError) {
			return nil, false, errEncoding(field)
		}
		return field, false, nil
	}
	if utf8.Valid(field) {
		return field, false, nil
	}
	if f.named || !isWestern(field) {
		return nil, false, errEncoding(field)
	}
	start := len(*room)
	for _, c := range field {
		*room = utf8.AppendRune(*room, charmap.Windows1252.DecodeByte(c))
	}
	return (*room)[start:], true, nil
}

func errEncoding(field []byte) error {
	return fmt.Errorf("%s is damaged or in another encoding; name it with --encoding, such as windows-1251 or shift_jis", table.Quote(string(field)))
}

// isWestern reports whether field makes sense in Windows-1252, where accented
// letters stand among ASCII. Other code pages give long runs of high bytes.
func isWestern(field []byte) bool {
	const longestRun = 3
	run, high, letters := 0, 0, 0
	for _, c := range field {
		if c < utf8.RuneSelf {
			run = 0
			if unicode.IsLetter(rune(c)) {
				letters++
			}
			continue
		}
		run++
		high++
		if run > longestRun || charmap.Windows1252.DecodeByte(c) == utf8.RuneError {
			return false
		}
	}
	return high <= 1 || letters > 0 || bytes.ContainsAny(field, "0123456789")
}

// CheckEncoding reports whether [Open] knows an encoding of this name.
func CheckEncoding(name string) error {
	_, err := chooseCharset(nil, name)
	return err
}
