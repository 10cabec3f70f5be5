// Command bmstream finds a maximum-weight b-matching in an edge file that may be
// far larger than memory, and proves it within delta of the optimum.
package main

import (
	"os"

	"github.com/bmstream/bmstream/cmd/internal/command"
)

func main() {
	os.Exit(command.Main("bmstream", command.All(command.Local())...))
}
