package storage

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"sync"

	"github.com/bmstream/bmstream/formats/store"
)

// Connections is how many requests are under way at once. A store gives each some
// tens of megabytes a second, after a wait of tens of milliseconds.
const Connections = 16

// A Cache keeps on disk what has been fetched of objects, so that no byte is
// fetched twice. All of them share one temporary file, which is made when needed.
type Cache struct {
	tempDir   string
	slots     chan struct{} // one for each connection in use
	alive     context.Context
	stop      context.CancelFunc
	downloads sync.WaitGroup

	mu      sync.Mutex
	objects map[store.Object]*remoteFile
	temp    *Temp
	used    int64
}

// NewCache returns a cache in tempDir. It must be closed.
func NewCache(tempDir string) *Cache {
	c := &Cache{tempDir: tempDir, slots: make(chan struct{}, Connections), objects: map[store.Object]*remoteFile{}}
	c.alive, c.stop = context.WithCancel(context.Background())
	return c
}

// Open returns the bytes of an object, which are fetched as they are read.
func (c *Cache) Open(object store.Object) (File, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	remote := c.objects[object]
	if remote == nil {
		from, err := store.For(object.URL)
		if err != nil {
			return File{}, ReadError(object.URL, err)
		}
		if c.temp == nil {
			if c.temp, err = NewTemp(c.tempDir); err != nil {
				return File{}, err
			}
		}
		remote = &remoteFile{cache: c, store: from, object: object}
		c.objects[object] = remote
	}
	return File{Input: remote.input(), remote: remote}, nil
}

// download gives a piece its place in the cache and fills it in the background.
func (c *Cache) download(f *remoteFile, p *piece) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if p.err = c.alive.Err(); p.err != nil {
		close(p.done)
		return
	}
	p.place, c.used = c.used, c.used+p.Length
	c.downloads.Go(func() {
		defer close(p.done)
		c.slots <- struct{}{}
		defer func() { <-c.slots }()
		if p.err = c.alive.Err(); p.err == nil {
			p.err = f.store.Read(c.alive, f.object, p.Offset, p.Length, io.NewOffsetWriter(c.temp, p.place))
		}
	})
}

// Close ends the downloads and removes what they fetched.
func (c *Cache) Close() error {
	c.mu.Lock()
	c.stop()
	temp := c.temp
	c.mu.Unlock()
	c.downloads.Wait()
	if temp == nil {
		return nil
	}
	return temp.Close()
}

// Stat returns the object at a URL.
func Stat(ctx context.Context, url string) (store.Object, error) {
	from, err := store.For(url)
	if err != nil {
		return store.Object{}, err
	}
	object, err := from.Stat(ctx, url)
	if errors.Is(err, fs.ErrNotExist) {
		// Only a listing tells whether it is the bucket that is missing.
		for _, listErr := range from.List(ctx, url) {
			if listErr != nil && !errors.Is(listErr, fs.ErrPermission) {
				err = listErr
			}
			break
		}
	}
	return object, err
}
