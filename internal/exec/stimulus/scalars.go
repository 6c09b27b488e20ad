package stimulus

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/sheet"
	"syndevs/internal/ir"
)

// checkWhole reports each event that lacks the row of one of its scalars. The entries are sorted.
func (r *reader) checkWhole(entries []entry) {
	for len(entries) > 0 && !r.diags.Full() {
		first := entries[0]
		lead, rows := ir.Lead(r.inputs, first.port), 1
		if r.inputs[lead].Offers {
			entries = r.checkItems(entries, lead)
			continue
		}
		for rows < len(entries) && entries[rows].tick == first.tick && entries[rows].port != lead && ir.Lead(r.inputs, entries[rows].port) == lead {
			rows++
		}
		if scalars := r.inputs[lead].Scalars(); rows < scalars {
			r.diags.Add(r.incomplete(entries[:rows], r.inputs[lead:][:scalars]))
		}
		entries = entries[rows:]
	}
}

// checkItems tests that the scalars of a stream have equally many rows in the first tick, and returns the entries after those.
func (r *reader) checkItems(entries []entry, lead int) []entry {
	first, scalars := entries[0], r.inputs[lead:][:r.inputs[lead].Scalars()]
	counts := make([]int, len(scalars))
	for ; len(entries) > 0 && entries[0].tick == first.tick && ir.Lead(r.inputs, entries[0].port) == lead; entries = entries[1:] {
		counts[entries[0].port-lead]++
	}
	if least, most := slices.Min(counts), slices.Max(counts); least < most {
		r.diags.Errorf(diag.BadStimulus, r.place(first), "at tick %d, %s has %s, but %s has %d", first.tick,
			scalars[slices.Index(counts, most)].Name, diag.Count(most, "row"), scalars[slices.Index(counts, least)].Name, least).
			Help("each item of %s takes a row for each of %s, all with the same time; add what is missing, or correct the time", scalars[0].EventName(), listed(scalars))
	}
	return entries
}

func (r *reader) incomplete(rows []entry, scalars []*ir.Port) *diag.Diagnostic {
	missing := slices.Clone(scalars)
	for _, row := range rows {
		missing[r.inputs[row.port].Scalar] = nil
	}
	missing = slices.DeleteFunc(missing, func(port *ir.Port) bool { return port == nil })
	return diag.New(diag.BadStimulus, r.place(rows[0]), "the event on %s at tick %d has no row for %s", scalars[0].EventName(), rows[0].tick, listed(missing)).
		Help("an event of %v takes %d rows with the same time; add what is missing, or correct the time", scalars[0].EventType(), len(scalars))
}

// listed names a few ports, and counts the rest.
func listed(ports []*ir.Port) string {
	const mostNamed = 4
	text := strings.Join(ir.PortNames(ports[:min(len(ports), mostNamed)]), ", ")
	if len(ports) > mostNamed {
		text += fmt.Sprintf(" and %d more", len(ports)-mostNamed)
	}
	return text
}

// isPartOf reports whether a name such as "q[3].data" is the whole, or a path within it.
func isPartOf(name, whole string) bool {
	rest, found := strings.CutPrefix(name, whole)
	return found && (rest == "" || rest[0] == '.' || rest[0] == '[')
}

// partsOf returns the ports that a name stands for, such as all scalars of a record.
func partsOf(whole string, ports []*ir.Port) []*ir.Port {
	return slices.DeleteFunc(slices.Clone(ports), func(port *ir.Port) bool { return !isPartOf(port.Name, whole) })
}

// declaredName cuts the path off a name.
func declaredName(name string) string {
	if end := strings.IndexAny(name, ".["); end >= 0 {
		return name[:end]
	}
	return name
}

// unknownPort explains a cell that names no scalar of an input.
func (r *reader) unknownPort(c sheet.Cell) *diag.Diagnostic {
	name, inputs := norm.NFC.String(c.Text), r.inputs[:r.firstDraw]
	refuse := func(problem string) *diag.Diagnostic { return diag.New(diag.UnknownName, c.Span, problem, c.Text) }
	parts, siblings := partsOf(name, inputs), partsOf(declaredName(name), inputs)
	switch {
	case len(parts) > 0 && parts[0].Group.Size > 0 && name == parts[0].Group.Name:
		return refuse("%q is an array of ports").Help("name one of them: %s", listed(parts))
	case len(parts) > 0:
		return refuse("%q is a record or an array, and a row holds one scalar").Help("write a row for each of %s, all with the same time", listed(parts))
	case len(partsOf(declaredName(name), r.inputs[r.firstReady:])) > 0:
		return refuse("%q is an output, of which a stimulus drives only the handshake").
			Help("write %s", listed(partsOf(declaredName(name), r.inputs[r.firstReady:])))
	case len(partsOf(declaredName(name), r.outputs)) > 0 && len(siblings) == 0:
		return refuse("%q is an output, and a stimulus drives only inputs").Suggest(name, "inputs", ir.PortNames(r.inputs))
	case len(siblings) > 0 && siblings[0].Group != nil && strings.Contains(name, "["):
		// The name that is spelt most alike has some other index, which is no better.
		return refuse("the top component has no input %q").Help("the rows of %s run from %s to %s", declaredName(name), siblings[0].Name, siblings[len(siblings)-1].Name)
	}
	return refuse("the top component has no input %q").Suggest(name, "inputs", ir.PortNames(r.inputs))
}
