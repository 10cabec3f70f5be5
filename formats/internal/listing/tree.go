package listing

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/store"
)

// A tree is a disk or the object stores, seen as folders and files.
type tree interface {
	stat(path string) (node, error)

	// names lists what is in a folder and starts with prefix, in order.
	names(folder, prefix string) ([]string, error)

	// holds reports whether folder has a name that is wanted. It is cheap even far
	// above the inputs, and says no where it may not look.
	holds(folder string, wanted func(name string) bool) (bool, error)

	join(folder, name string) string

	// canonical is the one name of a folder, with slashes and none at its end.
	canonical(folder string) string

	// split cuts a path at its last name. The folder is empty above the top.
	split(path string) (folder, name string)
}

// A node is a file or a folder. In a store it can be both.
type node struct {
	path     string
	isFolder bool
	object   store.Object
}

func (n node) entry() Entry { return Entry{Path: n.path, Object: n.object} }

type diskTree struct{}

func (diskTree) stat(path string) (node, error) {
	info, err := os.Stat(path)
	return node{path: path, isFolder: err == nil && info.IsDir()}, err
}

func (diskTree) names(folder, prefix string) (names []string, err error) {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), prefix) {
			names = append(names, entry.Name())
		}
	}
	return names, err
}

func (t diskTree) holds(folder string, wanted func(string) bool) (bool, error) {
	names, _ := t.names(folder, "")
	return slices.ContainsFunc(names, wanted), nil
}

func (diskTree) join(folder, name string) string { return filepath.Join(folder, name) }

func (diskTree) canonical(folder string) string {
	folder = absolute(folder)
	if target, err := filepath.EvalSymlinks(folder); err == nil {
		folder = target
	}
	return filepath.ToSlash(folder)
}

func (diskTree) split(path string) (folder, name string) {
	if folder = filepath.Dir(path); filepath.IsAbs(folder) && folder == filepath.Clean(path) {
		return "", path
	}
	return filepath.ToSlash(folder), filepath.Base(path)
}
