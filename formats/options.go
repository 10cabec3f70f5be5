package formats

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/dataset"
	"github.com/bmstream/bmstream/formats/internal/detect"
	"github.com/bmstream/bmstream/formats/internal/edgelist"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text"
)

// Options say how to read an edge list. The zero value detects everything.
type Options struct {
	// Format is "csv", "tsv", "text", "jsonl", "mtx", "dimacs", "metis", "npy",
	// "arrow", "parquet" or "bms", or "matrix" for a dense table of scores in any of them.
	Format string

	RowLabels string // "yes" or "no": whether a matrix has them

	// These apply to text.
	Header       string // "yes" or "no"; also "true" or "false"
	Delimiter    string // one character, "::", or "tab", "space", "comma", "semicolon" or "pipe"
	Encoding     string // "utf-8", "utf-16le", "utf-16be" or "windows-1252"
	DecimalComma string // "yes" or "no"; also "true" or "false"

	// Each column is a name or a position from 1. Weight "none" makes every
	// weight 1. Capacity "none" leaves the capacity column unread, which is what
	// a problem with its own edge capacity wants.
	Src, Dst, Weight, Capacity string

	// Keep lists the columns that [Graph.WriteMatching] carries over.
	Keep []string

	Bipartite   bool // the endpoint columns are separate id spaces
	OneSided    bool // they are known to be one, whatever the file suggests; Bipartite overrides it
	SkipBadRows bool

	// AnyWeight makes edges of the rows with a weight of 0 or less, as a problem with
	// constraints needs. Minimize says that weights are costs. It implies AnyWeight,
	// and a cost of inf then means no edge.
	AnyWeight, Minimize bool

	// RawText turns off the apostrophe that stops a spreadsheet from running text
	// in CSV and TSV results as a formula, both in writing and in reading back.
	RawText bool

	Threads int       // 0 means all cores
	TempDir string    // for the spool; empty means the system's
	Stdin   io.Reader // what the path "-" reads; nil means os.Stdin

	// OnWarning is told once of each doubt about how an input is meant, and unless
	// OnNote is set, of each remark about an output.
	// OnRows is told how many rows a pass of this package has read so far.
	// Any may be nil. None is called twice at a time.
	OnWarning func(message string)
	OnNote    func(message string)
	OnRows    func(done int64)
}

// Validate reports an option whose value means nothing, without reading a file.
func (o Options) Validate() error {
	_, err := o.forFiles()
	return err
}

func (o Options) workers() int {
	if o.Threads > 0 {
		return o.Threads
	}
	return runtime.GOMAXPROCS(0)
}

var delimiters = map[string]rune{"": 0, "tab": '\t', `\t`: '\t', "space": ' ', "comma": ',', "semicolon": ';', "pipe": '|', "::": table.DoubleColon}

// forList picks the options that make an edge list of opened files.
func (o Options) forList() edgelist.Options {
	wanted := choose.Wanted{Src: o.Src, Dst: o.Dst, Weight: o.Weight, Capacity: o.Capacity, Minimize: o.Minimize}
	if o.OnNote == nil {
		o.OnNote = o.OnWarning
	}
	return edgelist.Options{
		Wanted: wanted, Bipartite: o.Bipartite, Workers: o.workers(), TempDir: o.TempDir, OnRows: o.OnRows,
		AnyWeight: o.AnyWeight || o.Minimize, Minimize: o.Minimize, OneSided: o.OneSided, Note: onceEach(o.OnNote),
	}
}

// forAnyTable picks the options that say nothing of what a file holds.
func (o Options) forAnyTable() dataset.Options {
	if o.Stdin == nil {
		o.Stdin = os.Stdin
	}
	return dataset.Options{Read: table.Options{OnWarning: onceEach(o.OnWarning), Marks: new(table.DecimalMarks)}, Workers: o.workers(), TempDir: o.TempDir, Stdin: o.Stdin}
}

// forFiles checks and translates the options that open the edge list's files.
func (o Options) forFiles() (files dataset.Options, err error) {
	files = o.forAnyTable()
	t := &files.Read
	files.Format, t.Encoding, t.SkipBadRows = o.Format, strings.ToLower(o.Encoding), o.SkipBadRows
	t.InfiniteCosts, t.AnyWeight = o.Minimize, o.AnyWeight || o.Minimize
	t.Unweighted, t.AllNamed = strings.EqualFold(o.Weight, "none"), o.Src != "" && o.Dst != "" && o.Weight != ""
	if o.Src+o.Dst+o.Weight == "" && (o.Capacity == "" || o.Capacity == "none") {
		t.Shape = table.EdgesOrMatrix
	}
	if o.Bipartite {
		t.TwoSided = table.Yes
	} else if o.OneSided {
		t.TwoSided = table.No
	}
	if t.RowLabels, err = parseChoice("--row-labels", o.RowLabels); err != nil {
		return files, err
	} else if t.RowLabels != table.Detect {
		t.Shape = table.Matrix
	}
	if err := cmp.Or(detect.CheckFormat(o.Format), text.CheckEncoding(t.Encoding)); err != nil {
		return files, err
	}
	if t.Header, err = parseChoice("--header", o.Header); err != nil {
		return files, err
	}
	if t.DecimalComma, err = parseChoice("--decimal-comma", o.DecimalComma); err != nil {
		return files, err
	}
	var named bool
	if t.Delimiter, named = delimiters[strings.ToLower(o.Delimiter)]; !named {
		t.Delimiter, _ = utf8.DecodeRuneInString(o.Delimiter)
		if len(o.Delimiter) != 1 || strings.ContainsRune("\"\r\n\uFFFD", t.Delimiter) {
			return files, fmt.Errorf("--delimiter is %q; it must be one ASCII character, tab or space", o.Delimiter)
		}
	}
	for _, name := range append([]string{o.Src, o.Dst, o.Weight, o.Capacity}, o.Keep...) {
		if strings.Trim(name, "0123456789") != "" && name != "none" {
			t.Names = append(t.Names, name)
		}
	}
	return files, nil
}

func parseChoice(flag, value string) (table.Choice, error) {
	switch strings.ToLower(value) {
	case "", "auto":
		return table.Detect, nil
	case "yes", "true":
		return table.Yes, nil
	case "no", "false":
		return table.No, nil
	}
	return table.Detect, fmt.Errorf("%s is %q; it must be yes or no", flag, value)
}

// onceEach makes warn safe for concurrent use and drops repeats. It also stops
// after a screenful, as every one of thousands of shards may have the same flaw.
func onceEach(warn func(string)) func(string) {
	const most = 20
	var mu sync.Mutex
	var seen []string
	return func(message string) {
		mu.Lock()
		defer mu.Unlock()
		if warn == nil || len(seen) > most || slices.Contains(seen, message) {
			return
		}
		if seen = append(seen, message); len(seen) > most {
			message = "further warnings are not shown"
		}
		warn(message)
	}
}
