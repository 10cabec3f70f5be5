//go:build !linux && !darwin

package machine

import "runtime"

func physicalMemory() int64 { return 0 }

// PeakMemory returns the bytes that Go has taken from the system, which never
// fall and so bound the peak.
func PeakMemory() int64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.Sys)
}
