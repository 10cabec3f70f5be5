// Package prefetch starts loading memory that a search will soon read. A load that misses the
// caches takes as long as a dozen that overlap, and a search would wait for each in turn.
package prefetch

import "unsafe"

// The processor follows a longer run by itself.
const mostBytes = 512

// Item loads one item.
func Item[T any](item *T) { span(unsafe.Pointer(item), unsafe.Sizeof(*item)) }

// Items loads the start of a slice.
func Items[T any](items []T) {
	span(unsafe.Pointer(unsafe.SliceData(items)), min(uintptr(len(items))*unsafe.Sizeof(*new(T)), mostBytes))
}
