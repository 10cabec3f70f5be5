package formats_test

import (
	"strings"
	"testing"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/formats/internal/table"
)

func TestConvertRoundTripsBetweenAllFormats(t *testing.T) {
	const header = "src,dst,weight,capacity\n"
	const values = "1,2,0.1,1\n2,2,3,1\n3,-4,-2.5,7\n9223372036854775807,1,1e-300,0\n5,6,1.7976931348623157e+308,1000000000\n1,2,0,2\n"
	const names = "007,7,1,1\n9223372036854775809,=1+1,2,2\n\"a,\"\"b\"\"\",\"#é\nx\",0.30000000000000004,3\n'=x,1.0,4,4\n"
	for _, original := range []string{header + values, header + values + names} {
		inFolder(t, map[string]string{"g.csv": original})
		for _, first := range writable {
			convert(t, formats.Options{}, "g.csv", "first."+first)
			for _, second := range writable {
				convert(t, formats.Options{}, "first."+first, "second."+second)
				convert(t, formats.Options{}, "second."+second, "back.csv")
				wantText(t, "through "+first+" and "+second, get(t, "back.csv"), original)
			}
		}
	}
}

func TestConvertDoesNotDependOnThreads(t *testing.T) {
	csv, _ := longCSV(0, 60_000)
	inFolder(t, map[string]string{"g.csv": csv})
	for _, extension := range []string{"csv.gz", "arrow", "parquet", "bms"} {
		convert(t, formats.Options{Threads: 1}, "g.csv", "one."+extension)
		convert(t, formats.Options{Threads: 4}, "g.csv", "four."+extension)
		if get(t, "one."+extension) != get(t, "four."+extension) {
			t.Errorf("%s depends on the number of threads", extension)
		}
	}
}

func TestNativeFileTakesOtherFlagsThanItWasMadeWith(t *testing.T) {
	inFolder(t, map[string]string{"g.csv": "src,dst,weight,capacity\n1,1,2,1\n1,2,-3,1\n2,3,4,0\n3,4,5,2\n4,5,x,1\n"})
	convert(t, formats.Options{SkipBadRows: true}, "g.csv", "g.bms")
	for _, options := range []formats.Options{{}, {Bipartite: true}, {Weight: "none"}, {Capacity: "none"}, {Src: "dst", Dst: "src", Weight: "weight"}} {
		native := open(t, options, "g.bms")
		put(t, "g.csv", strings.TrimSuffix(get(t, "g.csv"), "4,5,x,1\n"))
		text := open(t, options, "g.csv")
		wantText(t, "the graph", dump(t, native), dump(t, text))
		got, want := native.Census(), text.Census()
		if got.Passes = 1; got != want {
			t.Errorf("with %+v the stats are %+v, want %+v", options, got, want)
		}
	}
	convert(t, formats.Options{Bipartite: true}, "g.csv", "sides.bms")
	if !open(t, formats.Options{}, "sides.bms").Vertices().TwoSided() {
		t.Error("the file forgot that it is two-sided")
	}
}

func TestIDTypesSurvive(t *testing.T) {
	for _, c := range []struct {
		idType table.Type
		id     string
	}{{table.Int16, "-5"}, {table.Uint32, "4000000000"}, {table.Uint64, "18446744073709551615"}, {table.String, "12"}} {
		fields := []table.Field{{Name: "src", Type: c.idType}, {Name: "dst", Type: c.idType}}
		inFolder(t, map[string]string{"g.arrow": arrowFile(t, fields, c.id+" 1")})
		convert(t, formats.Options{}, "g.arrow", "g.bms")
		convert(t, formats.Options{}, "g.bms", "g.parquet")
		for _, from := range []string{"g.arrow", "g.bms", "g.parquet"} {
			for _, to := range []string{"m.arrow", "m.parquet"} {
				g := open(t, formats.Options{}, from)
				writeMatching(t, g, to, match(t, g, c.id, "1", 1, 1))
				written := open(t, formats.Options{}, to)
				match(t, written, c.id, "1", 1, 1)
				wantText(t, "the id type from "+from+" in "+to, written.Info().Columns[0].Type, c.idType.String())
			}
		}
	}
}
