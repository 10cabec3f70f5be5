package table

import (
	"strings"
	"testing"
)

// fieldsOf reads "name" as a numeric column, "name$" as text and "?" as unnamed.
func fieldsOf(names string) (fields []Field) {
	for name := range strings.FieldsSeq(names) {
		fields = append(fields, Field{Name: strings.Trim(name, "?$"), Type: String, Numeric: !strings.HasSuffix(name, "$")})
	}
	return fields
}

func TestChoose(t *testing.T) {
	for _, c := range []struct {
		fields string
		wanted Wanted
		want   Columns
	}{
		{"? ?", Wanted{}, Columns{0, 1, None, None}},
		{"? ? ? ?", Wanted{}, Columns{0, 1, 2, None}},
		{"a b c$", Wanted{}, Columns{0, 1, None, None}},
		{"Score TARGET x Source Capacity", Wanted{}, Columns{3, 1, 0, 4}},
		{"v w cost", Wanted{}, Columns{0, 1, 2, None}},
		{"key value", Wanted{}, Columns{0, 1, None, None}},
		{"user item time rating", Wanted{}, Columns{0, 1, 3, None}},
		{"weight a b", Wanted{}, Columns{1, 2, 0, None}},
		{"a b c source$", Wanted{}, Columns{0, 1, 2, None}},
		{"src dst capacity", Wanted{}, Columns{0, 1, None, 2}},
		{"src dst capacity", Wanted{Capacity: "none"}, Columns{0, 1, None, None}},
		{"src dst capacity", Wanted{Weight: "capacity"}, Columns{0, 1, 2, None}},
		{"src dst weight", Wanted{Weight: "none"}, Columns{0, 1, None, None}},
		{"a b c", Wanted{Src: "1", Dst: "B"}, Columns{0, 1, None, None}},
		{"a b score to", Wanted{Src: "b"}, Columns{1, 3, 2, None}},
		{"3 1 2", Wanted{Src: "1", Dst: "2"}, Columns{1, 2, None, None}},
	} {
		if got, err := Choose(fieldsOf(c.fields), c.wanted); err != nil || got != c.want {
			t.Errorf("%s with %+v: chose %+v, error %v; want %+v", c.fields, c.wanted, got, err, c.want)
		}
	}
}

func TestChooseRefuses(t *testing.T) {
	for _, wanted := range []Wanted{{Src: "x"}, {Dst: "0"}, {Weight: "4"}, {Src: "a", Dst: "1"}, {Weight: "a", Capacity: "b"}} {
		if got, err := Choose(fieldsOf("a b c"), wanted); err == nil {
			t.Errorf("%+v: chose %+v", wanted, got)
		}
	}
}
