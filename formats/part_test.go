package formats_test

import (
	"context"
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// join reads each file as a part of its own.
func join(t *testing.T, options formats.Options, files ...string) (*formats.Graph, error) {
	t.Helper()
	var parts []formats.Part
	for _, file := range files {
		parts = append(parts, formats.Part{
			Files: []string{file}, Options: options,
			Fetch: func(_ context.Context, file string, read func(*io.SectionReader) error) error {
				data := strings.NewReader(get(t, file))
				return read(io.NewSectionReader(data, 0, data.Size()))
			},
		})
	}
	var summaries [][]byte
	vertices, err := stream.Union(func(yield func(*stream.Vertices, error) bool) {
		for _, part := range parts {
			ids, summary, err := part.Index(t.Context())
			if summaries = append(summaries, summary); !yield(ids, err) {
				return
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return formats.Join(vertices, summaries, options, func(ctx context.Context, query []byte, collect func([]byte) error) error {
		for _, part := range parts {
			check(t, part.Find(ctx, query, func(rows []byte) { check(t, collect(rows)) }))
		}
		return nil
	})
}

func TestJoinedPartsAreTheGraph(t *testing.T) {
	inFolder(t, map[string]string{
		"1.csv": "src,dst,weight,capacity,note\nb,a,2,1,first\n7,007,3,1,narrow\nc,c,1,1,loop\n",
		"2.csv": "",
		"3.csv": "src,dst,weight,capacity,note\na,b,2,1,second\n007,7,3,2,wide\n-1,a,0,1,light\n",
	})
	options, files := formats.Options{Keep: []string{"note"}}, []string{"1.csv", "2.csv", "3.csv"}
	whole := open(t, options, files...)
	joined, err := join(t, options, files...)
	check(t, err)
	info := whole.Info()
	if info.SpoolBytes = 0; joined.Census() != whole.Census() || !reflect.DeepEqual(joined.Info(), info) {
		t.Errorf("the parts give %+v and %+v, want %+v and %+v", joined.Census(), joined.Info(), whole.Census(), info)
	}
	if got, want := joined.Vertices().Outline(), whole.Vertices().Outline(); want == nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the parts give the sketch %+v, want %+v", got, want)
	}
	matching := []state.Match{match(t, whole, "7", "007", 3, 1), match(t, whole, "a", "b", 2, 1)}
	writeMatching(t, joined, "m.csv", matching...)
	wantText(t, "the matching", get(t, "m.csv"), "src,dst,weight,count,note\n007,7,3,1,wide\nb,a,2,1,first\n")
}

func TestJoinRefusesPartsThatDisagree(t *testing.T) {
	inFolder(t, map[string]string{
		"numbers.csv": "src,dst,x\n1,2,3\n", "words.csv": "src,dst,x\n1,2,heavy\n", "other.csv": "src,dst,y\n1,2,3\n",
	})
	_, err := join(t, formats.Options{}, "numbers.csv", "words.csv")
	wantError(t, err, "words.csv", "--weight")
	_, err = join(t, formats.Options{}, "numbers.csv", "other.csv")
	wantError(t, err, "other.csv", "the same columns")
}

func TestListTreatsObjectsLikeFiles(t *testing.T) {
	list := func(input string, objects ...string) (string, error) {
		for i := range objects {
			objects[i] = "s3://b/_in/" + objects[i]
		}
		files, err := formats.List([]string{input}, func(string) ([]string, error) { return objects, nil }, nil)
		return strings.Join(files, " "), err
	}
	files, err := list("s3://b/_in/", "a.x", "_SUCCESS", "a/", "a/1", "_temporary/2", "a/.1.crc")
	check(t, err)
	wantText(t, "the list", files, "s3://b/_in/a/1 s3://b/_in/a.x")
	_, err = list("s3://b/_in", "1", "_delta_log/0.json")
	wantError(t, err, "s3://b/_in is a Delta")
	_, err = list("s3://b/_in/*", "_SUCCESS")
	wantError(t, err, "no file matches")
}
