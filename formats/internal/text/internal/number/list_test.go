package number

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// TestListEqualsItsPortableTwin has both read lists that end in every way.
func TestListEqualsItsPortableTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 20_000 {
		var text []byte
		var want []Item
		for range random.IntN(40) {
			value := random.Uint32N(1e8) >> random.IntN(27)
			text = fmt.Appendf(text, "%0*d", random.IntN(9), value)
			want = append(want, Item{value, uint32(len(text))})
			text = append(text, " \t"[random.IntN(2)])
		}
		switch last := byte(trial / 2); {
		case trial%2 == 0:
			text = append(text, []string{" 1", "\n1", "123456789 ", strings.Repeat("1", 70), "-1 "}[random.IntN(5)]...)
		case last == '\n' || last == '\r':
			want = append(want, Item{7, uint32(len(text) + 1)})
			text = append(text, '7', last, '8', ' ')
		case last != ' ' && last != '\t' && !IsDigit(last):
			text = append(text, '7', last, '8', ' ')
		}
		room := random.IntN(50)
		want = want[:min(len(want), room)]
		padded := append(text, strings.Repeat("x", 80)...)
		for name, list := range map[string]func([]Item, []byte) int{"List": List, "listPortable": listPortable} {
			items := make([]Item, room)
			if got := items[:list(items, padded)]; !slices.Equal(got, want) {
				t.Fatalf("%s reads %q as %v, want %v", name, padded, got, want)
			}
			cut := random.IntN(len(text) + 1)
			got := items[:list(items, padded[:cut])]
			if n := len(got); n > len(want) || !slices.Equal(got, want[:n]) || n > 0 && int(got[n-1].End) >= cut {
				t.Fatalf("%s reads %q as %v, which is no start of %v", name, padded[:cut], got, want)
			}
		}
	}
}
