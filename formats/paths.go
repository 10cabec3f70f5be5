package formats

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// stdio is the path of standard input and output.
const stdio = "-"

// List returns the files that inputs name, in the order in which [Open] reads
// them. For an input such as s3://bucket/edges it calls listURL, which returns
// every object that the input names or has under it.
func List(inputs []string, listURL func(input string) ([]string, error), onWarning func(message string)) ([]string, error) {
	return expandAll(inputs, func(input string) ([]string, error) {
		if !strings.Contains(input, "://") {
			return expand(input)
		}
		objects, err := listURL(input)
		if err != nil {
			return nil, readError(input, err)
		}
		return dataObjects(input, objects)
	}, onceEach(onWarning))
}

// dataObjects picks and orders objects as if their names were paths on a disk.
func dataObjects(input string, objects []string) ([]string, error) {
	named := strings.Split(strings.TrimSuffix(input, "/"), "/")
	slices.SortFunc(objects, func(a, b string) int { return slices.Compare(strings.Split(a, "/"), strings.Split(b, "/")) })
	var data []string
	for _, object := range objects {
		names := strings.Split(object, "/")
		hidden := strings.HasSuffix(object, "/")
		for i, name := range names {
			if i < len(named) && isAuxiliary(named[i]) {
				continue
			}
			if i >= len(named) && isTableLog(name) {
				return nil, tableError(strings.Join(names[:i], "/"))
			}
			hidden = hidden || isAuxiliary(name)
		}
		if !hidden {
			data = append(data, object)
		}
	}
	if len(data) == 0 {
		return nil, fmt.Errorf("%s holds no data files", input)
	}
	return data, nil
}

// expand lists the files that an input names, in a fixed order.
func expand(input string) ([]string, error) {
	if input == stdio {
		return []string{stdio}, nil
	}
	info, err := os.Stat(input)
	if err == nil && !info.IsDir() {
		return []string{input}, nil
	}
	roots := []string{input}
	if err != nil {
		if !strings.ContainsAny(input, "*?[") {
			return nil, readError(input, err)
		}
		if roots, err = glob(input); err != nil {
			return nil, err
		}
	}
	var paths []string
	for _, root := range roots {
		if paths, err = appendShards(paths, root); err != nil {
			return nil, err
		}
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("%s holds no data files", input)
	}
	return paths, nil
}

// glob leaves out markers and hidden files, unless the pattern asks for them.
func glob(pattern string) ([]string, error) {
	matches, err := filepath.Glob(pattern)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", pattern, err)
	}
	var kept []string
	for _, match := range matches {
		if !isAuxiliary(filepath.Base(match)) || isAuxiliary(filepath.Base(pattern)) {
			kept = append(kept, match)
		}
	}
	if len(kept) == 0 {
		return nil, fmt.Errorf("no file matches %s", pattern)
	}
	return kept, nil
}

// appendShards appends root if it is a file, and else the data files under it.
// Links to folders are followed, but no folder is read twice.
func appendShards(paths []string, root string) ([]string, error) {
	visited := map[string]bool{}
	for pending := []string{root}; len(pending) > 0; {
		path := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		info, err := os.Stat(path)
		if err != nil {
			return nil, readError(path, err)
		}
		if !info.IsDir() {
			paths = append(paths, path)
			continue
		}
		folder, err := filepath.EvalSymlinks(path)
		if err != nil {
			return nil, readError(path, err)
		}
		if visited[folder] {
			continue
		}
		visited[folder] = true
		entries, err := os.ReadDir(path)
		if err != nil {
			return nil, readError(path, err)
		}
		for i := len(entries) - 1; i >= 0; i-- {
			if name := entries[i].Name(); !isAuxiliary(name) {
				pending = append(pending, filepath.Join(path, name))
			} else if isTableLog(name) {
				return nil, tableError(path)
			}
		}
	}
	return paths, nil
}

// isAuxiliary reports whether name is a marker, checksum or hidden file of the
// kind that writers leave beside their shards. _day=1 is a partition.
func isAuxiliary(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasSuffix(name, ".crc") || strings.HasSuffix(name, "_$folder$") ||
		strings.HasPrefix(name, "_") && !strings.Contains(name, "=")
}

func isTableLog(name string) bool { return name == "_delta_log" || name == ".hoodie" }

func tableError(folder string) error {
	return fmt.Errorf("%s is a Delta or Hudi table, whose files may hold deleted rows; export it, or name the files", folder)
}

func readError(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s: %w", path, fs.ErrNotExist)
	}
	return fmt.Errorf("cannot read %s: %w", path, cause(err))
}
