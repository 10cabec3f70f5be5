//go:build !linux

package storage

import "os"

// freeRange leaves the disk in use until the file is closed.
func freeRange(*os.File, int64, int64) {}
