package listing

import (
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/delta"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/store"
)

func readDelta(f *finder, t tree, lake *lakeTable) error {
	var snapshot *delta.Snapshot
	err := f.readLog(t, lake, func(log delta.Log) (err error) {
		snapshot, err = delta.Latest(log)
		return err
	})
	if err != nil {
		return err
	}
	layout := &Layout{Whole: true}
	for _, c := range snapshot.Columns {
		field := table.Field{Name: c.Name, Type: c.Type}
		if c.Type == table.Decimal {
			field.Type, field.Numeric = table.String, true
		}
		layout.Columns = append(layout.Columns, Column{Field: field, Constant: c.Partitions, Stored: c.Stored})
	}
	slices.SortFunc(snapshot.Files, func(a, b delta.File) int { return strings.Compare(a.Path, b.Path) })
	for _, file := range snapshot.Files {
		entry := Entry{Layout: layout}
		if entry.Values, err = partitionValues(snapshot.Columns, file); err != nil {
			return err
		}
		var inside bool
		switch entry.Path, inside = locate(lake.root, file.Path); {
		case inside:
			lake.add(entry)
		case store.IsURL(lake.root) && !store.IsURL(entry.Path):
			return fmt.Errorf("its log names %s, which is not in a store", table.Quote(file.Path))
		default:
			lake.elsewhere = append(lake.elsewhere, entry)
		}
	}
	return nil
}

func partitionValues(columns []delta.Column, file delta.File) (values []table.Cell, err error) {
	for _, c := range columns {
		if !c.Partitions {
			continue
		}
		value, ok := parseValue(file.Partition[c.Stored], c.Type)
		if !ok {
			return nil, fmt.Errorf("its log gives %s the %s %s, which is no %v", file.Path, c.Name, table.Quote(file.Partition[c.Stored]), c.Type)
		}
		values = append(values, value)
	}
	return values, nil
}

// Hadoop has its own schemes for S3, and writes a local path with one slash or three.
var (
	hadoopS3   = regexp.MustCompile(`^s3[an]://`)
	fileScheme = regexp.MustCompile(`^file:(//)?`)
)

// locate returns the path of a log's file from root if it is inside, and else in full.
func locate(root, logged string) (located string, inside bool) {
	located = fileScheme.ReplaceAllString(hadoopS3.ReplaceAllString(logged, "s3://"), "")
	if !store.IsURL(located) && !path.IsAbs(located) {
		return path.Clean(located), true
	}
	return strings.CutPrefix(located, root+"/")
}
