// Package s3test runs an S3 server, gofakes3, on loopback for the length of a test.
// It counts what the server sends, and lets the test get between it and a request.
package s3test

import (
	"bytes"
	"io"
	"io/fs"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
)

// The one bucket, and the credentials that programs are given.
const (
	Bucket = "lake"

	KeyID  = "test-key-id"
	Secret = "test-secret-key"
	Token  = "test-session-token"
)

// A Hook serves a request in place of the server, to which it may pass it on.
type Hook func(w http.ResponseWriter, r *http.Request, server http.Handler)

// A Server holds its objects in memory.
type Server struct {
	t       *testing.T
	url     string
	backend *s3mem.Backend
	s3      http.Handler
	hook    atomic.Pointer[Hook]
	fetched atomic.Int64
}

// New starts a server with an empty Bucket.
func New(t *testing.T) *Server {
	s := &Server{t: t, backend: s3mem.New()}
	s.check(s.backend.CreateBucket(Bucket))
	s.s3 = gofakes3.New(s.backend).Server()
	server := httptest.NewServer(http.HandlerFunc(s.serve))
	t.Cleanup(server.Close)
	s.url = server.URL
	return s
}

// Variables point a program at the server, and leave it nothing to look up elsewhere.
func (s *Server) Variables() []string {
	return []string{
		"AWS_ENDPOINT_URL=" + s.url, "AWS_REGION=test-1", "AWS_EC2_METADATA_DISABLED=true",
		"AWS_ACCESS_KEY_ID=" + KeyID, "AWS_SECRET_ACCESS_KEY=" + Secret, "AWS_SESSION_TOKEN=" + Token,
		"AWS_CONFIG_FILE=" + os.DevNull, "AWS_SHARED_CREDENTIALS_FILE=" + os.DevNull,
	}
}

func (s *Server) check(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Error(err)
	}
}

// Key returns the key that a request is about, if any.
func Key(r *http.Request) string {
	_, key, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	return key
}

// IsDownload reports whether a request is for the bytes of an object.
func IsDownload(r *http.Request) bool { return r.Method == http.MethodGet && Key(r) != "" }

func (s *Server) serve(w http.ResponseWriter, r *http.Request) {
	if IsDownload(r) {
		w = countingWriter{w, &s.fetched}
	}
	if hook := s.hook.Load(); hook != nil && *hook != nil {
		(*hook)(w, r, s.s3)
	} else {
		s.s3.ServeHTTP(w, r)
	}
}

type countingWriter struct {
	http.ResponseWriter
	count *atomic.Int64
}

func (w countingWriter) Write(p []byte) (int, error) {
	w.count.Add(int64(len(p)))
	return w.ResponseWriter.Write(p)
}

func (w countingWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

// Intercept sets the hook, or with nil removes it.
func (s *Server) Intercept(hook Hook) { s.hook.Store(&hook) }

// Fetched returns the bytes of objects that were sent since it was last called.
func (s *Server) Fetched() int64 { return s.fetched.Swap(0) }

// Put stores an object.
func (s *Server) Put(key string, contents []byte) {
	s.t.Helper()
	modified := map[string]string{"Last-Modified": "Mon, 02 Jan 2006 15:04:05 GMT"}
	_, err := s.backend.PutObject(Bucket, key, modified, bytes.NewReader(contents), int64(len(contents)), nil)
	s.check(err)
}

// PutFolder stores the files at or under a path in dir, with their paths as keys. It
// returns their size.
func (s *Server) PutFolder(dir, path string) (size int64) {
	s.t.Helper()
	files := os.DirFS(dir)
	s.check(fs.WalkDir(files, path, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		contents, err := fs.ReadFile(files, path)
		s.Put(path, contents)
		size += int64(len(contents))
		return err
	}))
	return size
}

// Get returns an object, which must exist.
func (s *Server) Get(key string) string {
	s.t.Helper()
	object, err := s.backend.GetObject(Bucket, key, nil)
	if s.check(err); err != nil {
		return ""
	}
	contents, err := io.ReadAll(object.Contents)
	s.check(err)
	return string(contents)
}

// Keys lists the keys that start with prefix.
func (s *Server) Keys(prefix string) (keys []string) {
	s.t.Helper()
	list, err := s.backend.ListBucket(Bucket, &gofakes3.Prefix{HasPrefix: true, Prefix: prefix}, gofakes3.ListBucketPage{})
	if s.check(err); err != nil {
		return nil
	}
	for _, object := range list.Contents {
		keys = append(keys, object.Key)
	}
	return keys
}

// OpenUploads counts the uploads that were neither completed nor aborted.
func (s *Server) OpenUploads() int {
	answer := httptest.NewRecorder()
	s.s3.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, "/"+Bucket+"?uploads", nil))
	return strings.Count(answer.Body.String(), "<Upload>")
}

// Refuse answers with an error of S3.
func Refuse(w http.ResponseWriter, status int, code, message string) {
	w.WriteHeader(status)
	_, _ = io.WriteString(w, "<Error><Code>"+code+"</Code><Message>"+message+"</Message></Error>")
}

// CutOff lets the server act on a request, and drops the connection halfway through
// the answer.
func CutOff(w http.ResponseWriter, r *http.Request, server http.Handler) {
	answer := httptest.NewRecorder()
	server.ServeHTTP(answer, r)
	if body := answer.Body.Bytes(); len(body) > 0 && r.Method != http.MethodHead {
		maps.Copy(w.Header(), answer.Header())
		w.WriteHeader(answer.Code)
		_, _ = w.Write(body[:len(body)/2])
		_ = http.NewResponseController(w).Flush()
	}
	panic(http.ErrAbortHandler)
}
