package parquet

import (
	"testing"

	"github.com/bmstream/bmstream/formats/internal/columnar/columnartest"
)

var opener = columnartest.Opener(Open)

func TestCorpus(t *testing.T) { opener.Corpus(t, "*.parquet") }
