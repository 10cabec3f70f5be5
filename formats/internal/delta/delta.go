// Package delta replays the log of a Delta Lake table, to learn its columns and the
// files that hold its rows as of the latest commit.
//
// It starts from the newest whole checkpoint and applies the commits after it. A
// table that needs a reader feature which this package lacks is refused. Memory
// grows with the number of live files.
//
// Reference: the Delta Transaction Log Protocol, PROTOCOL.md in delta-io/delta.
package delta

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/url"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// LogFolder is the folder in a table's root that makes it a table.
const LogFolder = "_delta_log"

// A Log is the files in LogFolder.
type Log struct {
	Names []string

	// Read calls read with the file at a path below LogFolder, and names the file in
	// any error. Up to Parallel calls overlap.
	Read     func(path string, read func(table.Input) error) error
	Parallel int
}

// A Snapshot is a table at one version.
type Snapshot struct {
	Columns []Column
	Files   []File // in no order
}

// A File is a live data file, which is Parquet.
type File struct {
	Path      string            // decoded; from the table's root, or else absolute
	Partition map[string]string // by [Column.Stored]; empty text is null
}

// An action is a line of a commit or a row of a checkpoint. Only what a reader
// needs is kept; the protocol has it ignore the rest.
type action struct {
	Add      *fileAction `json:"add"`
	Remove   *fileAction `json:"remove"`
	Sidecar  *fileAction `json:"sidecar"`
	Metadata *metadata   `json:"metaData"`
	Protocol *protocol   `json:"protocol"`
}

type fileAction struct {
	Path            string            `json:"path"`
	PartitionValues map[string]string `json:"partitionValues"`
	DeletionVector  *struct{}         `json:"deletionVector"`
}

// A replay is the state of the table after some actions.
type replay struct {
	protocol *protocol
	metadata *metadata
	live     map[string]*fileAction // by decoded path
}

// Latest returns the table as of its last commit.
func Latest(log Log) (*Snapshot, error) {
	checkpoint, commits, err := chooseFiles(log.Names)
	if err != nil {
		return nil, err
	}
	r := replay{live: map[string]*fileAction{}}
	var sidecars []string
	err = log.each(checkpoint, func(actions []action) error {
		for _, a := range actions {
			if a.Sidecar != nil {
				sidecars = append(sidecars, sidecarPath(a.Sidecar.Path))
			}
		}
		return r.add(actions)
	})
	if err == nil {
		err = log.each(sidecars, r.add)
	}
	if err == nil {
		err = log.each(commits, r.commit)
	}
	if err != nil {
		return nil, err
	}
	return r.snapshot()
}

// each reads files side by side, and applies their actions in order.
func (log Log) each(paths []string, apply func([]action) error) error {
	for batch := range slices.Chunk(paths, log.Parallel) {
		actions, faults := make([][]action, len(batch)), make([]error, len(batch))
		var group errgroup.Group
		for i, path := range batch {
			group.Go(func() error {
				faults[i] = log.Read(path, func(in table.Input) (err error) {
					actions[i], err = readerOf(path)(in)
					return err
				})
				return faults[i]
			})
		}
		if group.Wait() != nil {
			return cmp.Or(faults...)
		}
		for _, some := range actions {
			if err := apply(some); err != nil {
				return err
			}
		}
	}
	return nil
}

func readJSON(in table.Input) (actions []action, err error) {
	if in.Size == 0 {
		return nil, errors.New("the file is empty")
	}
	lines := json.NewDecoder(io.NewSectionReader(in.At, 0, in.Size))
	for row := int64(1); ; row++ {
		var a action
		if err := lines.Decode(&a); errors.Is(err, io.EOF) {
			return actions, nil
		} else if err != nil {
			return nil, &table.Error{File: in.Name, Row: row, Err: fmt.Errorf("the action cannot be read: %w", err)}
		}
		if a != (action{}) {
			actions = append(actions, a)
		}
	}
}

// commit applies removals first: the actions of a commit have no order, and one that
// gives a file a new deletion vector both removes and adds its path.
func (r *replay) commit(actions []action) error {
	for _, a := range actions {
		if a.Remove != nil {
			delete(r.live, decode(a.Remove.Path))
		}
	}
	return r.add(actions)
}

// add applies all but removals, which in a checkpoint are only tombstones.
func (r *replay) add(actions []action) error {
	for _, a := range actions {
		r.protocol, r.metadata = cmp.Or(a.Protocol, r.protocol), cmp.Or(a.Metadata, r.metadata)
		if a.Add == nil {
			continue
		}
		if a.Add.Path == "" {
			return errors.New("its log adds a file without a path")
		}
		r.live[decode(a.Add.Path)] = a.Add
	}
	return nil
}

// decode undoes the escapes of a URI. Text that is no valid URI was never escaped.
func decode(uri string) string {
	if path, err := url.PathUnescape(uri); err == nil {
		return path
	}
	return uri
}

func (r *replay) snapshot() (s *Snapshot, err error) {
	if r.protocol == nil || r.metadata == nil {
		return nil, errors.New("its log lacks the protocol or the metadata")
	}
	if err := r.protocol.check(); err != nil {
		return nil, err
	}
	s = &Snapshot{}
	if s.Columns, err = r.metadata.columns(r.protocol.mapsColumns()); err != nil {
		return nil, err
	}
	for path, add := range r.live {
		if add.DeletionVector != nil {
			return nil, featureError(deletionVectorsInWords)
		}
		s.Files = append(s.Files, File{path, add.PartitionValues})
	}
	return s, nil
}
