package detect

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/bms"
	"github.com/bmstream/bmstream/formats/internal/npy"
)

// headBytes is how much of a file detection looks at.
const headBytes = 512

const (
	arrowFileMagic   = "ARROW1"
	arrowStreamMagic = "\xff\xff\xff\xff"
)

const (
	pickled = "a Python pickle; save it with to_parquet, to_csv or numpy.save"
	matlab  = "a MATLAB file; write the matrix with writematrix"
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
	{magic: npy.Magic, format: formatNPY},
	{magic: "PARE", what: "encrypted Parquet; export it without encryption"},
	{magic: "FEA1", what: "Feather version 1; export it as Arrow IPC"},
	{magic: "ORC", what: "ORC; export it as Parquet"},
	{magic: "Obj\x01", what: "Avro; export it as Parquet"},
	{magic: "SQLite format 3", what: "an SQLite database; export the edges as CSV"},
	{magic: "\xd0\xcf\x11\xe0", what: "an Excel workbook or another Office file; save the sheet as CSV"},
	{magic: "\x89HDF", what: "HDF5; save the edges as Parquet, or the matrix with numpy.save"},
	{magic: "SEQ", what: "a Hadoop SequenceFile; write it as text or Parquet"},
	{magic: "\x80\x04\x95", what: pickled},
	{magic: "\x80\x05\x95", what: pickled},
	{magic: "X\n\x00\x00\x00", what: "an R object; write it with write.csv"},
	{magic: "RDX2\n", what: "an R workspace; write the table with write.csv"},
	{magic: "RDX3\n", what: "an R workspace; write the table with write.csv"},
	{magic: "MATLAB 5.0 MAT", what: matlab},
	{magic: "MATLAB 7.3 MAT", what: matlab},
	{magic: "\xfd7zXZ", what: "compressed with xz; unpack it, or pipe it in"},
	{magic: "\x04\x22\x4d\x18", what: "compressed with LZ4; unpack it, or pipe it in"},
	{magic: "\x1f\x8b", what: "compressed twice; unpack it once"},
}

// formatOf names the format of a file that starts with head.
func formatOf(head []byte, override string) (format, error) {
	// No --format makes a table of an archive.
	if bytes.HasPrefix(head, []byte("PK\x03\x04")) {
		return "", errors.New("the file is " + describeZip(head))
	}
	if override != "" && format(override) != formatMatrix {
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
	if isBinary && isOldArrowStream(head) {
		return formatArrow, nil
	}
	return formatAnyText, nil
}

// describeZip tells archives apart by the names of their first members.
func describeZip(head []byte) string {
	has := func(name string) bool { return bytes.Contains(head, []byte(name)) }
	switch {
	case has("indices.npy") || has("row.npy") || has("indptr.npy"):
		return "a sparse .npz matrix; write it with scipy.io.mmwrite"
	case has(".npy"):
		return "a .npz archive; unzip it and give one of its .npy files, or save the array with numpy.save"
	case has("[Content_Types]") || has("xl/") || has("_rels/") || has("docProps/") || has("opendocument"):
		return "a spreadsheet, such as .xlsx; save the sheet as CSV"
	}
	return "a zip archive; unpack it, or if it is a spreadsheet, save the sheet as CSV"
}

// isOldArrowStream reports whether head is a schema message as Arrow wrote it before
// 0.15, with no mark: a length that aligns what follows, and a small root offset.
func isOldArrowStream(head []byte) bool {
	const least, furthestRoot = 12, 64
	if len(head) < least {
		return false
	}
	length, root := binary.LittleEndian.Uint32(head), binary.LittleEndian.Uint32(head[4:])
	return length%4 == 0 && length >= least && length < 1<<24 && root%4 == 0 && 0 < root && root <= furthestRoot && root < length &&
		!bytes.Equal(head[8:least], []byte{head[8], 0, 0, 0}) // which would be UTF-32
}
