package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

// postponeFirstCollection lets the heap reach 32 MB before the collector starts. Nearly all that
// loading a model allocates stays in use, so collecting earlier costs a fifth of a short run for nothing.
func postponeFirstCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	// The first goal is 4 MB, scaled by this percentage.
	usual := debug.SetGCPercent(800)
	runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
