package cgen

import (
	"fmt"
	"maps"
	"slices"

	"syndevs/internal/backend"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/ir"
	"syndevs/internal/ir/split"
)

// GenerateFirmware returns the firmware for hardware that has been generated with the same map.
func GenerateFirmware(m *bridge.Map, options backend.COptions) (*backend.Firmware, error) {
	if err := chooseQueueDepth(&options); err != nil {
		return nil, err
	}
	g, stem := newGenerator(m.Software, options, Prefix(m.Whole)), FileStem(m.Whole)
	g.bridge, g.features["BRIDGE"] = m, true
	g.prefixed(supportFile("runtime/driver.h"))
	g.findApplication()
	if m.Watchdog != nil {
		g.features["WATCHDOG"] = true
		// As an insert, the name stays free for the model in a design without a watchdog.
		g.inserts["watchdog"] = g.prefixed("TOP_WATCHDOG          /* the firmware fell too far behind, and the safe pins are forced */")
	}
	registers := g.registerHeader()
	files := g.model("", stem)
	files[stem+"_registers.h"] = registers
	g.inserts["includes"] = fmt.Sprintf("#include %q", stem+".h")
	g.inserts["player"] = g.player()
	return &backend.Firmware{Files: files, Player: g.inserts["player"], Remote: g.withInserts(g.runtime("remote.c"))}, g.existing.err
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
	if m.Watchdog != nil {
		define("WATCHDOG_TICKS", fmt.Sprintf("UINT32_C(%d)", m.Watchdog.Ticks), "The watchdog bites if a tick is unfinished so many ticks after its start")
	}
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
	flags("STATUS", 0, m.Status())
	flags("COMMAND", 0, m.CommandBits())
	w.Line("\n/* The couplings' numbers, which are their bits in LATE and LOST. */")
	for i, c := range m.Couplings() {
		w.Linef("#define %s %d %s", g.claim(g.prefixed("TOP_COUPLING")+"_"+c.Port.EventName()), i, remark(c.Name))
	}
	w.Line("\n#endif")
	return g.banner("The registers of the hardware part of "+m.Whole.Top.Name+".") + w.String()
}

// hardwareFaults makes the firmware know each site, since it reports the hardware's faults too.
func (g *generator) hardwareFaults() {
	g.features["HARDWARE_FAULTS"] = g.bridge.CanFault
	if g.bridge.CanFault {
		for _, site := range g.design.Sites {
			g.raise(site, atStart)
		}
	}
}

// writeDriver writes what takes the place of writeRunner in a split.
func (g *generator) writeDriver() {
	has := g.features
	g.state.add("bus", g.prefixed("top_bus %s"), pointerBits, "")
	g.state.scalar("quiet", uint32Type, "The last count in NOW that needs nothing done; one less than WAKE.")
	g.state.scalar("ended", uint32Type, "The low bits of the first tick that has not run.")
	g.state.scalar("flags", uint32Type, "")
	g.state.add("status", g.prefixed("top_status %s"), fastBits, "")
	g.state.scalar("serving", boolType, "")
	if g.bridge.CanFault {
		g.state.scalar("cutoff", uint32Type, "The first microstep whose events from the hardware do not count.")
		g.state.scalar("receiving", boolType, "The microstep is in its second half.")
		g.writeRanks()
	}
	cycle, isOneCycle := g.bridge.RecordCycle()
	has["RECORDS"] = len(g.bridge.Lanes) > 0
	has["ONE_RECORD"], has["SEVERAL_RECORDS"] = has["RECORDS"] && isOneCycle, has["RECORDS"] && !isOneCycle
	has["MOVES_ALARM"] = has["TIMEOUTS"] || has["SEVERAL_RECORDS"] || has["WATCHDOG"] || has["POSTS"]
	// Without further records, timeouts and faults, the pop is the last thing that a tick needs.
	has["HOLDS_ALARM"] = has["WATCHDOG"] && (has["SEVERAL_RECORDS"] || has["TIMEOUTS"] || has["REPORTS_FAULTS"] || has["POSTS"])
	has["TIMELESS"] = has["ONE_RECORD"] && !has["TIMEOUTS"] && !has["REPORTS_FAULTS"] && !g.readsTick && !has["APPLICATION"]
	if has["TIMELESS"] {
		g.state.scalar("stamp", uint32Type, "The low bits of the tick. Here now follows only often enough to count their wraps.")
	}
	g.include(&g.source.helpers, g.runtime("bus.c"))
	g.include(&g.source.helpers, g.runtime("packing.c"))
	g.inserts["budget"] = g.sprintf("#define TOP_TICKS_PER_SERVICE UINT32_C(%d)", g.ticksPerService())
	g.inserts["record"] = g.takeRecord(cycle, isOneCycle)
	g.writeApplication()
	ticks := &g.source.scheduler
	if has["POSTS"] {
		ticks = &g.source.driver // after the rings, which it reads
	}
	g.include(ticks, g.runtime("ticks.c"))
	g.include(&g.source.driver, g.runtime("driver.c"))
}

// ticksPerService returns how many ticks with work can lie within the longest deadline. A program
// that polls the service often enough to meet its deadlines then never leaves any behind.
func (g *generator) ticksPerService() int64 {
	const least = 64
	var deadline int64
	for _, queue := range g.bridge.Queues {
		deadline = max(deadline, queue.Delay)
	}
	ticks := int64(g.bridge.Depth)
	if g.features["POSTS"] {
		ticks = deadline // callbacks can post for each tick
	}
	for _, k := range g.classes {
		for _, timeouts := range k.timeouts {
			if timeouts.Hi.Sign() > 0 {
				ticks += int64(k.count) * (deadline/int64(timeouts.Lo.Clamp(1, split.LongestDelay)) + 1)
			}
		}
	}
	return max(least, min(ticks, deadline))
}

// writeSend writes the function that hands an event of an output to the hardware.
func (g *generator) writeSend(output *port) *receiver {
	f, queue := g.newFunction(), g.bridge.Queues[output.number-len(g.application.outputs)]
	t := &receiver{to: g.outside(), name: g.claim(g.prefix + "_send_" + queue.Port.EventName()), carries: valueType(queue.Type())}
	switch bits := queue.Type().Bits(); {
	case !queue.Type().IsScalar():
		g.sendPacked(f, eventValue(t.carries))
	case bits > 0:
		f.Linef("TOP_WRITE(m, TOP_REG_DATA_LOW, (uint32_t)value);")
		if bits > wordBits {
			f.Linef("TOP_WRITE(m, TOP_REG_DATA_HIGH, (uint32_t)((uint64_t)value >> 32));")
		}
	}
	f.Linef("TOP_WRITE(m, %s, (TOP_STAMP(m) + UINT32_C(%d)) & TOP_STAMP_MASK);", g.register(queue.Send), queue.Delay)
	f.addTo(&g.source.wiring, g.static("void", t.name, g.eventParams(0, t.carries)...), queue.Span.Where()+": "+queue.Name)
	return t
}

// sendPacked writes a record or an array to the DATA registers.
func (g *generator) sendPacked(f *function, from object) {
	count := (from.of.Bits()-1)/wordBits + 1
	f.Linef("uint32_t words[%d];", count)
	f.repeat("n", count, func(n string) { f.Linef("words[%s] = 0u;", n) })
	f.pack(from)
	const apart = 2 // DATA_LOW and DATA_HIGH
	for i, register := range g.bridge.Data[:min(count, apart)] {
		f.Linef("TOP_WRITE(m, %s, words[%d]);", g.register(register), i)
	}
	if count > apart {
		f.repeat("n", count-apart, func(n string) {
			f.Linef("TOP_WRITE(m, %s + 4u * (uint32_t)%s, words[%[2]s + %du]);", g.register(g.bridge.Data[apart]), n, apart)
		})
	}
}

func (g *generator) register(r *bridge.Register) string { return g.prefixed("TOP_REG_" + r.Name) }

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
