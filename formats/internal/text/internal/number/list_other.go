//go:build !amd64

package number

func listFast([]Item, []byte) (count int, done bool) { return 0, false }
