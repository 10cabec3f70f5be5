package listing

import (
	"path/filepath"
	"regexp"
	"slices"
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

// setAsideScratch marks the files found at path if that leads to a writer's own files,
// and reports whether it does. The user is told only of those that may hold rows.
func setAsideScratch(files []found, path string, isFile bool) (is bool) {
	names := strings.Split(filepath.ToSlash(path), "/")
	var because string
	if i := slices.IndexFunc(names, uncommitted.MatchString); i >= 0 {
		because = names[i] + " holds what a job has not committed; name the job's output folder instead"
	} else if !slices.ContainsFunc(names, logFolder.MatchString) && (!isFile || !markerFile.MatchString(names[len(names)-1])) {
		return false
	}
	for i := range files {
		files[i].aside, files[i].because = true, because
	}
	return true
}
