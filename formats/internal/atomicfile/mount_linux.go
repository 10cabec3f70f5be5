package atomicfile

import (
	"errors"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// mountEscapes are those of /proc/self/mountinfo.
var mountEscapes = strings.NewReplacer(" ", `\040`, "\t", `\011`, "\n", `\012`, `\`, `\134`)

// isMountPoint takes an absolute path without links. Device numbers would not tell,
// as a file may be bound from the same file system.
func isMountPoint(path string) bool {
	const pointField = 4
	mounts, _ := os.ReadFile("/proc/self/mountinfo")
	path = mountEscapes.Replace(path)
	for line := range strings.Lines(string(mounts)) {
		if fields := strings.Split(line, " "); len(fields) > pointField && fields[pointField] == path {
			return true
		}
	}
	return false
}

// reserve finds a full disk before the old contents are lost, if the file system can.
func reserve(file *os.File, size int64) error {
	if err := unix.Fallocate(int(file.Fd()), unix.FALLOC_FL_KEEP_SIZE, 0, size); errors.Is(err, unix.ENOSPC) || errors.Is(err, unix.EDQUOT) {
		return err
	}
	return nil
}
