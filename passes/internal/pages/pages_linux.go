package pages

import "golang.org/x/sys/unix"

// adviseHuge relies on Go starting large objects on a page. A refusal only costs time.
func adviseHuge(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }
