// Package flags is the syntax of the command line: kinds of flag, their order, help
// and completion. A value is parsed as it is set, so a bad one is refused before any work.
package flags

import (
	"flag"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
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

// New makes a flag whose default is what target holds. In help, the word in
// backquotes stands for the value. FILE and DIR mark a path, which may not be another flag.
func New[T any](name string, target *T, parse func(string) (T, error), help string) *cli.GenericFlag {
	return &cli.GenericFlag{Name: name, Usage: help, EnvVars: variable(name), Value: &value[T]{target: target, parse: parse}}
}

// Text makes a flag that takes any text.
func Text(name string, target *string, help string) *cli.GenericFlag {
	return New(name, target, func(text string) (string, error) { return text, nil }, help)
}

// A boolValue is the value of a flag that never takes the next argument.
type boolValue struct{ value[bool] }

func (*boolValue) IsBoolFlag() bool { return true }

// Bool makes a flag that means yes when it stands alone.
func Bool(name string, target *bool, help string) *cli.GenericFlag {
	flag := New(name, target, parseAnswer, help)
	flag.Value = &boolValue{value[bool]{target: target, parse: parseAnswer}}
	return flag
}

// Either is [Bool] with a second target, which only an outright no sets.
func Either(name string, yes, no *bool, help string) *cli.GenericFlag {
	flag := Bool(name, yes, help)
	flag.Value.(*boolValue).parse = func(text string) (bool, error) {
		answer, err := parseAnswer(text)
		*no = !answer
		return answer, err
	}
	return flag
}

func isBool(flag cli.Flag) (ok bool) {
	if generic, isGeneric := flag.(*cli.GenericFlag); isGeneric {
		_, ok = generic.Value.(*boolValue)
	}
	return ok
}

// List makes a flag that may be repeated.
func List(name string, target *[]string, help string) cli.Flag {
	return &cli.StringSliceFlag{
		Name: name, Usage: help, EnvVars: variable(name), KeepSpace: true,
		Action: func(_ *cli.Context, values []string) error {
			*target = slices.DeleteFunc(values, func(value string) bool { return value == "" })
			return nil
		},
	}
}

// Alias gives a flag further names.
func Alias(flag *cli.GenericFlag, names ...string) *cli.GenericFlag {
	flag.Aliases = names
	return flag
}

// WithoutVariable makes a flag ignore the environment.
func WithoutVariable(flag *cli.GenericFlag) cli.Flag {
	flag.EnvVars = nil
	return flag
}

// Adopt wraps a flag of the standard library. One without usage is left out of the help.
func Adopt(f *flag.Flag) cli.Flag {
	adopted := New(f.Name, new(string), func(text string) (string, error) { return text, f.Value.Set(text) }, f.Usage)
	if b, ok := f.Value.(interface{ IsBoolFlag() bool }); ok && b.IsBoolFlag() {
		adopted.Value = &boolValue{value[bool]{target: new(bool), parse: func(text string) (bool, error) { return true, f.Value.Set(text) }}}
	}
	adopted.Hidden = f.Usage == ""
	return adopted
}
