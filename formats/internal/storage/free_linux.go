package storage

import (
	"os"

	"golang.org/x/sys/unix"
)

// freeRange gives back the disk under some bytes of a file, if its file system can.
func freeRange(file *os.File, offset, length int64) {
	_ = unix.Fallocate(int(file.Fd()), unix.FALLOC_FL_PUNCH_HOLE|unix.FALLOC_FL_KEEP_SIZE, offset, length)
}
