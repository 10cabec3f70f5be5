package text

import (
	"slices"
	"strings"
	"testing"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// checkPathsAgree requires that what Edges reads without a fault, Rows reads
// too, and that skipping bad rows then skips none.
func checkPathsAgree(t *testing.T, file testFile) {
	strict, err := file.read(1)
	file.options.SkipBadRows = true
	lenient, errLenient := file.read(1)
	if err != nil || len(strict.file.Schema().Fields) == 0 {
		return
	}
	if errLenient != nil || lenient.unreadable > 0 || len(lenient.rows) != len(strict.rows) {
		t.Fatalf("skipping bad rows gives %q and error %v, not %q", lenient.rows, errLenient, strict.rows)
	}
	slow, _, err := strict.slowRows()
	same := func(fast, slow string) bool { return fast == slow || strings.HasPrefix(fast, slow+"*") }
	if err != nil || !slices.EqualFunc(strict.rows, slow, same) {
		t.Fatalf("Rows gives %q and error %v, but Edges gives %q", slow, err, strict.rows)
	}
}

func fuzzFormat(f *testing.F, open func(table.Input, table.Options) (table.File, error), seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		checkPathsAgree(t, testFile{text: text, open: open})
		checkFastPaths(t, testFile{text: text, open: open})
	})
}

func FuzzDelimited(f *testing.F) {
	fuzzFormat(f, Open, "1,2,3\n4,5,6\n", "sep=;\r\nTitle;;\r\nsrc;dst;w;cap\r\n\"a\r\"\"\";b;1.234,5;2\r\n", "# u v\n1 2\n#3 4\n%\n",
		",src,dst\n0,1,2\n", "\xff\xfe1\x00\t\x002\x00", "x|src|dst|y\nZo\xeb|1|2|\"\\\"a\"\n", "#a,#b\n#b,c\n", "3 1\n2\n1\n", "e 1 2\n",
		"src,dst,w\nann,bob,1.5\ncy,7,2\nNA,a-rather-long-name,0.125\nsrc,dst,w\ndi,ed,1e3\nflo,gus,12345678\n")
}

func FuzzMatrixMarket(f *testing.F) {
	fuzzFormat(f, OpenMatrixMarket, "%%MatrixMarket matrix coordinate real general\n% c\n2 3 2\n1 2 .5\n2 3 1e3\n",
		"%%MatrixMarket matrix coordinate pattern symmetric\r2 2 1\r2 1", "%%MatrixMarket matrix coordinate real skew-symmetric\n99 99 3\n21 1 -0.125\n33 2 12.5\n99 98 1234567.12345678\n")
}

func FuzzDIMACS(f *testing.F) {
	fuzzFormat(f, OpenDIMACS, "c x\np sp 3 2\na 1 2 5\nn 1 s\na 2 3 6\n", "e 1 2\r\ne 2 3")
}

func FuzzMETIS(f *testing.F) {
	fuzzFormat(f, OpenMETIS, "% c\n4 2\n2\n1 4\n\n2\n", "2 1 111 2\n1 1 1 2 5\n1 1 1 1 5\n", "99 4 1\n1 10 22 200 33 3000\n44 40000 55 5 66 6 77 7.5 88 12345678\n")
}

func FuzzJSONLines(f *testing.F) {
	fuzzFormat(f, OpenJSONLines, `{"src":1,"dst":22,"weight":0.5}`+"\n"+`{"src":3,"dst":4.0,"weight":1e2}`+"\n"+`{"dst":"a\u00e9\"","src":5,"weight":"7"}`+"\n",
		`["src","dst","capacity"]`+"\r\n"+`["ann","a-rather-long-name",2]`+"\r\n"+`["cy","\ud83d\ude00",3]`+"\r\n", `[1,2,[{"a":1}],3]`+"\n"+`[2,3,{"b":["]"]},4]`+"\n"+`[2,3,[],4]`+"\n", `[1, 2, NaN, {"a":[null]}]`+"\n\n[2,3,4,true]\n")
}

func FuzzMatrix(f *testing.F) {
	fuzzFormat(f, openMatrix, ",p1,p2,p3\nann,0.5,,2\n\"bob\",NA,1e3,-inf\ncy,1,2,3\n", "0.25,1.50,9.99,0.10,0.125\n0.25,1.50,9.99,0.10,0.12\n", "# c\n1.5 2 3\n4 5.25 6\n", "id;name;1;2\r\n1;ann;0,5;90%\r\n2;bob;;1\r\n",
		"%%MatrixMarket matrix array real symmetric\n2 2\n1\n2.5\n3\n")
}
