// Package pages allocates the solver's large arrays. A run touches each of them
// only a few times, so page faults on small pages cost about as much as the work.
package pages

import (
	"runtime/debug"
	"unsafe"
)

// hugePage is the size of a transparent huge page on most machines.
const hugePage = 2 << 20

// A huge page stays whole when a part of it is freed, which would overshoot a
// memory limit below leastLimit by a few percent.
const leastLimit = 1 << 30

// Make is make([]T, n), on huge pages where the system grants them on request.
func Make[T any](n int) []T {
	s := make([]T, n)
	if size := n * int(unsafe.Sizeof(*new(T))); size >= hugePage && debug.SetMemoryLimit(-1) >= leastLimit {
		adviseHuge(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), size))
	}
	return s
}
