//go:build !linux

package atomicfile

import "os"

func isMountPoint(string) bool { return false }

func reserve(*os.File, int64) error { return nil }
