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

// A place is a node that is depth names below what the input named.
type place struct {
	node
	depth int
}

// walk lists the data files under root. Links to folders are followed, but no folder
// is read twice.
func (f *finder) walk(t tree, root place) (files []found, err error) {
	visited := map[string]bool{}
	for pending := []place{root}; len(pending) > 0; {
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
		if pending, err = appendChildren(pending, t, at); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// appendChildren adds what is in a folder and is not auxiliary, the first name last.
func appendChildren(stack []place, t tree, folder place) ([]place, error) {
	names, err := t.names(folder.path, "")
	if err != nil {
		return nil, storage.ReadError(folder.path, err)
	}
	for _, name := range slices.Backward(names) {
		if isAuxiliary(name) {
			continue
		}
		child, err := t.stat(t.join(folder.path, name))
		if err != nil {
			return nil, storage.ReadError(t.join(folder.path, name), err)
		}
		stack = append(stack, place{child, folder.depth + 1})
	}
	return stack, nil
}

const (
	wildcards  = "*?["
	anyFolders = "**" // as a whole name, it matches folders to any depth, or none
)

func isPattern(path string) bool { return strings.ContainsAny(path, wildcards) }

// matches leaves out markers and hidden files, unless the pattern asks for them.
func matches(pattern, name string) (bool, error) {
	matched, err := filepath.Match(pattern, name)
	return matched && (!isAuxiliary(name) || isAuxiliary(pattern)), err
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
	reached := []place{{node: node{path: start, isFolder: true}}}
	for _, step := range steps {
		var next []place
		for _, folder := range reached {
			switch {
			case !folder.isFolder:
			case step == anyFolders:
				if next, err = f.appendFolders(next, t, folder); err != nil {
					return nil, err
				}
			default:
				if next, err = appendMatches(next, t, folder, step); err != nil {
					return nil, storage.ReadError(pattern, err)
				}
			}
		}
		reached = next
	}
	if len(reached) == 0 {
		return nil, fmt.Errorf("no file matches %s", pattern)
	}
	walked := map[string]bool{}
	for _, match := range reached {
		covered := false // After **, a match may be inside an earlier one.
		for path := match.path; path != "" && !covered && slices.Contains(steps, anyFolders); path = above(t, path) {
			covered = walked[path]
		}
		if covered || !match.isFolder && strings.HasSuffix(pattern, "/") {
			continue
		}
		walked[match.path] = true
		some, err := f.walk(t, match)
		if err != nil {
			return nil, err
		}
		setAsideScratch(some, match.path, !match.isFolder)
		files = append(files, some...)
	}
	return files, nil
}

// above is the folder of path, or empty if it has none.
func above(t tree, path string) string {
	if folder, _ := t.split(path); folder != path {
		return folder
	}
	return ""
}

// appendFolders adds root, if it is there, and the folders below it, each before those in it.
func (f *finder) appendFolders(folders []place, t tree, root place) ([]place, error) {
	if _, err := t.stat(t.join(root.path, "")); errors.Is(err, fs.ErrNotExist) {
		return folders, nil
	}
	visited := map[string]bool{}
	for pending := []place{root}; len(pending) > 0 && f.ctx.Err() == nil; {
		at := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; !at.isFolder || visited[t.canonical(at.path)] {
			continue
		}
		visited[t.canonical(at.path)], folders = true, append(folders, at)
		var err error
		if pending, err = appendChildren(pending, t, at); err != nil {
			return nil, err
		}
	}
	return folders, f.ctx.Err()
}

func appendMatches(places []place, t tree, in place, pattern string) ([]place, error) {
	folder := in.path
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
			places = append(places, place{match, in.depth + 1})
		} else if wild >= 0 || !noMatch(err) {
			return nil, err
		}
	}
	return places, nil
}
