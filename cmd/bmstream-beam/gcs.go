package main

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

	"cloud.google.com/go/storage"
	"google.golang.org/api/googleapi"
	"google.golang.org/api/iterator"

	"github.com/bmstream/bmstream/formats/store"
	"github.com/bmstream/bmstream/stream"
)

// Beam links the client of Cloud Storage anyway, so this program has gs:// too.
func init() { store.Register("gs", cloudStorage{}) }

// cloudStorage is a [store.Store] whose versions are generations.
type cloudStorage struct{}

// storageClient is made when first needed, as that looks for credentials.
var storageClient = sync.OnceValues(func() (*storage.Client, error) {
	const attempts = 10
	client, err := storage.NewClient(context.Background())
	if err != nil {
		return nil, err
	}
	// Writing or removing an object twice does no harm here.
	client.SetRetry(storage.WithPolicy(storage.RetryAlways), storage.WithMaxAttempts(attempts))
	return client, nil
})

func findBucket(url string) (bucket *storage.BucketHandle, key string, err error) {
	client, err := storageClient()
	if err != nil {
		return nil, "", err
	}
	name, key, _ := strings.Cut(strings.TrimPrefix(url, "gs://"), "/")
	return client.Bucket(name), key, nil
}

func objectOf(bucket *storage.BucketHandle, found *storage.ObjectAttrs) store.Object {
	return store.Object{URL: "gs://" + bucket.BucketName() + "/" + found.Name, Size: found.Size, Version: strconv.FormatInt(found.Generation, 10)}
}

func storageError(err error) error {
	if errors.Is(err, storage.ErrObjectNotExist) {
		return fs.ErrNotExist
	}
	if answer, ok := errors.AsType[*googleapi.Error](err); ok && answer.Code == http.StatusForbidden {
		return fmt.Errorf("%w: %s", fs.ErrPermission, answer.Message)
	}
	return err
}

func (cloudStorage) List(ctx context.Context, prefix string) iter.Seq2[store.Object, error] {
	return func(yield func(store.Object, error) bool) {
		bucket, key, err := findBucket(prefix)
		if err != nil {
			yield(store.Object{}, err)
			return
		}
		for objects := bucket.Objects(ctx, &storage.Query{Prefix: key}); ; {
			found, err := objects.Next()
			if err != nil && !errors.Is(err, iterator.Done) {
				yield(store.Object{}, storageError(err))
			}
			if err != nil || !yield(objectOf(bucket, found), nil) {
				return
			}
		}
	}
}

func (cloudStorage) Stat(ctx context.Context, url string) (store.Object, error) {
	bucket, key, err := findBucket(url)
	if err != nil {
		return store.Object{}, err
	}
	found, err := bucket.Object(key).Attrs(ctx)
	if err != nil {
		return store.Object{}, storageError(err)
	}
	return objectOf(bucket, found), nil
}

func (cloudStorage) Read(ctx context.Context, object store.Object, offset, length int64, w io.Writer) error {
	bucket, key, err := findBucket(object.URL)
	if err != nil {
		return err
	}
	generation, err := strconv.ParseInt(object.Version, 10, 64)
	if err != nil {
		return err
	}
	// An object stored with Content-Encoding: gzip must come as it is, to have ranges.
	body, err := bucket.Object(key).Generation(generation).ReadCompressed(true).NewRangeReader(ctx, offset, length)
	if errors.Is(err, storage.ErrObjectNotExist) {
		return stream.ErrChanged
	} else if err != nil {
		return storageError(err)
	}
	defer body.Close()
	if _, err = io.CopyN(w, body, length); errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// A storageUpload appears when its writer is closed, unless its context has ended.
type storageUpload struct {
	writer *storage.Writer
	cancel context.CancelFunc
}

func (cloudStorage) Stage(ctx context.Context, url string, data *io.SectionReader) (store.Upload, error) {
	bucket, key, err := findBucket(url)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	u := storageUpload{bucket.Object(key).NewWriter(ctx), cancel}
	// The writer allocates a whole chunk, however small the object.
	u.writer.ChunkSize = int(min(data.Size()+1, int64(u.writer.ChunkSize)))
	if _, err := io.Copy(u.writer, data); err != nil {
		u.Abort()
		return nil, storageError(err)
	}
	return u, nil
}

func (u storageUpload) Commit(context.Context) error { return storageError(u.writer.Close()) }

func (u storageUpload) Abort() { u.cancel() }

func (cloudStorage) Remove(ctx context.Context, url string) error {
	bucket, key, err := findBucket(url)
	if err == nil {
		err = bucket.Object(key).Delete(ctx)
	}
	if errors.Is(err, storage.ErrObjectNotExist) {
		return nil
	}
	return storageError(err)
}
