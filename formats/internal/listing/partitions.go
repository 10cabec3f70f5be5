package listing

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/bmstream/bmstream/formats/internal/table"
)

func isPartition(name string) bool { return strings.Index(name, "=") > 0 }

// nullMarkers stand for a null in a folder's name: Hive's, and DuckDB's.
var nullMarkers = []string{"__HIVE_DEFAULT_PARTITION__", "NULL"}

var escape = regexp.MustCompile(`%[0-9a-fA-F]{2}`)

// unescape undoes Hive's escapes, in which a plus sign or a stray % is itself.
func unescape(text string) string {
	return escape.ReplaceAllStringFunc(text, func(code string) string {
		c, _ := strconv.ParseUint(code[1:], 16, 8)
		return string([]byte{byte(c)})
	})
}

// shardName matches the names that engines give to the files of a partition.
var shardName = regexp.MustCompile(`^(part[-._]|data_\d|\d|[0-9a-f]{8})`)

// addPartitions makes a column of each folder such as day=3. Not every such folder
// above an input is a partition, as in runs/weight=0.5/edges.csv. One counts if it is
// below what the input named, if the user asks for the column, if its value differs
// among the files, or if only partitions lie between it and a folder of shards.
func addPartitions(files []found, asked []string) {
	var keys []string
	counts := map[string]bool{}
	texts := make([]map[string]string, len(files)) // nil for a file that its table lays out
	for i, file := range files {
		if file.Layout != nil || file.NoRows {
			continue
		}
		texts[i] = map[string]string{}
		names := strings.Split(absolute(file.Path), "/")
		top := max(len(names)-1-file.depth, 0)
		for top > 0 && isPartition(names[top-1]) && (!file.named || shardName.MatchString(names[len(names)-1])) {
			top--
		}
		for level, name := range names[:len(names)-1] {
			if !isPartition(name) {
				continue
			}
			key, text, _ := strings.Cut(name, "=")
			key = unescape(key)
			if _, known := counts[key]; !known {
				keys = append(keys, key)
			}
			counts[key] = counts[key] || level >= top || slices.ContainsFunc(asked, func(name string) bool { return strings.EqualFold(name, key) })
			if texts[i][key] = unescape(text); slices.Contains(nullMarkers, text) {
				texts[i][key] = ""
			}
		}
	}
	layout := &Layout{}
	for _, key := range keys {
		var column []string
		for _, byKey := range texts {
			if byKey != nil {
				column = append(column, byKey[key])
			}
		}
		if column = slices.Compact(column); !counts[key] && len(column) == 1 {
			continue
		}
		field := partitionField(key, column)
		layout.Columns = append(layout.Columns, Column{Field: field, Constant: true})
		for i, byKey := range texts {
			if byKey != nil {
				value, _ := parseValue(byKey[key], field.Type)
				files[i].Layout, files[i].Values = layout, append(files[i].Values, value)
			}
		}
	}
}

// partitionField gives a column the type that keeps the text of all its values, so
// that the id 007 stays apart from 7.
func partitionField(name string, texts []string) table.Field {
	field := table.Field{Name: name, Partition: true}
	texts = slices.DeleteFunc(texts, func(text string) bool { return text == "" })
	for _, field.Type = range []table.Type{table.Int64, table.Float64, table.Date} {
		if !slices.ContainsFunc(texts, func(text string) bool {
			value, ok := parseValue(text, field.Type)
			shown := string(value.AppendText(nil, &field))
			return !ok || shown != text && shown+".0" != text || math.Abs(value.Float) >= 1<<53
		}) {
			return field
		}
	}
	field.Type = table.String
	field.Numeric = !slices.ContainsFunc(texts, func(text string) bool {
		_, ok := ParseNumber(text)
		return !ok
	})
	return field
}

// ParseNumber reads the text of a partition value as a number.
func ParseNumber(text string) (float64, bool) {
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil && !strings.ContainsAny(text, "_xX")
}

// parseValue reads a partition value. Empty text is null.
func parseValue(text string, as table.Type) (value table.Cell, ok bool) {
	if text == "" {
		return value, true
	}
	var err error
	switch value.Type = as; {
	case as.IsInteger():
		value.Int, err = strconv.ParseInt(text, 10, 64)
	case as == table.Float32:
		value.Float, err = strconv.ParseFloat(text, 32)
	case as == table.Float64:
		value.Float, ok = ParseNumber(text)
		return value, ok
	case as == table.Bool:
		if text == "true" {
			value.Int = 1
		}
		return value, text == "true" || text == "false"
	case as == table.Date:
		var day time.Time
		day, err = time.Parse(time.DateOnly, text)
		value.Int = day.Unix() / (24 * 60 * 60)
	case as == table.Decimal && strings.Contains(text, ".") && !strings.ContainsAny(text, "eE"):
		// The id 2.00 is the id 2.
		value = table.Cell{Type: table.String, Text: []byte(strings.TrimSuffix(strings.TrimRight(text, "0"), "."))}
	default:
		value = table.Cell{Type: table.String, Text: []byte(text)}
	}
	return value, err == nil
}
