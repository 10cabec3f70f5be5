package number

import "golang.org/x/sys/cpu"

// listWindow is how many bytes listAVX2 needs ahead: a block of 64, and a word from its end.
const listWindow = 64 + 8

// listFast is [List], if the processor and the length of text allow.
func listFast(items []Item, text []byte) (count int, done bool) {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasBMI1 || !cpu.X86.HasBMI2 || len(items) == 0 || len(text) < listWindow {
		return 0, false
	}
	return listAVX2(items, text[:len(text)-listWindow+1]), true
}

// listAVX2 finds the ends of the numbers in a block at once, so that no number
// waits for the one before. Blocks begin within starts, and reach beyond it.
//
//go:noescape
func listAVX2(items []Item, starts []byte) int
