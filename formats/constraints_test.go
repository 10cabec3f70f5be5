package formats_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// A stated problem is constraints as they were read for a graph.
type stated struct {
	state.Problem
	graph    *formats.Graph
	warnings string
	err      error
}

func stateProblem(t *testing.T, path string, options formats.Options, c formats.Constraints) (s stated) {
	t.Helper()
	options.OnWarning = func(message string) { s.warnings += message + "\n" }
	tables, err := c.Open(t.Context(), &options)
	if err != nil {
		return stated{err: err}
	}
	defer tables.Close()
	s.graph = open(t, options, path)
	s.warnings = "" // Those of the graph are not at issue.
	s.Problem, s.err = tables.Problem(t.Context(), s.graph.Vertices(), s.graph.Info())
	return s
}

func (s stated) names(pairs []state.Pair) string {
	var names []string
	for _, pair := range pairs {
		names = append(names, s.graph.Vertices().ID(pair.U)+"-"+s.graph.Vertices().ID(pair.V))
	}
	return strings.Join(names, " ")
}

// says reports whether text has the wanted part, or is empty if none is wanted.
func says(text, want string) bool { return strings.Contains(text, want) && (want != "" || text == "") }

func TestColumnsOfABFile(t *testing.T) {
	const people, numbers = "src,dst,weight\nann,bob,1\nbob,cyd,0\n", "src,dst,weight\n1,2,1\n2,3,0\n"
	for _, test := range []struct {
		graph, file   string
		bColumn       string
		want, warning string
	}{
		{people, "name,age,max_pairs\nann,30,2\nbob,41,3\n", "", "[2 3 1] []", ""},
		{people, "name,min,max\nann,0,2\nbob,1,3\ncyd,,4\n", "", "[2 3 4] [0 1 0]", ""},
		{people, "Max Load;Min Load;Who\n2;1;ann\n", "", "[2 1 1] [1 0 0]", ""},
		{people, "name,min\nann,1\n", "", "[1 1 1] [1 0 0]", ""},
		{people, "name,team,slots\nann,red,2\n", "", "[2 1 1] []", ""},
		{people, "name,min_age,max_age,b\nann,20,30,2\n", "", "[2 1 1] []", ""},
		{people, "name,age,slots\nann,30,2\nbob,41,3\n", "", "[2 3 1] []", ""},
		{people, "name,shoes,slots\nann,30,2\nbob,41,3\n", "", "[30 41 1] []", "--b-column"},
		{people, "name,age\nann,30\nbob,41\n", "", "[30 41 1] []", "--b-column"},
		{people, "name,seats,max_pairs\nann,30,2\n", "", "[2 1 1] []", ""},
		{people, "name,age,max_mentees\nann,30,2\n", "", "[2 1 1] []", ""},
		{people, "name,at least,at most\nann,1,2\n", "", "[2 1 1] [1 0 0]", ""},
		{people, "name,MinTeams,MaxTeams,dept\nann,1,2,x\n", "", "[2 1 1] [1 0 0]", ""},
		{people, "name,min_mentees\nann,1\n", "", "[1 1 1] [1 0 0]", ""},
		{people, "name,min_hours,quota\nann,1,2\n", "", "[2 1 1] []", `"min_hours" is not read`},
		{people, "name,min,max\nann,1,2\nTotal,1,2\n", "", "[2 1 1] [1 0 0]", "passed over as a total"},
		{people, "slots,who\n2,ann\n3,bob\n", "", "[2 3 1] []", ""},
		{people, ",0\nann,2\nbob,3\n", "", "[2 3 1] []", ""},
		{people, `{"who":"ann","age":30,"quota":2}` + "\n", "", "[2 1 1] []", ""},
		{numbers, "name,person_id,slots\nAnn,2,5\nBob,3,4\n", "", "[1 5 4] []", ""},
		{numbers, "id,person,quota\n1,3,5\n2,1,4\n", "", "[5 4 1] []", `"person" holds ids of the graph too`},
		{people, "name,pairs,max_age\nann,2,30\nbob,3,41\n", "", "[2 3 1] []", ""},
		{people, "name,age,slots\nann,30,2\nbob,41,3\n", "slots", "[2 3 1] []", ""},
		{people, "ann,1,2\nbob,1,3\n", "", "[1 1 1] []", "--b-column"},
		{people, "ann,1,2\nbob,1,3\n", "3", "[2 3 1] []", ""},
		{people, ",name,slots\n0,ann,2\n1,bob,3\n", "", "[2 3 1] []", ""},
		{people, `"","name","slots"` + "\n" + `"1","ann",2` + "\n" + `"2","bob",3` + "\n", "", "[2 3 1] []", ""},
		{people, ",slots\nann,2\nbob,3\n", "", "[2 3 1] []", ""},
		{people, "id,src,b\n1,ann,2\n2,bob,3\n", "", "[2 3 1] []", ""},
		{people, "id,src,b\nann,web,2\nbob,web,3\n", "", "[2 3 1] []", ""},
		{people, "id,name,b\n1,ann,2\n2,bob,3\n", "", "[2 3 1] []", ""},
		{people, "name,min_mentees,max_mentees\nann,1,2\n", "", "[2 1 1] [1 0 0]", ""},
		{people, "name,age,mentees_min,mentees_max\nann,30,1,2\n", "mentees_max", "[2 1 1] [1 0 0]", ""},
		{people, "vertex,b\nAnn,2\n", "", "[1 1 1] []", `the graph has "ann"`},
		{numbers, ",min,max\n1,1,2\n2,0,3\n3,0,4\n", "", "[2 3 4] [1 0 0]", ""},
		{numbers, ",slots\n1,2\n2,3\n3,4\n", "", "[2 3 4] []", ""},
		{numbers, "vertex,b\n001,2\n002,3\n", "", "[1 1 1] []", `such as "001"; the graph has "1"`},
	} {
		inFolder(t, map[string]string{"g.csv": test.graph, "b.csv": test.file})
		c := formats.Constraints{Capacities: formats.Capacities{Src: 1, File: "b.csv"}, BColumns: strings.Fields(test.bColumn)}
		s := stateProblem(t, "g.csv", formats.Options{}, c)
		if got := fmt.Sprint(s.B, s.Min); s.err != nil || got != test.want || !says(s.warnings, test.warning) {
			t.Errorf("%q gives %s, error %v, warnings %q", test.file, got, s.err, s.warnings)
		} else if kept := s.graph.Census().Skipped.NonPositive == 0; kept != s.NeedsAllRows() {
			t.Errorf("%q: the row of weight 0 is an edge: %v", test.file, kept)
		}
	}
}

func TestFaultsOfABFile(t *testing.T) {
	for file, want := range map[string]string{
		"name,min,max\nann,-1,2\n":              `row 2, column "min": -1 is not a whole number`,
		"name,min,max\nann,1,\n":                `row 2, column "max"`,
		"name,min,max\nann,1,2\nann,0,2\n":      "the minimum 0 here and 1 in an earlier row",
		"name,team,shoes,slots\nann,red,30,2\n": "--b-column",
	} {
		inFolder(t, map[string]string{"g.csv": "src,dst\nann,bob\n", "b.csv": file})
		wantError(t, stateProblem(t, "g.csv", formats.Options{}, formats.Constraints{Capacities: formats.Capacities{File: "b.csv"}}).err, "b.csv", want)
	}
}

func TestMinimumLoads(t *testing.T) {
	inFolder(t, map[string]string{"g.csv": "r,p,weight\nann,p1,1\nbob,p2,1\n", "src.csv": "r,min,max\nann,0,5\nzed,0,1\n", "dst.csv": "p,b\np1,2\np8,0\np9,3\n"})
	c := formats.Constraints{Capacities: formats.Capacities{Src: 4, Dst: 3, SrcFile: "src.csv", DstFile: "dst.csv"}, MinSrc: 1, FillDst: true}
	s := stateProblem(t, "g.csv", formats.Options{Bipartite: true}, c)
	check(t, s.err)
	wantText(t, "the loads", fmt.Sprint(s.B, s.Min), "[5 4 2 3] [0 1 2 3]")
	wantText(t, "what is absent", fmt.Sprint(s.Absent), `[dst vertex "p9" of dst.csv has a minimum load, but no row in the input]`)

	piped := formats.Options{Stdin: strings.NewReader("vertex,min,max\nann,1,2\n")}
	s = stateProblem(t, "g.csv", piped, formats.Constraints{Capacities: formats.Capacities{Src: 1, File: "-"}})
	check(t, s.err)
	wantText(t, "the loads from a pipe", fmt.Sprint(s.B, s.Min), "[1 1 2 1] [0 0 1 0]")
}

func TestColumnsOfAListOfPairs(t *testing.T) {
	const (
		bids    = "judge,entry,weight\nann,p1,1\nann,p2,1\nbob,p1,1\nbob,p2,1\n=cy,p2,1\n"
		numbers = "judge,entry,weight\n1,1,1\n1,2,1\n2,1,1\n2,7,1\n"
	)
	for _, test := range []struct{ graph, file, want, warning string }{
		{bids, "judge,entry\nbob,p1\nann,p2\nbob,p1\n", "ann-p2 bob-p1", ""},
		{bids, "ann,p2\n", "ann-p2", ""},
		{bids, "ann p2\nbob p1\n", "ann-p2 bob-p1", ""},
		{bids, "reviewer,paper\nann,p2\n", "ann-p2", ""},
		{bids, "reviewer,paper\n", "", ""},
		{bids, "judge,entry\n", "", ""},
		{bids, "why,entry,judge\nkin,p2,ann\n", "ann-p2", ""},
		{bids, "ann,p2,-1\nbob,p1,n/a\n", "ann-p2 bob-p1", ""},
		{bids, "ann,p2,same lab\nbob,p1,\n", "ann-p2 bob-p1", ""},
		{bids, "paper,reviewer\np2,ann\n", "ann-p2", ""},
		{bids, "reviewer,email,paper\nann,a@b.c,p2\n", "ann-p2", ""},
		{bids, ",reviewer,paper\n0,ann,p2\n1,bob,p1\n", "ann-p2 bob-p1", ""},
		{bids, "src,dst,weight,count\n'=cy,p2,1,1\n", "=cy-p2", ""},
		{bids, "zed,p1\nann,p2\n", "ann-p2", `1 forbidden pair of 2`},
		{bids, "judge,entry\nann,P2\nann,p3\n", "", `2 forbidden pairs of 2 in f.csv name ids that are not in the graph, such as ("ann", "P2"), as the input has no dst vertex "P2"; the graph has "p2"`},
		{bids, "wer,was\nann,p2\n", "ann-p2", "is read as a header"},
		{numbers, "2,1\n", "2-1", ""},
		{numbers, "entry_id,judge_id\n7,2\n1,2\n", "2-1 2-7", ""},
		{numbers, ",0,1\n0,2,1\n1,2,7\n", "2-1 2-7", ""},
		{numbers, "7,2\n", "", "name the right ones src and dst"},
		{numbers, "conflict_id,x,y\n1,2,1\n2,2,7\n", "2-1 2-7", ""},
		{numbers, "date,tutor_id,tutor_name,pupil_id\n2024-01-02,2,Bob,7\n", "2-7", ""},
		{numbers, "tutor,level,pupil\n1,1,2\n2,2,1\n", "1-1 2-2", "name the right ones src and dst"},
		{numbers, "who,p1,p2,p7\n1,1,1,0\n2,1,0,1\n", "1-1 2-1", "looks like a matrix"},
		{numbers, "id,reviewer,paper\n1,2,1\n2,2,7\n", "2-1 2-7", ""},
	} {
		inFolder(t, map[string]string{"g.csv": test.graph, "f.csv": test.file})
		s := stateProblem(t, "g.csv", formats.Options{Bipartite: true}, formats.Constraints{Forbid: []string{"f.csv"}})
		if s.err != nil || s.names(s.Forbid) != test.want || !says(s.warnings, test.warning) {
			t.Errorf("%q gives %v, error %v, warnings %q", test.file, s.Forbid, s.err, s.warnings)
		}
	}
}

func TestRequiredPairsThatCannotBeEdges(t *testing.T) {
	for file, want := range map[string]string{
		"src,dst\nann,zed\n": `("ann", "zed")`,
		"yan,zed\n":          `("yan", "zed")`,
		"bob,ann\nbob,bob\n": `("bob", "bob") in r.csv is a self-loop`,
		"bob,ann\n":          "",
	} {
		inFolder(t, map[string]string{"g.csv": "src,dst\nann,bob\n", "r.csv": file})
		if s := stateProblem(t, "g.csv", formats.Options{}, formats.Constraints{Require: []string{"r.csv"}}); s.err != nil || !says(strings.Join(s.Absent, "\n"), want) {
			t.Errorf("%q gives %q, error %v", file, s.Absent, s.err)
		}
	}
}

func TestLongListsOfPairsInEveryFormat(t *testing.T) {
	for _, prefix := range []string{"", "vertex-"} {
		const n = 700
		random := rand.New(rand.NewPCG(1, 2))
		graph, list := []byte("src,dst\n"), []byte("src,dst\n")
		for v := range n {
			graph = fmt.Appendf(graph, "%s%d,%[1]s%[3]d\n", prefix, v, (v+1)%n)
		}
		want := state.Problem{}
		for range 40_000 {
			u, v := random.Uint32N(n+5), random.Uint32N(n+5)
			if list = fmt.Appendf(list, "%s%d,%[1]s%[3]d\n", prefix, u, v); u != v && max(u, v) < n {
				want.Forbid = append(want.Forbid, state.Pair{U: u, V: v})
			}
		}
		inFolder(t, map[string]string{"g.csv": string(graph), "f.csv": string(list)})
		want, err := want.Resolve(open(t, formats.Options{}, "g.csv"))
		check(t, err)
		for threads, name := range []string{"f.csv", "f.tsv.gz", "f.parquet", "f.arrow", "f.bms"} {
			if name != "f.csv" {
				convert(t, formats.Options{}, "f.csv", name)
			}
			s := stateProblem(t, "g.csv", formats.Options{Threads: 1 + threads}, formats.Constraints{Forbid: []string{name, "f.csv"}})
			if s.err != nil || !slices.Equal(s.Forbid, want.Forbid) {
				t.Errorf("%s gives %d pairs of %d, error %v", name, len(s.Forbid), len(want.Forbid), s.err)
			}
		}
	}
}

func TestAListOfPairsMayHaveOtherTypes(t *testing.T) {
	fields := []table.Field{{Name: "a", Type: table.Int32}, {Name: "b", Type: table.String}}
	inFolder(t, map[string]string{"g.csv": "src,dst\n1,2\n2,3\n", "f.arrow": arrowFile(t, fields, "3 2")})
	s := stateProblem(t, "g.csv", formats.Options{}, formats.Constraints{Forbid: []string{"f.arrow"}})
	check(t, s.err)
	wantText(t, "the list", s.names(s.Forbid), "2-3")
}

func TestEncodingReachesTablesThatAreNotUTF8(t *testing.T) {
	const in1251 = "\xc8\xe2\xe0\xed\xee\xe2"
	for _, id := range []string{in1251, "Иванов"} {
		inFolder(t, map[string]string{"g.csv": "src,dst\nann," + in1251 + "\n", "b.csv": "vertex,b\n" + id + ",3\n", "f.csv": id + ",ann\n"})
		c := formats.Constraints{Capacities: formats.Capacities{Src: 1, File: "b.csv"}, Forbid: []string{"f.csv"}}
		s := stateProblem(t, "g.csv", formats.Options{Encoding: "windows-1251"}, c)
		if s.err != nil || fmt.Sprint(s.B, s.Forbid) != "[1 3] [{0 1}]" || s.warnings != "" {
			t.Errorf("%q gives %v and %v, error %v, warnings %q", id, s.B, s.Forbid, s.err, s.warnings)
		}
	}
}

// sameGraph compares all that a solver sees.
func sameGraph(t *testing.T, got, want *formats.Graph) bool {
	t.Helper()
	totals := func(g *formats.Graph) stream.Census {
		c := g.Census()
		c.Passes = 0
		return c
	}
	return totals(got) == totals(want) && dump(t, got) == dump(t, want) && reflect.DeepEqual(got.Vertices().Outline(), want.Vertices().Outline())
}

func TestOneConversionServesEveryRun(t *testing.T) {
	inFolder(t, map[string]string{"g.csv": "src,dst,weight,capacity\na,b,2,1\nb,c,-0,2\nc,d,-1.5,3\nd,d,-1,1\nd,e,-4,0\n"})
	for _, name := range []string{"g.bms", "g.parquet", "g.arrow"} {
		convert(t, formats.Options{}, "g.csv", name)
		for _, options := range []formats.Options{{}, {AnyWeight: true}, {Minimize: true}, {Minimize: true, Capacity: "none"}} {
			g := open(t, options, name)
			if !sameGraph(t, g, open(t, options, "g.csv")) || name == "g.bms" && options.Capacity == "" && g.Census().Passes > 0 {
				t.Errorf("%s with %+v has the census %+v", name, options, g.Census())
			}
		}
	}
	if c := open(t, formats.Options{AnyWeight: true}, "g.bms").Census(); c.Usable() != 3 || c.MinWeight != -1.5 {
		t.Errorf("the census is %+v", c)
	}
}

func TestOldBMSFilesKeepTheirRowsOfZeroOrLess(t *testing.T) {
	want := open(t, formats.Options{Minimize: true}, "internal/bms/testdata/v3.bms")
	for _, name := range []string{"v1.bms", "v2.bms"} {
		if g := open(t, formats.Options{Minimize: true}, "internal/bms/testdata/"+name); !sameGraph(t, g, want) || g.Census().MinWeight != -2 {
			t.Errorf("%s has the census %+v", name, g.Census())
		}
	}
}

func TestAnInfiniteCostIsNoEdge(t *testing.T) {
	inFolder(t, map[string]string{"g.csv": "a,b,inf\nb,c,0\nc,d,+Infinity\nb,d,2\n", "minus.csv": "a,b,1\nb,c,-inf\n"})
	costs := formats.Options{Minimize: true}
	want := open(t, costs, "g.csv")
	if c := want.Census(); c.Skipped != (stream.Skipped{Infinite: 2}) || c.Usable() != 2 || want.Vertices().Len() != 4 {
		t.Errorf("the census is %+v", c)
	}
	for _, name := range []string{"g.bms", "g.parquet", "g.arrow", "g.tsv"} {
		convert(t, costs, "g.csv", name)
		if g := open(t, costs, name); !sameGraph(t, g, want) {
			t.Errorf("%s has the census %+v", name, g.Census())
		}
		_, err := formats.Open(t.Context(), []string{name}, formats.Options{AnyWeight: true})
		wantError(t, err, name, "finite", "--minimize")
	}
	_, err := formats.Open(t.Context(), []string{"minus.csv"}, costs)
	wantError(t, err, "row 2", "finite")
}
