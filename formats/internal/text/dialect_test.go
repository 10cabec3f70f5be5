package text

import (
	"strings"
	"testing"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// A readCase is a file and what must come of it.
type readCase struct {
	about string
	file  testFile
	rows  string // joined by spaces
	warns string // words of a warning; if empty, there must be none
	fails string // words of the error
}

func runCases(t *testing.T, cases []readCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.about, func(t *testing.T) {
			r, err := c.file.read(1)
			if c.fails != "" {
				if err == nil || !strings.Contains(err.Error(), c.fails) {
					t.Fatalf("got %q and error %v, want an error with %q", r.rows, err, c.fails)
				}
				return
			}
			if got := strings.Join(r.rows, " "); err != nil || got != c.rows {
				t.Fatalf("got %q and error %v, want %q", got, err, c.rows)
			}
			if c.warns == "" && len(r.warnings) > 0 || c.warns != "" && !r.warnedOf(c.warns) {
				t.Errorf("the warnings are %q, want %q", r.warnings, c.warns)
			}
		})
	}
}

func plain(text string) testFile { return testFile{text: text} }

func with(options table.Options, text string) testFile { return testFile{text: text, options: options} }

func TestIDsStayAsWritten(t *testing.T) {
	runCases(t, []readCase{
		{about: "leading zeros and signs", file: plain("7,007,1\n+7,-0,2\n-7,0,3\n"), rows: "7>007=1 +7>-0=2 -7>0=3"},
		{about: "past int64", file: plain("9223372036854775807,9223372036854775809,1\n"), rows: "9223372036854775807>9223372036854775809=1"},
		{about: "text on the last row", file: plain("1 2 1\n3 4 2\n511145.b0002 1e3 3\n"), rows: "1>2=1 3>4=2 511145.b0002>1e3=3"},
		{about: "quotes", file: plain("src,dst,w\n\"a,b\",\"c\r\n\"\"d\"\"\",1\n\" e \", f ,2\n"), rows: "a,b>c\r\n\"d\"=1  e >f=2"},
		{about: "quotes as Spark escapes them", file: plain("src,dst,w\n\"a \\\"b\\\"\",\"c,\\\\\",1\n"), rows: `a "b">c,\\=1`},
		{about: "quotes that are text", file: plain("src\tdst\tw\n\"Al\" Y\t5\" disk\t1\n"), rows: `"Al" Y>5" disk=1`},
		{about: "spaces in ids", file: plain("New York,Los Angeles,3\nSan Jose,New York,4\n"), rows: "New York>Los Angeles=3 San Jose>New York=4"},
		{about: "commas in ids", file: plain("Doe, J;Roe, A;3\nPoe, E;Doe, J;4\n"), rows: "Doe, J>Roe, A=3 Poe, E>Doe, J=4"},
		{about: "Namibia", file: plain("NA,ZA,1\nZA,BW,2\n"), rows: "NA>ZA=1 ZA>BW=2"},
		{about: "NA among integers", file: plain("1,2,1\nNA,3,2\n"), fails: "row 2, column 1: the value is null"},
		{about: "a database null", file: plain("a,b,1\nb,\\N,2\n"), fails: "row 2, column 2: the value is null"},
		{about: "a zero byte", file: plain("a,b,1\nb,c\x00,2\n"), fails: "zero byte"},
		{about: "a backslash and a quote at the end", file: plain("src,dst,w\n\"27\\\"\",\"32\\\"\",1\n\"5\\\", wide\",b,2\n\"7\\\"\",c,3\n"), rows: `27">32"=1 5", wide>b=2 7">c=3`},
		{about: "a backslash at the end", file: plain("src,dst,w\n\"C:\\\",\",b\",1\n\"a\\\"\",b\",c,2\n"), rows: `C:\>,b=1 a\",b>c=2`},
		{about: "two colons", file: plain("1::Toy Story::5\n2::Heat::4\n"), rows: "1>Toy Story=5 2>Heat=4"},
		{about: "two colons in ids", file: plain("std::a std::b 1\nstd::b std::c 2\n"), rows: "std::a>std::b=1 std::b>std::c=2"},
	})
}

func TestCommentOrID(t *testing.T) {
	runCases(t, []readCase{
		{about: "hashtags", file: plain("#go,#rust,1\n#c,#go,2\n"), rows: "#go>#rust=1 #c>#go=2"},
		{about: "hashtags under a header", file: plain("tag,user,n\n#go,ann,1\n#c,bob,2\n"), rows: "#go>ann=1 #c>bob=2"},
		{about: "one hashtag first", file: plain("#go,ann,1\nc,bob,2\nd,bob,3\n"), rows: "#go>ann=1 c>bob=2 d>bob=3", warns: "read as one"},
		{about: "percent last", file: plain("1,2,1\n2,3,2\n%C3,3,3\n"), rows: "1>2=1 2>3=2 %C3>3=3", warns: "read as one"},
		{about: "quoted", file: plain("\"# 1\",2,1\n2,3,2\n"), rows: "# 1>2=1 2>3=2"},
		{about: "a row commented out", file: plain("1,2,1\n#2,3,2\n3,4,3\n"), rows: "1>2=1 3>4=3", warns: "as a comment"},
		{about: "a quote in a comment", file: plain("# made by hand, \"x\n1 2\n  # 3 4\n%%\n#note\n5 6\n"), rows: "1>2=1 5>6=1"},
		{about: "counts in comments", file: plain("#nodes 4\n#edges 2\n1 2\n3 4\n"), rows: "1>2=1 3>4=1", warns: "line 2 is passed over"},
		{about: "comments outnumber rows", file: plain("#a\n#b\n#c\n1,2,3\n#d\n"), rows: "1>2=3"},
		{about: "only comments", file: plain("# a b\n%\n")},
	})
}

func TestHeaderOrRow(t *testing.T) {
	yes, no := table.Options{Header: table.Yes}, table.Options{Header: table.No}
	runCases(t, []readCase{
		{about: "common names over text", file: plain("Source,Target\nann,bob\n"), rows: "ann>bob=1"},
		{about: "words over numbers", file: plain("reviewer,paper,fit\nann,x,2\n"), rows: "ann>x=2"},
		{about: "words over codes", file: plain("reviewer,paper\nR1,P1\nR2,P1\nR2,P7\n"), rows: "R1>P1=1 R2>P1=1 R2>P7=1"},
		{about: "ids that recur", file: plain("ann,bob\nbob,cy\n"), rows: "ann>bob=1 bob>cy=1"},
		{about: "ids of one pattern", file: plain("v1,v2\nv3,v4\n"), rows: "v1>v2=1 v3>v4=1", warns: "--header yes"},
		{about: "ids that are common names", file: plain("u,v,3\nv,w,4\n"), rows: "u>v=3 v>w=4"},
		{about: "common names on a later row", file: plain("a,b\nb,c\nfrom,to\nc,d\n"), rows: "a>b=1 b>c=1 from>to=1 c>d=1"},
		{about: "text id on the first row", file: plain("ann,2,5\n1,2,3\n3,4,5\n"), rows: "ann>2=5 1>2=3 3>4=5"},
		{about: "no evidence", file: plain("ann,bob\ncy,di\n"), fails: `row 1: "ann,bob" could be column names or a row of data; say which with --header`},
		{about: "settled as a header", file: with(yes, "ann,bob\ncy,di\n"), rows: "cy>di=1"},
		{about: "settled as a row", file: with(no, "ann,bob\ncy,di\n"), rows: "ann>bob=1 cy>di=1"},
		{about: "settled by a name", file: with(table.Options{Names: []string{"ann"}}, "ann,bob\ncy,di\n"), rows: "cy>di=1"},
		{about: "a null on the first row", file: plain("ann,bob,n/a\ncy,di,1\n"), fails: "row 1, column 3"},
		{about: "a bad weight on the first row", file: plain("ann,bob,high\nbob,cy,1\n"), fails: "--header"},
		{about: "header only", file: plain("src,dst,weight\n")},
		{about: "files joined", file: plain("\ufeffsrc,dst\na,b\n\ufeffsrc,dst\nc,d\n"), rows: "a>b=1 c>d=1"},
		{about: "NumPy", file: plain("# weight src dst\n5 1 2\n"), rows: "1>2=5"},
		{about: "names behind a mark", file: plain("#weight,src,dst\n5,1,2\n"), rows: "1>2=5"},
		{about: "pandas index", file: plain(",src,dst,weight\n0,5,6,7\n1,6,7,8\n"), rows: "5>6=7 6>7=8"},
		{about: "pandas index, other names", file: plain(",a,b,c\n0,5,6,7\n1,6,7,8\n"), rows: "5>6=7 6>7=8"},
		{about: "pandas without names", file: plain("0,1,2\na,b,1\nb,c,2\nc,d,3\n"), rows: "a>b=1 b>c=2 c>d=3"},
		{about: "the edge 0,1,2", file: plain("0,1,2\n1,2,1\n2,3,2\n3,4,3\n"), rows: "0>1=2 1>2=1 2>3=2 3>4=3"},
		{about: "R row names", file: plain("\"from\" \"to\" \"w\"\n\"1\" 5 6 7\n\"2\" 6 7 8\n"), rows: "5>6=7 6>7=8"},
		{about: "R row names, other names", file: plain("\"x\" \"z\"\n\"r7\" 5 6\n\"r2\" 6 7\n"), rows: "5>6=1 6>7=1"},
		{about: "R row names, sorted and bare", file: plain("van\tjob\tfit\n3\ta\tb\t7\n1\tb\tc\t8\n2\tc\td\t9\n"), rows: "a>b=7 b>c=8 c>d=9"},
		{about: "a title", file: plain("Friends\n\n1,2,3\n"), rows: "1>2=3", warns: `line 1 is passed over as a title: "Friends"`},
		{about: "a title of words", file: plain("All my friends\nsrc dst w\n1 2 3\n"), rows: "1>2=3", warns: "title"},
		{about: "details above other names", file: plain("Made:,today\nBy:,me\n\nuser,item,stars\n1,2,3\n2,3,4\n"), rows: "1>2=3 2>3=4", warns: "title"},
		{about: "group names", file: plain("Pair,,Data\nsrc,dst,w\n1,2,3\n"), rows: "1>2=3", warns: "title"},
		{about: "group names above other names", file: plain("Pair,,Data\nuser,item,fit\na,b,3\n"), rows: "a>b=3", warns: "title"},
		{about: "a title as wide as a row", file: plain("Edges, May\n\nuser,item\n1,2\n"), rows: "1>2=1", warns: "title"},
		{about: "a row of types", file: plain("src,dst\nint,int\n1,2\n"), rows: "int>int=1 1>2=1", warns: "second header"},
		{about: "a sentence is not names", file: plain("# from user to item\n1 2 3 4\n"), rows: "1>2=3", warns: "4 holds numbers too"},
		{about: "a column of edge numbers", file: plain("id,a,b\n1,5,6\n2,6,7\n"), rows: "1>5=6 2>6=7", warns: "numbers the rows"},
		{about: "weights come first", file: plain("q,a,b\n0.5,x,y\n2,y,z\n"), rows: "0.5>x=1 2>y=1", warns: "holds the weights"},
		{about: "a short first row", file: plain("1,2\n2,3,4\n3,4,5\n"), fails: "row 1: expected 3 fields"},
	})
}

func TestNumbers(t *testing.T) {
	yes, no := table.Options{DecimalComma: table.Yes}, table.Options{DecimalComma: table.No}
	runCases(t, []readCase{
		{about: "thousands proved by a point", file: plain("1,2,\"1,234\"\n2,3,0.5\n"), rows: "1>2=1234 2>3=0.5"},
		{about: "thousands proved by a comma", file: plain("1;2;1.234\n2;3;0,5\n"), rows: "1>2=1234 2>3=0.5"},
		{about: "a comma in doubt", file: plain("1\t2\t1,234\n2\t3\t5\n"), fails: "--decimal-comma"},
		{about: "a point in doubt", file: plain("1;2;1.234\n2;3;853\n"), fails: "--decimal-comma"},
		{about: "settled as decimal", file: with(yes, "1\t2\t1,234\n"), rows: "1>2=1.234"},
		{about: "settled as thousands", file: with(no, "1\t2\t1,234\n"), rows: "1>2=1234"},
		{about: "both marks", file: plain("1;2;0.5\n2;3;0,5\n"), fails: "row 2, column 3"},
		{about: "decimal commas among spaces", file: plain("a b 0,5\nb c 1,5\n"), rows: "a>b=0.5 b>c=1.5"},
		{about: "unquoted decimal commas", file: plain("src,dst,w\n1,2,0,5\n2,3,1,5\n3,4,2,5\n"), fails: "expected 3 fields"},
		{about: "NaN", file: plain("src,dst,w\n1,2,NaN\n"), fails: `row 2, column "w": "NaN" is not a finite number`},
		{about: "overflow", file: plain("1,2,3\n1,2,1e999\n"), fails: "not a finite number"},
		{about: "overflow on every row", file: plain("1,2,1e999\n2,3,inf\n"), fails: "not a finite number"},
		{about: "only nulls", file: plain("1,2,NaN\n2,3,NaN\n"), fails: "not a finite number"},
		{about: "percentages", file: plain("a,b,fit\n1,2,7%\n2,3,12.5 %\n3,4,0.5\n"), rows: "1>2=0.07 2>3=0.125 3>4=0.5"},
		{about: "percentages with a comma", file: plain("1;2;7,5%\n"), rows: "1>2=0.075"},
		{about: "an infinite weight", file: plain("1,2,3\n2,3,Inf\n"), fails: "--minimize"},
		{about: "an infinite cost", file: with(table.Options{InfiniteCosts: true}, "1,2,inf\n2,3,4\n"), rows: "1>2=+Inf 2>3=4"},
		{about: "an infinite gain", file: with(table.Options{InfiniteCosts: true}, "1,2,3\n2,3,-inf\n"), fails: "not a finite number"},
		{about: "money", file: plain("a,b,cost\n1,2,$5\n"), fails: `"$5"`},
		{about: "dates are not weights", file: plain("1,2,2024-01-05\n"), rows: "1>2=1"},
		{about: "capacities", file: plain("src,dst,capacity\n1,2,3\n2,3,4.0\n"), rows: "1>2=1*3 2>3=1*4"},
		{about: "a negative capacity", file: plain("src,dst,capacity\n1,2,-3\n"), fails: `column "capacity": the capacity -3 is not`},
	})
}

func TestDamage(t *testing.T) {
	skip := table.Options{SkipBadRows: true}
	runCases(t, []readCase{
		{about: "a long row", file: plain("1,2,3\n2,3,4\n3,4,5,6\n"), fails: "row 3: expected 3 fields (delimiter: comma) but found 4"},
		{about: "cut in a row", file: plain("1,2,3\n2,3,4\n3,4"), fails: "cut off"},
		{about: "cut in a number", file: plain("1,2,3\n2,3,4"), rows: "1>2=3 2>3=4", warns: "cut off"},
		{about: "cut in quotes", file: with(skip, "1,2,3\n2,\"3"), fails: "row 2, column 2: a quote opens"},
		{about: "a quote that swallows rows", file: with(skip, "1,2,3\n\"2,3,4\n3,4,5\n\"4\",5,6\n"), fails: "row 2, column 1: a quote opens"},
		{about: "lines inside quotes count", file: plain("src,dst,w\r\"a\rb\",c,1\rd,e,x\r"), fails: "row 4"},
		{about: "a total", file: plain("1,2,3\nTotal,2,3\n"), rows: "1>2=3 Total>2=3", warns: "total"},
		{about: "arrows", file: plain("1 -> 2\n2 -> 3\n"), fails: "--src 1 --dst 3"},
		{about: "NetworkX without data", file: plain("1 2 {}\n"), rows: "1>2=1"},
		{about: "NetworkX with weights", file: plain("1 2 {'weight': 3}\n"), fails: "write_weighted_edgelist"},
		{about: "JSON", file: plain(`[{"src":1,"dst":2}]` + "\n"), fails: "one row a line"},
		{about: "XML", file: plain("<?xml version=\"1.0\"?>\n"), fails: "not a table"},
		{about: "a total without ids", file: plain("src,dst,w\n1,2,3\n2,3,4\nTotal,,7\n"), fails: "looks like a total, so delete it"},
		{about: "a bare total", file: plain("src,dst,w\n1,2,3\n2,3,4\n,,7\n"), fails: "looks like a total, so delete it"},
		{about: "a header that fits no row", file: plain("src,dst,w\n1,2,0,5\n2,3,1,5\n"), fails: "no row fits the header"},
		{about: "too many columns at once", file: plain(strings.Repeat("a,", table.MaxColumns) + "b\n"), fails: "limit of 65536 columns"},
		{about: "an unknown delimiter", file: plain("ann~bob\ncy~di\n"), fails: "--delimiter"},
		{about: "binary", file: plain(strings.Repeat("\x02\x03\xff\x00\x10", 20)), fails: "neither text"},
	})
}

func TestEncodings(t *testing.T) {
	const cyrillic = "src,dst\n\xcf\xf3\xe3\xe5,b\n"
	runCases(t, []readCase{
		{about: "Windows-1252", file: plain("Zo\xeb,\x80uro,1\nZoë,b,2\n"), rows: "Zoë>€uro=1 Zoë>b=2", warns: "Windows-1252"},
		{about: "another code page", file: plain(cyrillic), fails: "--encoding"},
		{about: "named", file: with(table.Options{Encoding: "windows-1251"}, cyrillic), rows: "Пуге>b=1"},
		{about: "named wrongly", file: with(table.Options{Encoding: "utf-8"}, "Zo\xeb,b,1\n"), fails: "--encoding"},
		{about: "unknown", file: with(table.Options{Encoding: "morse"}, "a,b,1\n"), fails: "unknown"},
		{about: "UTF-16 cut in a character", file: plain("\xff\xfe1\x00,\x002\x00\n\x002\x00,\x003"), fails: "damaged"},
	})
}
