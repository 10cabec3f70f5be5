package listing

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/storage"
	"github.com/bmstream/bmstream/formats/store"
)

// walk lists the data files under root, which is depth folders below what the input
// named. Links to folders are followed, but no folder is read twice.
func (f *finder) walk(t tree, root node, depth int) (files []found, err error) {
	type step struct {
		node
		depth int
	}
	visited := map[string]bool{}
	for pending := []step{{root, depth}}; len(pending) > 0; {
		at := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if err := f.ctx.Err(); err != nil {
			return nil, err
		}
		if !at.isFolder || at.object.Size > 0 {
			some, err := f.file(t, at.node, at.depth-1, false)
			if files = append(files, some...); err != nil {
				return nil, err
			}
		}
		if !at.isFolder {
			continue
		}
		folder := t.canonical(at.path)
		if visited[folder] {
			continue
		}
		visited[folder] = true
		live, settled, err := f.liveUnder(t, at.path, folder, at.depth)
		if files = append(files, live...); err != nil {
			return nil, err
		} else if settled {
			continue
		}
		names, err := t.names(at.path, "")
		if err != nil {
			return nil, storage.ReadError(at.path, err)
		}
		for _, name := range slices.Backward(names) {
			if name == "" || isAuxiliary(name) {
				continue
			}
			child, err := t.stat(t.join(at.path, name))
			if err != nil {
				return nil, storage.ReadError(t.join(at.path, name), err)
			}
			pending = append(pending, step{child, at.depth + 1})
		}
	}
	return files, nil
}

const wildcards = "*?["

func isPattern(path string) bool { return strings.ContainsAny(path, wildcards) }

// matches leaves out markers and hidden files, unless the pattern asks for them.
func matches(pattern, name string) (bool, error) {
	matched, err := filepath.Match(pattern, name)
	return matched && name != "" && (!isAuxiliary(name) || isAuxiliary(pattern)), err
}

// glob lists the data files that a pattern matches, and those under what it matches.
func (f *finder) glob(t tree, pattern string) (files []found, err error) {
	start, steps := strings.TrimRight(pattern, "/"), []string(nil)
	for isPattern(start) {
		var name string
		if start, name = t.split(start); start == "" {
			return nil, fmt.Errorf("%s: the name of a bucket cannot be a pattern", pattern)
		}
		steps = slices.Insert(steps, 0, name)
	}
	reached := []node{{path: start, isFolder: true}}
	for _, step := range steps {
		var next []node
		for _, folder := range reached {
			if folder.isFolder {
				if next, err = appendMatches(next, t, folder.path, step); err != nil {
					return nil, storage.ReadError(pattern, err)
				}
			}
		}
		reached = next
	}
	if len(reached) == 0 {
		return nil, fmt.Errorf("no file matches %s", pattern)
	}
	for _, match := range reached {
		if !match.isFolder && strings.HasSuffix(pattern, "/") {
			continue
		}
		some, err := f.walk(t, match, len(steps))
		if err != nil {
			return nil, err
		}
		files = append(files, some...)
	}
	return files, nil
}

func appendMatches(nodes []node, t tree, folder, pattern string) ([]node, error) {
	// As in a shell, what is absent, or on a disk cannot be looked into, does not match.
	noMatch := func(err error) bool {
		return errors.Is(err, fs.ErrNotExist) || !store.IsURL(folder) && errors.As(err, new(*fs.PathError))
	}
	names := []string{pattern}
	wild := strings.IndexAny(pattern, wildcards+`\`)
	if wild >= 0 {
		var err error
		if names, err = t.names(folder, pattern[:wild]); err != nil && !noMatch(err) {
			return nil, err
		}
	}
	for _, name := range names {
		if matched, err := matches(pattern, name); err != nil {
			return nil, err
		} else if !matched {
			continue
		}
		if match, err := t.stat(t.join(folder, name)); err == nil {
			nodes = append(nodes, match)
		} else if wild >= 0 || !noMatch(err) {
			return nil, err
		}
	}
	return nodes, nil
}
