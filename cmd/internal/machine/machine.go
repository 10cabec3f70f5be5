// Package machine asks the operating system about memory. It reads a few small files
// for each control group, and one that cannot be read sets no limit.
package machine

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
)

// MemoryLimit returns the least of the machine's memory and the limits of the
// process's control groups, or 0 if none is known.
func MemoryLimit() int64 { return limitUnder(os.DirFS("/"), physicalMemory()) }

// limitUnder lowers limit to those of the Linux control groups, of either
// version, that hold the process. Every ancestor's limit applies too.
func limitUnder(root fs.FS, limit int64) int64 {
	read := func(names ...string) string {
		text, _ := fs.ReadFile(root, strings.TrimPrefix(path.Join(names...), "/"))
		return string(text)
	}
	lower := func(text string) {
		if bytes, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64); err == nil && bytes > 0 && (limit == 0 || bytes < limit) {
			limit = bytes
		}
	}
	for line := range strings.Lines(read("proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && !hasMemory(fields[1]) {
			continue
		}
		// Past memory.high a process is not killed, but slowed to a crawl.
		version1, files := fields[1] != "", []string{"memory.max", "memory.high"}
		if version1 {
			files = []string{"memory.limit_in_bytes"}
		}
		mount, group := findGroup(read("proc/self/mountinfo"), version1, fields[2])
		for ; ; group = path.Dir(group) {
			for _, file := range files {
				lower(read(mount, group, file))
			}
			// Version 1 also tells of the ancestors that a container cannot see.
			_, inherited, _ := strings.Cut(read(mount, group, "memory.stat"), "hierarchical_memory_limit ")
			inherited, _, _ = strings.Cut(inherited, "\n")
			if lower(inherited); group == "/" {
				break
			}
		}
	}
	return limit
}

func hasMemory(controllers string) bool {
	return slices.Contains(strings.Split(controllers, ","), "memory")
}

// findGroup returns where the hierarchy is mounted, and the group's path below that.
// A container's mount starts at the container's own group.
func findGroup(mountinfo string, version1 bool, group string) (mount, below string) {
	const rootField, pointField, typeField, optionsField = 3, 4, 0, 2
	for line := range strings.Lines(mountinfo) {
		before, after, _ := strings.Cut(line, " - ")
		place, system := strings.Fields(before), strings.Fields(after)
		if len(place) <= pointField || len(system) <= optionsField {
			continue
		}
		if version1 && (system[typeField] != "cgroup" || !hasMemory(system[optionsField])) || !version1 && system[typeField] != "cgroup2" {
			continue
		}
		if rest, inside := strings.CutPrefix(group+"/", strings.TrimSuffix(place[rootField], "/")+"/"); inside {
			return place[pointField], path.Join("/", rest)
		}
	}
	if version1 {
		return "/sys/fs/cgroup/memory", path.Join("/", group)
	}
	return "/sys/fs/cgroup", path.Join("/", group)
}
