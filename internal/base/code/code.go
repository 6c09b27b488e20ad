// Package code is the indenting writer that the generators share.
package code

import (
	"fmt"
	"strings"
)

// Writer collects lines of source text.
type Writer struct {
	unit  string
	depth int
	lines []string
}

// NewWriter returns a Writer that indents by unit.
func NewWriter(unit string) *Writer { return &Writer{unit: unit} }

// Line adds text as it is. Each of its lines is indented.
func (w *Writer) Line(text string) {
	for line := range strings.SplitSeq(text, "\n") {
		w.lines = append(w.lines, strings.TrimRight(strings.Repeat(w.unit, w.depth)+line, " "))
	}
}

// Linef adds formatted text.
func (w *Writer) Linef(format string, args ...any) { w.Line(fmt.Sprintf(format, args...)) }

// Blank adds an empty line, unless that would start the text or follow another.
func (w *Writer) Blank() {
	if len(w.lines) > 0 && w.lines[len(w.lines)-1] != "" {
		w.lines = append(w.lines, "")
	}
}

// TrimBlank takes back an empty line at the end.
func (w *Writer) TrimBlank() {
	if last := len(w.lines) - 1; last >= 0 && w.lines[last] == "" {
		w.lines = w.lines[:last]
	}
}

// Indented runs body one level deeper.
func (w *Writer) Indented(body func()) {
	w.depth++
	body()
	w.depth--
}

// Block indents body between two lines.
func (w *Writer) Block(opening, closing string, body func()) {
	w.Line(opening)
	w.Indented(body)
	w.Line(closing)
}

// Fork returns an empty Writer for text that Add takes in later.
func (w *Writer) Fork() *Writer { return NewWriter(w.unit) }

// Add adds the lines of another Writer.
func (w *Writer) Add(other *Writer) {
	for _, line := range other.lines {
		if line == "" {
			w.Blank()
		} else {
			w.Line(line)
		}
	}
}

// IsEmpty reports whether there are no lines.
func (w *Writer) IsEmpty() bool { return len(w.lines) == 0 }

// String returns the text, which ends in one line break.
func (w *Writer) String() string { return strings.TrimRight(strings.Join(w.lines, "\n"), "\n") + "\n" }
