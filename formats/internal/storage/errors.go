package storage

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// ReadError is the fault of an input.
func ReadError(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s: %w", path, fs.ErrNotExist)
	}
	return fmt.Errorf("cannot read %s: %w", path, cause(err))
}

// WriteError is the fault of an output.
func WriteError(path string, err error) error {
	return fmt.Errorf("cannot write %s: %w", OutputName(path), cause(err))
}

// OutputName names an output in messages.
func OutputName(path string) string {
	if path == Stdio {
		return "standard output"
	}
	return path
}

// cause drops the operation and path from an error of package os.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		return pathErr.Err
	}
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return linkErr.Err
	}
	return err
}
