// Package kernel holds the inner loops that every row passes through.
//
// Each is written in Go. On amd64 with AVX2 and BMI2, a twin in assembly does
// the leading rows and returns how many that was. It stops short of anything
// unusual, so the Go loop does the last few rows and makes every refusal. Both give
// the same bits, in linear time and without allocating. The tag purego turns the twins off.
package kernel
