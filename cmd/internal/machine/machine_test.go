package machine

import (
	"runtime"
	"testing"
	"testing/fstest"
)

func TestControlGroupsLowerTheLimit(t *testing.T) {
	const physical = 9000
	for _, test := range []struct {
		name, groups string
		files        map[string]string
		want         int64
	}{
		{"none", "", nil, physical},
		{"unlimited", "0::/\n", map[string]string{"memory.max": "max\n"}, physical},
		{"container", "0::/\n", map[string]string{"memory.max": "512\n"}, 512},
		{"ancestor", "0::/a/b\n", map[string]string{"a/b/memory.max": "800\n", "a/memory.max": "700\n"}, 700},
		{"version 1", "5:cpu:/x\n4:memory:/docker/x\n", map[string]string{"memory/memory.limit_in_bytes": "300\n"}, 300},
		{"version 1, unlimited", "4:memory:/\n", map[string]string{"memory/memory.limit_in_bytes": "9223372036854771712\n"}, physical},
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(test.groups)}}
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
