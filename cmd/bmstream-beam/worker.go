package main

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"iter"
	"sync"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
)

// A pass is a fold over each part of the input, and a merge of the blocks that
// the folds give to each key. A runner may repeat either, so a merge must not
// mind getting a block twice, or blocks in any order.
type pass interface {
	keys() int
	fold(ctx context.Context, part int, emit func(key int, block []byte)) error
	merge(ctx context.Context, key int, blocks iter.Seq[[]byte], write func(block []byte) error) error
}

func init() {
	gob.Register(&indexPass{})
	gob.Register(&scanPass{})
	gob.Register(&closingPass{})
	register.DoFn3x1[context.Context, int, func(int, []byte), error](&foldFn{})
	register.DoFn3x2[context.Context, int, func(*[]byte) bool, int, error](&mergeFn{})
	register.Emitter2[int, []byte]()
	register.Iter1[[]byte]()
}

func newDoFns(at folder) (fold, merge any) { return &foldFn{at}, &mergeFn{at} }

// current is the pass that this process works on, which its bundles share.
var current struct {
	sync.Mutex
	folder folder
	pass   pass
}

func loadPass(ctx context.Context, at folder) (pass, error) {
	current.Lock()
	defer current.Unlock()
	if current.folder != at {
		p, err := at.readPass(ctx)
		if err != nil {
			return nil, err
		}
		current.folder, current.pass = at, p
	}
	return current.pass, nil
}

// driverContexts maps the folder of each pass that this process drives to a
// context, by which the driver stops the workers in its own process.
var driverContexts sync.Map

func workerContext(ctx context.Context, at folder) context.Context {
	if driving, ok := driverContexts.Load(at); ok {
		return driving.(context.Context)
	}
	return ctx
}

// folding lets a process fold one part at a time. A fold has state for every
// vertex and a shard on disk, and spreads over the cores by itself.
var folding sync.Mutex

type foldFn struct{ Folder folder }

func (fn *foldFn) ProcessElement(ctx context.Context, part int, emit func(int, []byte)) error {
	ctx = workerContext(ctx, fn.Folder)
	p, err := loadPass(ctx, fn.Folder)
	if err != nil {
		return err
	}
	folding.Lock()
	defer folding.Unlock()
	if err := p.fold(ctx, part, emit); err != nil {
		return errors.Join(err, fn.Folder.writeFault(ctx, part, err))
	}
	// An empty block has a merge run, and leave its file, for every key.
	if part == 0 {
		for key := range p.keys() {
			emit(key, nil)
		}
	}
	return nil
}

type mergeFn struct{ Folder folder }

// ProcessElement writes the merged file of a key, and passes on only the key.
func (fn *mergeFn) ProcessElement(ctx context.Context, key int, next func(*[]byte) bool) (int, error) {
	ctx = workerContext(ctx, fn.Folder)
	p, err := loadPass(ctx, fn.Folder)
	if err != nil {
		return key, err
	}
	return key, fn.Folder.writeMerged(ctx, key, func(write func([]byte) error) (shuffled int64, err error) {
		blocks := func(yield func([]byte) bool) {
			for block := []byte(nil); next(&block); {
				if shuffled += int64(len(block)); len(block) > 0 && !yield(block) {
					return
				}
			}
		}
		err = p.merge(ctx, key, blocks, write)
		return shuffled, err
	})
}

// pack hands value to send as one block.
func pack[T any](value *T, send func(block []byte) error) error {
	var block bytes.Buffer
	if err := gob.NewEncoder(&block).Encode(value); err != nil {
		return err
	}
	return send(block.Bytes())
}

func unpack[T any](block []byte) (*T, error) {
	value := new(T)
	return value, gob.NewDecoder(bytes.NewReader(block)).Decode(value)
}

// sendTo is emit for one key.
func sendTo(key int, emit func(int, []byte)) func([]byte) error {
	return func(block []byte) error {
		emit(key, block)
		return nil
	}
}
