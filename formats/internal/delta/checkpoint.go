package delta

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	parquetgo "github.com/parquet-go/parquet-go"

	"github.com/bmstream/bmstream/formats/internal/parquet"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// readParquet reads a checkpoint or a sidecar. Its columns are nested, so parquet-go
// decodes them. It goes leaf by leaf, which skips the statistics, the bulk of the
// file, and does not depend on the names that a writer gives the levels of a list.
func readParquet(in table.Input) (actions []action, err error) {
	// That library trusts the sizes in a footer, and ours does not.
	if _, err := parquet.Open(in, table.Options{}); err != nil {
		return nil, err
	}
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("the file is damaged: %v", fault)
		}
	}()
	file, err := parquetgo.OpenFile(in.At, in.Size, parquetgo.SkipPageIndex(true), parquetgo.SkipBloomFilters(true))
	if err != nil {
		return nil, err
	}
	for _, group := range file.RowGroups() {
		g := rowGroup{RowGroup: group, root: file.Root()}
		actions = append(actions, g.actions()...)
		if g.err != nil {
			return nil, fmt.Errorf("the file is damaged: %w", g.err)
		}
	}
	return actions, nil
}

// A rowGroup keeps its first fault, after which it gives no values.
type rowGroup struct {
	parquetgo.RowGroup
	root *parquetgo.Column
	err  error
}

func (g *rowGroup) actions() (actions []action) {
	partitions, vectors := g.mapping("add.partitionValues"), g.leaf("add.deletionVector.storageType", 0)
	for row, path := range g.leaf("add.path", 0).all() {
		add := &fileAction{Path: path.String(), PartitionValues: partitions(row)}
		if len(vectors.texts(row)) > 0 {
			add.DeletionVector = &struct{}{}
		}
		actions = append(actions, action{Add: add})
	}
	for _, path := range g.leaf("sidecar.path", 0).all() {
		actions = append(actions, action{Sidecar: &fileAction{Path: path.String()}})
	}
	for row, version := range g.leaf("protocol.minReaderVersion", 0).all() {
		actions = append(actions, action{Protocol: &protocol{int(version.Int64()), g.leaf("protocol.readerFeatures", 0).texts(row)}})
	}
	for row, schema := range g.leaf("metaData.schemaString", 0).all() {
		m := &metadata{
			SchemaString: schema.String(), PartitionColumns: g.leaf("metaData.partitionColumns", 0).texts(row),
			Configuration: g.mapping("metaData.configuration")(row),
		}
		m.Format.Provider = strings.Join(g.leaf("metaData.format.provider", 0).texts(row), "")
		actions = append(actions, action{Metadata: m})
	}
	return actions
}

// A leaf has the values of each row, nulls among them. It is nil if the file lacks it.
type leaf [][]parquetgo.Value

// all yields the value of each row that has one.
func (l leaf) all() iter.Seq2[int, parquetgo.Value] {
	return func(yield func(int, parquetgo.Value) bool) {
		for row, values := range l {
			if !values[0].IsNull() && !yield(row, values[0]) {
				return
			}
		}
	}
}

func (l leaf) texts(row int) (texts []string) {
	if l == nil {
		return nil
	}
	for _, value := range l[row] {
		if !value.IsNull() {
			texts = append(texts, value.String())
		}
	}
	return texts
}

// mapping returns the map of each row. A null value is empty text.
func (g *rowGroup) mapping(path string) func(row int) map[string]string {
	keys, values := g.leaf(path, 0), g.leaf(path, 1)
	return func(row int) map[string]string {
		if keys == nil || values == nil || keys[row][0].IsNull() {
			return nil
		}
		pairs := make(map[string]string, len(keys[row]))
		for i, key := range keys[row] {
			pairs[key.String()] = string(values[row][i].ByteArray())
		}
		return pairs
	}
}

func leavesUnder(column *parquetgo.Column) (leaves []int) {
	for pending := []*parquetgo.Column{column}; len(pending) > 0; pending = pending[1:] {
		if pending[0].Leaf() {
			leaves = append(leaves, pending[0].Index())
		}
		pending = append(pending, pending[0].Columns()...)
	}
	return leaves
}

// leaf reads the nth leaf under the field at a dotted path.
func (g *rowGroup) leaf(path string, nth int) leaf {
	column := g.root
	for name := range strings.SplitSeq(path, ".") {
		if column = column.Column(name); column == nil || g.err != nil {
			return nil
		}
	}
	leaves := leavesUnder(column)
	if nth >= len(leaves) {
		return nil
	}
	rows, err := readLeaf(g.ColumnChunks()[leaves[nth]])
	if err == nil && int64(len(rows)) != g.NumRows() {
		err = fmt.Errorf("%s has %d of %d rows", path, len(rows), g.NumRows())
	}
	if g.err = err; err != nil {
		return nil
	}
	return rows
}

func readLeaf(chunk parquetgo.ColumnChunk) (rows leaf, err error) {
	reader := parquetgo.NewColumnChunkValueReader(chunk)
	defer reader.Close()
	for batch := make([]parquetgo.Value, table.BatchRows); ; {
		n, err := reader.ReadValues(batch)
		for _, value := range batch[:n] {
			if value.RepetitionLevel() == 0 {
				rows = append(rows, nil)
			}
			rows[len(rows)-1] = append(rows[len(rows)-1], value.Clone())
		}
		if errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
	}
}
