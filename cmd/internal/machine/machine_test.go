package machine

import (
	"runtime"
	"testing"
	"testing/fstest"
)

func TestControlGroupsLowerTheLimit(t *testing.T) {
	const physical = 9000
	const mounts = "30 25 0:26 /box /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n" +
		"31 25 0:27 /box /sys/fs/cgroup/mem rw shared:9 - cgroup cgroup rw,memory\n" +
		"32 25 0:28 /box /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n"
	for _, test := range []struct {
		name, groups string
		files        map[string]string
		want         int64
	}{
		{"none", "", nil, physical},
		{"unlimited", "0::/\n", map[string]string{"memory.max": "max\n"}, physical},
		{"container", "0::/\n", map[string]string{"memory.max": "512\n"}, 512},
		{"ancestor", "0::/a/b\n", map[string]string{"a/b/memory.max": "800\n", "a/memory.max": "700\n"}, 700},
		{"throttled", "0::/a\n", map[string]string{"a/memory.max": "800\n", "a/memory.high": "600\n"}, 600},
		{"throttled ancestor", "0::/a/b\n", map[string]string{"a/b/memory.high": "max\n", "a/memory.high": "650\n", "memory.max": "900\n"}, 650},
		{"version 1, ancestor", "4:cpu,memory:/a/b\n", map[string]string{"memory/a/b/memory.limit_in_bytes": "800\n", "memory/a/memory.limit_in_bytes": "400\n"}, 400},
		{"version 1, hidden ancestor", "4:memory:/pod/x\n", map[string]string{"memory/memory.stat": "rss 1\nhierarchical_memory_limit 350\ntotal_rss 1\n"}, 350},
		{"version 1, mounted from within", "4:memory:/box/job\n", map[string]string{"mem/job/memory.limit_in_bytes": "250\n"}, 250},
		{"both versions", "0::/box/job\n3:cpu:/\n", map[string]string{"unified/job/memory.high": "150\n"}, 150},
		{"version 1", "5:cpu:/x\n4:memory:/docker/x\n", map[string]string{"memory/memory.limit_in_bytes": "300\n"}, 300},
		{"version 1, unlimited", "4:memory:/\n", map[string]string{"memory/memory.limit_in_bytes": "9223372036854771712\n"}, physical},
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(test.groups)}, "proc/self/mountinfo": {Data: []byte(mounts)}}
		for name, text := range test.files {
			root["sys/fs/cgroup/"+name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := limitUnder(root, physical); got != test.want {
			t.Errorf("%s: limit %d, want %d", test.name, got, test.want)
		}
	}
}

func TestPeakMemoryCountsWhatWasTouched(t *testing.T) {
	held := make([]byte, 32<<20)
	for i := 0; i < len(held); i += 4096 {
		held[i] = 1
	}
	if peak := PeakMemory(); peak < 32<<20 || peak > 1<<30 {
		t.Errorf("peak of %d bytes while holding 32 MiB", peak)
	}
	runtime.KeepAlive(held)
}
