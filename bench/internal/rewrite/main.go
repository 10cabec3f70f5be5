// Command rewrite copies an Arrow file as arrow/go compresses it.
//
//	rewrite FROM TO
//
// It is a process of its own because the memory that the benchmark takes counts
// toward the peak of each contender that it starts.
package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/apache/arrow/go/v15/arrow/arrio"
	"github.com/apache/arrow/go/v15/arrow/ipc"
)

func main() {
	err := errors.New("usage: rewrite FROM TO")
	if len(os.Args) == 3 {
		err = rewrite(os.Args[1], os.Args[2])
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "rewrite:", err)
		os.Exit(1)
	}
}

func rewrite(from, to string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer in.Close()
	reader, err := ipc.NewFileReader(in)
	if err != nil {
		return err
	}
	out, err := os.Create(to)
	if err != nil {
		return err
	}
	writer, err := ipc.NewFileWriter(out, ipc.WithSchema(reader.Schema()), ipc.WithZstd())
	if err == nil {
		_, err = arrio.Copy(writer, reader)
		err = errors.Join(err, writer.Close())
	}
	return errors.Join(err, out.Close())
}
