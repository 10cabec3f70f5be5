package text

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// Small files give detection the least to go on. Each must be read right, or
// else refused with the flag that settles it.
func TestSmallRandomFilesAreNeverMisread(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	const trials = 5000
	refused := 0
	for range trials {
		between, end := pick(",", ", ", ";", "\t", "|", " ", "  "), pick("\n", "\r\n", "\r")
		idStyle, weightStyle := pick("%d", "%d", "%03d", "v%d", "9.b%d", "%c", `"x, %d"`), pick("", "%.0f", "%.2f")
		id := func() string {
			if n := 1 + random.IntN(6); idStyle != "%c" {
				return fmt.Sprintf(idStyle, n)
			}
			return pick("a", "c", "e", "p", "n", "u")
		}
		text := pick("", "", "# a, b; c"+end, "% sym"+end)
		if names := strings.Fields(pick("", "", "src dst weight", "From To Score")); len(names) > 0 {
			text += strings.Join(names[:2+min(len(weightStyle), 1)], between) + end
		}
		var want []string
		for range 1 + random.IntN(6) {
			fields, weight := []string{id(), id()}, 1.0
			if weightStyle != "" {
				weight = float64(random.IntN(12))
				fields = append(fields, fmt.Sprintf(weightStyle, weight))
			}
			text += strings.Join(fields, between) + end
			want = append(want, formatRow(strings.Trim(fields[0], `"`), strings.Trim(fields[1], `"`), weight))
		}
		r, err := plain(text).read(1)
		if err != nil && (strings.Contains(err.Error(), "--header") || strings.Contains(err.Error(), "--format")) {
			refused++
		} else if err != nil || !slices.Equal(r.rows, want) {
			t.Errorf("%q is read as %q with error %v", text, r.rows, err)
		}
	}
	if refused > trials/20 {
		t.Errorf("%d of %d files are refused", refused, trials)
	}
}
