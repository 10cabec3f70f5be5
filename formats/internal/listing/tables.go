package listing

import (
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"sort"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/delta"
	"github.com/bmstream/bmstream/formats/internal/storage"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/store"
)

// A tableKind is a way of keeping, beside files, a log of which of them count.
type tableKind struct {
	name     string
	log      string         // the folder that marks the root of a table
	logFile  *regexp.Regexp // what that folder holds
	dataFile *regexp.Regexp

	read   func(f *finder, t tree, lake *lakeTable) error // nil if the kind is refused
	export string                                         // how to get the rows of a refused kind
}

var (
	anyName      = regexp.MustCompile(``)
	columnarName = regexp.MustCompile(`\.(parquet|orc|avro)$`)
	// Delta's protocol gives a data file no extension, and some writers leave it out.
	deltaName = regexp.MustCompile(`\.(parquet|parq|pq)$|^[^.]*$|^deletion_vector_.*\.bin$`)
)

// tableKinds has Delta first, as such a table may keep Iceberg's or Hudi's log too.
var tableKinds = []tableKind{
	{name: "a Delta table", log: delta.LogFolder, logFile: anyName, dataFile: deltaName, read: readDelta},
	{name: "the output of a Spark stream", log: sinkLog, logFile: anyName, dataFile: regexp.MustCompile(`^part-`), read: readSink},
	{
		name: "a Hudi table", log: ".hoodie", logFile: anyName, dataFile: columnarName,
		export: `in Spark with spark.read.format("hudi").load(TABLE).write.parquet(FOLDER)`,
	},
	{
		name: "an Iceberg table", log: "metadata", logFile: regexp.MustCompile(`^v?\d.*\.metadata\.json(\.gz)?$|^snap-\d.*\.avro$|-m\d+\.avro$`), dataFile: columnarName,
		export: `in DuckDB with COPY (FROM iceberg_scan('TABLE')) TO 'edges.parquet'`,
	},
}

// A lakeTable is a folder with such a log.
type lakeTable struct {
	kind *tableKind
	root string // canonical

	loaded    bool
	fault     error
	live      []liveFile // in the order of a walk
	elsewhere []Entry    // live files outside the root
}

// A liveFile's Path is from the root of its table.
type liveFile struct {
	Entry
	names []string // Path, cut at the slashes
}

func (lake *lakeTable) add(file Entry) {
	lake.live = append(lake.live, liveFile{file, strings.Split(file.Path, "/")})
}

// tableOf returns the innermost table that holds a canonical folder, or nil.
func (f *finder) tableOf(t tree, folder string) (lake *lakeTable, err error) {
	var passed []string
	for ; folder != "" && lake == nil; folder, _ = t.split(folder) {
		if earlier, known := f.tables[folder]; known {
			lake = earlier
			break
		}
		passed = append(passed, folder)
		for i := 0; i < len(tableKinds) && lake == nil; i++ {
			kind := &tableKinds[i]
			if marked, err := t.holds(t.join(folder, kind.log), kind.logFile.MatchString); err != nil {
				return nil, storage.ReadError(folder, err)
			} else if marked {
				lake = &lakeTable{kind: kind, root: folder}
			}
		}
	}
	for _, folder := range passed {
		f.tables[folder] = lake
	}
	return lake, nil
}

// load reads the log once.
func (f *finder) load(t tree, lake *lakeTable) error {
	switch {
	case lake.loaded:
	case lake.kind.read == nil:
		lake.fault = fmt.Errorf("its files may hold deleted rows; export it, as %s", lake.kind.export)
	default:
		lake.fault = lake.kind.read(f, t, lake)
		slices.SortFunc(lake.live, func(a, b liveFile) int { return slices.Compare(a.names, b.names) })
	}
	lake.loaded = true
	return lake.fault
}

// refusal explains a fault of the table that path is, or is in.
func (lake *lakeTable) refusal(path, canonical string, err error) error {
	if canonical == lake.root {
		return fmt.Errorf("%s is %s: %w", path, lake.kind.name, err)
	}
	return fmt.Errorf("%s is in %s, %s: %w", path, lake.root, lake.kind.name, err)
}

// under returns the live files at or below a canonical path, and its depth in the table.
func (lake *lakeTable) under(canonical string) (files []liveFile, depth int, err error) {
	if canonical == lake.root {
		return lake.live, 0, nil
	}
	if len(lake.elsewhere) > 0 {
		return nil, 0, fmt.Errorf("some of its files are outside its folder, such as %s; name the table itself", lake.elsewhere[0].Path)
	}
	names := strings.Split(strings.TrimPrefix(canonical[len(lake.root):], "/"), "/")
	order := func(i int) int {
		return slices.Compare(lake.live[i].names[:min(len(names), len(lake.live[i].names))], names)
	}
	first := sort.Search(len(lake.live), func(i int) bool { return order(i) >= 0 })
	end := sort.Search(len(lake.live), func(i int) bool { return order(i) > 0 })
	return lake.live[first:end], len(names), nil
}

// liveUnder lists a folder by its table's log, so that a lost file is missed. Where
// that does not settle it, the folder may still hold files that are not the table's.
func (f *finder) liveUnder(t tree, path, canonical string, depth int) (files []found, settled bool, err error) {
	lake, err := f.tableOf(t, canonical)
	if err != nil || lake == nil {
		return nil, false, err
	}
	isRoot := canonical == lake.root
	var live []liveFile
	var above int
	if err = f.load(t, lake); err == nil {
		live, above, err = lake.under(canonical)
	}
	if err != nil && isRoot {
		return nil, false, lake.refusal(path, canonical, err)
	}
	for _, file := range live {
		file.Path = t.join(path, strings.Join(file.names[above:], "/"))
		files = append(files, found{Entry: file.Entry, depth: depth + len(file.names) - above - 1})
	}
	if isRoot {
		for _, file := range lake.elsewhere {
			files = append(files, found{Entry: file})
		}
		if len(files) == 0 {
			return []found{{Entry: Entry{Path: path, NoRows: true}}}, true, nil
		}
	}
	for i := range files {
		if files[i].Object, err = f.pin(files[i].Path); err != nil {
			return nil, false, lake.refusal(path, canonical, err)
		}
	}
	return files, len(files) > 0, nil
}

// pin finds the version of a file that a log names.
func (f *finder) pin(path string) (store.Object, error) {
	n, err := f.treeOf(path).stat(path)
	if errors.Is(err, fs.ErrNotExist) && store.IsURL(path) {
		// It may have been written and committed while the listing was between it and the log.
		n.object, err = storage.Stat(f.ctx, path)
	}
	if err != nil {
		return store.Object{}, storage.ReadError(path, err)
	}
	return n.object, nil
}

// file lists a file, unless a table has deleted it or never committed it.
func (f *finder) file(t tree, n node, depth int, named bool) ([]found, error) {
	file := found{Entry: n.entry(), depth: depth, named: named}
	folder, name := t.split(n.path)
	if dead, err := f.isDeadByMarkers(t, folder, name); err != nil || dead && !named {
		return nil, err
	} else if dead {
		file.aside, file.because = true, "the _started_ and _committed_ files beside it do not count it; name its folder instead"
		return []found{file}, nil
	}
	if !slices.ContainsFunc(tableKinds, func(kind tableKind) bool { return kind.dataFile.MatchString(name) }) {
		return []found{file}, nil
	}
	folder = t.canonical(folder)
	lake, err := f.tableOf(t, folder)
	if err != nil || lake == nil || !lake.kind.dataFile.MatchString(name) {
		return []found{file}, err
	}
	canonical := strings.TrimSuffix(folder, "/") + "/" + name
	var live []liveFile
	if err = f.load(t, lake); err == nil {
		live, _, err = lake.under(canonical)
	}
	switch {
	case err != nil && named && lake.kind.read == nil:
		// The user may have taken the names from the table's own list.
		f.Warn(fmt.Sprintf("files of %s, %s, are read as named, though %v", lake.root, lake.kind.name, err))
	case err != nil:
		return nil, lake.refusal(n.path, canonical, err)
	case len(live) > 0:
		file.Layout, file.Values = live[0].Layout, live[0].Values
	case named:
		file.aside = true
		file.because = fmt.Sprintf("the log of %s, %s, does not count it; name that folder instead", lake.root, lake.kind.name)
	default:
		return nil, nil
	}
	return []found{file}, nil
}

// readLog gives read the names in a table's log, and a way to read each.
func (f *finder) readLog(t tree, lake *lakeTable, read func(delta.Log) error) error {
	if f.Store != nil && store.IsURL(lake.root) {
		return errors.New("its files may hold deleted rows, and its log cannot be read from a list of names")
	}
	folder := t.join(lake.root, lake.kind.log)
	names, err := t.names(folder, "")
	if err != nil {
		return storage.ReadError(folder, err)
	}
	cache := storage.NewCache(f.TempDir)
	defer cache.Close()
	// The whole folder has been listed, so the tree is now only read.
	return read(delta.Log{Names: names, Parallel: storage.Connections, Read: func(path string, read func(table.Input) error) error {
		return f.readWhole(t, cache, t.join(folder, path), read)
	}})
}

// readWhole gives read the bytes of a file, and names the file in any error.
func (f *finder) readWhole(t tree, cache *storage.Cache, path string, read func(table.Input) error) error {
	n, err := t.stat(path)
	if err != nil {
		return storage.ReadError(path, err)
	}
	entry := n.entry()
	file, err := entry.Open(f.ctx, cache, nil, f.TempDir)
	if err != nil {
		return err
	}
	defer file.Close()
	defer file.Watch(f.ctx, true)()
	file.Plan(storage.Range{Length: file.Input.Size})
	return inFile(n.path, file.Use(func() error { return read(file.Input) }))
}

// inFile names the file in err, unless err is nil or does so already.
func inFile(path string, err error) error {
	if err == nil || errors.As(err, new(*table.Error)) {
		return err
	}
	return &table.Error{File: path, Err: err}
}
