package rtltests

import (
	"os"
	"path/filepath"
)

// isSoak reports whether "make soak" runs the tests, which then leave out nothing.
func isSoak() bool { return os.Getenv("SYNDEVS_SEEDS") != "" }

// byName returns the one of two forms that a model's name chooses, or both in a soak. Tests list theirs in opposite
// orders, so that between them each model is still built with one cycle a tick and with several.
func byName[T any](path string, even, odd T) []T {
	forms := []T{even, odd}
	if isSoak() {
		return forms
	}
	return []T{forms[len(filepath.Base(path))%2]}
}
