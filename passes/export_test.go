package passes

// StoppingAtDelta has a small source solved only as far as a large one would be.
func StoppingAtDelta(options Options) Options {
	options.stopAtDelta = true
	return options
}
