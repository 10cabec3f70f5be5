package certificate_test

import (
	"bytes"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/bmstream/bmstream/formats/certificate"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// additions each set something that version 1 cannot hold.
var additions = []func(c *state.Certificate, source stream.Source){
	func(c *state.Certificate, source stream.Source) { c.Most = goldenCertificate(source) },
	func(c *state.Certificate, _ stream.Source) { c.Bound = -2.5 },
	func(c *state.Certificate, _ stream.Source) { c.VertexPrice[1] = -4 },
	func(c *state.Certificate, _ stream.Source) { c.SlackPrice = [2]float64{-0.5, 3} },
	func(c *state.Certificate, _ stream.Source) { c.OddSets[1].AtMinimum = c.OddSets[1].Members[1:3] },
	func(c *state.Certificate, _ stream.Source) { c.Infeasible = true },
}

func golden2(t testing.TB) []byte {
	t.Helper()
	file, err := os.ReadFile("testdata/v2.cert")
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestVersion2IsWrittenWhenNeeded(t *testing.T) {
	source := goldenEdges.open(t, false)
	all := goldenCertificate(source)
	for i, add := range additions {
		c := goldenCertificate(source)
		add(c, source)
		add(all, source)
		file := written(t, source.Vertices(), c)
		got, err := certificate.Read(bytes.NewReader(file), source)
		if err != nil || !bytes.HasPrefix(file, []byte("bmstream-certificate 2\n")) || !bytes.Equal(written(t, source.Vertices(), got), file) {
			t.Errorf("addition %d: error %v for\n%s", i, err, file)
		}
	}
	if file := written(t, source.Vertices(), all); !bytes.Equal(file, golden2(t)) {
		t.Errorf("wrote\n%s", file)
	}
	got, err := certificate.Read(bytes.NewReader(golden2(t)), source)
	if err != nil || !got.Infeasible || got.Bound != -2.5 || got.SlackPrice != all.SlackPrice || !reflect.DeepEqual(got.VertexPrice, all.VertexPrice) ||
		!reflect.DeepEqual(got.OddSets[1].AtMinimum, all.OddSets[1].AtMinimum) || !bytes.Equal(written(t, source.Vertices(), got.Most), golden(t)) {
		t.Errorf("read %+v, error %v", got, err)
	}
}

func TestWarmStartKeepsNegativePrices(t *testing.T) {
	vertices := edges{{"7", "new"}}.open(t, false).Vertices()
	got, err := certificate.ReadSimilar(bytes.NewReader(golden2(t)), vertices)
	if err != nil || got.VertexPrice[0] != -4 {
		t.Errorf("read %+v, error %v", got, err)
	}
}

func TestMalformedVersion2IsExplained(t *testing.T) {
	source := goldenEdges.open(t, false)
	for _, test := range []struct{ old, new, want string }{
		{"certificate 2", "certificate 1", `unknown keyword "infeasible"`},
		{"infeasible", "infeasible no", "unknown keyword"},
		{"slack dst", "slack src", "already"},
		{"slack dst", "slack left", "not a side"},
		{"slack dst 3", "slack dst Inf", "finite price"},
		{"set 3 0.75", "set 3 -0.75", "at least 0"},
		{"rich 0.75", "rich -0.75", "at least 0"},
		{"minimum 7", "minimum Z%C3%BCrich", "a member of its set"},
		{"member 7\n", "minimum 7\n", "must follow its set"},
		{"most 3.75", "most many", "not a number"},
		{"most 3.75", "most 3.75\nset 3 1", "cannot have"},
		{"end\n", "most 1\nend\n", "already"},
	} {
		file := strings.Replace(string(golden2(t)), test.old, test.new, 1)
		if _, err := certificate.Read(strings.NewReader(file), source); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q for %q: got %v, want %q", test.new, test.old, err, test.want)
		}
	}
}
