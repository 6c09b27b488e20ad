// Package critical tells a path through a synthesized netlist in the words and lines of the model.
//
// Mapping to LUTs keeps few names. So Yosys also writes the design as it has read it, as operators that know their
// lines of HDL. A net of the path is an anchor in that circuit if one of its names has survived, or if its cell still
// knows its line, as a carry cell does. The route is the way through the circuit that passes the most anchors, and
// between two of them the slowest by a rough estimate. The anchors cut it into parts, whose delays are the real ones.
//
// From a line of HDL, the generator's comments and the name that the line assigns lead to a line of the model.
package critical

import (
	"slices"
	"strings"

	"syndevs/internal/front/ast"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/view/cost/internal/netlist"
)

// Trail is a path through a netlist of a device's cells.
type Trail struct {
	Mapped *netlist.Module
	// Prefix starts the names of the design's own wires, if it lies inside a frame.
	Prefix   string
	From, To Terminal
	// Hops has the nets of the path. The first leaves From, and the last enters To.
	Hops []Hop
	// Length is in the unit of the arrivals: nanoseconds, or levels of logic.
	Length float64
}

// Hop is a net, and when its driver has the value.
type Hop struct {
	Net     netlist.Net
	Arrival float64
}

// Terminal is an end of a Trail.
type Terminal struct {
	Kind Kind
	Cell *netlist.Cell // nil for a port
}

// Kind is what a Terminal is, as a noun.
type Kind string

// The kinds. Any other is the type of a cell.
const (
	Port     Kind = "port"
	Register Kind = "register"
	RAM      Kind = "RAM"
	DSP      Kind = "DSP block"
)

// Path is a Trail as the model has it.
type Path struct {
	From, To Place
	Parts    []Part
}

// Part is a stretch of a path between two anchors.
type Part struct {
	Length float64
	Places []Place
}

// Place is something in the model.
type Place struct {
	Instance string `json:"instance"`
	What     string `json:"what"`
	At       string `json:"at"` // "file:line", or empty for what the model does not spell out
	// Operators has the arithmetic that the path passes there.
	Operators []string `json:"operators,omitempty"`
	// IsAlternative means that the path passes either this place or the one before, or logic that they share.
	IsAlternative bool `json:"alternative,omitempty"`
}

// Design is a design as Yosys has read it.
type Design struct {
	circuit *circuit
	names   *namer
}

// Commands make Yosys write the file that Load reads, once it has read a design and chosen its top.
const Commands = "proc; opt_expr; opt_muxtree; opt_clean; write_json " + operatorsFile

const operatorsFile = "operators.json"

// Load reads a design in the folder in which Yosys has run the Commands on its source. top names the top component.
func Load(dir string, source *hdl.Source, tree *ast.Model, top string) (*Design, error) {
	c, err := readCircuit(dir, source.Top.Entity)
	if err != nil {
		return nil, err
	}
	return &Design{c, newNamer(dir, source, tree, top, c)}, nil
}

// Explain returns the path that a trail of this design takes.
func (d *Design) Explain(t *Trail) *Path {
	a := d.circuit.anchorsOf(t)
	route := a.route()
	path := &Path{From: d.terminal(t.From, a.starts, route, "input"), To: d.terminal(t.To, a.ends, route, "output")}
	from, before := 0, 0.0
	for _, c := range append(a.cuts(route), cut{len(route), t.Length}) {
		var places []Place
		for i := from; i < c.position; i++ {
			places = joinPlaces(places, d.names.ofStep(route, i))
		}
		switch from = c.position; {
		case len(places) > 0:
			path.add(Part{c.arrival - before, places})
		case len(path.Parts) > 0:
			path.Parts[len(path.Parts)-1].Length += c.arrival - before
		default:
			continue
		}
		before = c.arrival
	}
	if len(path.Parts) == 0 {
		path.Parts = []Part{{t.Length, []Place{{Instance: path.To.Instance, What: "wires and multiplexers"}}}}
	}
	return path
}

// add appends a part, or lengthens the last one if the path is still at that place.
func (p *Path) add(part Part) {
	if len(p.Parts) > 0 {
		last := &p.Parts[len(p.Parts)-1]
		if joined := joinPlaces(slices.Clone(last.Places), part.Places); len(joined) == len(last.Places) && len(joined) == len(part.Places) {
			last.Places, last.Length = joined, last.Length+part.Length
			return
		}
	}
	p.Parts = append(p.Parts, part)
}

// joinPlaces appends the places that a list lacks, and adds to the operators of the others.
func joinPlaces(list, more []Place) []Place {
	for _, place := range more {
		at := slices.IndexFunc(list, func(p Place) bool { return p.Instance == place.Instance && p.What == place.What && p.At == place.At })
		if at < 0 {
			list = append(list, place)
			continue
		}
		for _, operator := range place.Operators {
			if !slices.Contains(list[at].Operators, operator) {
				list[at].Operators = append(slices.Clip(list[at].Operators), operator)
			}
		}
	}
	return list
}

// terminal names an end of a route, by the candidate that lies on it.
func (d *Design) terminal(t Terminal, c candidates, route []*node, direction string) Place {
	var found *node
	if at := slices.IndexFunc(route, func(n *node) bool { return c.bonus[n] > 0 }); at >= 0 {
		found = route[at]
	} else if !c.areGuesses {
		found = c.first
	}
	switch {
	case found == nil && t.Kind == Register:
		return Place{Instance: d.names.top, What: "a register that synthesis has added"}
	case found == nil && t.Kind == Port:
		return Place{Instance: d.names.top, What: "an " + direction}
	case found == nil:
		return Place{Instance: d.names.top, What: "a " + string(t.Kind)}
	case found.op == nil || t.Kind == Port:
		return d.names.ofPort(found, direction)
	}
	if found.store == nil && !strings.Contains(found.op.Type, "dff") && !strings.HasPrefix(found.op.Type, "$mem") {
		// A DSP block has taken in the registers before the logic whose result it gives.
		return Place{Instance: d.names.ownerOf(found.op.scope).whole.Instance, What: "a " + string(t.Kind)}
	}
	place := d.names.ofStorage(found)
	switch {
	case t.Kind == Register && c.areGuesses:
		place.What = "a register beside the RAM of " + place.What
	case t.Kind != Register:
		place.What += ", in a " + string(t.Kind)
	}
	return place
}
