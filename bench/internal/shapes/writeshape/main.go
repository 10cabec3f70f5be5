// Command writeshape writes a job of package shapes, and prints its statement as JSON.
//
//	writeshape [FLAGS] NAME FOLDER
//
// It is a process of its own because a child's peak memory starts from its parent's.
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"

	"github.com/bmstream/bmstream/bench/internal/shapes"
)

var (
	scale   = flag.Float64("scale", 1, "the rows, as a share of the full size")
	seed    = flag.Uint64("seed", 1, "the seed")
	shuffle = flag.Bool("shuffle", false, "write the same rows in a random order")
	tables  = flag.Bool("tables", false, "also write CSV tables for other solvers")
)

func main() {
	flag.Parse()
	err := errors.New("usage: writeshape [FLAGS] NAME FOLDER")
	if flag.NArg() == 2 {
		err = write(flag.Arg(0), flag.Arg(1))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "writeshape:", err)
		os.Exit(1)
	}
}

func write(name, folder string) error {
	job, err := shapes.New(name, *scale, *seed)
	if err != nil {
		return err
	}
	if *shuffle {
		job.Shuffle(*seed)
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	statement, err := job.Write(folder)
	if err != nil {
		return err
	}
	if *tables {
		if statement.Tables, err = job.WriteTables(folder); err != nil {
			return err
		}
	}
	return json.NewEncoder(os.Stdout).Encode(statement)
}
