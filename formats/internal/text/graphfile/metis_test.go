package graphfile

import "testing"

func TestCountVertexLines(t *testing.T) {
	for text, want := range map[string]int64{"": 0, "1": 1, "\n\r\r\n1 2\n ": 5, "1\n % c\n\n#": 2, "1 2 3 4 5 6 7 8 9\r\n% 1 2 3 4 5 6 7\r2\n": 2} {
		if got := countVertexLines([]byte(text)); got != want {
			t.Errorf("%q has %d lines of vertices, want %d", text, got, want)
		}
	}
}
