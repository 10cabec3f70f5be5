package stream

import (
	"encoding/binary"
	"slices"
	"testing"
)

func TestIDsThatShareAKeyStayApart(t *testing.T) {
	// The second half of each id undoes what the first half does to the key.
	var ids IDs
	for first := range uint64(2) {
		ids.Text = binary.LittleEndian.AppendUint64(ids.Text, first)
		ids.Text = binary.LittleEndian.AppendUint64(ids.Text, mix(16^first^salt0, salt1))
		ids.Ends = append(ids.Ends, uint32(len(ids.Text)))
	}
	var column keyed
	if column.load(&ids); column.keys[0] != column.keys[1] {
		t.Fatal("the ids do not share a key")
	}
	set, got := newIDSet(), make([]uint32, 2)
	if err := set.encode(&column, got); err != nil || got[0] == got[1] {
		t.Fatalf("codes %v, error %v", got, err)
	}
	vertices, _ := numberSides([]codebook{set.codebook()}, nil)
	if !newIDMap(&vertices.sides[Src], 0).translate(&column, got) || !slices.Equal(got, []uint32{0, 1}) {
		t.Errorf("vertices %v", got)
	}
}
