package main

import (
	"bytes"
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
	"strings"
	"sync"
	"testing"
	"time"
)

// A fakeStore is the bucket "b", in as much of the protocol of Cloud Storage as is
// used for small objects. Any other request fails the test.
type fakeStore struct {
	t           *testing.T
	url         string
	credentials string

	mu      sync.Mutex
	objects map[string][]byte
}

func newFakeStore(t *testing.T) *fakeStore {
	f := &fakeStore{t: t, objects: map[string][]byte{}}
	routes := http.NewServeMux()
	routes.HandleFunc("GET /b/{key...}", f.download)
	routes.HandleFunc("GET /storage/v1/b/b/o/{key...}", f.describe)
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

// variables leave the client nothing to look up, and no other host.
func (f *fakeStore) variables() []string {
	return []string{
		"STORAGE_EMULATOR_HOST=" + f.url, "GOOGLE_APPLICATION_CREDENTIALS=" + f.credentials,
		"GOOGLE_CLOUD_UNIVERSE_DOMAIN=googleapis.com", "GCE_METADATA_HOST=" + strings.TrimPrefix(f.url, "http://"),
	}
}

func (f *fakeStore) put(key string, body io.Reader) {
	contents, err := io.ReadAll(body)
	f.mu.Lock()
	defer f.mu.Unlock()
	if err == nil {
		f.objects[key] = contents
	}
}

func (f *fakeStore) list(prefix string) []string {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.DeleteFunc(slices.Sorted(maps.Keys(f.objects)), func(key string) bool { return !strings.HasPrefix(key, prefix) })
}

func (f *fakeStore) get(key string) (contents []byte, found bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	contents, found = f.objects[key]
	return contents, found
}

func (f *fakeStore) download(w http.ResponseWriter, r *http.Request) {
	object := f.object(r.PathValue("key"))
	if contents, found := f.get(object.Name); found && r.FormValue("generation") == object.Generation {
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(contents))
	} else {
		http.NotFound(w, r)
	}
}

func (f *fakeStore) describe(w http.ResponseWriter, r *http.Request) {
	if _, found := f.get(r.PathValue("key")); found {
		_ = json.NewEncoder(w).Encode(f.object(r.PathValue("key")))
	} else {
		http.NotFound(w, r)
	}
}

func (f *fakeStore) remove(w http.ResponseWriter, r *http.Request) {
	f.mu.Lock()
	defer f.mu.Unlock()
	delete(f.objects, r.PathValue("key"))
	w.WriteHeader(http.StatusNoContent)
}

type gcsObject struct {
	Name       string `json:"name"`
	Size       int    `json:"size,string"`
	Generation string `json:"generation"`
	Checksum   string `json:"crc32c"`
}

func (f *fakeStore) object(key string) gcsObject {
	contents, _ := f.get(key)
	sum := crc32.Checksum(contents, crc32.MakeTable(crc32.Castagnoli))
	return gcsObject{key, len(contents), fmt.Sprint(1 + int64(sum)), base64.StdEncoding.EncodeToString(binary.BigEndian.AppendUint32(nil, sum))}
}

func (f *fakeStore) listGCS(w http.ResponseWriter, r *http.Request) {
	var items []gcsObject
	for _, key := range f.list(r.FormValue("prefix")) {
		items = append(items, f.object(key))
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
	f.put(key, part)
	_ = json.NewEncoder(w).Encode(f.object(key))
}
