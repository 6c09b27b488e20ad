// Package csynth synthesizes a design as C99 for firmware. docs/software.md describes the generated interface.
package csynth

import (
	"syndevs/check"
	"syndevs/internal/base/sealed"
	"syndevs/internal/cgen"
)

// Options chooses among the forms of the code. The zero value is the default.
type Options struct {
	// QueueDepth is how many posted events can wait at each input: a power of two up to 128, or 0 for 2.
	QueueDepth int
}

// Generate returns the text of each file by its path: the header and the
// source that firmware needs, and a Makefile that builds them with the files
// under "host/" into a program that plays stimuli. All instances become C,
// whatever their target.
//
// It refuses a design that has a select, or no bound on its microsteps.
func Generate(design *check.Design, options Options) (map[string]string, error) {
	return cgen.Generate(sealed.Open(design), cgen.Options{QueueDepth: options.QueueDepth})
}
