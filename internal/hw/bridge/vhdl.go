package bridge

import (
	"embed"
	"fmt"
	"math/bits"
	"slices"
	"strings"
	"text/template"
)

//go:embed *.vhd
var sources embed.FS

// Signal is a port of the AXI4-Lite slave.
type Signal struct {
	Name     string
	Bits     int // 0 for a std_logic
	IsOutput bool
}

// Mode returns "in " or "out".
func (s Signal) Mode() string {
	if s.IsOutput {
		return "out"
	}
	return "in "
}

// Type returns the VHDL type.
func (s Signal) Type() string {
	if s.Bits == 0 {
		return "std_logic"
	}
	return vector(s.Bits)
}

func vector(width int) string { return fmt.Sprintf("std_logic_vector(%d downto 0)", width-1) }

// Bus returns the slave's ports.
func (m *Map) Bus() []Signal {
	address := m.AddressBits()
	bus := []Signal{
		{"awaddr", address, false}, {"awvalid", 0, false}, {"awready", 0, true},
		{"wdata", wordBits, false}, {"wstrb", wordBits / 8, false}, {"wvalid", 0, false}, {"wready", 0, true},
		{"bresp", 2, true}, {"bvalid", 0, true}, {"bready", 0, false},
		{"araddr", address, false}, {"arvalid", 0, false}, {"arready", 0, true},
		{"rdata", wordBits, true}, {"rresp", 2, true}, {"rvalid", 0, true}, {"rready", 0, false},
	}
	for i := range bus {
		bus[i].Name = "s_axi_" + bus[i].Name
	}
	return bus
}

// Units is what the bridge's VHDL takes from the design around it.
type Units struct {
	// The names of the design's package, which must have to_logic and dont_care, and of the bridge's entities.
	Package, Slave, Queue, Release, Guard, Bridge string
	// Plain makes a user's text fit for a comment.
	Plain func(string) string
}

// Unit is the text of one entity.
type Unit struct{ Name, Summary, Text string }

// VHDL returns the entities of the bridge, each after those that it uses.
func (m *Map) VHDL(names Units) ([]Unit, error) {
	units := []Unit{{names.Slave, "The bus interface of the bridge to software.", "axi.vhd"}}
	if len(m.Lanes)+len(m.Queues) > 0 {
		units = append(units, Unit{names.Queue, "A queue of the bridge to software.", "queue.vhd"})
	}
	if len(m.Queues) > 0 {
		units = append(units, Unit{names.Release, "The hardware's end of a coupling from software.", "release.vhd"})
	}
	if m.Watchdog != nil {
		units = append(units, Unit{names.Guard, "The watchdog of the bridge to software.", "watchdog.vhd"})
	}
	units = append(units, Unit{names.Bridge, "The bridge to software: its registers, its queues and its interrupt.", "bridge.vhd"})
	templates, err := template.New("").Funcs(template.FuncMap{
		"plain": names.Plain, "vector": vector, "lower": strings.ToLower, "index_of": indexOf,
		"add":       func(a, b int) int { return a + b },
		"countBits": func(capacity int) int { return bits.Len(uint(capacity)) },
		"dataBits":  func(q *Queue) int { return max(q.Port.Type.Bits(), 1) },
	}).ParseFS(sources, "*.vhd")
	for i := 0; i < len(units) && err == nil; i++ {
		var text strings.Builder
		err = templates.ExecuteTemplate(&text, units[i].Text, wiring{m, names, Commands, m.Status()})
		units[i].Text = text.String()
	}
	return units, err
}

// wiring has the expressions that the templates leave to Go.
type wiring struct {
	*Map
	Units
	Commands, StatusFlags []Flag
}

func indexOf(register string) string { return "at_" + strings.ToLower(register) }

// IndexBits returns a register's address without its two low bits.
func (w wiring) IndexBits(r *Register) string {
	return fmt.Sprintf("%0*b", w.AddressBits()-2, r.Offset/4)
}

// IsOneOf returns the test of an index for the registers that are written, or else read.
func (w wiring) IsOneOf(index string, isWritten bool) string {
	var tests []string
	for _, r := range w.Registers {
		if r.IsWritten == isWritten {
			tests = append(tests, index+" = "+indexOf(r.Name))
		}
	}
	return strings.Join(tests, " or ")
}

// AnyLane returns whether a channel into software has an event, or any of them if the index is negative.
func (w wiring) AnyLane(channel int) string {
	var valids []string
	for i, lane := range w.Lanes {
		if channel < 0 || lane.Index == channel {
			valids = append(valids, fmt.Sprint("up_valid_", i))
		}
	}
	if valids == nil {
		return "'0'"
	}
	return strings.Join(valids, " or ")
}

func natural(name string, width int) string {
	return fmt.Sprintf("std_logic_vector(to_unsigned(%s, %d))", name, width)
}

// Entry returns the record of this cycle.
func (w wiring) Entry() string {
	parts := []string{"std_logic_vector(now)"}
	if w.Cycle.Bits > 0 {
		parts = append(parts, fmt.Sprintf("std_logic_vector(resize(to_unsigned(cycle, %d), %d))", w.Cycle.Bits+1, w.Cycle.Bits))
	}
	for i := range w.Lanes {
		parts = append(parts, fmt.Sprint("up_valid_", i))
	}
	for i, lane := range w.Lanes {
		if lane.Data.Bits > 0 {
			parts = append(parts, fmt.Sprint("up_data_", i))
		}
	}
	slices.Reverse(parts)
	return strings.Join(parts, " & ")
}

func slice(name string, low, width int) string {
	return fmt.Sprintf("%s(%d downto %d)", name, low+width-1, low)
}

// reading is the value of a register.
type reading struct{ Name, Value string }

// Readings returns the registers that can be other than 0.
func (w wiring) Readings() []reading {
	padding := ""
	if w.StampBits < StampBits {
		padding = `"` + strings.Repeat("0", StampBits-w.StampBits) + `" & `
	}
	all := []reading{{"HASH", "design_hash"}, {"NOW", "alert & (not is_empty) & " + padding + "std_logic_vector(now)"}}
	add := func(name, value string) { all = append(all, reading{name, "as_word(" + value + ")"}) }
	add("STATUS", "status")
	add("SERVED", `'0' & served`)
	if w.CanFault {
		all = append(all, reading{"FAULT_CYCLE", natural("fault_cycle", wordBits)}, reading{"FAULT_PLACE", natural("fault_place", wordBits)})
	}
	if len(w.Lanes) > 0 {
		add("PEAK", "peak")
		add("HEAD_TICK", "has_head & "+padding+slice("head", 0, w.StampBits))
	}
	for _, word := range w.Words {
		first, last := word.Fields[0], word.Fields[len(word.Fields)-1]
		add(word.Name, slice("head", first.Low, last.Shift+last.Bits))
	}
	for _, q := range w.Queues {
		add(q.Peak.Name, strings.ToLower(q.Peak.Name))
	}
	for _, set := range []struct {
		name  string
		count int
	}{{"late", len(w.Down)}, {"lost", len(w.Couplings())}} {
		for first := 0; first < set.count; first += wordBits {
			add(fmt.Sprint(set.name, "_", first/wordBits), slice(set.name, first, min(set.count-first, wordBits)))
		}
	}
	return all
}
