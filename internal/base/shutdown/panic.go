package shutdown

import (
	"runtime/debug"
	"sync/atomic"
)

// Panic is what a goroutine panicked with, and where.
type Panic struct {
	Value any
	Stack string
}

var panics atomic.Pointer[chan Panic]

// CatchPanics makes Guard send panics to the channel that it returns. Whoever receives one must end the program.
func CatchPanics() <-chan Panic {
	caught := make(chan Panic)
	panics.Store(&caught)
	return caught
}

// Guard must be deferred first in every goroutine, since no other goroutine can recover its panic.
// Without CatchPanics it does nothing, and a panic takes its usual course.
func Guard() {
	caught := panics.Load()
	if caught == nil {
		return
	}
	if value := recover(); value != nil {
		*caught <- Panic{value, string(debug.Stack())}
		select {} // if the goroutine returned, one that waits for it would take its work for done
	}
}
