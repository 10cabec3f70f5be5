package choose

import (
	"strings"
	"testing"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// fieldsOf reads "name" as a numeric column, "name$" as text and "?" as unnamed.
func fieldsOf(names string) (fields []table.Field) {
	for name := range strings.FieldsSeq(names) {
		fields = append(fields, table.Field{Name: strings.Trim(name, "?$"), Type: table.String, Numeric: !strings.HasSuffix(name, "$")})
	}
	return fields
}

func TestEdges(t *testing.T) {
	const none = table.None
	for _, c := range []struct {
		fields string
		wanted Wanted
		want   [4]int
	}{
		{"? ?", Wanted{}, [4]int{0, 1, none, none}},
		{"? ? ? ?", Wanted{}, [4]int{0, 1, 2, none}},
		{"a b c$", Wanted{}, [4]int{0, 1, none, none}},
		{"Score TARGET x Source Capacity", Wanted{}, [4]int{3, 1, 0, 4}},
		{"v w cost", Wanted{}, [4]int{0, 1, 2, none}},
		{"key value", Wanted{}, [4]int{0, 1, none, none}},
		{"user item time rating", Wanted{}, [4]int{0, 1, 3, none}},
		{"weight a b", Wanted{}, [4]int{1, 2, 0, none}},
		{"a b c source$", Wanted{}, [4]int{0, 1, 2, none}},
		{"src dst capacity", Wanted{}, [4]int{0, 1, none, 2}},
		{"src dst capacity", Wanted{Capacity: "none"}, [4]int{0, 1, none, none}},
		{"src dst capacity", Wanted{Weight: "capacity"}, [4]int{0, 1, 2, none}},
		{"src dst weight", Wanted{Weight: "none"}, [4]int{0, 1, none, none}},
		{"a b c", Wanted{Src: "1", Dst: "B"}, [4]int{0, 1, none, none}},
		{"a b score to", Wanted{Src: "b"}, [4]int{1, 3, 2, none}},
		{"3 1 2", Wanted{Src: "1", Dst: "2"}, [4]int{1, 2, none, none}},
	} {
		if got, err := Edges(fieldsOf(c.fields), c.wanted); err != nil || [4]int{got.Src, got.Dst, got.Weight, got.Capacity} != c.want {
			t.Errorf("%s with %+v: chose %+v, error %v; want %+v", c.fields, c.wanted, got, err, c.want)
		}
	}
}

func TestEdgesRefuses(t *testing.T) {
	for _, wanted := range []Wanted{{Src: "x"}, {Dst: "0"}, {Weight: "4"}, {Src: "a", Dst: "1"}, {Weight: "a", Capacity: "b"}} {
		if got, err := Edges(fieldsOf("a b c"), wanted); err == nil {
			t.Errorf("%+v: chose %+v", wanted, got)
		}
	}
}
