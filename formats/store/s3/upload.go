package s3

import (
	"context"
	"crypto/md5"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"io"
	"time"

	"github.com/minio/minio-go/v7"
	"golang.org/x/sync/errgroup"

	"github.com/bmstream/bmstream/formats/store"
)

const (
	partBytes     = 16 << 20 // above S3's least, 5 MiB, and cheap to send again
	mostParts     = 10_000   // S3's limit
	parallelParts = 8        // one connection does not fill a cloud machine's link

	// abortTime is short of the wait after which a signal ends the program.
	abortTime = 2500 * time.Millisecond

	// markName is metadata by which an upload knows its own object.
	markName = "Bmstream-Upload"
)

// An upload is always multipart, as only that can be sent now and shown later.
type upload struct {
	*service
	url, bucket, key string
	id, mark         string // id is empty for an empty object, which has no part
	parts            []minio.CompletePart
}

func (s *service) Stage(ctx context.Context, url string, data *io.SectionReader) (store.Upload, error) {
	u := &upload{service: s, url: url, mark: rand.Text()}
	u.bucket, u.key = split(url)
	if data.Size() == 0 {
		return u, nil
	}
	err := s.retry(ctx, u.bucket, func(client *minio.Core, _ func()) (err error) {
		u.id, err = client.NewMultipartUpload(ctx, u.bucket, u.key, minio.PutObjectOptions{UserMetadata: map[string]string{markName: u.mark}})
		return err
	})
	if err != nil {
		return nil, err
	}
	size := max(partBytes, (data.Size()+mostParts-1)/mostParts)
	u.parts = make([]minio.CompletePart, (data.Size()+size-1)/size)
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(parallelParts)
	for i := range u.parts {
		start := int64(i) * size
		group.Go(func() error {
			return u.send(groupCtx, i, io.NewSectionReader(data, start, min(size, data.Size()-start)))
		})
	}
	if err := group.Wait(); err != nil {
		u.Abort()
		return nil, err
	}
	return u, nil
}

// send gives the server the part's digests, so that it refuses a damaged one.
func (u *upload) send(ctx context.Context, i int, part *io.SectionReader) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	md5Sum, sha256Sum := md5.New(), sha256.New()
	if _, err := io.Copy(io.MultiWriter(md5Sum, sha256Sum), part); err != nil {
		return err
	}
	options := minio.PutObjectPartOptions{
		Md5Base64: base64.StdEncoding.EncodeToString(md5Sum.Sum(nil)), Sha256Hex: hex.EncodeToString(sha256Sum.Sum(nil)),
		DisableContentSha256: true, // That is, by signed chunks, which not every server reads.
	}
	return u.retry(ctx, u.bucket, func(client *minio.Core, _ func()) error {
		sent, err := client.PutObjectPart(ctx, u.bucket, u.key, u.id, i+1, io.NewSectionReader(part, 0, part.Size()), part.Size(), options)
		u.parts[i] = minio.CompletePart{PartNumber: i + 1, ETag: sent.ETag}
		return err
	})
}

func (u *upload) Commit(ctx context.Context) error {
	err := u.retry(ctx, u.bucket, func(client *minio.Core, _ func()) (err error) {
		if u.id == "" {
			_, err = client.PutObject(ctx, u.bucket, u.key, io.MultiReader(), 0, "", "", minio.PutObjectOptions{DisableContentSha256: true})
		} else {
			_, err = client.CompleteMultipartUpload(ctx, u.bucket, u.key, u.id, u.parts, minio.PutObjectOptions{})
		}
		return err
	})
	// An attempt whose answer was lost may have completed it.
	if errors.Is(err, errNoUpload) {
		if info, headErr := u.head(ctx, u.url); headErr == nil && info.UserMetadata[markName] == u.mark {
			err = nil
		}
	}
	if err == nil {
		u.id = ""
	}
	return err
}

func (u *upload) Abort() {
	if u.id == "" {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), abortTime)
	defer cancel()
	// If this fails too, the parts stay invisible until the bucket's rules expire them.
	_ = u.retry(ctx, u.bucket, func(client *minio.Core, _ func()) error {
		return client.AbortMultipartUpload(ctx, u.bucket, u.key, u.id)
	})
	u.id = ""
}
