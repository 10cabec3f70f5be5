package choose

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// Common column names, best first, in the form that [fold] gives.
var (
	endpointNames = [][2]string{
		{"src", "dst"}, {"source", "target"}, {"from", "to"}, {"source", "destination"}, {"src", "dest"},
		{"source", "dest"}, {"src", "tgt"}, {"src", "trg"}, {"src", "target"}, {"source", "dst"},
		{"origin", "destination"}, {"origin", "dest"}, {"srcid", "dstid"}, {"sourceid", "targetid"},
		{"fromid", "toid"}, {"fromnodeid", "tonodeid"}, {"fromnode", "tonode"}, {"sourcenode", "targetnode"},
		{"startid", "endid"}, {"outv", "inv"}, {"source", "sink"}, {"node1", "node2"}, {"vertex1", "vertex2"}, {"id1", "id2"}, {"u", "v"},
	}
	weightNames = []string{"weight", "weights", "edgeweight", "score"}
	costNames   = []string{"cost", "distance"}
	// These may as well name an endpoint, as in v,w or key,value.
	looseWeightNames = []string{"w", "similarity", "affinity", "rating", "value"}
	vertexNames      = []string{"vertex", "node", "id", "vertexid", "nodeid"}
	capacityNames    = []string{"capacity", "edgecapacity", "cap"}
)

// decoration is what graph databases add to a name: a type, or the space of an id.
var decoration = regexp.MustCompile(`(?i)(?:.*:(START_ID|END_ID)(?:\((.*)\))?|(.+?):(?:id|int|integer|long|short|byte|float|double|string|varchar)(?:\(\w*\))?)$`)

// bare drops the decoration from names such as weight:float and :START_ID(User).
func bare(name string) string {
	if name == "_start" || name == "_end" { // as APOC exports them
		return name + "_id"
	}
	if !strings.Contains(name, ":") {
		return name
	}
	if match := decoration.FindStringSubmatch(name); match != nil {
		return match[1] + match[3]
	}
	return name
}

// TwoIDSpaces reports whether Neo4j's headers give the endpoints separate ids.
func TwoIDSpaces(fields []table.Field) bool {
	var spaces []string
	for _, end := range []int{Named(fields, "startid"), Named(fields, "endid")} {
		if end != table.None {
			if match := decoration.FindStringSubmatch(fields[end].Name); match != nil {
				spaces = append(spaces, match[2])
			}
		}
	}
	return len(spaces) == 2 && spaces[0] != spaces[1]
}

// fold drops decoration, letter case and the marks that join words.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(" _-:~.()", r) {
			return -1
		}
		return r
	}, strings.ToLower(bare(name)))
}

// IsCommonName reports whether name is a usual name for a column of an edge
// list or of a table of vertex capacities, and so a sign of a header.
func IsCommonName(name string) bool {
	name = fold(name)
	return slices.ContainsFunc(endpointNames, func(pair [2]string) bool { return pair[0] == name || pair[1] == name }) ||
		slices.Contains(weightNames, name) || slices.Contains(looseWeightNames, name) || slices.Contains(capacityNames, name) ||
		slices.Contains(vertexNames, name)
}

// IsKnownName reports whether name is a likely one for a column of vertices, such as donor or tutor_id.
func IsKnownName(name string) bool {
	words := splitName(name)
	if len(words) == 0 || isDigits(words[len(words)-1]) && strings.Trim(words[len(words)-1], "12") != "" {
		return false
	}
	kind := without(words, func(w string) bool { return isDigits(w) || len(w) == 1 || sideWords.has(w) })
	return slices.Contains(slices.Concat(peopleWords, thingWords, roleWords, labelWords, wordsOf("case control treated record")), kind) ||
		len(words) > 1 && words[len(words)-1] == "id"
}

// Named returns the column with the earliest of names, or None. Names must be
// in lower case, without spaces or underscores.
func Named(fields []table.Field, names ...string) int {
	for _, name := range names {
		if i := slices.IndexFunc(fields, func(f table.Field) bool { return fold(f.Name) == name }); i >= 0 {
			return i
		}
	}
	return table.None
}

// Find returns the column that the user means by a name or a position from 1.
func Find(fields []table.Field, wanted string) (int, error) {
	if i := slices.IndexFunc(fields, func(f table.Field) bool { return f.Name == wanted }); i >= 0 {
		return i, nil
	}
	if i := slices.IndexFunc(fields, func(f table.Field) bool { return strings.EqualFold(f.Name, wanted) }); i >= 0 {
		return i, nil
	}
	if position, err := strconv.Atoi(wanted); err == nil && position >= 1 && position <= len(fields) {
		return position - 1, nil
	}
	return table.None, fmt.Errorf("there is no column %s; %s", table.Quote(wanted), table.List(fields))
}

// NamesSettle reports whether the names alone leave no doubt about an edge list.
func NamesSettle(fields []table.Field) bool {
	named := choice{Columns: table.NoColumns, all: describe(fields, nil)}
	named.nameEndpoints(named.all.fields())
	return named.Src != table.None && named.Dst != table.None && (len(fields) == 2 || Named(fields, weightNames...) != table.None)
}
