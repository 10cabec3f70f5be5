package main

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"maps"
	"mime"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
)

// A fakeStore is the bucket "b", in as much of the protocols of S3 and of Cloud
// Storage as Beam uses for small objects. Any other request fails the test.
type fakeStore struct {
	t           *testing.T
	url         string
	credentials string

	mu      sync.Mutex
	objects map[string][]byte
	reads   map[string]int
	cutOnce map[string]bool // objects whose next download breaks off
}

func newFakeStore(t *testing.T) *fakeStore {
	f := &fakeStore{t: t, objects: map[string][]byte{}, reads: map[string]int{}, cutOnce: map[string]bool{}}
	routes := http.NewServeMux()
	routes.HandleFunc("GET /b/{key...}", f.download)
	routes.HandleFunc("GET /b", f.listS3)
	routes.HandleFunc("PUT /b/{key...}", func(_ http.ResponseWriter, r *http.Request) { f.put(r.PathValue("key"), r.Body) })
	routes.HandleFunc("DELETE /b/{key...}", f.remove)
	routes.HandleFunc("GET /storage/v1/b/b/o", f.listGCS)
	routes.HandleFunc("POST /upload/storage/v1/b/b/o", f.uploadGCS)
	routes.HandleFunc("DELETE /storage/v1/b/b/o/{key...}", f.remove)
	routes.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		t.Errorf("the store was asked to %s %s", r.Method, r.URL)
		w.WriteHeader(http.StatusBadRequest)
	})
	server := httptest.NewServer(routes)
	t.Cleanup(server.Close)
	f.url, f.credentials = server.URL, filepath.Join(t.TempDir(), "credentials.json")
	user := `{"type":"authorized_user","client_id":"fake","client_secret":"fake","refresh_token":"fake","token_uri":"` + f.url + `/token"}`
	if err := os.WriteFile(f.credentials, []byte(user), 0o600); err != nil {
		t.Fatal(err)
	}
	return f
}

// variables leave the clouds' libraries nothing to look up, and no other host.
func (f *fakeStore) variables() []string {
	return []string{
		"AWS_ENDPOINT_URL=" + f.url, "AWS_REGION=fake", "AWS_ACCESS_KEY_ID=fake", "AWS_SECRET_ACCESS_KEY=fake",
		"AWS_CONFIG_FILE=" + os.DevNull, "AWS_SHARED_CREDENTIALS_FILE=" + os.DevNull, "AWS_EC2_METADATA_DISABLED=true",
		"AWS_RESPONSE_CHECKSUM_VALIDATION=when_required",
		"STORAGE_EMULATOR_HOST=" + f.url, "GOOGLE_APPLICATION_CREDENTIALS=" + f.credentials,
		"GOOGLE_CLOUD_UNIVERSE_DOMAIN=googleapis.com", "GCE_METADATA_HOST=" + strings.TrimPrefix(f.url, "http://"),
	}
}

func (f *fakeStore) put(key string, body io.Reader) []byte {
	contents, err := io.ReadAll(body)
	f.mu.Lock()
	defer f.mu.Unlock()
	if err == nil {
		f.objects[key] = contents
	}
	return contents
}

func (f *fakeStore) list(prefix string) []string {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.DeleteFunc(slices.Sorted(maps.Keys(f.objects)), func(key string) bool { return !strings.HasPrefix(key, prefix) })
}

func (f *fakeStore) timesRead(key string) int {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.reads[key]
}

func (f *fakeStore) cutNextDownload(key string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.cutOnce[key] = true
}

func (f *fakeStore) download(w http.ResponseWriter, r *http.Request) {
	key := r.PathValue("key")
	f.mu.Lock()
	contents, found := f.objects[key]
	cut := f.cutOnce[key]
	f.cutOnce[key] = false
	f.reads[key]++
	f.mu.Unlock()
	if !found {
		http.NotFound(w, r)
		return
	}
	if w.Header().Set("Content-Length", strconv.Itoa(len(contents))); cut {
		contents = contents[:len(contents)/2]
	}
	_, _ = w.Write(contents)
}

func (f *fakeStore) remove(w http.ResponseWriter, r *http.Request) {
	f.mu.Lock()
	defer f.mu.Unlock()
	delete(f.objects, r.PathValue("key"))
	w.WriteHeader(http.StatusNoContent)
}

func (f *fakeStore) listS3(w http.ResponseWriter, r *http.Request) {
	var contents strings.Builder
	for _, key := range f.list(r.FormValue("prefix")) {
		contents.WriteString("<Contents><Key>" + key + "</Key></Contents>")
	}
	_, _ = fmt.Fprintf(w, "<ListBucketResult>%s</ListBucketResult>", &contents)
}

type gcsObject struct {
	Name     string `json:"name"`
	Checksum string `json:"crc32c,omitempty"`
}

func (f *fakeStore) listGCS(w http.ResponseWriter, r *http.Request) {
	var items []gcsObject
	for _, key := range f.list(r.FormValue("prefix")) {
		items = append(items, gcsObject{Name: key})
	}
	_ = json.NewEncoder(w).Encode(map[string][]gcsObject{"items": items})
}

func (f *fakeStore) uploadGCS(w http.ResponseWriter, r *http.Request) {
	_, parameters, err := mime.ParseMediaType(r.Header.Get("Content-Type"))
	parts := multipart.NewReader(r.Body, parameters["boundary"])
	var part *multipart.Part
	for i := 0; i < 2 && err == nil; i++ { // The attributes come before the contents.
		part, err = parts.NextPart()
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	key := r.URL.Query().Get("name")
	sum := crc32.Checksum(f.put(key, part), crc32.MakeTable(crc32.Castagnoli))
	_ = json.NewEncoder(w).Encode(gcsObject{key, base64.StdEncoding.EncodeToString(binary.BigEndian.AppendUint32(nil, sum))})
}
