//go:build unix

package process

import (
	"testing"
	"time"
)

func TestEndings(t *testing.T) {
	for script, want := range map[string]Result{
		"exit $CODE":    {ExitCode: 3},
		"exec sleep 60": {ExitCode: -1, Killed: true},
		"kill -ALRM $$": {ExitCode: -1, Alarmed: true},
	} {
		got, err := Command{Args: []string{"sh", "-c", script}, Env: []string{"CODE=3"}, KillAfter: 2 * time.Second}.Run()
		if err == nil || got.PeakBytes <= 0 || got.Seconds > 30 {
			t.Errorf("%s: %+v, error %v", script, got, err)
		}
		if got.Seconds, got.PeakBytes = 0, 0; got != want {
			t.Errorf("%s: %+v, want %+v", script, got, want)
		}
	}
}
