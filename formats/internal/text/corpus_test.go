package text

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestCorpusGivesTheListedPairs(t *testing.T) {
	corpus := os.Getenv("BMSTREAM_CORPUS")
	if corpus == "" {
		t.Skip("BMSTREAM_CORPUS is not set")
	}
	list := csv.NewReader(strings.NewReader(contents(t, filepath.Join(corpus, "real.tsv"))))
	list.Comma = '\t'
	cases, err := list.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	done := map[string]bool{}
	for _, c := range cases[1:] {
		name, flags, want := c[0], strings.Fields(c[1]), c[2]
		if done[name] {
			continue
		}
		done[name] = true
		t.Run(name, func(t *testing.T) {
			// The file goes without its name, as it would through a pipe.
			file := testFile{text: contents(t, filepath.Join(corpus, "real", name))}
			if i := slices.Index(flags, "--src"); i >= 0 {
				file.wanted.Src, file.wanted.Dst = flags[i+1], flags[slices.Index(flags, "--dst")+1]
			}
			r, err := file.read(2)
			if err != nil || len(r.warnings) > 0 {
				t.Fatal(err, r.warnings)
			}
			if got := usablePairs(r.rows, slices.Contains(flags, "--bipartite")); strconv.Itoa(got) != want {
				t.Errorf("%s has %d pairs, want %s", r.file.Schema().Format, got, want)
			}
		})
	}
}

func usablePairs(rows []string, twoSided bool) int {
	pairs := make(map[[2]string]bool, len(rows))
	for _, row := range rows {
		ends, weight, _ := strings.Cut(row, "=")
		src, dst, _ := strings.Cut(ends, ">")
		if !twoSided {
			src, dst = min(src, dst), max(src, dst)
		}
		if weight != "0" && weight[0] != '-' && (twoSided || src != dst) {
			pairs[[2]string{src, dst}] = true
		}
	}
	return len(pairs)
}

func contents(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if unzipped, notGzip := gzip.NewReader(bytes.NewReader(data)); notGzip == nil {
		if data, err = io.ReadAll(unzipped); err != nil {
			t.Fatal(err)
		}
	}
	return string(data)
}
