package spool

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
	"sync/atomic"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/sync/errgroup"

	"github.com/bmstream/bmstream/stream/internal/codec"
)

var errTruncated = fmt.Errorf("%w: it is truncated, or its directory fails its checksum", ErrDamaged)

// ReadDirectory returns the directory at the end of the size bytes of at, and its offset.
func ReadDirectory(at io.ReaderAt, size int64) (data []byte, start int64, err error) {
	end := size - trailerBytes
	if end < 0 {
		return nil, 0, errTruncated
	}
	var trailer [trailerBytes]byte
	if err := readAt(at, trailer[:], end); err != nil {
		return nil, 0, err
	}
	if start = int64(binary.LittleEndian.Uint64(trailer[:])); start < 0 || start > end {
		return nil, 0, errTruncated
	}
	// The sum is checked first, as a damaged start could ask for any memory.
	sum := crc32.New(castagnoli)
	if _, err := io.Copy(sum, io.NewSectionReader(at, start, end+8-start)); err != nil {
		return nil, 0, err
	}
	if sum.Sum32() != binary.LittleEndian.Uint32(trailer[8:]) {
		return nil, 0, errTruncated
	}
	data = make([]byte, end-start)
	return data, start, readAt(at, data, start)
}

func readAt(at io.ReaderAt, data []byte, offset int64) error {
	n, err := at.ReadAt(data, offset)
	switch {
	case n == len(data):
		return nil
	case errors.Is(err, io.EOF):
		return errTruncated
	}
	return err
}

// Read shows visit each block of frames, with the number of its frame, from several workers.
func Read(ctx context.Context, at io.ReaderAt, frames []Frame, workers int, visit func(worker int, frame int64, rows *codec.Rows) error) error {
	var taken atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	for worker := range min(workers, len(frames)) {
		group.Go(func() error {
			var r frameReader
			for i := taken.Add(1) - 1; i < int64(len(frames)); i = taken.Add(1) - 1 {
				data, err := r.load(at, frames[i])
				for err == nil && len(data) > 0 {
					if r.rows, data, err = r.decoder.Decode(data); err != nil {
						return fmt.Errorf("%w: %w", ErrDamaged, err)
					}
					if err = ctx.Err(); err == nil {
						err = visit(worker, i, &r.rows)
					}
				}
				if err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

// A frameReader holds the buffers of one worker.
type frameReader struct {
	stored, plain []byte
	zstd          *zstd.Decoder
	decoder       codec.Decoder
	rows          codec.Rows
}

func (r *frameReader) load(at io.ReaderAt, f Frame) (blocks []byte, err error) {
	r.stored = slices.Grow(r.stored[:0], int(f.size))[:f.size]
	if err := readAt(at, r.stored, f.offset); err != nil {
		return nil, err
	}
	if crc32.Checksum(r.stored, castagnoli) != f.checksum {
		return nil, fmt.Errorf("%w: the frame at offset %d fails its checksum", ErrDamaged, f.offset)
	}
	if f.compressed == 0 {
		return r.stored, nil
	}
	if r.zstd == nil {
		if r.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(maxFrameBytes)); err != nil {
			return nil, err
		}
	}
	if r.plain, err = r.zstd.DecodeAll(r.stored, r.plain[:0]); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return r.plain, nil
}
