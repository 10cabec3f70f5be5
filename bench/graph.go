package main

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
)

type shape struct{ vertices, rows int64 }

// scaled shrinks a shape of the full benchmark to the lab's size.
func (l *lab) scaled(full shape) shape {
	return shape{full.vertices / l.divisor, full.rows / l.divisor}
}

// A graph is an input that gen can write.
type graph struct {
	family string
	shape
	extension string
	flags     []string
}

// as is the same graph in another file.
func (g graph) as(extension string, flags ...string) graph {
	g.extension, g.flags = extension, slices.Concat(g.flags, flags)
	return g
}

// withFile passes use a path of its own, and deletes the file afterwards.
func (l *lab) withFile(name string, use func(path string) error) error {
	folder, err := os.MkdirTemp(l.folder, "")
	if err != nil {
		return err
	}
	return errors.Join(use(filepath.Join(folder, name)), os.RemoveAll(folder))
}

func (l *lab) generate(g graph, path string) error {
	_, err := execute(append([]string{
		l.path("bmstream"), "gen", g.family, "--vertices", strconv.FormatInt(g.vertices, 10),
		"--edges", strconv.FormatInt(g.rows, 10), "--seed", "1", "--out", path,
	}, g.flags...)...)
	return err
}

// with generates a graph, passes its path to use, and deletes it.
func (l *lab) with(g graph, use func(input string) error) error {
	return l.withFile(g.family+g.extension, func(input string) error {
		if err := l.generate(g, input); err != nil {
			return err
		}
		return use(input)
	})
}

// withPart is with, but passes use an empty path if the part is left out.
func (l *lab) withPart(p part, g graph, use func(input string) error) error {
	if !l.has(p) {
		return use("")
	}
	return l.with(g, use)
}
