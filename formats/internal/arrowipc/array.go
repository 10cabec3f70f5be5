package arrowipc

import (
	"cmp"
	"fmt"

	"github.com/bmstream/bmstream/formats/internal/columnar"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// An array decodes one array of a batch, a run of values at a time. Every run
// but the last must be a multiple of 8 long, so that bitmaps split at bytes.
type array struct {
	column *columnar.Column
	layout layout

	hasNulls  bool
	nullsLeft int64 // by the count in the metadata

	validity, values, text buffer
	textOffset             int64 // how much of text has been taken
	viewData               viewData
}

func (a *array) start(b *batch, at place, column *columnar.Column, l layout) error {
	length, nulls := pairAt(b.nodes, at.nodes)
	if length != b.rows || length < 0 {
		return columnar.Damaged("%d values in a batch of %d rows", length, b.rows)
	}
	a.column, a.layout, a.hasNulls, a.nullsLeft = column, l, false, 0
	if l == allNull {
		return nil
	}
	first := b.firstBuffer(at)
	if nulls != 0 {
		a.hasNulls, a.nullsLeft = true, nulls
		if err := a.validity.open(b, first); err != nil {
			return err
		}
	}
	if err := a.values.open(b, first+1); err != nil {
		return err
	}
	switch {
	case l == views:
		a.viewData.reset(b, first+2, b.dataBuffers(at.viewArrays))
	case (l == offsets32 || l == offsets64) && length > 0:
		offset, err := a.values.take(l.offsetBytes())
		if err != nil {
			return err
		}
		if err := a.text.open(b, first+2); err != nil {
			return err
		}
		a.textOffset = columnar.SignedInt(offset)
		return a.text.skip(a.textOffset)
	}
	return nil
}

func (l layout) offsetBytes() int64 {
	if l == offsets32 {
		return 4
	}
	return 8
}

func (a *array) finish() error {
	if a.nullsLeft > 0 {
		return columnar.Damaged("an array has fewer nulls than it declares")
	}
	return cmp.Or(a.validity.finish(), a.values.finish(), a.text.finish())
}

func (a *array) read(n int, out *columnar.Vector) error {
	if a.hasNulls {
		bitmap, err := a.validity.take(int64(n+7) / 8)
		if err != nil {
			return err
		}
		out.Null = columnar.Resize(out.Null, n)
		for i := range out.Null {
			valid := columnar.Bit(bitmap, i)
			out.Null[i] = valid == 0
			a.nullsLeft -= 1 - valid
		}
	}
	switch a.layout {
	case allNull:
		for range n {
			out.Null, out.Ints = append(out.Null, true), append(out.Ints, 0)
		}
		return nil
	case bitPacked:
		bitmap, err := a.values.take(int64(n+7) / 8)
		for i := 0; i < n && err == nil; i++ {
			out.Ints = append(out.Ints, columnar.Bit(bitmap, i))
		}
		return err
	case offsets32, offsets64:
		return a.readOffsets(n, out)
	case views:
		return a.readViews(n, out)
	default:
		raw, err := a.values.take(int64(n * a.column.Width))
		if err != nil {
			return err
		}
		return a.column.AppendFixed(out, raw)
	}
}

func (a *array) readOffsets(n int, out *columnar.Vector) error {
	width := a.layout.offsetBytes()
	offsets, err := a.values.take(int64(n) * width)
	if err != nil {
		return err
	}
	text, err := a.text.take(columnar.SignedInt(offsets[int64(n-1)*width:]) - a.textOffset)
	if err != nil {
		return err
	}
	for ; len(offsets) > 0; offsets = offsets[width:] {
		end := int64(le.Uint32(offsets))
		if width == 8 {
			end = int64(le.Uint64(offsets))
		}
		length := end - a.textOffset
		if length < 0 || length > int64(len(text)) {
			return columnar.Damaged("the offsets of its strings are out of order")
		}
		if err := a.column.Append(out, text[:length]); err != nil {
			return err
		}
		text, a.textOffset = text[length:], end
	}
	return nil
}

// A view is a length and then either a short value itself, or its first four
// bytes, the index of a data buffer and an offset in that.
const viewBytes, maxInlineBytes = 16, 12

func (a *array) readViews(n int, out *columnar.Vector) error {
	raw, err := a.values.take(int64(n) * viewBytes)
	if err != nil {
		return err
	}
	for i := range n {
		view := raw[i*viewBytes:][:viewBytes]
		var value []byte
		switch length := le.Uint32(view); {
		case out.IsNull(i):
		case length <= maxInlineBytes:
			value = view[4 : 4+length]
		default:
			data, err := a.viewData.get(le.Uint32(view[8:]))
			if err != nil {
				return err
			}
			offset := int64(le.Uint32(view[12:]))
			if !columnar.Within(offset, int64(length), int64(len(data))) || le.Uint32(data[offset:]) != le.Uint32(view[4:]) {
				return columnar.Damaged("a string view does not match its data")
			}
			value = data[offset:][:length]
		}
		if err := a.column.Append(out, value); err != nil {
			return err
		}
	}
	return nil
}

// viewData holds the data buffers that views point into. As long as the views
// go through them in order it holds one. Once they turn back it keeps them all.
type viewData struct {
	batch   *batch
	first   int
	loader  buffer
	loaded  [][]byte
	last    int // the one in the loader's memory, or -1
	keepAll bool
	kept    int
}

func (d *viewData) reset(b *batch, first, count int) {
	clear(d.loaded)
	d.loaded = columnar.Resize(d.loaded, count)
	d.batch, d.first, d.last, d.keepAll, d.kept = b, first, -1, false, 0
}

func (d *viewData) get(index uint32) ([]byte, error) {
	if uint64(index) >= uint64(len(d.loaded)) {
		return nil, columnar.Damaged("a string view points to a buffer that is not there")
	}
	if d.loaded[index] != nil {
		return d.loaded[index], nil
	}
	d.keepAll = d.keepAll || int(index) < d.last
	if d.keepAll {
		d.loader.memory = nil
	} else if d.last >= 0 {
		d.loaded[d.last] = nil
	}
	if err := d.loader.open(d.batch, d.first+int(index)); err != nil {
		return nil, err
	}
	if d.loader.left() > int64(table.MaxBlockBytes-d.kept) {
		return nil, fmt.Errorf("the string views of a batch need more than the limit of %d bytes at once; write smaller batches", table.MaxBlockBytes)
	}
	data, err := d.loader.take(d.loader.left())
	if err != nil {
		return nil, err
	}
	if d.keepAll {
		d.kept += len(data)
	}
	d.loaded[index], d.last = data, int(index)
	return data, d.loader.finish()
}
