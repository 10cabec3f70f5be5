//go:build !amd64 || purego

package prefetch

import "unsafe"

// span does nothing, as plain Go cannot load without waiting.
func span(unsafe.Pointer, uintptr) {}
