package listing

import (
	"path/filepath"
	"regexp"
	"strings"
)

// isAuxiliary reports whether name is a marker, checksum or hidden file of the
// kind that writers leave beside their shards. _day=1 is a partition.
func isAuxiliary(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "_") && !strings.Contains(name, "=") ||
		markerFile.MatchString(name) || uncommitted.MatchString(name)
}

// These are the auxiliary names that no user would give to data of their own.
var (
	markerFile  = regexp.MustCompile(`^(_SUCCESS|_(common_)?metadata|_(started|committed)_\w+)$|\.crc$|_\$folder\$$`)
	logFolder   = regexp.MustCompile(`^(_delta_log|_change_data|_spark_metadata|\.hoodie)$`)
	uncommitted = regexp.MustCompile(`^(_temporary$|\.hive-staging|\.spark-staging|_(task_)?tmp\.|__magic)|\._COPYING_$|^\..*\.inprogress`)
)

// namesScratch reports whether an input leads to a writer's own files, and says why
// they are not read if they may hold rows.
func namesScratch(input string, isFile bool) (because string, is bool) {
	names := strings.Split(filepath.ToSlash(input), "/")
	for _, name := range names {
		if uncommitted.MatchString(name) {
			return name + " holds what a job has not committed; name the job's output folder instead", true
		}
		is = is || logFolder.MatchString(name)
	}
	return "", is || isFile && markerFile.MatchString(names[len(names)-1])
}
