package workset

import (
	"fmt"
	"os"
	"strconv"
	"time"
)

func env(name string, value float64) float64 {
	if x, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return x
	}
	return value
}

var last = time.Now()

func debug(format string, args ...any) {
	if os.Getenv("DBG") != "" {
		fmt.Fprintf(os.Stderr, "   %5dms "+format+"\n", append([]any{time.Since(last).Milliseconds()}, args...)...)
		last = time.Now()
	}
}
