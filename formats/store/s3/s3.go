// Package s3 gives package formats the URLs s3://bucket/key. Import it for that
// effect alone:
//
//	import _ "github.com/bmstream/bmstream/formats/store/s3"
//
// The endpoint, the region and the credentials come from the variables and files
// of the AWS command line, which are first read when such a URL is used.
// docs/storage.md lists them.
//
// A read gives the bytes of one version or fails, and no error holds a credential.
// Bytes are streamed, so memory does not grow with the size of an object.
package s3

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"net/http"
	"strconv"
	"strings"
	"sync"

	"github.com/minio/minio-go/v7"

	"github.com/bmstream/bmstream/formats/store"
	"github.com/bmstream/bmstream/stream"
)

const scheme = "s3"

func init() { store.Register(scheme, newStore(newTransport)) }

// A service is the [store.Store] of one endpoint.
type service struct {
	settings func() (*settings, error)

	mu      sync.Mutex
	clients map[string]*minio.Core // by region
	regions map[string]string      // of the buckets that are not in the default one
}

func newStore(transport func() (http.RoundTripper, error)) *service {
	return &service{
		settings: sync.OnceValues(func() (*settings, error) { return readSettings(transport) }),
		clients:  map[string]*minio.Core{},
		regions:  map[string]string{},
	}
}

func split(url string) (bucket, key string) {
	bucket, key, _ = strings.Cut(strings.TrimPrefix(url, scheme+"://"), "/")
	return bucket, key
}

func objectOf(bucket string, info minio.ObjectInfo) store.Object {
	return store.Object{URL: scheme + "://" + bucket + "/" + info.Key, Size: info.Size, Version: info.ETag}
}

func (s *service) List(ctx context.Context, prefix string) iter.Seq2[store.Object, error] {
	return func(yield func(store.Object, error) bool) {
		bucket, key := split(prefix)
		options := minio.ListObjectsOptions{Prefix: key, Recursive: true, FetchOwner: new(false)}
		err := s.retry(ctx, bucket, func(client *minio.Core, progressed func()) error {
			for info := range client.ListObjectsIter(ctx, bucket, options) {
				if info.Err != nil {
					return info.Err
				}
				progressed()
				options.StartAfter = info.Key
				if !yield(objectOf(bucket, info), nil) {
					return nil
				}
			}
			return ctx.Err() // The client ends such a listing as if it were whole.
		})
		if err != nil {
			yield(store.Object{}, err)
		}
	}
}

func (s *service) Stat(ctx context.Context, url string) (store.Object, error) {
	info, err := s.head(ctx, url)
	bucket, _ := split(url)
	return objectOf(bucket, info), err
}

func (s *service) head(ctx context.Context, url string) (info minio.ObjectInfo, err error) {
	bucket, key := split(url)
	if key == "" {
		return info, fs.ErrNotExist
	}
	err = s.retry(ctx, bucket, func(client *minio.Core, _ func()) (err error) {
		info, err = client.StatObject(ctx, bucket, key, minio.StatObjectOptions{})
		return err
	})
	return info, err
}

// Read goes on from where a dropped connection left it.
func (s *service) Read(ctx context.Context, object store.Object, offset, length int64, w io.Writer) error {
	if length == 0 {
		return nil
	}
	bucket, key := split(object.URL)
	end := offset + length
	err := s.retry(ctx, bucket, func(client *minio.Core, progressed func()) error {
		var options minio.GetObjectOptions
		if object.Version != "" {
			options.Set("If-Match", `"`+object.Version+`"`)
		}
		options.Set("Range", fmt.Sprintf("bytes=%d-%d", offset, end-1))
		body, info, header, err := client.GetObject(ctx, bucket, key, options)
		if err != nil {
			return err
		}
		defer body.Close()
		if err := checkAnswer(object, offset, info, header); err != nil {
			return final{err}
		}
		n, err := io.CopyN(finalWriter{w}, body, end-offset)
		if offset += n; n > 0 {
			progressed()
		}
		if errors.Is(err, io.EOF) {
			return io.ErrUnexpectedEOF
		}
		return err
	})
	if errors.Is(err, fs.ErrNotExist) {
		return stream.ErrChanged
	}
	return err
}

// checkAnswer is needed because not every server heeds If-Match and Range.
func checkAnswer(object store.Object, offset int64, info minio.ObjectInfo, header http.Header) error {
	start, size := "0", strconv.FormatInt(info.Size, 10)
	if span, isPart := strings.CutPrefix(header.Get("Content-Range"), "bytes "); isPart {
		start, _, _ = strings.Cut(span, "-")
		_, size, _ = strings.Cut(span, "/")
	}
	switch {
	case object.Version != "" && info.ETag != object.Version, size != strconv.FormatInt(object.Size, 10):
		return stream.ErrChanged
	case start != strconv.FormatInt(offset, 10):
		return errors.New("the server does not answer requests for a range of bytes")
	}
	return nil
}

// A finalWriter keeps a full disk from passing for a dropped connection.
type finalWriter struct{ io.Writer }

func (w finalWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	if err != nil {
		err = final{err}
	}
	return n, err
}

func (s *service) Remove(ctx context.Context, url string) error {
	bucket, key := split(url)
	return s.retry(ctx, bucket, func(client *minio.Core, _ func()) error {
		return client.RemoveObject(ctx, bucket, key, minio.RemoveObjectOptions{})
	})
}
