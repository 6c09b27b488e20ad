package cost

import (
	"slices"
	"strings"

	"syndevs/internal/view/cost/internal/critical"
	"syndevs/internal/view/cost/internal/netlist"
)

// placement is what matters of nextpnr's report.
type placement struct {
	Utilization map[string]struct{ Available, Used int }
	Fmax        map[string]struct{ Achieved float64 }
	// Paths has the longest from each clock to each.
	Paths []timedPath `json:"critical_paths"`
}

// timedPath is a path of nextpnr's. From and To are edges of clocks.
type timedPath struct {
	From, To string
	Path     []struct {
		Type, Net string
		Delay     float64
		To        struct{ Cell string }
	}
}

// ofPorts is the clock of nextpnr's for the ports.
const ofPorts = "<async>"

// isOfDSP reports whether a clock is the constant at a DSP block without registers, which nextpnr takes for one.
func isOfDSP(clock string) bool { return strings.Contains(clock, "$PACKER_") }

// fmax is that of the design's clock, or 0.
func (p *placement) fmax() (slowest float64) {
	for name, clock := range p.Fmax {
		if !isOfDSP(name) && (slowest == 0 || clock.Achieved < slowest) {
			slowest = clock.Achieved
		}
	}
	return slowest
}

// longest returns the longest path between registers, or of those that start or end at a port. It may be nil.
func (p *placement) longest(atPort bool) (longest *timedPath) {
	for i, path := range p.Paths {
		isAtPort := path.From == ofPorts || path.To == ofPorts
		if isAtPort == atPort && (atPort || !isOfDSP(path.From+path.To)) && path.delay("") > longest.delay("") {
			longest = &p.Paths[i]
		}
	}
	return longest
}

// delay sums that of the hops whose type starts with a text.
func (p *timedPath) delay(hopType string) (sum float64) {
	if p == nil {
		return 0
	}
	for _, hop := range p.Path {
		if strings.HasPrefix(hop.Type, hopType) {
			sum += hop.Delay
		}
	}
	return sum
}

// trail finds the path in Yosys's netlist, whose names nextpnr keeps with some endings. It is nil if that fails.
func (p *timedPath) trail(m *netlist.Module) *critical.Trail {
	if p == nil {
		return nil
	}
	t, nets := &critical.Trail{Mapped: m}, m.NetsByName()
	for _, hop := range p.Path {
		name, _, _ := strings.Cut(hop.Net, "$SB_IO_")
		if net := nets[name]; net != netlist.Constant && hop.Type == "routing" {
			t.Hops = append(t.Hops, critical.Hop{Net: net, Arrival: t.Length})
		}
		t.Length += hop.Delay
	}
	if len(t.Hops) == 0 {
		return nil
	}
	t.From = ice40.terminal(m.Drivers()[t.Hops[0].Net])
	t.To = ice40.terminal(nil)
	if p.To != ofPorts {
		end := storageOf(m, p.Path[len(p.Path)-1].To.Cell)
		if end == nil {
			return nil
		}
		t.To = ice40.terminal(end)
	}
	return t
}

// storageOf returns the flip-flop, RAM or DSP block in a cell of nextpnr's. One with a LUT is named after the LUT.
func storageOf(m *netlist.Module, packed string) *netlist.Cell {
	cell := m.Cells[packed[:max(strings.LastIndex(packed, "_"), 0)]]
	if cell == nil || cell.Type != "SB_LUT4" {
		return cell
	}
	for _, other := range m.SortedCells() {
		if slices.Equal(other.Connections["D"], cell.Connections["O"]) {
			return other
		}
	}
	return nil
}
