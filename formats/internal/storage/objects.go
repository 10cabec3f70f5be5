package storage

import (
	"fmt"
	"slices"
	"strings"
)

// listObjects picks and orders objects as if their names were paths on a disk.
func listObjects(input string, listURL func(input string) ([]string, error)) ([]string, error) {
	objects, err := listURL(input)
	if err != nil {
		return nil, readError(input, err)
	}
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
