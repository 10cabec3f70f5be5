// Package store is the contract between package formats and an object store.
//
// A program reads and writes the URLs of a scheme once a [Store] is registered for
// it. No client is linked unless the program asks for one:
//
//	import _ "github.com/bmstream/bmstream/formats/store/s3"
//
// A URL here is scheme://bucket/key, with the key as it is: nothing is escaped.
package store

import (
	"context"
	"fmt"
	"io"
	"iter"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// An Object is one version of the bytes at a URL.
type Object struct {
	URL     string
	Size    int64
	Version string // changes whenever the bytes do
}

// A Store is safe for concurrent use, and retries the faults that pass. Its errors
// leave the URL to the caller, and never hold a credential. That of a missing
// object is [io/fs.ErrNotExist], and that of a refusal is [io/fs.ErrPermission].
type Store interface {
	// List yields every object whose URL starts with prefix.
	List(ctx context.Context, prefix string) iter.Seq2[Object, error]

	// Stat returns the object that is at url now.
	Stat(ctx context.Context, url string) (Object, error)

	// Read writes exactly length bytes of the object to w. If that version is
	// gone it fails with [github.com/bmstream/bmstream/stream.ErrChanged].
	Read(ctx context.Context, object Object, offset, length int64, w io.Writer) error

	// Stage sends data, which does not appear at url until it is committed.
	Stage(ctx context.Context, url string, data *io.SectionReader) (Upload, error)

	// Remove deletes the object at url, if there is one.
	Remove(ctx context.Context, url string) error
}

// An Upload is an object that has been sent but is not yet visible.
type Upload interface {
	Commit(ctx context.Context) error

	// Abort gives up an upload that was not committed, even after its context ended.
	Abort()
}

var registered sync.Map // from scheme to Store

// Register makes s the store of a scheme, such as "s3".
func Register(scheme string, s Store) { registered.Store(scheme, s) }

// A scheme has two letters or more, so that it is not a drive of Windows.
var urlStart = regexp.MustCompile(`^([a-zA-Z][a-zA-Z0-9+.-]+)://`)

// IsURL reports whether path starts with a scheme.
func IsURL(path string) bool { return urlStart.MatchString(path) }

// For returns the store of a URL.
func For(url string) (Store, error) {
	var scheme string
	if match := urlStart.FindStringSubmatch(url); match != nil {
		scheme = match[1]
	}
	if s, ok := registered.Load(scheme); ok {
		return s.(Store), nil
	}
	var known []string
	for other := range registered.Range {
		known = append(known, fmt.Sprintf(" and %s://", other))
	}
	slices.Sort(known)
	return nil, fmt.Errorf("this program has no file system %s://, only local files%s", scheme, strings.Join(known, ""))
}
