// Package diag holds source positions and the errors and warnings that point at them.
package diag

import (
	"fmt"
	"slices"
	"strings"
)

// Diagnostic is one error or warning.
type Diagnostic struct {
	Warning bool
	Code    Code
	Span    Span
	Message string
	Related []Note
	Fix     string
	// Output is what another program printed.
	Output string
}

// Note is a second place that explains a diagnostic.
type Note struct {
	Span    Span
	Message string
}

// New returns an error that is in no list yet.
func New(code Code, at Span, format string, args ...any) *Diagnostic {
	return &Diagnostic{Code: code, Span: at, Message: fmt.Sprintf(format, args...)}
}

// Help sets the fix.
func (d *Diagnostic) Help(format string, args ...any) *Diagnostic {
	d.Fix = fmt.Sprintf(format, args...)
	return d
}

// Note adds a related place.
func (d *Diagnostic) Note(at Span, format string, args ...any) *Diagnostic {
	d.Related = append(d.Related, Note{at, fmt.Sprintf(format, args...)})
	return d
}

// Severity returns "error" or "warning".
func (d *Diagnostic) Severity() string {
	if d.Warning {
		return "warning"
	}
	return "error"
}

func (d *Diagnostic) Error() string { return strings.TrimSuffix(d.Render(false), "\n") }

// List collects diagnostics. It keeps one per code and place, since a component
// is checked once for each set of parameters but has its mistake only once.
type List struct {
	items  []*Diagnostic
	seen   map[cause]bool
	errors int
}

type cause struct {
	code    Code
	at      Span
	message string // tells apart those that have no place
}

// Add records d and returns it.
func (l *List) Add(d *Diagnostic) *Diagnostic {
	if !d.Warning {
		l.errors++
	}
	key := cause{code: d.Code, at: d.Span}
	if d.Span.File == nil {
		key.message = d.Message
	}
	if !l.seen[key] {
		if l.seen == nil {
			l.seen = map[cause]bool{}
		}
		l.seen[key] = true
		l.items = append(l.items, d)
	}
	return d
}

// Errorf records an error.
func (l *List) Errorf(code Code, at Span, format string, args ...any) *Diagnostic {
	return l.Add(New(code, at, format, args...))
}

// Warnf records a warning.
func (l *List) Warnf(code Code, at Span, format string, args ...any) *Diagnostic {
	d := New(code, at, format, args...)
	d.Warning = true
	return l.Add(d)
}

// Merge records all diagnostics of other.
func (l *List) Merge(other *List) {
	for _, d := range other.items {
		l.Add(d)
	}
}

// Errors counts the errors so far, repeats included, so that a caller can tell
// whether a step failed by comparing the counts before and after.
func (l *List) Errors() int { return l.errors }

// During calls step, and returns the diagnostics that it was the first to record.
func (l *List) During(step func()) []*Diagnostic {
	before := len(l.items)
	step()
	return l.items[before:]
}

// Sorted returns the diagnostics in source order.
func (l *List) Sorted() []*Diagnostic {
	sorted := slices.Clone(l.items)
	slices.SortStableFunc(sorted, func(a, b *Diagnostic) int { return a.Span.Compare(b.Span) })
	return sorted
}

// Err returns the list as an error, or nil if it holds only warnings.
func (l *List) Err() error {
	if l.errors == 0 {
		return nil
	}
	return l
}

func (l *List) Error() string { return strings.TrimSuffix(Render(l.Sorted(), false), "\n") }
