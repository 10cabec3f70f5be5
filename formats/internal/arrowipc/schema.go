package arrowipc

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/bmstream/bmstream/formats/internal/columnar"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// Slots of the objects in Schema.fbs.
const (
	schemaEndianness, schemaFields, schemaMetadata = 0, 1, 2

	fieldName, fieldTypeTag, fieldType            = 0, 2, 3
	fieldDictionary, fieldChildren, fieldMetadata = 4, 5, 6

	encodingID, encodingIndexType = 0, 1
)

// Tags of the Type union.
const (
	typeNull = iota + 1
	typeInt
	typeFloat
	typeBinary
	typeUtf8
	typeBool
	typeDecimal
	typeDate
	typeTime
	typeTimestamp
	typeInterval
	typeList
	typeStruct
	typeUnion
	typeFixedSizeBinary
	typeFixedSizeList
	typeMap
	typeDuration
	typeLargeBinary
	typeLargeUtf8
	typeLargeList
	typeRunEndEncoded
	typeBinaryView
	typeUtf8View
	typeListView
	typeLargeListView
)

// A layout is the way that the buffers of an array hold its values.
type layout uint8

const (
	fixedWidth layout = iota
	allNull
	bitPacked
	offsets32
	offsets64
	views
)

// A place counts what the fields before some field take up in a record batch.
// A view array also takes data buffers, whose number each batch gives.
type place struct{ nodes, buffers, viewArrays int }

// A field is a top-level column.
type field struct {
	values columnar.Column
	layout layout
	place  place

	encoded      bool // the batches hold indices into a dictionary of values
	dictionaryID int64
	indices      columnar.Column
}

type schema struct {
	fields []field
	end    place
	pandas string // its description of the table, if it wrote it
}

// parseSchema reads a Schema object. Before version 5 a union had a validity buffer.
func parseSchema(o object, version int64) (*schema, error) {
	const version4 = 3
	if version < version4 {
		return nil, errors.New("the Arrow metadata is older than version 4 and cannot be read")
	}
	if o.int(schemaEndianness, 2, 0) != 0 {
		return nil, errors.New("big-endian Arrow data cannot be read")
	}
	s := &schema{pandas: valueOf(o.list(schemaMetadata), columnar.PandasKey)}
	fields := o.list(schemaFields)
	for i := range fields.len {
		f := parseField(fields.get(i))
		f.place = s.end
		if err := s.end.passOver(fields.get(i), version == version4); err != nil {
			return nil, errors.Join(o.buffer.err(), fmt.Errorf("column %s: %w", table.Quote(f.values.Name), err))
		}
		s.fields = append(s.fields, f)
	}
	if o.buffer.broken || len(s.fields) > 0 {
		return s, o.buffer.err()
	}
	return nil, errors.New("the Arrow schema has no columns")
}

// passOver moves p past a field and all that is nested in it.
func (p *place) passOver(top object, unionValidity bool) error {
	for pending := []object{top}; len(pending) > 0; {
		o := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		children, tag := o.list(fieldChildren), o.int(fieldTypeTag, 1, 0)
		if o.field(fieldDictionary) != 0 {
			children.len, tag = 0, typeInt
		}
		if p.nodes++; int64(p.nodes+len(pending))+children.len > table.MaxColumns {
			return fmt.Errorf("the schema has more than the limit of %d fields", table.MaxColumns)
		}
		for i := range children.len {
			pending = append(pending, children.get(i))
		}
		switch tag {
		case typeNull, typeRunEndEncoded:
		case typeStruct, typeFixedSizeList:
			p.buffers++
		case typeUnion:
			p.buffers += 1 + int(o.child(fieldType).int(0, 2, 0)&1) // a dense one adds offsets
			if unionValidity {
				p.buffers++
			}
		case typeBinary, typeUtf8, typeLargeBinary, typeLargeUtf8, typeListView, typeLargeListView:
			p.buffers += 3
		case typeBinaryView, typeUtf8View:
			p.buffers += 2
			p.viewArrays++
		default:
			if tag < typeNull || tag > typeLargeListView {
				return fmt.Errorf("the Arrow type number %d is not known", tag)
			}
			p.buffers += 2
		}
	}
	return nil
}

func parseField(o object) field {
	var f field
	f.values, f.layout = parseType(o.int(fieldTypeTag, 1, 0), o.child(fieldType))
	f.values.Name = o.text(fieldName)
	if f.values.Kind == columnar.Binary && f.values.Width == 16 && extensionName(o) == "arrow.uuid" {
		f.values.Kind = columnar.UUID
	}
	if encoding := o.child(fieldDictionary); encoding.at != 0 {
		f.encoded, f.dictionaryID = true, encoding.int(encodingID, 8, 0)
		f.indices = fixed(table.Int32, columnar.Signed, 32, 32)
		if indexType := encoding.child(encodingIndexType); indexType.at != 0 {
			f.indices, _ = parseType(typeInt, indexType)
		}
		if f.indices.Type == table.Other {
			f.values.Type = table.Other
		}
	}
	return f
}

func extensionName(field object) string {
	return valueOf(field.list(fieldMetadata), "ARROW:extension:name")
}

// valueOf looks a name up in custom metadata.
func valueOf(pairs list, name string) string {
	const key, value, mostPairs = 0, 1, 64
	for i := range min(pairs.len, mostPairs) {
		if pairs.get(i).text(key) == name {
			return pairs.get(i).text(value)
		}
	}
	return ""
}

// fixed returns a column of values of so many bits, or one that cannot be read
// if that size is not allowed.
func fixed(t table.Type, kind columnar.Kind, bits int64, allowed ...int64) columnar.Column {
	if !slices.Contains(allowed, bits) {
		t = table.Other
	}
	return columnar.Column{Field: table.Field{Type: t}, Kind: kind, Width: int(bits / 8)}
}

// option returns the choice that an enum in the first slot of o makes, or zero.
func option[T any](o object, ifAbsent int64, choices ...T) (choice T) {
	if i := o.int(0, 2, ifAbsent); 0 <= i && i < int64(len(choices)) {
		return choices[i]
	}
	return choice
}

// timeUnits are the values of the TimeUnit enum.
var timeUnits = []time.Duration{time.Second, time.Millisecond, time.Microsecond, time.Nanosecond}

// parseType reads the object of the Type union that tag names.
func parseType(tag int64, o object) (c columnar.Column, l layout) {
	switch tag {
	case typeNull:
		c.Type, l = table.Null, allNull
	case typeBool:
		c.Type, l = table.Bool, bitPacked
	case typeInt:
		bits, kind := o.int(0, 4, 0), columnar.Unsigned
		if o.int(1, 1, 0) != 0 {
			kind = columnar.Signed
		}
		c = fixed(columnar.IntegerType(int(bits), kind == columnar.Signed), kind, bits, 8, 16, 32, 64)
	case typeFloat:
		c = fixed(option(o, 0, table.Float32, table.Float32, table.Float64), columnar.Float, option[int64](o, 0, 16, 32, 64), 16, 32, 64)
	case typeDecimal:
		if c = fixed(table.Decimal, columnar.Decimal, o.int(2, 4, 128), 32, 64, 128, 256); c.Type != table.Other {
			c.SetDecimal(columnar.Decimal, o.int(0, 4, 0), o.int(1, 4, 0))
		}
	case typeDate:
		c = fixed(table.Date, option(o, 1, columnar.Signed, columnar.DateMillis), option[int64](o, 1, 32, 64), 32, 64)
	case typeTime, typeTimestamp, typeDuration, typeInterval:
		c = parseTimeType(tag, o)
	case typeUtf8, typeLargeUtf8, typeUtf8View:
		c.Type, c.Kind, l = table.String, columnar.Text, textLayouts[tag]
	case typeBinary, typeLargeBinary, typeBinaryView:
		c.Type, c.Kind, l = table.String, columnar.Binary, textLayouts[tag]
	case typeFixedSizeBinary:
		c.Type, c.Kind, c.Width = table.String, columnar.Binary, int(o.int(0, 4, 0))
		if c.Width < 1 || c.Width > table.MaxIDBytes {
			c.Type = table.Other
		}
	default:
		c.Type = table.Other
	}
	return c, l
}

var textLayouts = map[int64]layout{
	typeUtf8: offsets32, typeLargeUtf8: offsets64, typeUtf8View: views,
	typeBinary: offsets32, typeLargeBinary: offsets64, typeBinaryView: views,
}

func parseTimeType(tag int64, o object) (c columnar.Column) {
	switch tag {
	case typeTimestamp:
		c = fixed(table.Timestamp, columnar.Signed, 64, 64)
		c.Tick = option(o, 0, timeUnits...)
		c.Unit, c.Zone = c.Tick, o.text(1)
	case typeTime:
		c = fixed(table.String, columnar.TimeOfDay, o.int(1, 4, 32), 32, 64)
		c.Tick = option(o, 1, timeUnits...)
	case typeDuration:
		c = fixed(table.String, columnar.Duration, 64, 64)
		c.Tick = option(o, 1, timeUnits...)
	default:
		c = fixed(table.String, columnar.Interval, option[int64](o, 0, 32, 64, 128), 32, 64, 128)
		c.Tick = option(o, 0, time.Millisecond, time.Millisecond, time.Nanosecond)
	}
	if c.Tick == 0 {
		c.Type = table.Other
	}
	return c
}
