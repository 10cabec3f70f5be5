package main

import (
	"context"
	"crypto/rand"
	"io"
	"sync"

	"github.com/bmstream/bmstream/formats"
)

// An input tells workers what to read, and how.
type input struct {
	Name  string // its key in ownParts
	Parts []formats.Part
}

// ownParts holds the parts that this process has made. Unlike their copies in a pass,
// they keep what they fetch, so workers in the driver's process fetch an object once.
var ownParts sync.Map

func newInput(ctx context.Context, inputs []string, options formats.Options, maxParts int) (in input, fetched io.Closer, err error) {
	options.Threads = 0 // The flag is about the driver's machine.
	in.Name = rand.Text()
	in.Parts, fetched, err = formats.Split(ctx, inputs, options, maxParts)
	ownParts.Store(in.Name, in.Parts)
	return in, fetched, err
}

func (in *input) part(i int) formats.Part {
	part := in.Parts[i]
	if own, ok := ownParts.Load(in.Name); ok {
		sent := part.Options
		part = own.([]formats.Part)[i]
		part.Options = sent // The driver's would report each row and warning again.
	}
	return part
}
