package flags

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
)

func parseAnswer(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "yes", "true", "1":
		return true, nil
	case "no", "false", "0":
		return false, nil
	}
	return false, errors.New("it must be yes or no")
}

// OneOf parses one of choices.
func OneOf[T ~string](choices ...T) func(string) (T, error) {
	return func(text string) (T, error) {
		if !slices.Contains(choices, T(text)) {
			return "", fmt.Errorf("it must be one of %v", choices)
		}
		return T(text), nil
	}
}

// Whole parses a whole number such as 1000000, 1_000_000 or 1e6.
func Whole[T int | int64 | uint32](least, most T) func(string) (T, error) {
	return func(text string) (T, error) {
		x, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
		if err != nil || x != math.Floor(x) || x < float64(least) || x > float64(most) {
			return 0, fmt.Errorf("it must be a whole number from %d to %d", least, most)
		}
		return T(x), nil
	}
}

// Seed parses an unsigned 64-bit number.
func Seed(text string) (uint64, error) {
	seed, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, errors.New("it must be a whole number of at most 64 bits, from 0")
	}
	return seed, nil
}

// Duration takes a bare number to be seconds.
func Duration(text string) (time.Duration, error) {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	duration, err := time.ParseDuration(text)
	if err != nil || duration <= 0 {
		return 0, errors.New("it must be a positive time, such as 90s, 45m or 1h30m")
	}
	return duration, nil
}

// Size parses a number of bytes.
func Size(text string) (int64, error) {
	bytes, err := humanize.ParseBytes(text)
	if err != nil || bytes == 0 || bytes > math.MaxInt64 {
		return 0, errors.New("it must be a positive size, such as 800MB or 4GiB")
	}
	return int64(bytes), nil
}
