package idmap

import (
	"encoding/binary"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/stream/internal/kernel"
)

func TestIDsThatShareAKeyStayApart(t *testing.T) {
	// The second half of each id undoes what the first half does to the key.
	var text []byte
	for first := range uint64(2) {
		text = binary.LittleEndian.AppendUint64(text, first)
		text = binary.LittleEndian.AppendUint64(text, kernel.Mix(16^first^kernel.Salt0, kernel.Salt1))
	}
	var column Column
	if column.Load(nil, text, []uint32{16, 32}); column.Keys[0] != column.Keys[1] {
		t.Fatal("the ids do not share a key")
	}
	set, got := NewSet(), make([]uint32, 2)
	if err := set.Encode(&column, got); err != nil || got[0] == got[1] {
		t.Fatalf("codes %v, error %v", got, err)
	}
	list, _ := (&Dictionary{Listed: set.listed}).Number(0, nil)
	if !NewMap(&list, 0).Translate(&column, got) || !slices.Equal(got, []uint32{0, 1}) {
		t.Errorf("vertices %v", got)
	}
}
