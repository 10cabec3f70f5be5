//go:build !amd64 || purego

package scan

import "sync/atomic"

func storeThreshold(at *uint32, threshold uint32) { atomic.StoreUint32(at, threshold) }

func (f *prefilter) runFast() (rows int) { return 0 }
