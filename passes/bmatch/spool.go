package bmatch

import (
	"bytes"
	"fmt"
	"os"
)

// spoolMemory is how much a spool holds before it needs a disk: over a million edges.
const spoolMemory = 16 << 20

// A spool is written once and then read.
type spool struct {
	dir   string
	size  int64
	held  []byte
	file  *os.File // nil while all is held
	named bool     // the system could not remove the file while it is open
}

func (s *spool) Write(p []byte) (n int, err error) {
	if s.size += int64(len(p)); s.size <= spoolMemory {
		s.held = append(s.held, p...)
		return len(p), nil
	}
	if s.file == nil {
		if s.file, err = os.CreateTemp(s.dir, "bmstream-*.spool"); err == nil {
			s.named = os.Remove(s.file.Name()) != nil
			_, err = s.file.Write(s.held)
			s.held = nil
		}
	}
	if err == nil {
		n, err = s.file.Write(p)
	}
	if err != nil {
		return n, fmt.Errorf("cannot keep the edges in a temporary file (Options.TempDir chooses the folder): %w", err)
	}
	return n, nil
}

func (s *spool) ReadAt(p []byte, offset int64) (int, error) {
	if s.file == nil {
		return bytes.NewReader(s.held).ReadAt(p, offset)
	}
	return s.file.ReadAt(p, offset)
}

// close reports no fault, as none could change the answer.
func (s *spool) close() {
	if s.file != nil {
		_ = s.file.Close()
	}
	if s.named {
		_ = os.Remove(s.file.Name())
	}
}
