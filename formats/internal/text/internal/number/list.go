package number

import "encoding/binary"

// An Item is a number in a list, and where its text ends.
type Item struct{ Value, End uint32 }

// List reads a line of whole numbers with one space or tab between them, and
// returns how many items it has filled. It stops before anything but one to
// eight digits that a blank or a line break follows, and may stop early near
// the end of text.
func List(items []Item, text []byte) int {
	if count, done := listFast(items, text); done {
		return count
	}
	return listPortable(items, text)
}

func listPortable(items []Item, text []byte) (count int) {
	const window = 8 + 1
	for start := 0; count < len(items) && start+window <= len(text); {
		next := (*[window]byte)(text[start : start+window])
		value, length := leading(binary.LittleEndian.Uint64(next[:8]))
		after := next[length]
		blank := after == ' ' || after == '\t'
		if length == 0 || !blank && after != '\n' && after != '\r' {
			break
		}
		items[count] = Item{uint32(value), uint32(start + length)}
		if count++; !blank {
			break
		}
		start += length + 1
	}
	return count
}
