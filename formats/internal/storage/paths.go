package storage

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// Stdio is the path of standard input and output.
const Stdio = "-"

// List returns the files of all inputs, each once. listURL lists the objects under
// an input with a scheme; if it is nil, every input is a path.
func List(inputs []string, listURL func(input string) ([]string, error), warn func(string)) ([]string, error) {
	if len(inputs) == 0 {
		return nil, errors.New("no input was given")
	}
	folder, _ := os.Getwd()
	seen := map[string]bool{}
	var all []string
	for _, input := range inputs {
		var paths []string
		var err error
		if listURL != nil && strings.Contains(input, "://") {
			paths, err = listObjects(input, listURL)
		} else {
			paths, err = Expand(input)
		}
		if err != nil {
			return nil, err
		}
		for _, path := range paths {
			key := filepath.Clean(path)
			if !filepath.IsAbs(path) && path != Stdio {
				key = filepath.Join(folder, path)
			}
			if seen[key] {
				warn(path + " is named more than once and is read once")
				continue
			}
			seen[key], all = true, append(all, path)
		}
	}
	return all, nil
}

// Expand lists the files that an input names, in a fixed order.
func Expand(input string) ([]string, error) {
	if input == Stdio {
		return []string{Stdio}, nil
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
