package edgelist

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

func (l *List) doubt(format string, args ...any) {
	l.Warn(l.Name() + ": " + fmt.Sprintf(format, args...))
}

func (l *List) warnOfColumns() {
	for _, doubt := range l.doubts {
		l.doubt("%s", doubt)
	}
}

// Review warns of all that suggests, once the rows have been read, that the graph is
// not the one that the user means. source is nil if they were not numbered.
func (l *List) Review(source stream.Source) {
	if len(l.Shards) == 0 {
		return
	}
	l.warnOfColumns()
	rows, negative := l.Survey.Rows, l.Survey.Negative
	var skipped stream.Skipped
	if source != nil {
		skipped = source.Census().Skipped
		if rows == 0 && source.Census().Usable() == 0 { // a .bms file, which is not surveyed
			negative = skipped.NonPositive
		}
		rows = source.Census().Rows
		l.reviewIDs(source.Vertices())
	}
	const whichSides = "say --bipartite if the two columns hold different kinds of id, or else --bipartite=false"
	switch sidesOpen := !l.TwoSided && !l.Options.OneSided; {
	case sidesOpen && l.mergesTwoKinds(skipped.SelfLoop):
		l.doubt("columns %s and %s share numbers, and a number is read as one vertex in both; %s",
			table.Label(l.Fields, l.Columns.Src), table.Label(l.Fields, l.Columns.Dst), whichSides)
	case sidesOpen && 2*skipped.SelfLoop > rows:
		l.doubt("%d of %d rows are left out as self-loops; %s", skipped.SelfLoop, rows, whichSides)
	}
	// Converting loses no row.
	if 2*negative > rows && source != nil && !l.Options.AnyWeight && l.Options.Wanted.Weight == "" {
		l.doubt("%d of %d rows are left out as their weight is not above 0; --fill most or --minimize makes edges of them, and --weight %s confirms that they are none",
			negative, rows, table.Label(l.Fields, l.Columns.Weight))
	}
	if negative == 0 && rows > 0 && skipped.NonPositive == rows && !l.Options.AnyWeight && l.Options.Wanted.Weight == "" {
		l.doubt("every row is left out as its weight is 0; say --weight %s or --weight none", table.Label(l.Fields, l.Columns.Weight))
	}
	if 2*skipped.Unreadable > rows {
		l.doubt("%d of %d rows are skipped as unreadable; without --skip-bad-rows, the error says why", skipped.Unreadable, rows)
	}
}

func (l *List) kinds() choose.Kinds {
	if l.TwoSided || l.Options.OneSided || len(l.Shards) == 0 {
		return choose.OneKind
	}
	return choose.KindsOf(l.Fields[l.Columns.Src].Name, l.Fields[l.Columns.Dst].Name)
}

// mergesTwoKinds reports whether the endpoint columns seem to be two numberings that
// overlap. Ids that are text and come in both columns do stand for the same thing.
func (l *List) mergesTwoKinds(selfLoops int64) bool {
	src, dst := &l.Survey.Ends[stream.Src], &l.Survey.Ends[stream.Dst]
	kinds := l.kinds()
	switch {
	case kinds == choose.OneKind || !src.mayShare(dst) || 2*min(src.Count, dst.Count) < l.Survey.Rows:
		return false
	case kinds == choose.TwoKinds:
		return true
	case max(src.Low, dst.Low) > 1 || src.Low != dst.Low:
		return false
	case l.Fields[l.Columns.Src].Name != "":
		return true
	}
	// Without names, it takes rows from a number to itself, and counts that end far apart.
	const enoughRows = 20
	return selfLoops > 0 && l.Survey.Rows >= enoughRows && min(src.High, dst.High) < max(src.High, dst.High)/5*4
}

var (
	roundedID = regexp.MustCompile(`^-?\d[.,]\d+[Ee]\+\d\d$|^\dE\+\d\d$`)
	nullIDs   = []string{`\N`, "NULL", "null", "N/A", "#N/A", "<NA>", "NaN", "nan", "None", "#REF!", "#VALUE!", "#NAME?", "NA"}
)

// reviewIDs looks for ids that a tool on the way has spoilt.
func (l *List) reviewIDs(vertices *stream.Vertices) {
	l.reviewNarrowFloats(vertices)
	if vertices.Integers(stream.Src) && vertices.Integers(stream.Dst) {
		return
	}
	var id, rounded []byte
	var twins, alike [2]string
	twoLetters := 0
	for v := range uint32(vertices.Len()) {
		id = vertices.AppendID(id[:0], v)
		if len(id) == 2 && id[0] >= 'A' && id[1] >= 'A' {
			twoLetters++
		}
		if plain, differs := PlainText(id); differs && alike[0] == "" {
			if _, found := vertices.Lookup(vertices.Side(v), plain); found {
				alike = [2]string{plain, string(id)}
			}
		}
		if len(id) < 3 || id[0] > '9' {
			continue
		}
		if rounded == nil && id[len(id)-3] == '+' && roundedID.Match(id) && len(id) < len("1.000000000000000e+00") {
			rounded = bytes.Clone(id)
		}
		if whole := undress(id); whole != "" && twins[0] == "" {
			if _, found := vertices.Lookup(vertices.Side(v), whole); found {
				twins = [2]string{whole, string(id)}
			}
		}
	}
	if rounded != nil {
		l.doubt("the id %s looks like a long number that a spreadsheet has rounded, which merges vertices; export the ids again, as text", table.Quote(string(rounded)))
	}
	if twins[0] != "" {
		l.doubt("the ids %s and %s are read as different vertices; if they are one, write the ids as integers", table.Quote(twins[0]), table.Quote(twins[1]))
	}
	if alike[0] == "" {
		alike = mistyped(vertices)
	}
	if alike[0] != "" {
		l.doubt("the ids %+.60q and %+.60q look alike but are read as different vertices; if they are one, write them alike", alike[0], alike[1])
	}
	for _, null := range nullIDs {
		_, inSrc := vertices.Lookup(stream.Src, null)
		_, inDst := vertices.Lookup(stream.Dst, null)
		// Among codes of two letters, NA is Namibia or North America.
		if (inSrc || inDst) && (null != "NA" || twoLetters == 1) {
			l.doubt("%s is read as an id, though it usually stands for a missing one; delete its rows, or rename it", null)
			return
		}
	}
}

// mistyped returns two ids that differ only in letter case, width or a last full stop, if
// such pairs are rare. Where they are common, as among words or codes, the difference is meant.
func mistyped(vertices *stream.Vertices) (first [2]string) {
	const (
		mostTyped   = 1 << 16 // longer lists come from programs
		leastLength = 3       // a and A are symbols, not spellings
		idsPerSlip  = 50
	)
	if vertices.Len() > mostTyped {
		return first
	}
	seen, slips := [2]map[string]string{{}, {}}, 0
	for v := range uint32(vertices.Len()) {
		id, side := vertices.ID(v), seen[vertices.Side(v)]
		folded := strings.ToLower(strings.TrimSuffix(norm.NFKC.String(id), "."))
		if other, found := side[folded]; found {
			if slips++; slips == 1 {
				first = [2]string{other, id}
			}
		} else if len(folded) >= leastLength {
			side[folded] = id
		}
	}
	if slips > 2+vertices.Len()/idsPerSlip {
		return [2]string{}
	}
	return first
}

var invisible = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u200b", "", "\ufeff", "")

// PlainText returns id without what a reader cannot see: spaces at its ends, special
// spaces, and accents that are stored apart from their letters. It may return "" if there is none.
func PlainText(id []byte) (plain string, differs bool) {
	isOdd := func(c byte) bool { return c >= utf8.RuneSelf }
	if len(id) == 0 || id[0] > ' ' && id[len(id)-1] > ' ' && !slices.ContainsFunc(id, isOdd) {
		return "", false
	}
	plain = norm.NFC.String(strings.TrimSpace(invisible.Replace(string(id))))
	return plain, plain != string(id)
}

// undress returns the integer that pandas, R or a spreadsheet may have written as
// 2.0, 1e+05 or 1,234, or else "".
func undress(id []byte) string {
	trimmed := bytes.TrimRight(id, "0")
	switch n := len(id); {
	case len(trimmed) > 1 && len(trimmed) < n && bytes.IndexAny(trimmed, ".,") == len(trimmed)-1:
		return string(trimmed[:len(trimmed)-1])
	case n > 4 && id[n-4] == ',':
		return string(bytes.ReplaceAll(id, []byte{','}, nil))
	case id[n-3] == '+':
		if x, err := strconv.ParseFloat(string(id), 64); err == nil {
			return strconv.FormatFloat(x, 'f', -1, 64)
		}
	}
	return ""
}

// reviewNarrowFloats looks for ids that a column of float32 is too narrow for.
func (l *List) reviewNarrowFloats(vertices *stream.Vertices) {
	const firstInexact = 1 << 24
	for _, column := range []int{l.Columns.Src, l.Columns.Dst} {
		for v := uint32(0); l.Fields[column].Type == table.Float32 && int(v) < vertices.Len(); v++ {
			id := vertices.ID(v)
			if n, err := strconv.Atoi(id); err == nil && n >= firstInexact {
				l.doubt("column %s is float32, which rounds ids as large as %s and so merges vertices; save the ids as integers", table.Label(l.Fields, column), id)
				return
			}
		}
	}
}
