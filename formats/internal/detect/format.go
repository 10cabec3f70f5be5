package detect

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/arrowipc"
	"github.com/bmstream/bmstream/formats/internal/bms"
	"github.com/bmstream/bmstream/formats/internal/npy"
	"github.com/bmstream/bmstream/formats/internal/parquet"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text"
)

// A format is a value of --format.
type format string

const (
	formatCSV     format = "csv"
	formatTSV     format = "tsv"
	formatText    format = "text" // delimited, by whatever it seems to be
	formatMTX     format = "mtx"
	formatDIMACS  format = "dimacs"
	formatMETIS   format = "metis"
	formatMatrix  format = "matrix" // in whichever format the file is
	formatJSONL   format = "jsonl"
	formatNPY     format = "npy"
	formatArrow   format = "arrow"
	formatParquet format = "parquet"
	formatBMS     format = "bms"

	formatAnyText format = "" // left to package text
)

var formatNames = []string{"csv", "tsv", "text", "matrix", "jsonl", "mtx", "dimacs", "metis", "npy", "arrow", "parquet", "bms"}

// CheckFormat reports whether name is empty or names a format.
func CheckFormat(name string) error {
	if name != "" && !slices.Contains(formatNames, name) {
		return fmt.Errorf("--format is %q; it must be one of %s", name, strings.Join(formatNames, ", "))
	}
	return nil
}

func (f format) isText() bool {
	return f != formatArrow && f != formatParquet && f != formatBMS && f != formatNPY
}

func (f format) needsSeeking(head []byte) bool {
	return f == formatParquet || f == formatBMS || f == formatNPY || f == formatArrow && bytes.HasPrefix(head, []byte(arrowFileMagic))
}

func (f format) open(in table.Input, options table.Options) (table.File, error) {
	switch f {
	case formatArrow:
		return arrowipc.Open(in, options)
	case formatParquet:
		return parquet.Open(in, options)
	case formatBMS:
		return bms.Open(in, options)
	case formatNPY:
		return npy.Open(in, options)
	case formatJSONL:
		return text.OpenJSONLines(in, options)
	case formatMTX:
		return text.OpenMatrixMarket(in, options)
	case formatDIMACS:
		return text.OpenDIMACS(in, options)
	case formatMETIS:
		return text.OpenMETIS(in, options)
	case formatAnyText:
		return text.Open(in, options)
	default:
		// Spreadsheets call their files CSV whatever the delimiter is.
		if f == formatTSV && options.Delimiter == 0 {
			options.Delimiter = '\t'
		}
		return text.OpenDelimited(in, options)
	}
}
