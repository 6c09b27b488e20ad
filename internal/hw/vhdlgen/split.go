package vhdlgen

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"strings"

	"syndevs/internal/base/lazy"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/ir"
)

// GenerateSplit returns the RTL of a split design's hardware with its bridge, and sets the map's Hash and Watchdog.
func GenerateSplit(m *bridge.Map, options Options) (*RTL, error) {
	if err := m.SetWatchdog(options.Watchdog); err != nil {
		return nil, err
	}
	options.bridge, m.Hash = m, 0
	rtl, err := Generate(m.Hardware, options)
	if err != nil {
		return nil, err
	}
	m.Hash = designHash(m, rtl)
	return Generate(m.Hardware, options)
}

var notSynthesized = lazy.Regexp(`(?s:` + translateOff + `.*?` + translateOn + `)|--.*|\s`)

// designHash covers the logic and what the firmware takes for granted. A new comment needs no new bitstream.
func designHash(m *bridge.Map, rtl *RTL) uint32 {
	var text strings.Builder
	for _, file := range rtl.Files {
		text.WriteString(notSynthesized().ReplaceAllString(file.Text, ""))
	}
	fmt.Fprintln(&text, m.Whole.Tick, m.Whole.Bound.Microsteps)
	for _, c := range m.Couplings() {
		fmt.Fprintln(&text, c.Name, c.Port.Type, c.Port.Type.Enum, c.Delay)
	}
	sum := sha256.Sum256([]byte(text.String()))
	return binary.BigEndian.Uint32(sum[:])
}

// addBridge writes the bridge's entities, and connects the core's extra ports to it.
func (s *shell) addBridge(fault string) error {
	m := s.options.bridge
	if m == nil {
		return nil
	}
	names := bridge.Units{
		Package: s.packageName, Plain: plain,
		Slave: s.units.claim(s.prefix + "axi_slave"), Queue: s.units.claim(s.prefix + "queue"),
		Release: s.units.claim(s.prefix + "release"), Bridge: s.units.claim(s.prefix + "bridge"),
	}
	if m.Watchdog != nil {
		names.Guard = s.units.claim(s.prefix + "bridge_watchdog")
	}
	found, urgency := "'0'", "0"
	if m.CanFault = fault != ""; m.CanFault {
		found, urgency = fault+".first.found", fault+".first.urgency"
	}
	s.helper("to_logic")
	s.helper("dont_care")
	units, err := m.VHDL(names)
	for _, u := range units {
		w := newWriter()
		s.header(w, u.Summary)
		s.addFile(u.Name, wrapped(w.String()+"\n"+u.Text))
	}

	associations := []row{{name: "clk", rest: "clk"}, {name: "rst", rest: "rst"}}
	for _, signal := range s.ports.Bus {
		associations = append(associations, row{name: signal.Name, rest: signal.Name})
	}
	first, last := s.firstCycle, s.lastCycle
	if first == "" {
		first, last = "'1'", "'1'"
	}
	associations = append(append(associations, s.crossings(m)...), []row{
		{name: "tick_start", rest: first}, {name: "tick_end", rest: last}, {name: "fault_found", rest: found},
		{name: "fault_urgency", rest: urgency}, {name: "model_rst", rest: s.reset}, {name: "halted", rest: s.halt},
	}...)
	if m.Watchdog != nil {
		associations = append(associations, row{name: "bitten", rest: s.bitten})
	}
	s.body.Blank()
	instantiate(s.body, s.label("bridge", associations), names.Bridge, associations)
	return err
}

// crossings returns the bridge's ports for the channels, whose data it takes as plain bits.
func (s *shell) crossings(m *bridge.Map) []row {
	var associations []row
	bits := func(formal string, of ir.Type) string {
		name := s.signal(formal, Wire{Bits: max(of.Bits(), 1)}.Type())
		if associations = append(associations, row{name: formal, rest: name}); of.Kind == ir.KindBool {
			return name + "(0)"
		}
		return name
	}
	for i, lane := range m.Lanes {
		from := s.sent[len(s.ports.Outputs)+lane.Index]
		if associations = append(associations, row{name: fmt.Sprint("up_valid_", i), rest: from.valid(lane.Slot)}); from.of.HasValue() {
			data := bits(fmt.Sprint("up_data_", i), from.of)
			s.body.Linef("%s <= %s;", data, plainBits(from.data(lane.Slot)))
		}
	}
	for i, to := range s.fed[len(s.ports.Inputs):] {
		associations = append(associations, row{name: fmt.Sprint("down_valid_", i), rest: to.valid(0)})
		if data := bits(fmt.Sprint("down_data_", i), to.of); to.of.HasValue() {
			s.body.Linef("%s <= %s;", to.data(0).text, typed(data, typeShape(to.of)))
		}
	}
	return associations
}
