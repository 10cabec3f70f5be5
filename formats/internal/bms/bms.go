package bms

import (
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// Magic is how a file starts.
const Magic = "\x89BMS\r\n\x1a\n"

const (
	version     = 3
	headerBytes = len(Magic) + 4
	footerBytes = 3 + 4

	flagTwoSided = 1
	flagCapacity = 2
	flagInfinite = 4
)

// The columns of every file.
const (
	srcColumn = iota
	dstColumn
	weightColumn
	capacityColumn
)

// idTypes is indexed by the byte that stands for a type.
var idTypes = []table.Type{
	table.Null, table.String, table.Int8, table.Int16, table.Int32, table.Int64,
	table.Uint8, table.Uint16, table.Uint32, table.Uint64,
}

// footer seals the header and the three bytes that describe the columns.
func footer(header []byte, src, dst, flags byte) []byte {
	sum := crc32.Checksum(append(slices.Clone(header), src, dst, flags), crc32.MakeTable(crc32.Castagnoli))
	return binary.LittleEndian.AppendUint32([]byte{src, dst, flags}, sum)
}

// Write writes edges in one pass. Each of ids is String, an integer type, or
// Null for ids that came from text.
func Write(ctx context.Context, w io.Writer, edges stream.Table, ids [2]table.Type, twoSided bool) error {
	header := binary.LittleEndian.AppendUint32([]byte(Magic), version)
	if _, err := w.Write(header); err != nil {
		return err
	}
	var flags byte
	if twoSided {
		flags = flagTwoSided
	}
	watched := table.Watch(edges, func(batch *stream.Batch) {
		if len(batch.Capacity) > 0 {
			flags |= flagCapacity
		}
		if slices.ContainsFunc(batch.Weight, isInfinite) {
			flags |= flagInfinite
		}
	})
	options := stream.PackOptions{IndexOptions: stream.IndexOptions{TwoSided: twoSided, Workers: 1}, Compress: true, EitherWay: true}
	if err := stream.Pack(ctx, w, watched, options); err != nil {
		return err
	}
	_, err := w.Write(footer(header, byte(slices.Index(idTypes, ids[0])), byte(slices.Index(idTypes, ids[1])), flags))
	return err
}

func isInfinite(weight float64) bool { return weight > math.MaxFloat64 }

// A File is an opened .bms file. It reads its directory anew for each use, so
// that a folder of shards does not hold the ids once for each shard.
type File struct {
	in      table.Input
	schema  table.Schema
	version uint32

	strayInfinity bool // it has infinite costs, and is not read as costs
}

// Open reads the header and the footer. Ids that came from text are a String
// column that is marked Numeric.
func Open(in table.Input, options table.Options) (*File, error) {
	header, stored := make([]byte, headerBytes), make([]byte, footerBytes)
	if n, _ := in.At.ReadAt(header, 0); n < len(Magic) || string(header[:len(Magic)]) != Magic {
		return nil, table.Errorf(in.Name, "it is not a .bms file")
	}
	if in.Size < int64(headerBytes+footerBytes) {
		return nil, table.Errorf(in.Name, "the file is truncated")
	}
	found := binary.LittleEndian.Uint32(header[len(Magic):])
	if found < 1 || found > version {
		return nil, table.Errorf(in.Name, "the file has .bms version %d, but this program reads versions 1 to %d", found, version)
	}
	if n, err := in.At.ReadAt(stored, in.Size-footerBytes); n < footerBytes {
		return nil, &table.Error{File: in.Name, Err: err}
	}
	src, dst, flags := stored[0], stored[1], stored[2]
	if !slices.Equal(stored, footer(header, src, dst, flags)) || int(max(src, dst)) >= len(idTypes) || flags > flagTwoSided|flagCapacity|flagInfinite {
		return nil, table.Errorf(in.Name, "the file is truncated or damaged at its end")
	}
	fields := []table.Field{idField("src", src), idField("dst", dst), {Name: "weight", Type: table.Float64}}
	if flags&flagCapacity != 0 {
		fields = append(fields, table.Field{Name: "capacity", Type: table.Int64})
	}
	schema := table.Schema{Format: "bms", Fields: fields, TwoSided: flags&flagTwoSided != 0}
	return &File{in, schema, found, flags&flagInfinite != 0 && !options.InfiniteCosts}, nil
}

func idField(name string, idType byte) table.Field {
	if idTypes[idType] == table.Null {
		return table.Field{Name: name, Type: table.String, Numeric: true}
	}
	return table.Field{Name: name, Type: idTypes[idType]}
}

// Schema implements [table.File].
func (f *File) Schema() table.Schema { return f.schema }

// StoredAs reports whether the file's statistics hold for these columns and sides.
func (f *File) StoredAs(columns table.Columns, twoSided bool) bool {
	stored := table.Columns{Src: srcColumn, Dst: dstColumn, Weight: weightColumn, Capacity: table.None}
	if len(f.schema.Fields) > capacityColumn {
		stored.Capacity = capacityColumn
	}
	return columns == stored && twoSided == f.schema.TwoSided
}

// Unpack returns the graph as it was stored, without a pass.
func (f *File) Unpack() (*stream.Packed, error) {
	size := f.in.Size - int64(headerBytes+footerBytes)
	packed, err := stream.OpenPacked(io.NewSectionReader(f.in.At, int64(headerBytes), size), size)
	if err == nil && (packed.Vertices().Outline() == nil) != (f.version == 1) {
		return nil, fmt.Errorf("%w: its directory is not that of version %d", stream.ErrDamaged, f.version)
	}
	if err == nil && packed.Census().Usable() > 0 && packed.Census().MinWeight <= 0 {
		return nil, fmt.Errorf("%w: it counts weights of 0 or less as usable", stream.ErrDamaged)
	}
	return packed, err
}

// Source is Unpack for a run. It returns nil if the rows with a weight of 0 or less are
// wanted, and the file is too old to have counted them.
func (f *File) Source(anyWeight bool) (stream.Source, error) {
	packed, err := f.Unpack()
	if err == nil && anyWeight {
		packed, err = packed.AnyWeight()
	}
	if packed == nil {
		return nil, err
	}
	return packed, err
}

// Edges implements [table.File].
func (f *File) Edges(columns table.Columns) (stream.Table, error) {
	if columns.Src+columns.Dst != srcColumn+dstColumn ||
		columns.Weight != weightColumn && columns.Weight != table.None ||
		columns.Capacity != capacityColumn && columns.Capacity != table.None {
		return nil, table.Errorf(f.in.Name, "the columns of a .bms file cannot change their roles")
	}
	if f.strayInfinity && columns.Weight != table.None {
		return nil, table.Errorf(f.in.Name, "it has weights that are not finite; with --minimize they mean no edge")
	}
	return table.ReadFunc(func(ctx context.Context, workers int, visit func(int, *stream.Batch) error) error {
		packed, err := f.Unpack()
		if err != nil {
			return err
		}
		ones := slices.Repeat([]float64{1}, table.BatchRows)
		batches := make([]stream.Batch, workers)
		return packed.Read(ctx, workers, func(worker int, stored *stream.Batch) error {
			batch := &batches[worker]
			if *batch = *stored; columns.Src != srcColumn {
				batch.Src, batch.Dst = batch.Dst, batch.Src
			}
			if columns.Weight == table.None {
				batch.Weight = ones[:len(batch.Weight)]
			}
			if columns.Capacity == table.None {
				batch.Capacity = nil
			}
			return visit(worker, batch)
		})
	}), nil
}

// Rows implements [table.File].
func (f *File) Rows(ctx context.Context, picks []table.Pick, visit func(row int64, cells []table.Cell) error) error {
	packed, err := f.Unpack()
	if err != nil {
		return err
	}
	var row int64
	var src, dst []byte
	cells := make([]table.Cell, len(picks))
	return packed.Read(ctx, 1, func(_ int, batch *stream.Batch) error {
		for i, weight := range batch.Weight {
			src, dst = batch.Src.AppendID(src[:0], i), batch.Dst.AppendID(dst[:0], i)
			for k, pick := range picks {
				switch {
				case pick.Column == srcColumn:
					cells[k] = table.IDCell(src, f.schema.Fields[srcColumn].Type)
				case pick.Column == dstColumn:
					cells[k] = table.IDCell(dst, f.schema.Fields[dstColumn].Type)
				case pick.Column == weightColumn:
					cells[k] = table.Cell{Type: table.Float64, Float: weight}
				case batch.Capacity == nil:
					return stream.ErrDamaged
				case pick.Number:
					cells[k] = table.Cell{Type: table.Float64, Float: float64(batch.Capacity[i])}
				default:
					cells[k] = table.Cell{Type: table.Int64, Int: int64(batch.Capacity[i])}
				}
			}
			row++
			if err := visit(row, cells); err != nil {
				return err
			}
		}
		return nil
	})
}
