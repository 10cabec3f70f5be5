package session

import "fmt"

// A UsageError is a fault of the command line, which has an exit code of its own.
type UsageError struct{ error }

// Usage is [fmt.Errorf] for a [UsageError].
func Usage(format string, args ...any) error { return UsageError{fmt.Errorf(format, args...)} }
