package formats

import "github.com/bmstream/bmstream/formats/internal/storage"

// List returns the files that inputs name, in the order in which [Open] reads
// them. For an input such as s3://bucket/edges it calls listURL, which returns
// every object that the input names or has under it.
func List(inputs []string, listURL func(input string) ([]string, error), onWarning func(message string)) ([]string, error) {
	return storage.List(inputs, listURL, onceEach(onWarning))
}
