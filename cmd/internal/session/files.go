package session

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/formats/store"
	_ "github.com/bmstream/bmstream/formats/store/s3" // for every input and output
	"github.com/bmstream/bmstream/state"
)

// urlWithPassword matches a presigned URL too.
var urlWithPassword = regexp.MustCompile(`(^|=)[a-z][a-z0-9]+://([^/:]*:[^@]*@|.*[?&](X-(Amz|Goog)-(Credential|Signature|Security-Token)|Signature)=)`)

// checkNoPassword comes first, as messages and reports repeat the command line.
func checkNoPassword(args []string) error {
	if slices.ContainsFunc(args, urlWithPassword.MatchString) {
		return Usage("a URL cannot hold credentials; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY instead")
	}
	return nil
}

// MustExist finds a misspelt name before a long pass does.
func MustExist(paths ...string) error {
	for _, path := range paths {
		if store.IsURL(path) {
			if _, err := formats.List([]string{path}, nil, nil); err != nil {
				return err
			}
		} else if _, err := os.Stat(path); os.IsNotExist(err) && path != "" && path != "-" && !strings.ContainsAny(path, "*?[") {
			return fmt.Errorf("%s: %w", path, os.ErrNotExist)
		}
	}
	return nil
}

// ReadCertificate hands the file at path to read, and names it in any error.
func (s *Session) ReadCertificate(ctx context.Context, path string, read func(io.Reader) (*state.Certificate, error)) (certificate *state.Certificate, err error) {
	parse := func(in io.Reader) (err error) {
		if certificate, err = read(in); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		return nil
	}
	switch {
	case path == "-":
		err = parse(os.Stdin)
	case store.IsURL(path):
		err = formats.ReadFile(ctx, path, s.TempDir, func(in *io.SectionReader) error { return parse(in) })
	default: // It may be a pipe.
		var file *os.File
		if file, err = os.Open(path); err == nil {
			defer file.Close()
			err = parse(file)
		}
	}
	return certificate, err
}

// NewOutputs starts a set of outputs that will not overwrite any of inputs.
func (s *Session) NewOutputs(ctx context.Context, inputs ...string) *formats.Outputs {
	return formats.NewOutputsContext(ctx, s.TempDir, os.Stdout, inputs...)
}

// RemoveFile removes a file or an object, if there is one.
func RemoveFile(ctx context.Context, path string) error {
	if store.IsURL(path) {
		from, err := store.For(path)
		if err != nil {
			return err
		}
		return from.Remove(ctx, path)
	}
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
