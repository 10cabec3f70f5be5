package gen

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// inParallel passes 0 to n-1 to bodies, of which it makes one for each core.
func inParallel(n uint64, newBody func() func(i uint64)) {
	var next atomic.Uint64
	var group sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		group.Go(func() {
			body := newBody()
			for i := next.Add(1) - 1; i < n; i = next.Add(1) - 1 {
				body(i)
			}
		})
	}
	group.Wait()
}
