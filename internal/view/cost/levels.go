package cost

import (
	"maps"
	"slices"
	"strings"

	"syndevs/internal/view/cost/internal/critical"
	"syndevs/internal/view/cost/internal/netlist"
)

// arrival is the longest way to a net.
type arrival struct {
	levels int
	cells  int         // which decide between ways of as many levels
	from   netlist.Net // Constant at the start
	isReal bool        // it starts at a port or at storage, and not at a constant
}

func (a arrival) isAfter(b arrival) bool {
	return a.isReal && (!b.isReal || a.levels > b.levels || a.levels == b.levels && a.cells > b.cells)
}

// levelCounter finds the longest path in a netlist that has no delays. A level is a LUT with the multiplexers that
// widen it, a whole carry chain, the reading of a distributed RAM, or a DSP block without registers.
type levelCounter struct {
	module   *netlist.Module
	classes  map[string]class
	drivers  map[netlist.Net]*netlist.Cell
	arrivals map[netlist.Net]arrival
}

// longestTrail returns nil if the netlist has no path.
func (f *family) longestTrail(m *netlist.Module) *critical.Trail {
	c := &levelCounter{module: m, classes: map[string]class{}, drivers: m.Drivers(), arrivals: map[netlist.Net]arrival{}}
	for _, cell := range m.Cells {
		if _, isKnown := c.classes[cell.Type]; !isKnown {
			c.classes[cell.Type] = f.classOf(cell.Type)
		}
	}
	var longest arrival
	var last netlist.Net
	var end *netlist.Cell
	try := func(net netlist.Net, into *netlist.Cell) {
		if a := c.at(net); a.isAfter(longest) {
			longest, last, end = a, net, into
		}
	}
	for _, cell := range m.SortedCells() {
		for _, pin := range cell.Pins("input") {
			if c.stores(cell, pin) {
				try(pin.Net, cell)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(m.Ports)) {
		for _, net := range m.Ports[name].Bits {
			if m.Ports[name].Direction != "input" {
				try(net, nil)
			}
		}
	}
	if !longest.isReal {
		return nil
	}
	t := &critical.Trail{Mapped: m, To: f.terminal(end), Length: float64(longest.levels)}
	for net := last; net != netlist.Constant; net = c.arrivals[net].from {
		t.Hops = append(t.Hops, critical.Hop{Net: net, Arrival: float64(c.arrivals[net].levels)})
	}
	slices.Reverse(t.Hops)
	t.From = f.terminal(c.drivers[t.Hops[0].Net])
	return t
}

// terminal takes nil for a port.
func (f *family) terminal(cell *netlist.Cell) critical.Terminal {
	if cell == nil {
		return critical.Terminal{Kind: critical.Port}
	}
	kind := critical.Kind(cell.Type)
	switch class := f.classOf(cell.Type); {
	case class == flipFlop:
		kind = critical.Register
	case strings.HasPrefix(cell.Type, "SRL"):
		kind = "shift register"
	case class == blockRAM, class == lutRAM:
		kind = critical.RAM
	case class == dsp:
		kind = critical.DSP
	case class == buffer:
		kind = critical.Port
	}
	return critical.Terminal{Kind: kind, Cell: cell}
}

func (c *levelCounter) at(net netlist.Net) arrival {
	if a, isKnown := c.arrivals[net]; isKnown || net == netlist.Constant {
		return a
	}
	cell := c.drivers[net]
	c.arrivals[net] = arrival{isReal: cell == nil} // which also ends a loop
	if cell == nil {
		return c.arrivals[net]
	}
	class, outputs := c.classes[cell.Type], cell.Pins("output")
	output := outputs[slices.IndexFunc(outputs, func(pin netlist.Pin) bool { return pin.Net == net })]
	isLogic := class == lut || class == wideMux || class == carry || class == buffer
	best := arrival{isReal: !isLogic || len(cell.Pins("inout")) > 0}
	for _, input := range cell.Pins("input") {
		if !c.passes(cell, input, output) {
			continue
		}
		a := c.at(input.Net)
		a.from = input.Net
		a.cells++
		if c.startsLevel(cell, input) {
			a.levels++
		}
		if a.isAfter(best) {
			best = a
		}
	}
	c.arrivals[net] = best
	return best
}

func (c *levelCounter) startsLevel(cell *netlist.Cell, input netlist.Pin) bool {
	switch c.classes[cell.Type] {
	case buffer:
		return false
	case wideMux:
		return input.Port == "S" || input.Port == "S0" || input.Port == "C0" || input.Port == "SD"
	case carry:
		return input.Port != "CI" && input.Port != "CIN"
	}
	return true
}

// passes reports whether an input of a cell reaches an output without a clock.
func (c *levelCounter) passes(cell *netlist.Cell, input, output netlist.Pin) bool {
	switch c.classes[cell.Type] {
	case lut, wideMux, buffer:
		return true
	case carry:
		isOfSecondHalf := cell.Type == "CCU2C" && strings.HasSuffix(input.Port, "1")
		return input.Bit <= output.Bit && (!isOfSecondHalf || output.Port != "S0")
	case lutRAM:
		if port, isOneOfFour := strings.CutPrefix(input.Port, "ADDR"); isOneOfFour {
			return output.Port == "DO"+port
		}
		if output.Port == "DPO" {
			return strings.HasPrefix(input.Port, "DPRA")
		}
		return input.Port == "RAD" || strings.HasPrefix(input.Port, "A")
	case dsp:
		return !isClock(input.Port) && !isRegistered(cell, input.Port)
	}
	return false
}

// stores reports whether a path ends at an input of a cell.
func (c *levelCounter) stores(cell *netlist.Cell, input netlist.Pin) bool {
	switch c.classes[cell.Type] {
	case lut, wideMux, carry, buffer:
		return false
	case dsp:
		return !isClock(input.Port) && isRegistered(cell, input.Port)
	}
	return !isClock(input.Port)
}

func isClock(port string) bool { return strings.Contains(port, "CLK") || port == "WCK" }

// isRegistered reports whether a DSP block has a register behind an input. Yosys uses those only of the DSP48E1.
func isRegistered(cell *netlist.Cell, port string) bool {
	if cell.Type != "DSP48E1" {
		return false
	}
	stages, isData := map[string][]string{
		"A": {"AREG", "MREG"}, "ACIN": {"AREG", "MREG"}, "B": {"BREG", "MREG"}, "BCIN": {"BREG", "MREG"},
		"C": {"CREG"}, "D": {"DREG", "ADREG", "MREG"}, "PCIN": {}, "OPMODE": {"OPMODEREG"},
	}[port]
	return !isData || slices.ContainsFunc(append(stages, "PREG"), cell.IsSet)
}
