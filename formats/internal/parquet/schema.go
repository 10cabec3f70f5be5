package parquet

import (
	"fmt"
	"time"

	"github.com/parquet-go/parquet-go/format"

	"github.com/bmstream/bmstream/formats/internal/columnar"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// A column is a top-level field.
type column struct {
	columnar.Column
	physical format.Type
	optional bool
	leaf     int // the index of its chunk in a row group
}

// Ids of the fields of the LogicalType union.
const (
	logicalString    = 1
	logicalEnum      = 4
	logicalDecimal   = 5
	logicalDate      = 6
	logicalTime      = 7
	logicalTimestamp = 8
	logicalInterval  = 9
	logicalInteger   = 10
	logicalNull      = 11
	logicalJSON      = 12
	logicalUUID      = 14
	logicalFloat16   = 15
)

// A logicalType says how to understand a physical type.
type logicalType struct {
	id               int64 // 0 if there is none
	precision, scale int64
	unit             time.Duration
	utc              bool
	bits             int64
	signed           bool
}

// convertedTypes gives the meaning of the older ConvertedType enum.
var convertedTypes = map[int64]logicalType{
	0: {id: logicalString}, 4: {id: logicalEnum}, 5: {id: logicalDecimal}, 6: {id: logicalDate},
	7: {id: logicalTime, unit: time.Millisecond}, 9: {id: logicalTimestamp, unit: time.Millisecond, utc: true},
	8: {id: logicalTime, unit: time.Microsecond}, 10: {id: logicalTimestamp, unit: time.Microsecond, utc: true},
	11: {id: logicalInteger, bits: 8}, 15: {id: logicalInteger, bits: 8, signed: true},
	12: {id: logicalInteger, bits: 16}, 16: {id: logicalInteger, bits: 16, signed: true},
	13: {id: logicalInteger, bits: 32}, 17: {id: logicalInteger, bits: 32, signed: true},
	14: {id: logicalInteger, bits: 64}, 18: {id: logicalInteger, bits: 64, signed: true},
	19: {id: logicalJSON}, 21: {id: logicalInterval},
}

var timeUnits = map[int64]time.Duration{1: time.Millisecond, 2: time.Microsecond, 3: time.Nanosecond}

// An element is a node of the schema tree.
type element struct {
	name       []byte
	isLeaf     bool
	children   int64
	physical   format.Type
	length     int64
	repetition format.FieldRepetitionType
	logical    logicalType
}

// parseSchema reads the list of elements, which is the tree in depth-first order.
func parseSchema(t *thrift) (columns []column, leaves int, err error) {
	var topLeft, nestedLeft int64 // elements still to come
	for i := range t.elements() {
		e := parseElement(t)
		switch {
		case i > table.MaxColumns:
			return nil, 0, fmt.Errorf("the schema has more than the limit of %d fields", table.MaxColumns)
		case e.children < 0 || e.children > table.MaxColumns:
			t.fail()
		case i == 0:
			topLeft = e.children
			continue
		case nestedLeft > 0:
			nestedLeft--
		default:
			topLeft--
			columns = append(columns, column{e.column(), e.physical, e.repetition == format.Optional, leaves})
		}
		nestedLeft += e.children
		if e.isLeaf {
			leaves++
		}
	}
	if topLeft != 0 || nestedLeft != 0 {
		t.fail()
	}
	return columns, leaves, nil
}

func parseElement(t *thrift) (e element) {
	var converted logicalType
	var precision, scale int64
	for id := range t.fields() {
		switch id {
		case 1:
			e.physical, e.isLeaf = format.Type(t.int()), true
		case 2:
			e.length = t.int()
		case 3:
			e.repetition = format.FieldRepetitionType(t.int())
		case 4:
			e.name = t.binary()
		case 5:
			e.children = t.int()
		case 6:
			converted = convertedTypes[t.int()]
		case 7:
			scale = t.int()
		case 8:
			precision = t.int()
		case 10:
			e.logical = parseLogicalType(t)
		}
	}
	if e.logical.id == 0 {
		e.logical = converted
		e.logical.precision, e.logical.scale = precision, scale
	}
	e.isLeaf = e.isLeaf && e.children == 0
	return e
}

func parseLogicalType(t *thrift) (l logicalType) {
	for l.id = range t.fields() {
		for id := range t.fields() {
			switch isTime := l.id == logicalTime || l.id == logicalTimestamp; {
			case l.id == logicalDecimal && id == 1:
				l.scale = t.int()
			case l.id == logicalDecimal && id == 2:
				l.precision = t.int()
			case l.id == logicalInteger && id == 1:
				l.bits = t.int()
			case l.id == logicalInteger && id == 2:
				l.signed = t.bool()
			case isTime && id == 1:
				l.utc = t.bool()
			case isTime && id == 2:
				for unit := range t.fields() {
					l.unit = timeUnits[unit]
				}
			}
		}
	}
	return l
}

// column gives an element its type, which is [table.Other] if it is nested or unknown.
func (e *element) column() (c columnar.Column) {
	c.Name, c.Type = string(e.name), table.Other
	if !e.isLeaf || e.repetition != format.Required && e.repetition != format.Optional {
		return c
	}
	switch e.physical {
	case format.Boolean:
		c.Type = table.Bool
	case format.Float:
		c.Type, c.Kind, c.Width = table.Float32, columnar.Float, 4
	case format.Double:
		c.Type, c.Kind, c.Width = table.Float64, columnar.Float, 8
	case format.Int96:
		c.Type, c.Kind, c.Width, c.Unit = table.Timestamp, columnar.JulianTimestamp, 12, time.Microsecond
	case format.Int32:
		e.logical.describeInteger(&c, 4)
	case format.Int64:
		e.logical.describeInteger(&c, 8)
	case format.ByteArray:
		e.logical.describeBytes(&c, 0)
	case format.FixedLenByteArray:
		if 1 <= e.length && e.length <= table.MaxIDBytes {
			e.logical.describeBytes(&c, int(e.length))
		}
	}
	return c
}

func (l *logicalType) describeInteger(c *columnar.Column, width int) {
	c.Width = width
	switch {
	case l.id == 0:
		c.Type = columnar.IntegerType(8*width, true)
	case l.id == logicalInteger:
		if c.Type = columnar.IntegerType(int(l.bits), l.signed); !l.signed {
			c.Kind = columnar.Unsigned
		}
	case l.id == logicalNull:
		c.Type = table.Null
	case l.id == logicalDecimal:
		c.SetDecimal(columnar.Decimal, l.precision, l.scale)
	case l.id == logicalDate:
		c.Type = table.Date
	case l.id == logicalTime && l.unit != 0:
		c.Type, c.Kind, c.Tick = table.String, columnar.TimeOfDay, l.unit
	case l.id == logicalTimestamp && l.unit != 0:
		if c.Type, c.Unit = table.Timestamp, l.unit; l.utc {
			c.Zone = "UTC"
		}
	}
}

func (l *logicalType) describeBytes(c *columnar.Column, width int) {
	c.Type, c.Kind, c.Width = table.String, columnar.Binary, width
	switch {
	case l.id == logicalString || l.id == logicalEnum || l.id == logicalJSON:
		c.Kind = columnar.Text
	case l.id == logicalDecimal:
		c.SetDecimal(columnar.DecimalBigEndian, l.precision, l.scale)
	case l.id == logicalFloat16 && width == 2:
		c.Type, c.Kind = table.Float32, columnar.Float
	case l.id == logicalUUID && width == 16:
		c.Kind = columnar.UUID
	case l.id == logicalInterval && width == 12:
		c.Kind, c.Tick = columnar.Interval, time.Millisecond
	}
}
