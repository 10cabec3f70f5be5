package detect

import (
	"bytes"
	"errors"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/bms"
)

// headBytes is how much of a file detection looks at.
const headBytes = 512

const (
	arrowFileMagic   = "ARROW1"
	arrowStreamMagic = "\xff\xff\xff\xff"
)

// signatures are bytes at the start of files. Those without a format are of
// files that people may take for an edge list.
var signatures = []struct {
	magic  string
	format format
	what   string
}{
	{magic: arrowFileMagic, format: formatArrow},
	{magic: arrowStreamMagic, format: formatArrow},
	{magic: "PAR1", format: formatParquet},
	{magic: bms.Magic, format: formatBMS},
	{magic: "PARE", what: "encrypted Parquet; export it without encryption"},
	{magic: "FEA1", what: "Feather version 1; export it as Arrow IPC"},
	{magic: "ORC", what: "ORC; export it as Parquet"},
	{magic: "Obj\x01", what: "Avro; export it as Parquet"},
	{magic: "SQLite format 3", what: "an SQLite database; export the edges as CSV"},
	{magic: "PK\x03\x04", what: "a zip archive or a spreadsheet; unpack it, or save it as CSV"},
	{magic: "BZh", what: "compressed with bzip2; unpack it, or pipe it in"},
	{magic: "\xfd7zXZ", what: "compressed with xz; unpack it, or pipe it in"},
	{magic: "\x04\x22\x4d\x18", what: "compressed with LZ4; unpack it, or pipe it in"},
	{magic: "\x1f\x8b", what: "compressed twice; unpack it once"},
}

// formatOf names the format of a file that starts with head.
func formatOf(head []byte, override string) (format, error) {
	if override != "" {
		return format(override), nil
	}
	// A text file may well start with an id such as PAR1.
	isBinary := slices.ContainsFunc(head, func(c byte) bool { return c < ' ' && (c < '\t' || c > '\r') })
	for _, s := range signatures {
		if !bytes.HasPrefix(head, []byte(s.magic)) || !isBinary && len(head) > len(s.magic) {
			continue
		}
		if s.what != "" {
			return "", errors.New("the file is " + s.what)
		}
		return s.format, nil
	}
	const tarMagicAt = 257
	if isBinary && len(head) > tarMagicAt && bytes.HasPrefix(head[tarMagicAt:], []byte("ustar")) {
		return "", errors.New("the file is a tar archive; unpack it")
	}
	return formatAnyText, nil
}
