//go:build !amd64

package scan

import "sync/atomic"

func (s *screen) compareFast(bool) (rows int) { return 0 }

func storeGates(all, vertices, gates []uint32) {
	for i, v := range vertices {
		atomic.StoreUint32(&all[v], gates[i])
	}
}
