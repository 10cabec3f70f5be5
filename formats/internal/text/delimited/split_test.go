package delimited

import (
	"math"
	"slices"
	"strings"
	"testing"
)

// FuzzRecordEnds requires that wherever a read ends, the chunk is cut at a
// place where the splitter ends a record of the whole text.
func FuzzRecordEnds(f *testing.F) {
	f.Add("a,\"b\n\"\"c\" ,d\r\n# \"x\n5\" d,\"e\\\"f\n\"\n\"g\"h,\"\r\"\n\ufeff\"\n\"\n", uint8(4))
	f.Add("a \"b\n\" c\n\t\"\n\"\n", uint8(5))
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		data, d := []byte(text[:min(len(text), 256)]), delimiters[int(choice)%len(delimiters)]
		ends, fault := []int{0}, math.MaxInt
		for s, pos := newSplitter(d), 0; pos < len(data); {
			next, err := s.split(data, pos)
			if err != nil {
				fault = next
				break
			}
			pos, ends = next, append(ends, next)
		}
		for size := range len(data) + 1 {
			read := strings.TrimSuffix(string(data[:size]), "\r")
			cut := d.wholeRecords([]byte(read))
			if cut <= fault && !slices.Contains(ends, cut) {
				t.Fatalf("%q is cut at %d, but the records of %q end at %v", read, cut, data, ends)
			}
			if size == len(data) && fault == math.MaxInt && strings.HasSuffix(text, "\n") && size == len(text) && cut != size {
				t.Fatalf("%q is cut at %d, before its last record", read, cut)
			}
		}
	})
}
