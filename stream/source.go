// Package stream turns rows of edges into a source that can be scanned again
// and again, in parallel blocks, with its vertices numbered from 0.
//
// A file format implements [Table], whose rows carry the user's ids. One pass
// over a table numbers its vertices and gives a [Source], which is all that the
// solver and the verifier see.
//
// Every scan yields the same rows, or fails. It takes time linear in the rows, and
// memory for the vertices and for one block a worker.
package stream

import "context"

// MaxCapacity is the largest capacity of a vertex or of an edge.
const MaxCapacity = 1_000_000_000

// A Block is a run of usable rows, column by column: U[i] != V[i], Weight[i]
// is finite and positive, and Capacity[i] is from 1 to MaxCapacity. Several
// rows may name one pair, in either direction. In a two-sided graph U is the
// source side. Under [IndexOptions.AnyWeight] a weight may be 0 or less, but not -0.
type Block struct {
	U, V     []uint32
	Weight   []float64
	Capacity []uint32 // nil when the source has no capacity column
}

// A Source is an edge list that can be read any number of times.
type Source interface {
	// Vertices maps vertex numbers to the user's ids and back.
	Vertices() *Vertices

	// Census describes the rows without reading them again.
	Census() Census

	// Scan passes every usable row to visit once. Up to workers calls run at a
	// time, each with its own worker number below workers. With one worker the
	// rows come in file order. A block is read-only and valid only during the
	// call. Scan stops at the first error or when ctx ends.
	Scan(ctx context.Context, workers int, visit func(worker int, block *Block) error) error
}

// A Census is what is known about the rows of a source once it is open. It
// does not depend on the order of the rows or on the number of threads.
type Census struct {
	Rows    int64 // all data rows, skipped ones included
	Skipped Skipped

	// The ranges cover usable rows. They are 0 when there is no such row, and
	// the capacities are 0 when there is no capacity column.
	MinWeight, MaxWeight     float64
	MinCapacity, MaxCapacity uint32

	// Fingerprint is a hash of the ids, weights and capacities of the usable rows.
	// It is the same in every file format, row order and edge direction.
	Fingerprint uint64

	// Passes is how many times the rows were read in full to open the source.
	Passes int
}

// Usable is the number of rows that a scan yields.
func (c Census) Usable() int64 { return c.Rows - c.Skipped.Total() }

// Skipped counts the rows that a scan leaves out, each under one reason.
type Skipped struct {
	SelfLoop     int64
	NonPositive  int64 // weight <= 0, unless [IndexOptions.AnyWeight] is set
	ZeroCapacity int64
	Unreadable   int64 // only when the reader was told to skip bad rows
	Infinite     int64 // only under [IndexOptions.AnyWeight]
}

// Total is the number of skipped rows.
func (s Skipped) Total() int64 {
	return s.SelfLoop + s.NonPositive + s.ZeroCapacity + s.Unreadable + s.Infinite
}
