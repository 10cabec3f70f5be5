package keep

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/dataset"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// A Column is an input column that is carried into the matching.
type Column struct {
	Column int
	Field  table.Field // in the output
}

// Columns resolves the names of --keep, so that a wrong name is found before solving.
func Columns(d *dataset.Dataset, names []string) ([]Column, error) {
	taken := []string{"src", "dst", "weight", "count"}
	var kept []Column
	for _, wanted := range names {
		k := Column{table.None, table.Field{Name: wanted, Type: table.String}}
		if len(d.Shards) > 0 {
			var err error
			if k.Column, err = choose.Find(d.Fields, wanted); err != nil {
				return nil, table.Errorf(d.Shards[0].Name, "--keep: %w", err)
			}
			k.Field = d.Fields[k.Column]
		}
		for _, s := range d.Shards {
			if s.Schema.Fields[k.Column].Type == table.Other {
				return nil, table.Errorf(s.Name, "--keep: column %s is not a number, text, boolean, date or timestamp", table.Label(d.Fields, k.Column))
			}
		}
		if k.Field.Type == table.Null {
			k.Field.Type = table.String
		}
		if k.Field.Name == "" {
			k.Field.Name = fmt.Sprintf("column_%d", k.Column+1)
		}
		for slices.Contains(taken, strings.ToLower(k.Field.Name)) {
			k.Field.Name = "input_" + k.Field.Name
		}
		kept, taken = append(kept, k), append(taken, strings.ToLower(k.Field.Name))
	}
	return kept, nil
}
