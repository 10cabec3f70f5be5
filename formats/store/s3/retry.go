package s3

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/s3utils"

	"github.com/bmstream/bmstream/stream"
)

// The waits between attempts double from firstWait to longestWait. Ten attempts
// then outlast some fifteen seconds of throttling.
const (
	defaultAttempts = 10
	firstWait       = 50 * time.Millisecond
	longestWait     = 10 * time.Second
)

// A final error is not worth another attempt, and is already fit for the user.
type final struct{ error }

func (f final) Unwrap() error { return f.error }

// retry calls attempt until it succeeds or fails for good. An attempt that calls
// progressed starts the count anew. The client's own retries are off, since they
// do not cover a body that breaks off.
func (s *service) retry(ctx context.Context, bucket string, attempt func(client *minio.Core, progressed func()) error) error {
	config, err := s.settings()
	if err != nil {
		return err
	}
	if s3utils.CheckValidBucketName(bucket) != nil {
		return errors.New("that is not a valid name for a bucket")
	}
	moved := false
	for failures := 0; ; {
		client, region, err := s.client(config, bucket)
		if err != nil {
			return err
		}
		if err = attempt(client, func() { failures = 0 }); err == nil {
			return nil
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if fault, ok := errors.AsType[final](err); ok {
			return fault.error
		}
		answer, _ := errors.AsType[minio.ErrorResponse](err)
		if answer.Region != "" && answer.Region != region && !moved {
			s.move(bucket, answer.Region)
			moved = true
			continue
		}
		if !mayPass(err) {
			return config.explain(bucket, err)
		}
		if failures++; failures >= config.attempts {
			return fmt.Errorf("%w (tried %d times)", config.explain(bucket, err), failures)
		}
		wait := min(firstWait<<min(failures-1, defaultAttempts), longestWait)
		select {
		case <-time.After(wait/2 + rand.N(wait/2)):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// client returns the client for the region that the bucket is thought to be in.
func (s *service) client(config *settings, bucket string) (client *minio.Core, region string, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	region = cmp.Or(s.regions[bucket], config.region)
	if client = s.clients[region]; client != nil {
		return client, region, nil
	}
	client, err = minio.NewCore(config.endpoint.Host, &minio.Options{
		Creds: config.credentials, Secure: config.endpoint.Scheme == "https", Transport: config.transport, Region: region, MaxRetries: 1,
	})
	if err != nil {
		return nil, "", fmt.Errorf("the S3 endpoint cannot be used: %w", err)
	}
	client.SetS3EnableDualstack(false) // as in the AWS command line; private networks often lack it
	s.clients[region] = client
	return client, region, nil
}

func (s *service) move(bucket, region string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.regions[bucket] = region
}

// passingCodes come with a status that would not be tried again.
var passingCodes = []string{"RequestTimeout", "IncompleteBody", "BadDigest", "InternalError", "SlowDown", "Throttling", "OperationAborted"}

// mayPass reports whether the same request might succeed in a moment.
func mayPass(err error) bool {
	if answer, ok := errors.AsType[minio.ErrorResponse](err); ok {
		status := answer.StatusCode
		return status >= 500 && status != http.StatusNotImplemented || status == http.StatusTooManyRequests ||
			status == http.StatusRequestTimeout || slices.Contains(passingCodes, answer.Code) ||
			status == http.StatusOK // an answer that broke off, or a fault after the status was sent
	}
	if lookup, ok := errors.AsType[*net.DNSError](err); ok {
		return !lookup.IsNotFound
	}
	return !errors.As(err, new(*tls.CertificateVerificationError)) && !errors.Is(err, http.ErrSchemeMismatch) && !errors.As(err, new(tls.RecordHeaderError))
}

// A refusal is an [fs.ErrPermission] with its reason.
type refusal string

func (r refusal) Error() string      { return string(r) }
func (refusal) Is(target error) bool { return target == fs.ErrPermission }

var errNoUpload = errors.New("the server no longer knows the upload")

// explain words a fault for the user.
func (c *settings) explain(bucket string, err error) error {
	answer, answered := errors.AsType[minio.ErrorResponse](err)
	switch {
	case !answered:
		if request, ok := errors.AsType[*url.Error](err); ok {
			err = request.Err
		}
		return fmt.Errorf("the connection to %s failed: %s", c.endpoint.Host, c.quote(err.Error()))
	case answer.Code == minio.NoSuchBucket:
		return fmt.Errorf("the bucket %s does not exist at %s", bucket, c.endpoint.Host)
	case answer.Code == minio.NoSuchUpload:
		return errNoUpload
	case answer.StatusCode == http.StatusNotFound:
		return fs.ErrNotExist
	case answer.StatusCode == http.StatusPreconditionFailed, answer.StatusCode == http.StatusRequestedRangeNotSatisfiable:
		return stream.ErrChanged
	case answer.Code == minio.InvalidObjectState:
		return errors.New("the object is archived; restore it first")
	case answer.StatusCode == http.StatusForbidden, answer.StatusCode == http.StatusUnauthorized:
		// The server's own words may repeat the signed request.
		return refusal(fmt.Sprintf("access is denied (%s) with the credentials from %s", c.quote(answer.Code), c.source.origin()))
	case strings.HasPrefix(answer.Code, fmt.Sprint(answer.StatusCode)): // The body was not S3's.
		return fmt.Errorf("%s answered %s", c.endpoint.Host, c.quote(answer.Code))
	}
	return fmt.Errorf("%s answered %d, %s", c.endpoint.Host, answer.StatusCode, c.quote(answer.Code+": "+answer.Message))
}

// quote makes another program's text fit for a log: one short line with no secret.
func (c *settings) quote(text string) string {
	const longest = 200
	text = strings.Join(strings.Fields(c.source.redact(text)), " ")
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "..."
	}
	return text
}
