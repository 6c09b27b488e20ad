// Package stimulus reads the files that drive a design's inputs, and writes the plainest kind.
//
// A table of events has a row for each event, or for each of its scalars, in any order, so it is read whole. It is
// taken as people and spreadsheets save it, as long as it has only one reading. A cell with two, such as "1,000", is
// an error, and nothing that could be an event is skipped. Neither kind of file can give a part of an event.
//
// A capture has the levels of signals over time, and is read as a stream:
//
//	dump (VCD) or signalTable (CSV) -> taps -> inputs -> sampler -> tape
//
// The format's header declares the signals, and bind attaches a tap to each that drives an input. The sampler
// then turns their changes into events at ticks, which the tape holds in a packed form.
package stimulus

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/lazy"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/sheet"
	"syndevs/internal/base/textfile"
	"syndevs/internal/ir"
)

// Parse returns the events of a table of events, by tick and then by port.
// The path names it in messages. Its error is a *diag.List.
func Parse(path string, data []byte, design *ir.Design) ([]ir.Event, error) {
	q := request{path: path, design: design, note: Choice{}.Notef}
	table, err := q.parseEvents(data)
	if err != nil {
		return nil, err
	}
	return table.events, nil
}

func (q *request) parseEvents(data []byte) (*recording, error) {
	if len(data) > limit.StimulusBytes {
		return nil, listOf(textfile.TooLarge(q.path, limit.StimulusBytes, diag.Span{}))
	}
	file, err := textfile.Decode(q.path, filepath.Base(q.path), data)
	if err != nil {
		return nil, listOf(err)
	}
	design := q.design
	r := &reader{file: file, inputs: design.Drivable(), firstDraw: len(design.Top.Inputs), outputs: design.Top.Outputs, ports: map[string]int{}}
	r.firstReady = len(r.inputs) - len(design.Readies())
	for i, port := range r.inputs {
		r.ports[port.Name] = i
	}
	if !r.readHeader() {
		return nil, &r.diags
	}
	r.clock = newClock(design.Tick, r.header.separator == ';')
	entries := r.readRows()
	events := r.order(entries)
	if r.diags.Errors() == 0 { // else a row that is missing may be one that could not be read
		r.checkWhole(entries)
	}
	if err := r.diags.Err(); err != nil {
		return nil, err
	}
	if time := r.likeSeconds; time.Text != "" {
		q.note("%s:%d: %s; for seconds, write the unit in each cell", q.path, time.Span.Line(), countsTicks(time.Text, design.Tick))
	}
	slices.SortStableFunc(r.otherSide, func(a, b ir.PadDrive) int { return cmp.Compare(a.Tick, b.Tick) })
	return &recording{events: events, otherSide: r.otherSide, end: NoEnd}, nil
}

// Write prints events on the design's inputs in the plainest form that Parse reads. The first level of a tri-state pad
// lets go of it.
func Write(w io.Writer, design *ir.Design, events []ir.Event) error {
	out := csv.NewWriter(w)
	// The writer keeps its first error for the end.
	_ = out.Write([]string{"time", "port", "value"})
	ports := design.Drivable()
	for _, event := range events {
		port := ports[event.Port]
		value := string(port.Type.Append(nil, event.Value))
		if port.IsTriState() && event.Value == port.Init.Word() {
			value = ir.LetGo
		}
		_ = out.Write([]string{strconv.FormatInt(event.Tick, 10), port.Name, value})
	}
	out.Flush()
	if err := out.Error(); err != nil {
		return fmt.Errorf("writing the stimulus: %w", err)
	}
	return nil
}

func listOf(err *diag.Diagnostic) *diag.List {
	list := &diag.List{}
	list.Add(err)
	return list
}

// reader holds what is known about one file.
type reader struct {
	file            *diag.File
	inputs, outputs []*ir.Port
	firstDraw       int // among the inputs
	firstReady      int
	ports           map[string]int // the index of each input, or unknownPort for a name that is reported
	header          header
	clock           *clock
	diags           diag.List
	likeSeconds     cell // the first count of ticks that may have been meant as seconds
	otherSide       []ir.PadDrive
}

const unknownPort = -1

// entry is an event and the bytes of the file that give its time.
type entry struct {
	tick       int64
	value      uint64
	port       int
	start, end int32
}

func (r *reader) place(e entry) diag.Span {
	return diag.Span{File: r.file, Start: int(e.start), End: int(e.end)}
}

func (r *reader) readRows() []entry {
	const shortestRow = len("0,a\n")
	entries := make([]entry, 0, min(r.file.Lines(), len(r.file.Text)/shortestRow))
	for row, err := range r.header.rows(r.file, r.header.line+1) {
		if r.diags.Full() {
			return nil
		}
		if err != nil {
			r.diags.Add(err)
		} else if e, ok := r.readRow(row); ok {
			entries = append(entries, e)
		}
	}
	return entries
}

// readRow returns the row's event, if it has a time and a port.
func (r *reader) readRow(row sheet.Row) (entry, bool) {
	if r.header.isComment(row.Cells[0].Text) || !r.fitsHeader(row) {
		return entry{}, false
	}
	columns := &r.header.columns
	time, name, value := row.At(columns[timeRole]), row.At(columns[portRole]), row.At(columns[valueRole])
	if time.Text == "" && name.Text == "" && value.Text == "" {
		return entry{}, false
	}
	if r.header.separator == ',' && splitsDuration(time, name) {
		r.diags.Errorf(diag.BadStimulus, time.Span.To(name.Span), "this decimal comma also separates the cells").
			Help("write a point, or put the time in double quotes")
		return entry{}, false
	}
	tick, err := r.clock.ticks(time)
	if err != nil {
		r.diags.Add(err)
	}
	if r.likeSeconds.Text == "" && tick != 0 && looksLikeSeconds(time.Text, r.clock.tick) {
		r.likeSeconds = time
	}
	port := r.port(name)
	if port == unknownPort {
		return entry{}, false
	}
	input := r.inputs[port]
	word, letsGo := input.Init.Word(), input.Pad() != nil && strings.EqualFold(value.Text, ir.LetGo)
	if !letsGo {
		word = r.value(value, input)
	}
	if input.IsTriState() {
		r.otherSide = append(r.otherSide, ir.PadDrive{Event: ir.Event{Tick: tick, Port: port, Value: word}, LetsGo: letsGo, Span: value.Span})
	}
	return entry{tick, word, port, int32(time.Span.Start), int32(time.Span.End)}, err == nil
}

var decimalComma = lazy.Regexp(`^\d+,\d+ *\pL*$`)

// splitsDuration reports whether the time and the port read as "2,5 ms". No port starts with a digit.
func splitsDuration(time, port cell) bool {
	return port.Text != "" && port.Text[0] <= '9' && time.Span.End+1 == port.Span.Start && decimalComma().MatchString(time.Span.To(port.Span).Text())
}

// port returns the index of the input that a cell names. It reports each unknown name once.
func (r *reader) port(name cell) int {
	if name.Text == "" {
		r.diags.Errorf(diag.BadStimulus, name.Span, "the row names no port").Help("write the name of an input, or remove the row")
		return unknownPort
	}
	port, known := r.ports[name.Text]
	if known {
		return port
	}
	port, known = r.ports[norm.NFC.String(name.Text)]
	if !known {
		port = unknownPort
		r.diags.Add(r.unknownPort(name))
	}
	r.ports[name.Text] = port
	return port
}

func (r *reader) value(c cell, port *ir.Port) uint64 {
	if r.header.columns[valueRole] == absent && port.Type.HasValue() {
		if r.header.lacksValue {
			return 0
		}
		r.header.lacksValue = true
		r.diags.Errorf(diag.BadStimulus, r.file.Line(r.header.line), `the header has no column "value"`).
			Note(c.Span, "%s needs a value of %v", port.Name, port.Type).Help(headerHelp)
		return 0
	}
	word, err := parseValue(c, port)
	if err != nil {
		r.diags.Add(err)
	}
	return word
}

// queuesEvents reports whether a port may have several rows in one tick: its items, or the values of its draws.
func (r *reader) queuesEvents(port int) bool {
	return r.inputs[port].Offers || r.firstDraw <= port && port < r.firstReady
}

// order sorts the entries, and reports those that share a tick and a port that takes only one.
func (r *reader) order(entries []entry) []ir.Event {
	slices.SortFunc(entries, func(a, b entry) int {
		if a.tick != b.tick {
			return cmp.Compare(a.tick, b.tick)
		}
		return cmp.Or(cmp.Compare(a.port, b.port), cmp.Compare(a.start, b.start))
	})
	events := make([]ir.Event, 0, len(entries))
	var first entry
	for i, e := range entries {
		if i == 0 || e.tick != first.tick || e.port != first.port || r.queuesEvents(e.port) {
			first = e
			events = append(events, ir.Event{Tick: e.tick, Port: e.port, Value: e.value})
			continue
		}
		if r.diags.Full() {
			break
		}
		problem, help := "%s gets a second event at tick %d", "an input takes one event a tick; remove one, or give it another time"
		if r.inputs[e.port].Scalars() > 1 {
			problem, help = "%s gets a second row at tick %d", "an input takes one event a tick, with one row for each scalar; correct this row's port or time"
		}
		r.diags.Errorf(diag.TwoEvents, r.place(e), problem, r.inputs[e.port].Name, e.tick).Note(r.place(first), "the first is here").Help("%s", help)
	}
	return events
}
