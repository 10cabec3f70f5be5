package formats

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"iter"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/listing"
	"github.com/bmstream/bmstream/formats/internal/storage"
	"github.com/bmstream/bmstream/formats/store"
)

// List returns the files that inputs name, in the order in which [Open] reads
// them. For an input such as s3://bucket/edges it calls listURL, which returns
// every object that the input names or has under it. If that is nil, it asks the
// registered [store.Store]. Names do not tell all of a Delta table; see [Split].
func List(inputs []string, listURL func(input string) ([]string, error), onWarning func(message string)) (files []string, err error) {
	options := listing.Options{Warn: onceEach(onWarning)}
	if listURL != nil {
		var known knownURLs
		for _, input := range inputs {
			if !store.IsURL(input) {
				continue
			}
			urls, err := listURL(input)
			if err != nil {
				return nil, storage.ReadError(input, err)
			}
			known.urls = append(known.urls, urls...)
		}
		slices.Sort(known.urls)
		options.Store = func(string) (store.Store, error) { return known, nil }
	}
	entries, err := listing.Find(context.Background(), inputs, options)
	for _, entry := range entries {
		if !entry.NoRows {
			files = append(files, entry.Path)
		}
	}
	return files, err
}

// knownURLs is as much of a store as listing uses, made of the names of its objects.
type knownURLs struct {
	store.Store
	urls []string // in order
}

func (k knownURLs) List(_ context.Context, prefix string) iter.Seq2[store.Object, error] {
	return func(yield func(store.Object, error) bool) {
		first, _ := slices.BinarySearch(k.urls, prefix)
		for _, url := range k.urls[first:] {
			if !strings.HasPrefix(url, prefix) || !yield(store.Object{URL: url}, nil) {
				return
			}
		}
	}
}

func (k knownURLs) Stat(_ context.Context, url string) (store.Object, error) {
	if _, found := slices.BinarySearch(k.urls, url); !found {
		return store.Object{}, fs.ErrNotExist
	}
	return store.Object{URL: url}, nil
}

// ReadFile calls read with the bytes of a regular file, or of an object, which it
// fetches by way of tempDir. A missing one is [fs.ErrNotExist].
func ReadFile(ctx context.Context, path, tempDir string, read func(*io.SectionReader) error) (err error) {
	entry := listing.Entry{Path: path}
	if store.IsURL(path) {
		if entry.Object, err = storage.Stat(ctx, path); err != nil {
			return storage.ReadError(path, err)
		}
	}
	cache := storage.NewCache(tempDir)
	defer cache.Close()
	file, err := entry.Open(ctx, cache, nil, tempDir)
	if err != nil {
		return err
	}
	defer file.Close()
	if file.IsPipe() {
		return storage.ReadError(path, errors.New("it is not a regular file"))
	}
	defer file.Watch(ctx, false)()
	file.Plan(storage.Range{Length: file.Input.Size})
	var readErr error
	err = file.Use(func() error {
		readErr = read(io.NewSectionReader(file.Input.At, 0, file.Input.Size))
		return nil
	})
	if err != nil {
		return storage.ReadError(path, err)
	}
	return readErr
}
