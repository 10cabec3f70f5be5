package listing

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/store"
)

// An objectTree lists a prefix once, to any depth, and answers from memory after
// that. So each object is pinned to the version that the listing saw.
type objectTree struct {
	ctx      context.Context
	storeFor func(url string) (store.Store, error)

	listed  []string // the prefixes of which all is known
	objects map[string]store.Object
	folders map[string]map[string]bool // the names in each
}

func newObjectTree(ctx context.Context, storeFor func(string) (store.Store, error)) *objectTree {
	if storeFor == nil {
		storeFor = store.For
	}
	return &objectTree{ctx: ctx, storeFor: storeFor, objects: map[string]store.Object{}, folders: map[string]map[string]bool{}}
}

func (t *objectTree) knows(prefix string) bool {
	return slices.ContainsFunc(t.listed, func(listed string) bool { return strings.HasPrefix(prefix, listed) })
}

func (t *objectTree) list(prefix string) error {
	if t.knows(prefix) {
		return nil
	}
	s, err := t.storeFor(prefix)
	if err != nil {
		return err
	}
	for object, err := range s.List(t.ctx, prefix) {
		if err != nil {
			return err
		}
		// A key that ends in a slash only marks a folder.
		if _, pinned := t.objects[object.URL]; !pinned && !strings.HasSuffix(object.URL, "/") {
			t.objects[object.URL] = object
		}
		for folder, name := t.split(object.URL); folder != "" && !t.folders[folder][name]; folder, name = t.split(folder) {
			if t.folders[folder] == nil {
				t.folders[folder] = map[string]bool{}
			}
			t.folders[folder][name] = true
		}
	}
	t.listed = append(t.listed, prefix)
	return nil
}

// stat asks for the object before the folder, so that reading one object needs no
// right to list. Either may be denied only because the other is what exists.
func (t *objectTree) stat(path string) (node, error) {
	folder, onlyFolder := strings.CutSuffix(path, "/")
	var statErr error
	if parent, _ := t.split(folder); !onlyFolder && parent != "" && !t.knows(path) {
		s, err := t.storeFor(path)
		if err != nil {
			return node{}, err
		}
		object, err := s.Stat(t.ctx, path)
		if err == nil && object.Size > 0 {
			return node{path: path, object: object}, nil
		}
		if statErr = err; err == nil {
			t.objects[path] = object
		} else if !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrPermission) {
			return node{}, err
		}
	}
	listErr := t.list(folder + "/")
	n := node{path: folder, isFolder: t.folders[folder] != nil && listErr == nil, object: t.objects[path]}
	switch {
	case n.isFolder || n.object.URL != "":
		return n, nil
	case errors.Is(listErr, fs.ErrPermission):
		return n, cmp.Or(statErr, listErr)
	}
	return n, cmp.Or(listErr, statErr, fs.ErrNotExist)
}

func (t *objectTree) names(folder, prefix string) ([]string, error) {
	if err := t.list(t.join(folder, prefix)); err != nil {
		return nil, err
	}
	names := slices.Collect(maps.Keys(t.folders[folder]))
	// A key with two slashes in a row is in a folder without a name, which "/" stands for.
	if t.folders[folder+"/"] != nil {
		names = append(names, "/")
	}
	slices.Sort(names)
	return slices.DeleteFunc(names, func(name string) bool { return name == "" || !strings.HasPrefix(name, prefix) }), nil
}

func (t *objectTree) holds(folder string, wanted func(string) bool) (bool, error) {
	const mostKeys = 1000 // a page of a listing
	prefix := folder + "/"
	if t.knows(prefix) {
		return slices.ContainsFunc(slices.Collect(maps.Keys(t.folders[folder])), wanted), nil
	}
	s, err := t.storeFor(folder)
	if err != nil {
		return false, err
	}
	seen := 0
	for object, err := range s.List(t.ctx, prefix) {
		if errors.Is(err, fs.ErrPermission) {
			break
		} else if err != nil {
			return false, err
		}
		if name, _, _ := strings.Cut(strings.TrimPrefix(object.URL, prefix), "/"); name != "" && wanted(name) {
			return true, nil
		}
		if seen++; seen == mostKeys {
			break
		}
	}
	return false, nil
}

func (*objectTree) join(folder, name string) string { return folder + "/" + name }

func (*objectTree) canonical(folder string) string { return folder }

func (*objectTree) split(path string) (folder, name string) {
	last := strings.LastIndex(path, "/")
	if last <= strings.Index(path, "://")+len("//") {
		return "", path
	}
	return path[:last], path[last+1:]
}
