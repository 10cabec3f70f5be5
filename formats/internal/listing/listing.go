// Package listing finds the files that inputs name, on a disk or in an object store.
//
// It leaves out what a writer has not committed or a table has deleted, however the
// input reaches it, and gives each file the columns that its folders or its table's
// log hold for it. Files come in a fixed order, the same in a store as on a disk.
// Memory grows with the number of names, and no data file is opened.
package listing

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/storage"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/store"
)

// An Entry is a file to read.
type Entry struct {
	Path   string
	Object store.Object // zero unless it is in a store
	Folder string       // where a relative Path starts; empty for the current one

	Layout *Layout      // nil if the file's own columns are all
	Values []table.Cell // of the constant columns of Layout, in order

	// NoRows marks a table without a live file. Path is then its folder.
	NoRows bool
}

// A Layout gives columns to many files.
type Layout struct {
	Columns []Column

	// Whole says that these are all the columns. Otherwise they follow a file's own.
	Whole bool
}

// A Column is constant within a file, or else is the file's column called Stored.
type Column struct {
	Field    table.Field
	Constant bool
	Stored   string
}

// Options say how to list.
type Options struct {
	Names   []string // of the columns that the user asked for
	TempDir string
	Warn    func(message string)

	// Store, unless it is nil, replaces the registered stores. It is asked only for names.
	Store func(url string) (store.Store, error)
}

// A found file is an entry, and how its input reached it.
type found struct {
	Entry
	depth   int    // the folders between it and what the input named
	named   bool   // the input is this very file
	aside   bool   // it is read only if nothing else is
	because string // why, if the user needs to know
}

// A finder remembers what it has learnt of folders, for all the inputs of one run.
type finder struct {
	Options
	ctx     context.Context
	objects *objectTree
	tables  map[string]*lakeTable // by canonical folder: the table that holds it, or nil
	markers map[string]markers    // by folder
}

// Find returns the files of all inputs, each once.
func Find(ctx context.Context, inputs []string, options Options) ([]Entry, error) {
	if len(inputs) == 0 {
		return nil, errors.New("no input was given")
	}
	f := &finder{Options: options, ctx: ctx, objects: newObjectTree(ctx, options.Store), tables: map[string]*lakeTable{}, markers: map[string]markers{}}
	var files, aside []found
	for _, input := range inputs {
		some, err := f.expand(input)
		if err != nil {
			return nil, err
		}
		for _, file := range some {
			if file.aside {
				aside = append(aside, file)
			} else {
				files = append(files, file)
			}
		}
	}
	// A shell turns a glob into names, so a name is no proof that the user wants the file.
	if files == nil && aside == nil {
		return nil, fmt.Errorf("%s holds no data files", inputs[0])
	}
	if files == nil {
		files = aside
		f.warnOfAside(aside, "is read as named, though")
	} else {
		f.warnOfAside(aside, "is left out, as")
	}
	return entriesOf(f.withoutRepeats(files), f.Names), nil
}

func (f *finder) warnOfAside(files []found, verdict string) {
	told := map[string]bool{"": true}
	for _, file := range files {
		if !told[file.because] {
			told[file.because] = true
			f.Warn(fmt.Sprintf("%s %s %s", file.Path, verdict, file.because))
		}
	}
}

func (f *finder) withoutRepeats(files []found) (once []found) {
	seen := map[string]bool{}
	for _, file := range files {
		key := absolute(file.Path)
		if seen[key] {
			f.Warn(file.Path + " is named more than once and is read once")
			continue
		}
		seen[key], once = true, append(once, file)
	}
	return once
}

// absolute returns a path from the root, with slashes, or else what it was given.
func absolute(path string) string {
	if path == storage.Stdio || store.IsURL(path) {
		return path
	}
	if full, err := filepath.Abs(path); err == nil {
		path = full
	}
	return filepath.ToSlash(path)
}

// expand lists the files of one input.
func (f *finder) expand(input string) (files []found, err error) {
	if input == storage.Stdio {
		return []found{{Entry: Entry{Path: input}, named: true}}, nil
	}
	t := f.treeOf(input)
	root, err := t.stat(input)
	switch {
	case err == nil && root.isFolder:
		files, err = f.walk(t, place{node: root})
	case err == nil:
		files, err = f.file(t, root, 0, true)
	case !isPattern(input) || store.IsURL(input) && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrPermission):
		return nil, storage.ReadError(input, err)
	default:
		files, err = f.glob(t, input)
	}
	if err != nil {
		return nil, err
	}
	if !setAsideScratch(files, input, len(files) == 1 && files[0].named) && len(files) == 0 {
		return nil, fmt.Errorf("%s holds no data files", input)
	}
	return files, nil
}

func (f *finder) treeOf(path string) tree {
	if store.IsURL(path) {
		return f.objects
	}
	return diskTree{}
}

// Covers reports whether input, a URL or a pattern, takes in the object at url,
// going by the names alone.
func Covers(input, url string) bool {
	names := strings.Split(url, "/")
	reached := make([]bool, len(names)+1) // by how many of the names have been matched
	reached[0] = true
	for step := range strings.SplitSeq(strings.TrimSuffix(input, "/"), "/") {
		next := make([]bool, len(reached))
		for i, name := range names {
			if step == anyFolders {
				next[i] = next[i] || reached[i]
				next[i+1] = next[i] && !isAuxiliary(name)
			} else if matched, _ := matches(step, name); matched || name == step {
				next[i+1] = reached[i]
			}
		}
		reached = next
	}
	for i := range reached {
		if reached[i] && !slices.ContainsFunc(names[i:], isAuxiliary) {
			return true
		}
	}
	return false
}

// Named returns the entries of files that were listed elsewhere.
func Named(paths, asked []string) []Entry {
	files := make([]found, len(paths))
	for i, path := range paths {
		files[i].Path = path
	}
	return entriesOf(files, asked)
}

func entriesOf(files []found, asked []string) []Entry {
	addPartitions(files, asked)
	entries := make([]Entry, len(files))
	for i, file := range files {
		entries[i] = file.Entry
	}
	return entries
}

// Open returns the bytes of a file. Those of an object go through cache.
func (e *Entry) Open(ctx context.Context, cache *storage.Cache, stdin io.Reader, tempDir string) (storage.File, error) {
	if e.Object.URL != "" {
		return cache.Open(e.Object)
	}
	if e.Folder == "" || filepath.IsAbs(e.Path) {
		return storage.Open(ctx, e.Path, stdin, tempDir)
	}
	file, err := storage.Open(ctx, filepath.Join(e.Folder, e.Path), stdin, tempDir)
	file.Input.Name = e.Path
	return file, err
}
