package main

import (
	"fmt"
	"io"
	"time"
)

// clearLine makes a terminal erase the line of the cursor.
const clearLine = "\r\x1b[K"

// meter shows on one line of a terminal how far a long run has come. It is not for concurrent use.
type meter struct {
	terminal io.Writer // nil if standard error is none
	unit     string    // what it counts
	next     time.Time // of the next update
	visible  bool
}

func newMeter(stderr io.Writer, unit string) *meter {
	if !isTerminal(stderr) {
		return &meter{}
	}
	return &meter{terminal: stderr, unit: unit, next: time.Now().Add(time.Second)}
}

// show prints "tick 5 of 9", or less if all is negative.
func (m *meter) show(done, all int64) {
	if !m.isDue() {
		return
	}
	text := fmt.Sprint(m.unit, " ", done)
	if all >= 0 {
		text += fmt.Sprint(" of ", all)
	}
	m.say(text)
}

func (m *meter) isDue() bool { return m.terminal != nil && !time.Now().Before(m.next) }

// say prints any text, if it is time for an update.
func (m *meter) say(text string) {
	if m.isDue() {
		m.draw(text)
		m.next = time.Now().Add(time.Second / 5)
	}
}

func (m *meter) clear() {
	if m.visible {
		m.draw("")
	}
}

func (m *meter) draw(text string) {
	_, _ = io.WriteString(m.terminal, clearLine+text) // a meter that fails changes no result
	m.visible = text != ""
}

// above returns a writer that keeps results on a terminal from running into the meter.
func (m *meter) above(out io.Writer) io.Writer {
	if !isTerminal(out) {
		return out
	}
	return clearingWriter{m, out}
}

type clearingWriter struct {
	meter *meter
	out   io.Writer
}

func (w clearingWriter) Write(data []byte) (int, error) {
	w.meter.clear()
	return w.out.Write(data)
}
