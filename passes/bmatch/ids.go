package bmatch

import (
	"fmt"
	"math"
	"reflect"
	"strconv"

	"github.com/bmstream/bmstream/stream"
)

// An ID names a vertex. A text id has from 1 to 4,096 bytes, as in a file.
type ID interface {
	~string | ~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

const maxIDBytes = 4 << 10

// idText is the id as package stream spells it, whatever String method its type has.
func idText[T ID](id T) string {
	switch value := reflect.ValueOf(id); {
	case value.CanInt():
		return strconv.FormatInt(value.Int(), 10)
	case value.CanUint():
		return strconv.FormatUint(value.Uint(), 10)
	default:
		return value.String()
	}
}

func pairName[T ID](src, dst T) string {
	return fmt.Sprintf("(%.80q, %.80q)", idText(src), idText(dst))
}

// appendID adds id to a column, which holds integers for as long as all fit an int64.
func appendID[T ID](column *stream.IDs, id T) error {
	switch value := reflect.ValueOf(id); {
	case value.CanInt():
		column.Ints = append(column.Ints, value.Int())
		return nil
	case value.CanUint() && value.Uint() <= math.MaxInt64 && len(column.Ends) == 0:
		column.Ints = append(column.Ints, int64(value.Uint()))
		return nil
	}
	for _, earlier := range column.Ints {
		column.Text = strconv.AppendInt(column.Text, earlier, 10)
		column.Ends = append(column.Ends, uint32(len(column.Text)))
	}
	text := idText(id)
	if len(text) == 0 || len(text) > maxIDBytes {
		return fmt.Errorf("an id has %d bytes; it must have from 1 to %d", len(text), maxIDBytes)
	}
	column.Ints, column.Text = column.Ints[:0], append(column.Text, text...)
	column.Ends = append(column.Ends, uint32(len(column.Text)))
	return nil
}

// idOf returns the id of a vertex that came from a T.
func idOf[T ID](vertices *stream.Vertices, v uint32) (id T) {
	value := reflect.ValueOf(&id).Elem()
	switch number, isInt := vertices.Int(v); {
	case value.CanInt():
		value.SetInt(number)
	case value.CanUint() && isInt:
		value.SetUint(uint64(number))
	case value.CanUint():
		large, _ := strconv.ParseUint(vertices.ID(v), 10, 64) // appendID wrote it.
		value.SetUint(large)
	default:
		value.SetString(vertices.ID(v))
	}
	return id
}
