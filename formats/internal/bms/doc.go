// Package bms reads and writes .bms, the native edge list format. It holds every
// row with the user's ids, their statistics and a sketch, so that it opens without a pass.
//
// # Version 3
//
// Numbers of fixed size are little-endian. A checksum is CRC-32C.
//
//	+--------+-------+-----+-------+-----------+---------+--------+
//	| header | frame | ... | frame | directory | trailer | footer |
//	+--------+-------+-----+-------+-----------+---------+--------+
//	         ^ offsets count from here
//
//	header   +------------------------------+-------------+
//	         | 89 'B' 'M' 'S' 0d 0a 1a 0a   | version (4) |
//	         +------------------------------+-------------+
//	trailer  +----------------------+--------------------------------------+
//	         | directory offset (8) | checksum of directory and offset (4) |
//	         +----------------------+--------------------------------------+
//	footer   +--------------+--------------+-----------+-----------------------------+
//	         | src type (1) | dst type (1) | flags (1) | checksum of header and      |
//	         |              |              |           | these three bytes (4)       |
//	         +--------------+--------------+-----------+-----------------------------+
//
// An id type is 0 for ids that came from text, 1 for string, 2 to 5 for int8 to
// int64, and 6 to 9 for uint8 to uint64. Flag 1 says that the graph is two-sided,
// flag 2 that it has a capacity column, and flag 4 that some weights are +Inf: costs
// that stand for no edge. No weight is -0.
//
// A frame is a run of blocks of at most 344,096 bytes in all, stored as it is or
// as one zstd frame. A block has 1 to 4,096 rows:
//
//	+----------+----------+----------+---------+------------+----------------------+
//	| rows (2) | src      | dst      | weights | 0 or 1 (1) | capacities, after a 1|
//	|          | integers | integers |         |            | integers             |
//	+----------+----------+----------+---------+------------+----------------------+
//
//	integers  +-----------+----------+-------------------------------------------+
//	          | width (1) | base (4) | each value less base, in 0 to 4 bytes     |
//	          +-----------+----------+-------------------------------------------+
//	weights   +----------+------------------------------------------------------+
//	          | form (1) | 0 to 9: integers; x stands for (x - 2^31) / 10^form  |
//	          |          | 16: one float64 for all rows                         |
//	          |          | 17: a float32 each; 18: a float64 each               |
//	          +----------+------------------------------------------------------+
//
// Endpoints are stored as codes. A code below 2^26 is that integer id. Code
// 2^30 + k is large integer k of the side's list, and 2^31 + k is text id k.
//
// The directory is a run of unsigned varints, as package encoding/binary has them:
//
//	rows; of those: self-loops, weights <= 0, capacity 0, unreadable
//	the bits of the least and greatest weight; least and greatest capacity
//	the fingerprint
//	the number of sides, 1 or 2, and for each:
//		a count, then the ids below 2^26 in order, each as the number of
//		integers left out since the one before
//		a count, then the large integers, in two's complement
//		a count, then the text ids, each a length and that many bytes
//	the number of frames, and for each, in the order of the rows:
//		offset, stored size, 1 if under zstd or else 0, checksum of the stored bytes
//	the sketch, which counts only usable rows:
//		for each side, the degree of each id in the order above, or 2^32 - 1 if more
//		a count, then the bins that have rows, in order, each as the number of
//		bins left out since the one before, and its rows
//		a count, then the buckets that have ends of rows, in order, each as the
//		number left out, its ends, and the sum of their rows' bins modulo 2^64
//		a count of at most 128, then the least hashes of a pair and a bin, among the
//		rows whose ends share a bucket, in order, each with its number of rows
//	4, plus 1 if the graph is one-sided and some row has the lower vertex first,
//		plus 2 if some row has the higher first
//	the rows that are skipped for a weight of +Inf
//	only if there are weights <= 0, with those rows taken as usable:
//		all from the rows to the fingerprint again, and the sketch again
//
// A weight's bin is the bits of its float64, shifted right by 44. An end's bucket
// is an 8-bit hash of its id, Buckets in package stream/internal/kernel; the other
// hash is edgeHash in package stream. A reader checks that the degrees, the bins
// and the buckets add up to the usable rows.
//
// All from the first frame to the trailer is written by [stream.Pack].
//
// # Versions 1 and 2
//
// They are the same, but the directory ends after the sketch in version 2, and before it
// in version 1. They too hold the rows with weights <= 0, but a run in which those are
// edges takes a pass to count them.
package bms
