package cgen

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"syndevs/internal/bridge"
	"syndevs/internal/ir"
	"syndevs/internal/output"
)

// Firmware is the software part of a split design.
type Firmware struct {
	// Files has the source with its driver, its header, and the header with the register map.
	Files output.Files
	// Remote is a main program for co-simulation, in which another process is the bus.
	Remote string
}

// GenerateFirmware returns the firmware for hardware that has been generated with the same map.
func GenerateFirmware(m *bridge.Map) *Firmware {
	g, stem := newGenerator(m.Software, Options{}, Prefix(m.Whole)), FileStem(m.Whole)
	g.bridge, g.features["BRIDGE"] = m, true
	g.prefixed(supportFile("runtime/driver.h"))
	registers := g.registerHeader()
	files := g.model("", stem)
	files[stem+"_registers.h"] = registers
	g.inserts["includes"] = fmt.Sprintf("#include %q", stem+".h")
	return &Firmware{files, g.withInserts(g.runtime("remote.c"))}
}

func (g *generator) registerHeader() string {
	m, w := g.bridge, newWriter()
	define := func(name, value, meaning string) {
		if meaning != "" {
			value += " " + remark(meaning)
		}
		w.Linef("#define %s %s", g.prefixed("TOP_"+name), value)
	}
	word := func(value int) string { return fmt.Sprintf("UINT32_C(0x%03X)", value) }
	w.Line(g.prefixed("#ifndef TOP_REGISTERS_H\n#define TOP_REGISTERS_H\n\n#include <stdint.h>\n"))
	define("DESIGN_HASH", fmt.Sprintf("UINT32_C(0x%08X)", m.Hash), "What HASH reads on the hardware that belongs to this firmware")
	define("STAMP_MASK", word(1<<m.StampBits-1), "The bits of a register that are a tick's low bits")
	w.Line("\n/* Byte offsets from the slave's base address. */")
	for _, r := range m.Registers {
		define("REG_"+r.Name, word(r.Offset), r.Meaning)
	}
	flags := func(register string, first int, flags []bridge.Flag) {
		w.Blank()
		for i, flag := range flags {
			define(register+"_"+flag.Name, fmt.Sprintf("(UINT32_C(1) << %d)", first+i), flag.Meaning)
		}
	}
	flags("NOW", bridge.StampBits, bridge.TimeFlags)
	flags("STATUS", 0, bridge.StatusFlags)
	flags("COMMAND", 0, bridge.Commands)
	w.Line("\n/* The couplings' numbers, which are their bits in LATE and LOST. */")
	for i, c := range m.Couplings() {
		w.Linef("#define %s %d %s", g.claim(g.prefixed("TOP_COUPLING")+"_"+c.Port.Name), i, remark(c.Name))
	}
	w.Line("\n#endif")
	return g.banner("The registers of the hardware part of "+m.Whole.Top.Name+".") + w.String()
}

// hardwareFaults makes the firmware know each site, since it reports the hardware's faults too.
func (g *generator) hardwareFaults() {
	if g.features["HARDWARE_FAULTS"] = g.bridge.CanFault; g.bridge.CanFault {
		for _, site := range g.design.Sites {
			g.raise(site, atStart)
		}
	}
}

// writeDriver writes what takes the place of the input queues.
func (g *generator) writeDriver() {
	g.state.add("outputs", g.prefixed("const struct top_outputs *%s"), pointerBits, "")
	g.state.add("context", "void *%s", pointerBits, "")
	g.state.add("bus", g.prefixed("top_bus %s"), pointerBits, "")
	g.state.add("wake", g.prefixed("top_tick %s"), uint64Type.bits, "What WAKE holds.")
	g.state.scalar("flags", uint32Type, "")
	g.state.scalar("connected", boolType, "")
	g.state.scalar("receiving", boolType, "The microstep is in its second half.")
	g.features["RECORDS"] = len(g.bridge.Lanes) > 0
	g.inserts["sends"], g.inserts["record"] = g.sends(), g.takeRecord()
	if g.bridge.CanFault {
		g.writeRanks()
	}
	g.inserts["driver"] = g.runtime("driver.h")
	g.include(&g.source.driver, g.runtime("driver.c"))
}

// sends returns the callbacks of the outputs, which hand each event to the hardware.
func (g *generator) sends() string {
	var text strings.Builder
	members, callbacks := newWriter(), []string{}
	for i, port := range g.design.Top.Outputs {
		members.Line(signature{"void", "(*" + g.public.callbacks[i] + ")", g.callbackParams(port)}.String() + ";")
		if i >= len(g.bridge.Queues) {
			callbacks = append(callbacks, "NULL")
			continue
		}
		f, queue := g.newFunction(), g.bridge.Queues[i]
		f.Linef("top_model *const m = (top_model *)context;")
		if bits := port.Type.Bits(); bits > 0 {
			if f.Linef("top_write(m, TOP_REG_DATA_LOW, (uint32_t)value);"); bits > uint32Type.bits {
				f.Linef("top_write(m, TOP_REG_DATA_HIGH, (uint32_t)((uint64_t)value >> 32));")
			}
		}
		f.Linef("top_write(m, %s, (uint32_t)(tick + UINT32_C(%d)) & TOP_STAMP_MASK);", g.register(queue.Send), queue.Delay)
		callbacks = append(callbacks, g.claim(g.prefix+"_send_"+port.Name))
		text.WriteString(f.definition(signature{"static void", callbacks[i], g.callbackParams(port)}, queue.Span.Where()+": "+queue.Name) + "\n")
	}
	if len(callbacks) == 0 {
		members.Line("char unused; /* C has no empty struct */")
		callbacks = append(callbacks, "0")
	}
	w := newWriter()
	w.Block(g.prefixed("typedef struct top_outputs {"), g.prefixed("} top_outputs;"), func() { w.Add(members) })
	g.source.helpers.add("", w.String())
	return text.String() + g.sprintf("static const top_outputs top_sends = %s;", braced(callbacks))
}

func (g *generator) register(r *bridge.Register) string { return g.prefixed("TOP_REG_" + r.Name) }

// takeRecord returns the function that runs the microsteps in which the head record has events.
func (g *generator) takeRecord() string {
	m, f := g.bridge, g.newFunction()
	if len(m.Lanes) == 0 {
		return ""
	}
	// Words with flags are read at once, and the others only for a value that is there.
	kept := m.Lanes[len(m.Lanes)-1].Valid.Word + 1
	word := func(index int) string {
		if index < kept {
			return fmt.Sprint("word", index)
		}
		return g.sprintf("top_read(m, %s)", g.register(m.Words[index]))
	}
	for i := range kept {
		f.Linef("const uint32_t word%d = top_read(m, %s);", i, g.register(m.Words[i]))
	}
	first := "0u"
	if m.Cycle.Bits > 0 {
		first = "first"
		f.Linef("const uint32_t first = %s * %du;", bitsOf(word(m.Cycle.Word), m.Cycle.Shift, m.Cycle.Bits), m.Unroll)
	}
	isValid := func(lane *bridge.Lane) string {
		return fmt.Sprintf("(%s & UINT32_C(0x%X)) != 0u", word(lane.Valid.Word), 1<<lane.Valid.Shift)
	}
	for slot := range m.Unroll {
		lanes := slices.DeleteFunc(slices.Clone(m.Lanes), func(lane *bridge.Lane) bool { return lane.Slot != slot })
		var tests []string
		for _, lane := range lanes {
			tests = append(tests, isValid(lane))
		}
		if len(lanes) == 0 {
			continue
		}
		microstep := strings.TrimPrefix(fmt.Sprintf("%s + %du", first, slot), "0u + ")
		f.Block(g.sprintf("if ((%s) && top_reach(m, %s, end)) {", strings.Join(tests, " || "), microstep), "}", func() {
			for _, lane := range lanes {
				if len(lanes) == 1 {
					g.deliver(f, lane, word)
				} else {
					f.Block("if ("+isValid(lane)+") {", "}", func() { g.deliver(f, lane, word) })
				}
			}
			f.Linef("top_microstep(m);")
		})
	}
	return f.definition(g.static("void", g.prefixed("top_take_record"), "uint32_t end"), "Runs the microsteps in which the oldest record has events.")
}

func bitsOf(word string, shift, bits int) string {
	if shift > 0 {
		word = fmt.Sprintf("%s >> %d", word, shift)
	}
	return fmt.Sprintf("(%s & UINT32_C(0x%X))", word, uint64(1)<<bits-1)
}

func (g *generator) deliver(f *function, lane *bridge.Lane, word func(int) string) {
	input, of, data := g.inputs[lane.Index], lane.Channel.Port.Type, lane.Data
	var args []string
	if t := portType(of); of.HasValue() {
		f.Linef("uint64_t bits = %s;", bitsOf(word(data.Word), data.Shift, min(data.Bits, uint32Type.bits)))
		if data.Bits > uint32Type.bits {
			f.Linef("bits |= (uint64_t)%s << 32;", bitsOf(word(data.Word+1), 0, data.Bits-uint32Type.bits))
		}
		switch sign := fmt.Sprintf("UINT64_C(0x%X)", uint64(1)<<(data.Bits-1)); {
		case of.Kind == ir.KindBool:
			args = append(args, "bits != 0u")
		case t.signed:
			args = append(args, fmt.Sprintf("(%s)((bits & %s) != 0u ? -(int64_t)(~bits & (%[2]s - 1u)) - 1 : (int64_t)bits)", t.name, sign))
		default:
			args = append(args, "("+t.name+")bits")
		}
	}
	f.Line(input.from.call(input.name, "", args...) + "; " + remark(lane.Channel.Name))
}

// writeRanks writes what the driver needs to tell whose fault comes first.
func (g *generator) writeRanks() {
	m, sites := g.bridge, g.design.Sites
	phases := map[stage]ir.Phase{inRule: ir.PhaseSend, inRoute: ir.PhaseRoute, inInvariant: ir.PhaseInvariant}
	var ranks, reported []string
	for _, f := range slices.SortedFunc(maps.Keys(g.faults), fault.compare) {
		ranks = append(ranks, fmt.Sprint(g.design.Rank(phases[f.stage], f.Site), "u"))
	}
	for _, site := range sites {
		reported = append(reported, g.faults[fault{site, atStart}])
	}
	w := newWriter()
	for _, constant := range []struct {
		name  string
		value int
	}{
		{"SITES", len(sites)}, {"PHASES", int(ir.Phases)}, {"PHASE_SEND", int(ir.PhaseSend)}, {"PHASE_ROUTE", int(ir.PhaseRoute)},
		{"PHASE_RECEIVE", int(ir.PhaseReceive)}, {"MOST_URGENT", m.MostUrgent()}, {"MICROSTEPS_A_CYCLE", m.Unroll},
	} {
		w.Linef("#define %s UINT32_C(%d)", g.prefixed("TOP_"+constant.name), constant.value)
	}
	g.source.faults.add("", "/* The hardware ranks a fault by its phase of the microstep, and then by its site. */\n"+w.String())
	g.source.faults.add("", g.sprintf("static const uint32_t top_fault_ranks[] = %s;", braced(ranks)))
	g.source.faults.add("", g.sprintf("static const top_rank top_hardware_faults[] = %s;", braced(reported)))
}
