package storage

import (
	"fmt"
	"strings"
)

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
