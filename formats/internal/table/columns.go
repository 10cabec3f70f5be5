package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// None stands for a column that is absent.
const None = -1

// Columns are the positions, from 0, of the columns of an edge list. Without a
// weight column every weight is 1.
type Columns struct{ Src, Dst, Weight, Capacity int }

// Wanted are the columns that the user asked for, each a name, a position from
// 1, or empty. Weight and Capacity may be "none".
type Wanted struct{ Src, Dst, Weight, Capacity string }

// Common column names, best first, in the form that [fold] gives.
var (
	endpointNames = [][2]string{
		{"src", "dst"}, {"source", "target"}, {"from", "to"}, {"source", "destination"}, {"src", "dest"},
		{"source", "dest"}, {"src", "tgt"}, {"src", "trg"}, {"src", "target"}, {"source", "dst"},
		{"origin", "destination"}, {"origin", "dest"}, {"srcid", "dstid"}, {"sourceid", "targetid"},
		{"fromid", "toid"}, {"fromnodeid", "tonodeid"}, {"fromnode", "tonode"}, {"sourcenode", "targetnode"},
		{"startid", "endid"}, {"node1", "node2"}, {"vertex1", "vertex2"}, {"id1", "id2"}, {"u", "v"},
	}
	weightNames = []string{"weight", "weights", "edgeweight", "score"}
	// These may as well name an endpoint, as in v,w or key,value.
	looseWeightNames = []string{"w", "similarity", "affinity", "rating", "value"}
	vertexNames      = []string{"vertex", "node", "id", "vertexid", "nodeid"}
	capacityNames    = []string{"capacity", "edgecapacity", "cap"}
)

// fold drops letter case and the marks that join words.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(" _-:", r) {
			return -1
		}
		return r
	}, strings.ToLower(name))
}

// IsCommonName reports whether name is a usual name for a column of an edge
// list or of a table of vertex capacities, and so a sign of a header.
func IsCommonName(name string) bool {
	name = fold(name)
	return slices.ContainsFunc(endpointNames, func(pair [2]string) bool { return pair[0] == name || pair[1] == name }) ||
		slices.Contains(weightNames, name) || slices.Contains(looseWeightNames, name) || slices.Contains(capacityNames, name) ||
		slices.Contains(vertexNames, name)
}

// Named returns the column with the earliest of names, or None. Names must be
// in lower case, without spaces or underscores.
func Named(fields []Field, names ...string) int {
	for _, name := range names {
		if i := slices.IndexFunc(fields, func(f Field) bool { return fold(f.Name) == name }); i >= 0 {
			return i
		}
	}
	return None
}

// Find returns the column that the user means by a name or a position from 1.
func Find(fields []Field, wanted string) (int, error) {
	if i := slices.IndexFunc(fields, func(f Field) bool { return f.Name == wanted }); i >= 0 {
		return i, nil
	}
	if i := slices.IndexFunc(fields, func(f Field) bool { return strings.EqualFold(f.Name, wanted) }); i >= 0 {
		return i, nil
	}
	if position, err := strconv.Atoi(wanted); err == nil && position >= 1 && position <= len(fields) {
		return position - 1, nil
	}
	return None, fmt.Errorf("there is no column %s; %s", Quote(wanted), List(fields))
}

// List says which columns there are, for a message.
func List(fields []Field) string {
	const most = 40
	var labels []string
	for i := range min(len(fields), most) {
		labels = append(labels, Label(fields, i))
	}
	if len(fields) > most {
		labels = append(labels, fmt.Sprintf("and %d more", len(fields)-most))
	}
	return "the columns are " + strings.Join(labels, ", ")
}

// Choose settles the columns of an edge list: those the user wants, then those
// with common names, then the first that are left.
func Choose(fields []Field, wanted Wanted) (Columns, error) {
	c := Columns{None, None, None, None}
	for _, role := range []struct {
		flag, wanted string
		column       *int
		optional     bool
	}{
		{"--src", wanted.Src, &c.Src, false}, {"--dst", wanted.Dst, &c.Dst, false},
		{"--weight", wanted.Weight, &c.Weight, true}, {"--capacity", wanted.Capacity, &c.Capacity, true},
	} {
		if role.wanted == "" || role.optional && strings.EqualFold(role.wanted, "none") {
			continue
		}
		column, err := Find(fields, role.wanted)
		if err != nil {
			return c, fmt.Errorf("%s: %w", role.flag, err)
		}
		if column == c.Src || column == c.Dst {
			return c, fmt.Errorf("%s: column %s is already an endpoint", role.flag, Label(fields, column))
		}
		*role.column = column
	}

	c.nameEndpoints(fields)
	if wanted.Weight == "" {
		c.Weight = c.ifFree(Named(fields, weightNames...))
	}
	// A capacity column is never the weight by position, even when it is not read.
	namedCapacity := c.ifFree(Named(fields, capacityNames...))
	if wanted.Capacity == "" {
		c.Capacity = namedCapacity
	}
	for column := range fields {
		if c.ifFree(column) == None || fields[column].Index {
			continue
		}
		if c.Src == None {
			c.Src = column
		} else if c.Dst == None {
			c.Dst = column
		}
	}
	if c.Src == None || c.Dst == None {
		return c, fmt.Errorf("an edge list needs two endpoint columns, but %s", List(fields))
	}
	if c.Weight != None || wanted.Weight != "" {
		return c, nil
	}
	third := 2
	if fields[0].Index && c.ifFree(0) != None {
		third++
	}
	guesses := []int{Named(fields, looseWeightNames...)}
	if wanted.Src+wanted.Dst == "" && len(fields) > third && third != namedCapacity {
		guesses = append(guesses, third)
	}
	for _, column := range guesses {
		if c.Weight == None && c.ifFree(column) != None && fields[column].HoldsNumbers() {
			c.Weight = column
		}
	}
	return c, nil
}

// nameEndpoints fills in the endpoints that are still open from a pair of
// common names. Half a pair is no evidence: "source" may say where a row is from.
func (c *Columns) nameEndpoints(fields []Field) {
	for _, pair := range endpointNames {
		src, dst := Named(fields, pair[0]), Named(fields, pair[1])
		switch {
		case c.Src == None && c.Dst == None:
			if c.ifFree(src) != None && c.ifFree(dst) != None {
				c.Src, c.Dst = src, dst
			}
		case c.Src == None:
			c.Src = c.ifFree(src)
		case c.Dst == None:
			c.Dst = c.ifFree(dst)
		}
	}
}

// ifFree returns column if it has no role yet, and otherwise None.
func (c *Columns) ifFree(column int) int {
	if column == c.Src || column == c.Dst || column == c.Weight || column == c.Capacity {
		return None
	}
	return column
}

// ChooseCapacities settles the columns of a table vertex,b.
func ChooseCapacities(fields []Field) (vertex, b int, err error) {
	vertex, b = Named(fields, vertexNames...), Named(fields, "b", "capacity", "cap", "quota", "limit")
	for column := range fields {
		switch {
		case column == vertex || column == b || fields[column].Index:
		case vertex == None:
			vertex = column
		case b == None:
			b = column
		}
	}
	if vertex == None || b == None {
		return None, None, fmt.Errorf("a table of capacities needs the columns vertex and b, but %s", List(fields))
	}
	return vertex, b, nil
}

// ChooseMatching settles the columns of a matching, with its count as Capacity.
func ChooseMatching(fields []Field) (Columns, error) {
	wanted := Wanted{Capacity: "none"}
	const fourth = 3
	if count := Named(fields, "count"); count != None {
		wanted.Capacity = fields[count].Name
	} else if len(fields) > fourth && fields[fourth].Name == "" {
		wanted.Capacity = strconv.Itoa(fourth + 1)
	}
	return Choose(fields, wanted)
}
