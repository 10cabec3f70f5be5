package listing

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"regexp"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/storage"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// Databricks commits plain files where they lie. Job 7 leaves _started_7 in each
// folder, then files with -tid-7- in their names, and then _committed_7, which lists
// those that it adds and those that it overwrites. The others stay for days.
const (
	startedPrefix   = "_started_"
	committedPrefix = "_committed_"
)

var jobOfFile = regexp.MustCompile(`^part-\d+-tid-(\d+)-`)

// markers are what such files say of one folder.
type markers struct {
	jobs           map[string]bool // those that have left a marker
	added, removed map[string]bool // by name
}

// isDeadByMarkers reports whether a file was never committed, or has been overwritten.
func (f *finder) isDeadByMarkers(t tree, folder, name string) (bool, error) {
	job := jobOfFile.FindStringSubmatch(name)
	if job == nil || f.Store != nil {
		return false, nil
	}
	m, known := f.markers[folder]
	if !known {
		var err error
		if m, err = f.readMarkers(t, folder); err != nil {
			return false, err
		}
		f.markers[folder] = m
	}
	return m.removed[name] || m.jobs[job[1]] && !m.added[name], nil
}

func (f *finder) readMarkers(t tree, folder string) (markers, error) {
	m := markers{map[string]bool{}, map[string]bool{}, map[string]bool{}}
	names, err := t.names(folder, "_")
	if err != nil && !errors.Is(err, fs.ErrPermission) {
		return m, storage.ReadError(folder, err)
	}
	cache := storage.NewCache(f.TempDir)
	defer cache.Close()
	for _, name := range names {
		if job, started := strings.CutPrefix(name, startedPrefix); started {
			m.jobs[job] = true
		}
		job, committed := strings.CutPrefix(name, committedPrefix)
		if !committed {
			continue
		}
		var commit struct{ Added, Removed []string }
		err := f.readWhole(t, cache, t.join(folder, name), func(in table.Input) error {
			if err := json.NewDecoder(io.NewSectionReader(in.At, 0, in.Size)).Decode(&commit); err != nil {
				return fmt.Errorf("the list of committed files cannot be read: %w", err)
			}
			return nil
		})
		if err != nil {
			return m, err
		}
		m.jobs[job] = true
		for _, name := range commit.Added {
			m.added[name] = true
		}
		for _, name := range commit.Removed {
			m.removed[name] = true
		}
	}
	return m, nil
}
