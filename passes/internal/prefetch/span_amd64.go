//go:build !purego

package prefetch

import "unsafe"

//go:noescape
func span(start unsafe.Pointer, bytes uintptr)
