package command

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/urfave/cli/v2"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// A value parses a flag into its target, so a bad one is refused before any work.
type value[T any] struct {
	target *T
	parse  func(string) (T, error)
	text   string
}

func (v *value[T]) String() string { return v.text }

func (v *value[T]) Set(text string) (err error) {
	v.text = text
	*v.target, err = v.parse(text)
	return err
}

func variable(flagName string) []string {
	return []string{"BMSTREAM_" + strings.ToUpper(strings.ReplaceAll(flagName, "-", "_"))}
}

// newFlag makes a flag whose default is what target holds. In help, the word in
// backquotes stands for the value.
func newFlag[T any](name string, target *T, parse func(string) (T, error), help string) *cli.GenericFlag {
	return &cli.GenericFlag{Name: name, Usage: help, EnvVars: variable(name), Value: &value[T]{target: target, parse: parse}}
}

func textFlag(name string, target *string, help string) *cli.GenericFlag {
	return newFlag(name, target, func(text string) (string, error) { return text, nil }, help)
}

// A boolValue is the value of a flag that never takes the next argument.
type boolValue struct{ value[bool] }

func (*boolValue) IsBoolFlag() bool { return true }

func boolFlag(name string, target *bool, help string) cli.Flag {
	flag := newFlag(name, target, parseAnswer, help)
	flag.Value = &boolValue{value[bool]{target: target, parse: parseAnswer}}
	return flag
}

func isBool(flag cli.Flag) (ok bool) {
	if generic, isGeneric := flag.(*cli.GenericFlag); isGeneric {
		_, ok = generic.Value.(*boolValue)
	}
	return ok
}

// listFlag makes a flag that may be repeated.
func listFlag(name string, target *[]string, help string) cli.Flag {
	return &cli.StringSliceFlag{
		Name: name, Usage: help, EnvVars: variable(name), KeepSpace: true,
		Action: func(_ *cli.Context, values []string) error {
			*target = slices.DeleteFunc(values, func(value string) bool { return value == "" })
			return nil
		},
	}
}

// isSwitch reports whether a flag takes yes or no, and means yes when alone.
func isSwitch(flag cli.Flag) bool {
	return slices.Contains([]string{"header", "decimal-comma"}, flag.Names()[0])
}

func isAnswer(text string) bool {
	_, err := parseAnswer(text)
	return err == nil
}

func parseAnswer(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "yes", "true", "1":
		return true, nil
	case "no", "false", "0":
		return false, nil
	}
	return false, errors.New("it must be yes or no")
}

func oneOf[T ~string](choices ...T) func(string) (T, error) {
	return func(text string) (T, error) {
		if !slices.Contains(choices, T(text)) {
			return "", fmt.Errorf("it must be one of %v", choices)
		}
		return T(text), nil
	}
}

// whole parses a whole number such as 1000000, 1_000_000 or 1e6.
func whole[T int | int64 | uint32](least, most T) func(string) (T, error) {
	return func(text string) (T, error) {
		x, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
		if err != nil || x != math.Floor(x) || x < float64(least) || x > float64(most) {
			return 0, fmt.Errorf("it must be a whole number from %d to %d", least, most)
		}
		return T(x), nil
	}
}

func parseSeed(text string) (uint64, error) {
	seed, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, errors.New("it must be a whole number of at most 64 bits, from 0")
	}
	return seed, nil
}

func parseDelta(text string) (float64, error) {
	delta, err := strconv.ParseFloat(text, 64)
	if err != nil || !(delta >= 0 && delta < 1) {
		return 0, errors.New("it must be 0, or a number above 0 and below 1, such as 0.05")
	}
	return math.Abs(delta), nil
}

func parseEdgeCapacity(text string) (uint32, error) {
	if strings.EqualFold(text, "unlimited") {
		return state.Unlimited, nil
	}
	capacity, err := whole[uint32](1, stream.MaxCapacity)(text)
	if err != nil {
		return 0, fmt.Errorf("%w, or unlimited", err)
	}
	return capacity, nil
}

// parseDuration takes a bare number to be seconds.
func parseDuration(text string) (time.Duration, error) {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	duration, err := time.ParseDuration(text)
	if err != nil || duration <= 0 {
		return 0, errors.New("it must be a positive time, such as 90s, 45m or 1h30m")
	}
	return duration, nil
}

func parseSize(text string) (int64, error) {
	bytes, err := humanize.ParseBytes(text)
	if err != nil || bytes == 0 || bytes > math.MaxInt64 {
		return 0, errors.New("it must be a positive size, such as 800MB or 4GiB")
	}
	return int64(bytes), nil
}
