package formats_test

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/klauspost/compress/snappy"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// A reading is a file as some tool saves it, and what must come of it.
type reading struct {
	file    string
	options formats.Options
	rows    string // "src dst weight" for each usable row, joined by commas; in a file that is read with a warning, "" for any
	warns   string // words of a warning; if empty, there must be none
	fails   string // words of the error
}

func checkReadings(t *testing.T, readings map[string]reading) {
	t.Helper()
	for about, r := range readings {
		t.Run(about, func(t *testing.T) {
			inFolder(t, map[string]string{"in": r.file})
			warnings := ""
			r.options.OnWarning = func(message string) { warnings += message + "\n" }
			g, err := formats.Open(t.Context(), []string{"in"}, r.options)
			if r.fails != "" {
				wantError(t, err, r.fails)
				return
			}
			check(t, err)
			defer g.Close()
			if rows := strings.ReplaceAll(strings.TrimSpace(dump(t, g)), "\n", ", "); rows != r.rows && (r.rows != "" || r.warns == "") {
				t.Errorf("the rows are %s, want %s", rows, r.rows)
			}
			if !says(warnings, r.warns) {
				t.Errorf("the warnings are %q, want %q", warnings, r.warns)
			}
		})
	}
}

// frame returns rows as pandas stores a data frame with this index.
func frame[Row any](t *testing.T, index string, rows ...Row) string {
	t.Helper()
	var file bytes.Buffer
	check(t, parquet.Write(&file, rows, parquet.KeyValueMetadata("pandas", `{"index_columns": [`+index+`], "columns": []}`)))
	return file.String()
}

var (
	asMatrix = formats.Options{Format: "matrix"}
	twoSided = formats.Options{Bipartite: true}
	oneSided = formats.Options{OneSided: true}
)

func TestScoreMatrices(t *testing.T) {
	const named, counted = "ann x 0.5, ann y 2, bob x 3, bob z 1.5", "0 0 0.5, 0 1 2, 1 0 3, 1 2 1.5"
	type scores struct{ X, Y float64 }
	type labelled struct {
		X, Y float64
		Who  string
	}
	checkReadings(t, map[string]reading{
		"pandas":                {file: ",x,y,z\nann,0.5,2,\nbob,3,,1.5\n", rows: named},
		"a name in the corner":  {file: "Score,x,y,z\nann,0.5,2,NA\nbob,3,0,1.5\n", rows: named},
		"R's write.table":       {file: "\"x\" \"y\" \"z\"\n\"ann\" 0.5 2 NA\n\"bob\" 3 NA 1.5\n", rows: named},
		"R's write.csv2":        {file: "\"\";\"x\";\"y\";\"z\"\n\"ann\";0,5;2;NA\n\"bob\";3;NA;1,5\n", rows: named},
		"percentages":           {file: "Who,x,y,z\nann,50%,200%,\nbob,300%,,150%\n", rows: named},
		"an index and names":    {file: ",Who,x,y,z\n0,ann,0.5,2,\n1,bob,3,,1.5\n", rows: named},
		"answers to a form":     {file: "Timestamp,Name,Email,x,y,z\n2024/01/02 10:00,ann,a@b.c,0.5,2,\n2024/01/02 11:00,bob,b@b.c,3,,1.5\n", rows: named},
		"labels last":           {file: "x,y,z,q,Who\n0.5,2,,,ann\n3,,1.5,,bob\n", rows: named},
		"JSON objects":          {file: `{"who":"ann","x":0.5,"y":2}` + "\n" + `{"who":"bob","x":3,"z":1.5}` + "\n", rows: named},
		"pandas without labels": {file: ",0,1,2\n0,0.5,2.0,\n1,3.0,,1.5\n", rows: counted},
		"numpy.savetxt":         {file: "5.0e-01 2.0e+00 nan\n3.0e+00 0.0e+00 1.5e+00\n", rows: counted},
		"JSON arrays":           {file: "[0.5, 2, NaN]\n[3, null, 1.5]\n", rows: counted},
		"Matrix Market":         {file: "%%MatrixMarket matrix array real general\n2 2\n1\n2\n0\n4\n", rows: "1 1 1, 2 1 2, 2 2 4"},
		"numbers as labels":     {file: "student,57,51,54\n9,1,0,0\n7,0,2,0\n8,0,0,3\n", rows: "9 57 1, 7 51 2, 8 54 3"},
		"a pivot by numbers":    {file: ",1,2,3\n1,4,0,0\n2,0,2,0\n3,0,0,3\n", rows: "1 1 4, 2 2 2, 3 3 3"},
		"a square of integers":  {file: "3 0 0 0 0\n0 0 4 0 0\n0 2 0 0 0\n0 0 0 0 1\n0 0 0 5 0\n", rows: "0 0 3, 1 2 4, 2 1 2, 3 4 1, 4 3 5"},
		"Parquet":               {file: frame(t, `"Who"`, labelled{0.5, 0, "ann"}, labelled{0, 1.5, "bob"}), rows: "ann X 0.5, bob Y 1.5"},
		"Parquet with a range":  {file: frame(t, `{"kind":"range","name":null,"start":1,"stop":3,"step":1}`, scores{0.5, 0}, scores{0, 1.5}), rows: "1 X 0.5, 2 Y 1.5"},
		"a range of other rows": {file: frame(t, `{"kind":"range","name":null,"start":1,"stop":9,"step":1}`, scores{0.5, 0}, scores{0, 1.5}), rows: "0 X 0.5, 1 Y 1.5"},

		"edges or a matrix":     {file: "4 1 3\n2 0 5\n3 2 2\n", rows: "4 1 3, 2 0 5, 3 2 2", warns: "--format matrix"},
		"settled as edges":      {file: "4 1 3\n2 0 5\n3 2 2\n", options: formats.Options{Weight: "3"}, rows: "4 1 3, 2 0 5, 3 2 2"},
		"settled as a matrix":   {file: "4 0 0\n2 0 5\n3 0 0\n", options: asMatrix, rows: "0 0 4, 1 0 2, 1 2 5, 2 0 3"},
		"two columns of scores": {file: "Name,Oslo,Rome\nann,9,2\nbob,4,5\n", warns: "--format matrix"},
		"a table of products":   {file: "1 2 3 4\n2 4 6 8\n3 6 9 12\n4 8 12 16\n", options: asMatrix, warns: "--row-labels"},
		"settled as scores":     {file: "1 2 0\n2 0 0\n3 0 9\n", options: formats.Options{RowLabels: "no", Header: "no"}, rows: "0 0 1, 0 1 2, 1 0 2, 2 0 3, 2 2 9"},
		"margins":               {file: "tutor,11,12,All\n1,1,0,1\n2,0,1,1\nAll,1,1,2\n", warns: `the last row, "All", looks like a total`},
		"capacities inside":     {file: ",x,y,Supply\nann,0.5,2,1\nbob,3,4,2\n", warns: "b-file"},
		"lists of choices":      {file: "student,choice1,choice2,choice3\nann,1,2,3\nbob,2,1,4\n", warns: "a row for each choice"},
		"one population":        {file: ",a,b,c\na,,2,3\nb,2,,1\nc,3,1,\n", warns: "--bipartite=false"},
		"settled as one":        {file: ",a,b,c\na,9,2,3\nb,,9,1\nc,,,9\n", options: oneSided, rows: "a b 2, a c 3, b c 1"},
		"a label twice":         {file: ",x,y\nann,1,2\nann,3,4\n", options: asMatrix, warns: "more than one row"},
		"a column of notes":     {file: "Who,p1,p2,p3,Remarks\nann,1,2,3,late\nbob,2,1,4,new\n", warns: "--format matrix"},
		"notes passed over":     {file: "Who,x,y,z,Remarks\nann,0.5,2,,late\nbob,3,,1.5,\n", options: asMatrix, rows: named, warns: `"Remarks" holds text`},
		"labels lost":           {file: "reviewer,p1,p2,p3\n,1.5,2.5,3.5\n,4.5,5.5,6.5\n", warns: "--format matrix"},
		"groups of columns":     {file: "People,Scores,,\nWho,x,y,z\nann,0.5,2,\nbob,3,,1.5\n", rows: named, warns: "as a title"},
		"a dash":                {file: ",p1,p2,p3,p4\nann,-,2,3,1\nbob,4,-,1,2\n", fails: "a cell that is no edge is empty or NA"},
		"a note on each edge":   {file: "x,y,z,note\n1,2,3,new\n2,3,1,old\n", rows: "1 2 3, 2 3 1"},
		"only labels":           {file: "1\n2\n", options: formats.Options{RowLabels: "yes"}, fails: "a column of scores"},
		"an id for each edge":   {file: "txn_id,payer,payee,amount\nt1,5,6,7\nt2,6,8,9\n", rows: "5 6 7, 6 8 9"},
		"too wide":              {file: strings.Repeat("0.5,", table.MaxColumns) + "1\n", options: asMatrix, fails: "limit of 65536 columns"},
	})
}

func TestJSONLines(t *testing.T) {
	checkReadings(t, map[string]reading{
		"keys in any order": {file: `{"src":1,"dst":"b\u00e9","weight":2}` + "\n\n" + `{"weight":"1.5","x":[{"src":9}],"dst":2.0,"src":3}` + "\n", rows: "1 bé 2, 3 2 1.5"},
		"a header":          {file: `["weight","src","dst"]` + "\n" + `[2,"a","b"]` + "\n", rows: "a b 2"},
		"a missing weight":  {file: `{"src":1,"dst":2,"weight":2}` + "\n" + `{"src":2,"dst":3}` + "\n", fails: `row 2, column "weight"`},
		"a nested weight":   {file: `[1,2,{"weight":3}]` + "\n", fails: "nested"},
		"a nested score":    {file: `{"src":1,"dst":2,"properties":{"score":3}}` + "\n", warns: `"properties" does not hold plain numbers`},
		"one document":      {file: "[\n{\"src\":1,\"dst\":2}\n]\n", fails: "one row a line"},
		"a comment":         {file: "# bids\n[1,2,3]\n", fails: "row 1: this line is not one JSON"},
		"cut off":           {file: "[1,2,3]\n[2,3,4", fails: "row 2"},
		"too deep":          {file: "[1,2," + strings.Repeat("[", 1<<20) + "\n", options: formats.Options{SkipBadRows: true}, fails: "deeper than the limit of 64"},
		"too wide":          {file: "[" + strings.Repeat("1,", table.MaxColumns) + "1]\n", fails: "limit of 65536 values"},
	})
}

func TestIndexColumns(t *testing.T) {
	const rows = "5 6 7, 5 8 9, 6 8 1"
	type grouped struct{ Overlap, Tutor, Pupil int }
	type filtered struct {
		A, B  int
		Index int `parquet:"__index_level_0__"`
	}
	type ranged struct{ A, B int }
	checkReadings(t, map[string]reading{
		"sorted":             {file: ",x,z,fit\n2,5,6,7\n0,5,8,9\n1,6,8,1\n", rows: rows},
		"two levels":         {file: ",,x,z,fit\np,0,5,6,7\np,1,5,8,9\nq,0,6,8,1\n", rows: rows},
		"saved twice":        {file: ",Unnamed: 0,x,z,fit\n0,0,5,6,7\n1,1,5,8,9\n2,2,6,8,1\n", rows: rows},
		"saved twice by R":   {file: "\"\",\"X\",\"a\",\"b\",\"fit\"\n\"1\",1,5,6,7\n\"2\",2,5,8,9\n\"3\",3,6,8,1\n", rows: rows},
		"reset":              {file: "index,column0,column1,column2\n4,5,6,7\n2,5,8,9\n9,6,8,1\n", rows: rows},
		"a series":           {file: "tutor,pupil,0\n5,6,7\n5,8,9\n6,8,1\n", options: twoSided, rows: rows},
		"a series, indexed":  {file: ",level_0,level_1,0\n0,5,6,7\n1,5,8,9\n2,6,8,1\n", rows: rows},
		"a series of text":   {file: "tutor,pupil,0\nann,bob,7\n", options: formats.Options{AnyWeight: true}, rows: "ann bob 7"},
		"bare row names":     {file: "donor,host,fit\ne1,a,x,1.5\ne2,b,y,2\ne3,a,y,3\n", rows: "a x 1.5, b y 2, a y 3"},
		"Parquet, filtered":  {file: frame(t, `"__index_level_0__"`, filtered{5, 6, 3}, filtered{6, 7, 8}), rows: "5 6 1, 6 7 1"},
		"Parquet, grouped":   {file: frame(t, `"Tutor","Pupil"`, grouped{7, 5, 6}, grouped{9, 5, 8}, grouped{1, 6, 8}), options: twoSided, rows: rows},
		"by stored position": {file: frame(t, `"Tutor","Pupil"`, grouped{7, 5, 6}), options: formats.Options{Src: "3", Dst: "2", Weight: "1"}, rows: "6 5 7"},
		"a range of edges":   {file: frame(t, `{"kind":"range","name":"id","start":1,"stop":3,"step":1}`, ranged{5, 6}, ranged{6, 7}), rows: "5 6 1, 6 7 1"},
		"a range of tutors":  {file: frame(t, `{"kind":"range","name":"tutor","start":1,"stop":3,"step":1}`, ranged{5, 6}, ranged{6, 7}), fails: "reset_index"},
		"an id, shuffled":    {file: ",id,x,z\n1,2,5,6\n0,1,5,8\n", warns: "numbers the rows"},
		"without a header":   {file: "0,a,x,5\n1,b,y,6\n2,c,z,7\n3,a,y,8\n", warns: "numbers the rows"},
	})
}

func TestTablesWhoseIDsAreARange(t *testing.T) {
	type quota struct{ Slots int }
	for _, name := range []string{`null`, `"person"`} {
		inFolder(t, map[string]string{
			"g.csv": "src,dst\n1,2\n2,3\n", "b.parquet": frame(t, `{"kind":"range","name":`+name+`,"start":3,"stop":1,"step":-1}`, quota{5}, quota{4}),
		})
		s := stateProblem(t, "g.csv", formats.Options{}, formats.Constraints{Capacities: formats.Capacities{Src: 1, File: "b.parquet"}})
		check(t, s.err)
		wantText(t, "b", fmt.Sprint(s.B, s.warnings), "[1 4 5]")
	}
}

func TestLeftOverColumns(t *testing.T) {
	const rows = "1 7 0.5, 2 8 2"
	checkReadings(t, map[string]reading{
		"names":             {file: "reviewer_id,reviewer_name,paper_id,bid\n1,Ann,7,0.5\n2,Bob,8,2\n", rows: rows},
		"bare names":        {file: "tutor_id,tutor,pupil_id,pupil,overlap\n1,Ann,7,Cy,0.5\n2,Bob,8,Di,2\n", rows: rows},
		"names of a pair":   {file: "id_a,name_a,id_b,name_b,jaccard\n1,Ann,7,Cy,0.5\n2,Bob,8,Di,2\n", rows: rows},
		"traits":            {file: "student,age,gender,project,score\n1,20,f,7,0.5\n2,21,m,8,2\n", rows: rows},
		"a date":            {file: "booked,a,b,n\n2024-01-05,1,7,0.5\n2024-01-06,2,8,2\n", rows: rows},
		"a date in words":   {file: "booked,a,b,n\n05-Jan-2024,1,7,0.5\n\"Feb 6, 2024\",2,8,2\n", rows: rows},
		"a date in digits":  {file: "day,a,b,n\n20240105,1,7,0.5\n20240106,2,8,2\n", rows: rows},
		"a date as an end":  {file: "nurse,date,score\nann,2024-01-05,2\n", rows: "ann 2024-01-05 2"},
		"Neptune":           {file: "~id,~from,~to,~label,weight:Double\ne1,1,7,x,0.5\ne2,2,8,x,2\n", rows: rows},
		"Neo4j":             {file: ":START_ID(User),since:int,:END_ID(Film),:TYPE,weight:float\n1,2001,1,R,0.5\n", rows: "1 1 0.5"},
		"APOC":              {file: "_id,_start,_end,_type,weight\n5,1,7,R,0.5\n4,2,8,R,2\n", rows: rows},
		"a note":            {file: "tutor,pupil,note\nann,bob,new\n", rows: "ann bob 1"},
		"three of ids":      {file: "order_id,customer_id,product_id,quantity\n1,5,6,2\n2,5,7,1\n", warns: `"product_id" could be one`},
		"three of text":     {file: "region,rep,account\nnorth,ann,acme\n", options: formats.Options{Header: "yes"}, warns: `"account" could be one`},
		"settled by naming": {file: "region,rep,account\nnorth,ann,acme\n", options: formats.Options{Src: "rep", Dst: "account"}, rows: "ann acme 1"},
	})
}

func TestTwoKindsOfID(t *testing.T) {
	const rows, market = "\n1,2,5\n2,3,4\n", "%%MatrixMarket matrix coordinate real "
	checkReadings(t, map[string]reading{
		"users and items":    {file: "user_id,item_id,score" + rows, warns: "--bipartite"},
		"short names":        {file: "uid,iid,score" + rows, warns: "--bipartite"},
		"drivers and riders": {file: "driver,rider,score" + rows, warns: "--bipartite"},
		"settled":            {file: "user_id,item_id,score" + rows, options: oneSided, rows: "1 2 5, 2 3 4"},
		"friends":            {file: "user_id,friend_id,score" + rows, rows: "1 2 5, 2 3 4"},
		"no number shared":   {file: "user_id,item_id,score\n1,11,5\n", rows: "1 11 5"},
		"not symmetric":      {file: market + "general\n2 2 2\n1 2 5\n2 1 4\n", warns: "not symmetric"},
		"symmetric in fact":  {file: market + "general\n2 2 2\n1 2 5\n2 1 5\n", rows: "1 2 5, 2 1 5"},
		"mirrored":           {file: market + "symmetric\n2 2 2\n1 1 3\n2 1 5\n", options: twoSided, rows: "1 1 3, 2 1 5, 1 2 5"},
	})
}

func TestWrongOrLostWeights(t *testing.T) {
	type text struct{ Src, Dst, Rating string }
	readings := map[string]reading{
		"a cost that is named": {file: "src,dst,cost\na,b,2\n", options: formats.Options{Weight: "cost"}, rows: "a b 2"},
		"a cost, minimised":    {file: "src,dst,score,cost\na,b,5,2\n", options: formats.Options{Minimize: true}, rows: "a b 2"},
		"numbers as text":      {file: frame(t, "", text{"a", "b", " 1.5"}, text{"b", "c", "90%"}), rows: "a b 1.5, b c 0.9"},
		"money as text":        {file: frame(t, "", text{"a", "b", "$1.50"}), warns: "does not hold plain numbers"},
		"units":                {file: "src,dst,way\na,b,5 km\n", warns: "does not hold plain numbers"},
		"empty":                {file: "src,dst,fit\na,b,\n", warns: "is empty"},
		"times":                {file: "1 2 1082040961\n2 3 1082155839\n", warns: "dates or times"},
		"--capacity 3":         {file: "src,dst,fit\na,b,2\n", options: formats.Options{Capacity: "3"}, warns: "--edge-capacity 3"},
		"negative":             {file: "src,dst,weight\na,b,-2\nb,c,-1\nc,d,1\n", warns: "2 of 3 rows"},
		"all zero":             {file: "src,dst,weight\na,b,0\n", warns: "every row is left out"},
		"self-loops":           {file: "src,dst\na,a\nb,b\na,b\n", warns: "self-loops"},
	}
	for _, name := range []string{"cost", "dist_km", "Rank", "travelTime", "rmse", "abs_diff", "choice"} {
		readings[name] = reading{file: "src,dst," + name + "\na,b,2\n", rows: "a b 2", warns: "--minimize"}
	}
	checkReadings(t, readings)
}

func TestValuesWithTwoReadings(t *testing.T) {
	type decimal struct {
		Src int64 `parquet:"src,decimal(3:10)"`
		Dst int64 `parquet:"dst"`
	}
	type narrow struct{ Src, Dst float32 }
	type text struct{ Src, Dst string }
	checkReadings(t, map[string]reading{
		"a decimal":        {file: frame(t, "", decimal{2000, 3}, decimal{3000, 2}), rows: "2 3 1, 3 2 1"},
		"float32":          {file: frame(t, "", narrow{1<<24 + 1, 3}), warns: "float32"},
		"a float in text":  {file: "src,dst\n1,2.0\n2,3.0\n", warns: `"2" and "2.0"`},
		"R's 100000":       {file: "src,dst\n100000,5\n7,1e+05\n", warns: `"100000" and "1e+05"`},
		"thousands":        {file: "src,dst\n\"1,234\",5\n7,1234\n", warns: `"1234" and "1,234"`},
		"rounded":          {file: "src,dst\n1.23457E+15,5\n", warns: "spreadsheet has rounded"},
		"a broken cell":    {file: "src,dst\na,#REF!\n", warns: "#REF! is read as an id"},
		"a no-break space": {file: "src,dst\nAnn Lee,b\nAnn\u00a0Lee,c\n", warns: `"Ann\u00a0Lee" look alike`},
		"an accent apart":  {file: "src,dst\nZoë,b\nZoe\u0308,c\n", warns: "look alike"},
		"capitals":         {file: "src,dst\nEve,b\nEVE,c\n", warns: `"EVE" and "Eve" look alike`},
		"a full stop":      {file: "src,dst\nEve,b\nEve.,c\n", warns: "look alike"},
		"symbols":          {file: "src,dst\nx,X\n", rows: "x X 1"},
		"codes":            {file: "src,dst\nabc,abC\naBc,aBC\n", rows: "abc abC 1, aBc aBC 1"},
		"a stored null":    {file: frame(t, "", text{"a", `\N`}), warns: `\N is read as an id`},
	})
	inFolder(t, map[string]string{"parts/0.csv": "src;dst;weight\na;b;2.500\n", "parts/1.csv": "src;dst;weight\nb;c;0,5\n"})
	wantText(t, "shards with decimal commas", dump(t, open(t, formats.Options{}, "parts")), "a b 2500\nb c 0.5\n")
}

func TestOrdinaryFilesAreRead(t *testing.T) {
	const text, rows = "1\t2\t3\n2\t3\t4\n", "1 2 3, 2 3 4"
	var zipped, deflated bytes.Buffer
	for _, w := range []io.WriteCloser{gzip.NewWriter(&zipped), zlib.NewWriter(&deflated)} {
		_, err := w.Write([]byte(text))
		check(t, err)
		check(t, w.Close())
	}
	checkReadings(t, map[string]reading{
		"padded gzip":    {file: zipped.String() + strings.Repeat("\x00", 500), rows: rows},
		"gzip with junk": {file: zipped.String() + "\x00junk", fails: "gzip"},
		"two colons":     {file: "1::2::3::978300760\n2::3::4::978302109\n", rows: rows},
	})
	block := snappy.Encode(nil, []byte(text))
	sizes := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(len(text))), uint32(len(block)))
	inFolder(t, map[string]string{"part-0.deflate": deflated.String(), "part-1.snappy": string(slices.Concat(sizes, block))})
	wantText(t, "Hadoop's parts", dump(t, open(t, formats.Options{}, ".")), strings.Repeat("1 2 3\n2 3 4\n", 2))
}

func TestAdviceFitsTheCause(t *testing.T) {
	const zip = "PK\x03\x04\x14\x00\x00\x00"
	checkReadings(t, map[string]reading{
		"a workbook":     {file: zip + "[Content_Types].xml", fails: "save the sheet as CSV"},
		"arrays":         {file: zip + "arr_0.npy", fails: "numpy.save"},
		"MATLAB":         {file: "MATLAB 5.0 MAT-file\x00\x00\x01", fails: "writematrix"},
		"a short header": {file: "van job\n3 a x\n1 b y\n4 c z\n", fails: "add a name for the column"},
		"a subtotal":     {file: "src,dst,weight\na,b,1\na Total,,1\nc,d,2\n", fails: "subtotal"},
	})
	inFolder(t, map[string]string{"g.csv": "src,dst\n0,1\n", "f.mtx": "%%MatrixMarket matrix array real general\n1 2\n0\n1\n"})
	wantError(t, stateProblem(t, "g.csv", formats.Options{}, formats.Constraints{Forbid: []string{"f.mtx"}}).err, "dense matrix")
}

// Before 0.15 a message of a stream began with its length, and no mark.
func TestArrowStreamOfOld(t *testing.T) {
	inFolder(t, map[string]string{"g.csv": "src,dst,weight\n1,2,3\n"})
	convert(t, formats.Options{}, "g.csv", "g.arrows")
	stream, old := []byte(get(t, "g.arrows")), []byte{}
	for messages := ipc.NewMessageReader(bytes.NewReader(stream)); len(stream) > 8; {
		message, err := messages.Message()
		check(t, err)
		length := binary.LittleEndian.Uint32(stream[4:])
		metadata, rest := stream[8:8+length], stream[8+length:]
		old = slices.Concat(binary.LittleEndian.AppendUint32(old, length+4), metadata, make([]byte, 4), rest[:message.BodyLen()])
		stream = rest[message.BodyLen():]
	}
	checkReadings(t, map[string]reading{"one batch": {file: string(old) + "\x00\x00\x00\x00", rows: "1 2 3"}})
}

func TestParquetThatCountsNoRows(t *testing.T) {
	type edge struct{ Src, Dst int }
	stored := frame(t, "", edge{1, 2})
	file, err := parquet.OpenFile(strings.NewReader(stored), int64(len(stored)))
	check(t, err)
	file.Metadata().NumRows = 0
	footer, err := thrift.Marshal(new(thrift.CompactProtocol), file.Metadata())
	check(t, err)
	footer = binary.LittleEndian.AppendUint32(footer, uint32(len(footer)))
	checkReadings(t, map[string]reading{"one row group": {file: stored + string(footer) + "PAR1", rows: "1 2 1"}})
}
