package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A Problem is what a run was asked, apart from its edges.
type Problem struct {
	Sides        []Side `json:"sides"`         // one or two
	EdgeCapacity string `json:"edge_capacity"` // a number, "unlimited" or "column"
	FillMost     bool   `json:"fill_most"`

	Forbid  Pairs `json:"forbid,omitzero"`
	Require Pairs `json:"require,omitzero"`
}

// A Side gives the loads of the vertices that its file, if it has one, does not list.
type Side struct {
	Name    string `json:"side,omitempty"` // "src" or "dst" in a two-sided graph
	B       uint32 `json:"b"`
	MinLoad uint32 `json:"min_load"`
	Fill    bool   `json:"fill"` // each load must be its b
	File    File   `json:"file,omitzero"`
}

// Pairs are the distinct pairs of vertices that some files list.
type Pairs struct {
	Count int    `json:"pairs"`
	Files []File `json:"files"`
}

// A File is a table, with the columns that were read.
type File struct {
	Path    string `json:"path"`
	Columns string `json:"columns"`
}

func (f File) String() string { return fmt.Sprintf("%s (%s)", f.Path, cmp.Or(f.Columns, "empty")) }

// String is the problem in a few lines, each with a name before it.
func (p *Problem) String() string {
	var text strings.Builder
	for _, fact := range p.facts() {
		fmt.Fprintf(&text, "%-11s %s\n", fact.Name, fact.Value)
	}
	return text.String()
}

func (p *Problem) mayConstrain() bool {
	return p.FillMost || len(p.Forbid.Files)+len(p.Require.Files) > 0 ||
		slices.ContainsFunc(p.Sides, func(s Side) bool { return s.MinLoad > 0 || s.Fill || strings.Contains(s.File.Columns, ", min=") })
}

func (p *Problem) facts() []fact {
	general := "one side"
	if len(p.Sides) > 1 {
		general = "two sides"
	}
	if p.EdgeCapacity == "column" {
		general += ", edge capacity from its column"
	} else {
		general += ", edge capacity " + p.EdgeCapacity
	}
	if p.FillMost {
		general += ", as many uses of edges as possible"
	}
	facts := []fact{{"problem", general}}
	for _, side := range p.Sides {
		loads := fmt.Sprintf("b = %d", side.B)
		if side.MinLoad > 0 {
			loads += fmt.Sprintf(" and at least %d", side.MinLoad)
		}
		if side.File.Path != "" {
			loads = fmt.Sprintf("from %v, else %s", side.File, loads)
		}
		if side.Fill {
			loads += "; each filled to its b"
		}
		facts = append(facts, fact{strings.TrimSpace(side.Name + " loads"), loads})
	}
	return p.Require.appendFact(p.Forbid.appendFact(facts, "forbidden"), "required")
}

func (p Pairs) appendFact(facts []fact, name string) []fact {
	if len(p.Files) == 0 {
		return facts
	}
	var files []string
	for _, file := range p.Files {
		files = append(files, file.String())
	}
	return append(facts, fact{name, counted(p.Count, "pair", "") + " from " + abridged(files)})
}
