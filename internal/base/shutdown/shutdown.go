// Package shutdown lets the program end at any moment, on Ctrl-C or after a panic, and leave nothing behind.
//
// Go cannot stop a goroutine from outside, and a long computation may never look at its context. So the
// program does not wait for one. Instead, code that changes the world outside the process does so in
// short steps ([Step]), and says how to take the change back ([OnAbort]). To end, the program refuses
// further steps ([Begin]), takes back what is unfinished ([Abort]), and exits under the running goroutines.
//
// Only package main ends the program. Anywhere else, as in a test, steps just run and nothing is taken back.
package shutdown

import (
	"errors"
	"slices"
	"sync"
	"sync/atomic"
)

// ErrBegun is the result of a step that came too late.
var ErrBegun = errors.New("the program is ending")

var (
	begun atomic.Bool
	// stepping is held for reading during a step, so that Abort can wait for those under way.
	stepping sync.RWMutex

	listing sync.Mutex
	undos   []*func() // oldest first
)

// Step runs a change that Abort must see either whole or not at all. It must not block, nor call Step.
func Step(change func() error) error {
	stepping.RLock()
	defer stepping.RUnlock()
	if begun.Load() {
		return ErrBegun
	}
	return change()
}

// OnAbort has Abort call undo, unless forget is called first. To leave no gap, call it
// before the change or in the same Step. Abort may call undo while its owner still runs.
func OnAbort(undo func()) (forget func()) {
	listing.Lock()
	defer listing.Unlock()
	undos = append(undos, &undo)
	return func() {
		listing.Lock()
		defer listing.Unlock()
		undos = slices.DeleteFunc(undos, func(other *func()) bool { return other == &undo })
	}
}

// Begin makes every later Step fail.
func Begin() { begun.Store(true) }

// Abort waits for the steps under way, and then takes back all unfinished work. The newest goes
// first, so a program is killed before the folder in which it runs is removed.
func Abort() {
	Begin()
	stepping.Lock()
	defer stepping.Unlock()
	listing.Lock()
	unfinished := undos
	undos = nil
	listing.Unlock()
	for _, undo := range slices.Backward(unfinished) {
		(*undo)()
	}
}
