package formats_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	parquetgo "github.com/parquet-go/parquet-go"

	"github.com/bmstream/bmstream/formats"
)

// A deltaAction can be written to a commit or to a checkpoint.
type deltaAction struct {
	Add      *deltaFile     `json:"add,omitempty" parquet:"add,optional"`
	Remove   *deltaFile     `json:"remove,omitempty" parquet:"remove,optional"`
	Sidecar  *deltaFile     `json:"sidecar,omitempty" parquet:"sidecar,optional"`
	Metadata *deltaMetadata `json:"metaData,omitempty" parquet:"metaData,optional"`
	Protocol *deltaProtocol `json:"protocol,omitempty" parquet:"protocol,optional"`
}

type deltaFile struct {
	Path      string            `json:"path" parquet:"path"`
	Partition map[string]string `json:"partitionValues" parquet:"partitionValues"`
	Stats     string            `json:"stats" parquet:"stats"`
	Vector    *deletionVector   `json:"deletionVector,omitempty" parquet:"deletionVector,optional"`
}

type deletionVector struct {
	StorageType string `json:"storageType" parquet:"storageType"`
}

type deltaMetadata struct {
	Schema        string            `json:"schemaString" parquet:"schemaString"`
	Partitions    []string          `json:"partitionColumns" parquet:"partitionColumns,list"`
	Configuration map[string]string `json:"configuration" parquet:"configuration"`
}

type deltaProtocol struct {
	Version  int32    `json:"minReaderVersion" parquet:"minReaderVersion"`
	Features []string `json:"readerFeatures" parquet:"readerFeatures,list"`
}

func readers(version int32, features ...string) deltaAction {
	return deltaAction{Protocol: &deltaProtocol{version, features}}
}

// schema takes columns as name:type, whose physical names are col-name.
func schema(columns string, partitions ...string) deltaAction {
	var fields []string
	for _, column := range strings.Fields(columns) {
		name, kind, _ := strings.Cut(column, ":")
		fields = append(fields, fmt.Sprintf(`{"name":%q,"type":%q,"metadata":{"delta.columnMapping.physicalName":"col-%[1]s"}}`, name, kind))
	}
	return deltaAction{Metadata: &deltaMetadata{Schema: `{"type":"struct","fields":[` + strings.Join(fields, ",") + `]}`, Partitions: partitions}}
}

func mapped(mode string, a deltaAction) deltaAction {
	a.Metadata.Configuration = map[string]string{"delta.appendOnly": "false", "delta.columnMapping.mode": mode}
	return a
}

// add takes the partition's keys and values in turn.
func add(path string, partition ...string) deltaAction {
	file := &deltaFile{Path: path, Partition: map[string]string{}}
	for i := 0; i < len(partition); i += 2 {
		file.Partition[partition[i]] = partition[i+1]
	}
	return deltaAction{Add: file}
}

func remove(path string) deltaAction { return deltaAction{Remove: &deltaFile{Path: path}} }

// putLog writes a file of the log of table t. A name that starts with a dot follows the version.
func putLog(t *testing.T, version int, name string, actions ...deltaAction) {
	t.Helper()
	var file bytes.Buffer
	if strings.HasSuffix(name, ".parquet") {
		check(t, parquetgo.Write(&file, actions, parquetgo.MaxRowsPerRowGroup(3), parquetgo.Compression(&parquetgo.Snappy)))
	} else {
		file.WriteString(`{"commitInfo":{"operation":"WRITE"}}` + "\n")
		for _, action := range actions {
			check(t, json.NewEncoder(&file).Encode(action))
		}
	}
	if name[0] == '.' {
		name = fmt.Sprintf("%020d%s", version, name)
	}
	put(t, "t/_delta_log/"+name, file.String())
}

const edgeColumns = "src:long dst:long weight:long"

func TestDeltaTableHasItsLiveRows(t *testing.T) {
	const uuid = ".checkpoint.0a1b2c3d-0000-4000-8000-0a1b2c3d4e5f"
	header := []deltaAction{readers(3, "v2Checkpoint", "timestampNtz"), schema("user:string item:long weight:double", "user", "weight")}
	kept, dropped := add("x/a%20b%25.parquet", "user", "u 1", "weight", "2.5"), add("x/dropped.parquet", "user", "u3", "weight", "99")
	sidecar := deltaAction{Sidecar: &deltaFile{Path: "s.parquet"}}
	for name, putStart := range map[string]func(){
		"commits": func() {
			putLog(t, 0, ".json", append(header, add("old.parquet", "user", "u2", "weight", "99"), kept)...)
			putLog(t, 1, ".json", dropped, remove("old.parquet"))
		},
		"classic": func() {
			putLog(t, 0, ".checkpoint.parquet", append(header, add("old.parquet", "user", "u2", "weight", "99"))...)
			putLog(t, 1, ".checkpoint.parquet", append(header, remove("old.parquet"), dropped, kept)...)
		},
		"parts": func() {
			putLog(t, 1, ".checkpoint.0000000001.0000000002.parquet", kept, dropped)
			putLog(t, 1, ".checkpoint.0000000002.0000000002.parquet", header...)
			putLog(t, 2, ".checkpoint.0000000001.0000000002.parquet", header...) // never finished
		},
		"sidecars": func() { putLog(t, 1, uuid+".parquet", append(header, sidecar, dropped)...) },
		"JSON":     func() { putLog(t, 1, uuid+".json", append(header, dropped, sidecar)...) },
	} {
		t.Log(name)
		inFolder(t, map[string]string{"t/README": "notes", "t/_delta_log/_last_checkpoint": `{"version":0}`, "t/_delta_log/00000000000000000002.crc": "{}"})
		for file, item := range map[string]string{"x/a b%": "7", "y/new": "8", "old": "7", "x/dropped": "7", "x/failed": "7", "_change_data/c": "7"} {
			putParquet(t, "t/"+file+".parquet", "item\n"+item)
		}
		putStart()
		putLog(t, 0, "_sidecars/s.parquet", kept, remove("old.parquet"))
		putLog(t, 2, ".json", add("y/new.parquet", "user", "u2", "weight", "4"), remove("x/%64ropped.parquet"))
		options := formats.Options{Bipartite: true}
		for _, input := range []string{"t", "t/", ".", "t/*/*.parquet", "t/[xy_]*"} {
			wantRows(t, options, input, "u 1 7 2.5\nu2 8 4\n")
		}
		wantRows(t, options, "t/x", "u 1 7 2.5\n")
		rows, warnings := readRows(t, options, "t/_delta_log t/old.parquet t/y/new.parquet")
		if rows != "u2 8 4\n" || !strings.Contains(warnings, "t/old.parquet is left out") {
			t.Errorf("named files have the rows %q and the warnings %q", rows, warnings)
		}
	}
}

func TestDeltaSchemaDecidesTheColumns(t *testing.T) {
	inFolder(t, nil)
	putParquet(t, "t/old.parquet", "col-dropped,col-dst,col-weight\n5,2,3")
	putParquet(t, "t/new.parquet", "col-weight,col-note,col-dst,_change_type\n6,9,4,0")
	putLog(t, 0, ".checkpoint.parquet", readers(2), mapped("name", schema("src:decimal(9,2) dst:long weight:long note:long", "src")),
		add("old.parquet", "col-src", "10.00"), add("new.parquet", "col-src", "3.00"))
	g := open(t, formats.Options{Keep: []string{"note"}}, "t")
	wantText(t, "the graph", dump(t, g), "3 4 6\n10 2 3\n")
	writeMatching(t, g, "m.csv", match(t, g, "3", "4", 6, 1), match(t, g, "10", "2", 3, 1))
	if got := get(t, "m.csv"); !strings.Contains(got, "3,4,6,1,9\n") || !strings.Contains(got, "10,2,3,1,\n") {
		t.Errorf("the matching is\n%s", got)
	}
	_, err := formats.Open(t.Context(), []string{"t"}, formats.Options{Weight: "note"})
	wantError(t, err, "old.parquet", `column "note"`, "null")
}

func TestDeltaFilesWithoutAnExtension(t *testing.T) {
	inFolder(t, map[string]string{"t/src=1/deletion_vector_5f.bin": "left over"})
	putParquet(t, "t/src=1/20240101_5f", "dst,weight\n2,99")
	putParquet(t, "t/src=1/20240102_6a", "dst,weight\n2,3")
	putLog(t, 0, ".json", readers(1), schema(edgeColumns, "src"), add("src=1/20240101_5f", "src", "1"))
	putLog(t, 1, ".json", remove("src=1/20240101_5f"), add("src=1/20240102_6a", "src", "1"))
	for _, input := range []string{"t", "t/src=1", "t/*/*", "t/**/2024*"} {
		wantRows(t, formats.Options{}, input, "1 2 3\n")
	}
}

// widened says that the first column of a schema had another type.
func widened(from, to string, a deltaAction) deltaAction {
	change := fmt.Sprintf(`"metadata":{"delta.typeChanges":[{"fromType":%q,"toType":%q}],`, from, to)
	a.Metadata.Schema = strings.Replace(a.Metadata.Schema, `"metadata":{`, change, 1)
	return a
}

func TestDeltaNumbersMayBeWidened(t *testing.T) {
	inFolder(t, nil)
	putParquet(t, "t/a.parquet", "src,dst,weight\n1,2,3")
	putLog(t, 0, ".json", readers(3, "typeWidening"), widened("long", "decimal(22,2)", schema("src:decimal(22,2) dst:long weight:long")), add("a.parquet"))
	wantRows(t, formats.Options{}, "t", "1 2 3\n")
}

func TestDeltaFilesOutsideTheTable(t *testing.T) {
	inFolder(t, nil)
	putParquet(t, "source/a.parquet", "src,dst,weight\n1,2,3")
	putParquet(t, "t/b.parquet", "src,dst,weight\n4,5,6")
	here, err := filepath.Abs(".")
	check(t, err)
	putLog(t, 0, ".json", readers(1), schema(edgeColumns), add("file:"+here+"/source/a.parquet"), add("file://"+here+"/t/b.parquet"))
	wantRows(t, formats.Options{}, "t", "4 5 6\n1 2 3\n")
	wantRefusal(t, "t/*", "outside its folder")
}

func TestEmptyDeltaTableIsAnEmptyGraph(t *testing.T) {
	inFolder(t, nil)
	putParquet(t, "t/a.parquet", "src,dst,weight\n1,2,3")
	putLog(t, 0, ".json", readers(1), schema(edgeColumns), add("a.parquet"))
	putLog(t, 1, ".json", remove("a.parquet"))
	wantRows(t, formats.Options{}, "t", "")
}

func TestDeltaRefusals(t *testing.T) {
	withVector := add("a.parquet")
	withVector.Add.Vector = &deletionVector{"u"}
	for _, c := range []struct {
		actions []deltaAction
		want    string
	}{
		{[]deltaAction{readers(3, "deletionVectors"), schema(edgeColumns)}, "deletionVectors"},
		{[]deltaAction{readers(1), schema(edgeColumns), withVector}, "deletionVectors"},
		{[]deltaAction{readers(3, "timestampNtz", "catalogManaged"), schema(edgeColumns)}, `feature "catalogManaged"`},
		{[]deltaAction{readers(2), mapped("id", schema(edgeColumns))}, `"columnMapping" in mode "id"`},
		{[]deltaAction{readers(3, "typeWidening"), widened("date", "timestamp_ntz", schema(edgeColumns))}, `"typeWidening" from "date" to "timestamp_ntz"`},
		{[]deltaAction{readers(4), schema(edgeColumns)}, "version 4"},
		{[]deltaAction{readers(1)}, "lacks the protocol or the metadata"},
		{[]deltaAction{readers(1), schema(edgeColumns), add("lost.parquet")}, "lost.parquet: file does not exist"},
		{[]deltaAction{readers(1), schema(edgeColumns), add("blank.parquet")}, "blank.parquet: the file is empty"},
		{[]deltaAction{readers(1), schema(edgeColumns, "src"), add("a.parquet", "src", "x")}, `"x", which is no int64`},
		{[]deltaAction{readers(1), schema(edgeColumns, "src"), add("a.parquet", "src", "")}, `column "src": the value is null`},
	} {
		for _, name := range []string{".json", ".checkpoint.parquet"} {
			inFolder(t, map[string]string{"t/blank.parquet": ""})
			putParquet(t, "t/a.parquet", "src,dst,weight\n1,2,3")
			putLog(t, 0, name, c.actions...)
			wantRefusal(t, "t", c.want)
		}
	}
}

func TestDamagedDeltaLogIsRefused(t *testing.T) {
	inFolder(t, nil)
	putParquet(t, "t/a.parquet", "src,dst,weight\n1,2,3")
	putLog(t, 4, ".checkpoint.parquet", readers(1), schema(edgeColumns), add("a.parquet"))
	putLog(t, 6, ".json")
	wantRefusal(t, "t", "t is a Delta table", "lacks version 5")
	const commit, checkpoint = "t/_delta_log/00000000000000000005.json", "t/_delta_log/00000000000000000004.checkpoint.parquet"
	put(t, commit, "{}\n"+`{"remove":{"path":"a.par`)
	wantRefusal(t, "t/*", "5.json, row 2")
	check(t, os.WriteFile(commit, []byte("{}"), 0o666))
	whole := get(t, checkpoint)
	for _, size := range []int{0, 4, len(whole) / 2, len(whole) - 1} {
		put(t, checkpoint, whole[:size])
		wantRefusal(t, "t", "4.checkpoint.parquet", "truncated")
	}
}
