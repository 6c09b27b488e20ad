package stimulus

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/sheet"
	"syndevs/internal/base/textfile"
	"syndevs/internal/ir"
)

// headBytes is the start of a file that tells its format. It holds the titles and the header even in UTF-32.
const headBytes = 4*(mostTitleBytes+limit.RowBytes) + 1024

// request is what a file is read for.
type request struct {
	path    string
	design  *ir.Design
	signals map[string]string // by port
	until   int64             // a capture is read no further; or NoEnd
	note    func(format string, args ...any)
}

// recording is what a file holds. A table of events fills events and otherSide, and a capture fills tape.
type recording struct {
	events    []ir.Event
	otherSide []ir.PadDrive
	tape      tape
	end       int64 // the tick at which a capture says that it ends, or NoEnd
}

func (q *request) run(ctx context.Context) (Run, error) {
	file := textfile.Open(ctx, q.path)
	defer func() { _ = file.Close() }() // nothing was written
	r, err := q.read(file)
	if ctx.Err() != nil {
		return Run{}, context.Cause(ctx)
	}
	if err != nil {
		return Run{}, err
	}
	run := Run{Scenario: &ir.Scenario{Name: q.path, Design: q.design, Until: q.until, Inputs: r.events, OtherSide: r.otherSide}, packed: r.tape}
	if q.until == NoEnd && r.end != NoEnd {
		run.Until, run.EndsWithCapture = r.end, true
	}
	return run, nil
}

// read tells the format from the content, so that a pipe and a misnamed file work too.
func (q *request) read(file io.Reader) (*recording, error) {
	head, err := io.ReadAll(io.LimitReader(file, headBytes))
	if err != nil {
		return nil, textfile.Unreadable(q.path, err, diag.Span{})
	}
	if err := sheet.RefuseBinary(q.path, head, "a stimulus is text in CSV or VCD"); err != nil {
		return nil, err
	}
	format, problem := q.captureFormat(head)
	if problem != nil {
		return nil, problem
	}
	if format == nil {
		return q.readEventTable(io.MultiReader(bytes.NewReader(head), file))
	}
	return q.readCapture(format, &source{q.path, textfile.NewLines(head, file)})
}

// captureFormat returns nil for a table of events, and for a file that is nothing else either.
func (q *request) captureFormat(head []byte) (captureFormat, *diag.Diagnostic) {
	var text strings.Builder
	for lines := textfile.NewLines(head, strings.NewReader("")); text.Len() <= mostTitleBytes && lines.Next() && lines.Number <= mostTitleLines; {
		text.Write(lines.Text)
		text.WriteByte('\n')
	}
	top := diag.NewFile(q.path, q.path, text.String())
	if findHeader(top).isComplete {
		return nil, nil
	}
	if line := findDump(top); line > 0 {
		return &dump{firstLine: line}, nil
	}
	table, err := findSignalTable(top)
	if table == nil || err != nil || q.isMistypedEventTable(table) {
		return nil, err
	}
	return table, nil
}

// isMistypedEventTable reports whether a header such as "time,prot,value" is better answered as that of a table of events.
func (q *request) isMistypedEventTable(t *signalTable) bool {
	mistyped, index := false, newSignalIndex(t.signals)
	for _, s := range t.signals {
		mistyped = mistyped || roleOf(s.name) == portRole || roleOf(s.name) == valueRole
	}
	for _, port := range q.design.Top.Inputs {
		mistyped = mistyped && len(index.like(port.Name)) == 0
	}
	return mistyped && len(q.signals) == 0
}

func (q *request) readEventTable(file io.Reader) (*recording, error) {
	data, problem := textfile.ReadAll(q.path, file, limit.StimulusBytes, diag.Span{})
	if problem != nil {
		return nil, problem
	}
	table, err := q.parseEvents(data)
	if err == nil && len(q.signals) > 0 {
		err = diag.New(diag.Usage, diag.Span{}, "--map picks the signals of a capture, and %s is a table of events", q.path).
			Help("leave it out; the table's rows name their ports")
	}
	return table, err
}

// source is a capture that is being read. Only its current line is in memory.
type source struct {
	path string
	*textfile.Lines
}

// skipTo makes a line the current one.
func (s *source) skipTo(line int) {
	for s.Number < line && s.Next() {
		continue
	}
}

// blame chooses the error to report. One that ended the reading early comes first, since it explains any problem with
// the last line.
func (s *source) blame(problem *diag.Diagnostic) *diag.Diagnostic {
	switch err := s.Err(); {
	case err == nil:
		return problem
	case errors.Is(err, bufio.ErrTooLong):
		return diag.New(diag.Limit, diag.Span{}, "after line %d, %s has a word that is longer than the limit of 1 MiB", s.Number, s.path).
			Help("the file may be damaged; save it again")
	default:
		return textfile.Unreadable(s.path, err, diag.Span{})
	}
}

// place is a word or a cell of a capture. Unlike a diag.Span it costs nothing until a message needs it.
type place struct {
	line       int
	text       []byte // of the line
	start, end int
}

func (p place) bytes() []byte { return p.text[p.start:p.end] }

func (p place) span(path string) diag.Span {
	return diag.Span{File: diag.NewExcerpt(path, p.line, string(p.text)), Start: p.start, End: p.end}
}

// keep makes p a copy of a place that outlasts its line. Of a long line it takes only the word.
func (p *place) keep(from place) {
	const longLine = 512
	if len(from.text) > longLine {
		from = place{from.line, from.bytes(), 0, from.end - from.start}
	}
	from.text = append(p.text[:0], from.text...)
	*p = from
}
