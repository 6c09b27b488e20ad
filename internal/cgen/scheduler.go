package cgen

import (
	"fmt"
	"slices"
)

const (
	// mostScanned is how many timers are found faster by looking at each than through a wheel.
	mostScanned = 8
	// A wheel grows to reach the design's timeouts, as far as its memory stays in proportion to the timers.
	leastSlots, slotsPerTimer, mostSlots = 32, 16, 1 << 17
)

func (g *generator) count(has func(*kind) bool) (instances int) {
	for _, k := range g.kinds {
		if has(k) {
			instances += k.count
		}
	}
	return instances
}

func (g *generator) define(name string, value int) {
	g.sizes += g.sprintf("#define "+name+" %du\n", value)
}

func (g *generator) writeScheduler() {
	instances := g.count(func(*kind) bool { return true })
	id := upTo(instances + 1) // a wheel has two marks past the last timer
	g.sizes += g.sprintf("/* The scheduler's number of an instance. */\ntypedef %s top_id;\n\n", id.name)
	ids := ctype{g.prefixed("top_id"), id.bits, false}
	g.state.add("now", g.prefixed("top_tick %s"), uint64Type.bits, "")
	g.state.scalar("microstep", uint32Type, "")

	reacting := g.count(func(k *kind) bool { return k.react != "" })
	if g.features["REACTIONS"] = reacting > 0; reacting > 0 {
		g.state.array("awake", ids, reacting, "The instances that take part in the second half of this microstep.")
		g.state.scalar("woken", ids, "")
		g.state.array("reasons", uint8Type, instances, "")
	}
	holding := g.count(func(k *kind) bool { return k.release != "" && k.react != "" })
	if g.features["HOLDS"] = holding > 0; holding > 0 {
		g.state.array("holders", ids, holding, "The instances that hold events back.")
		g.state.scalar("holding", ids, "")
	}
	g.writeLimits()
	g.features["FAULTS"] = len(g.faults) > 0
	g.includeArithmetic()
	g.include(&g.source.helpers, g.runtime("work.c"))
	g.writeTimers(ids)

	g.writeDispatch("top_expire", func(k *kind) string { return k.expire })
	g.writeDispatch("top_release", func(k *kind) string { return k.release })
	g.writeDispatch("top_react", func(k *kind) string { return k.react }, "why")
	for _, m := range g.machines {
		m.writeStart(g.start, !g.features["START_FAULT"])
	}
	if !g.start.IsEmpty() {
		g.inserts["start"] = g.start.String()
	}
	g.include(&g.source.steps, g.runtime("step.c"))
}

// writeLimits writes the faults that stop a microstep before it starts.
func (g *generator) writeLimits() {
	f := g.newFunction()
	if site := g.startFault(); site != nil {
		g.features["START_FAULT"] = true
		f.Line("(void)" + g.raise(site, atStart))
	}
	if bound := g.design.Bound; bound.Promise != nil {
		f.Block(fmt.Sprintf("if (m->microstep >= %du) {", bound.Microsteps), "}", func() { f.fail(bound.Promise, pastPromise) })
	}
	if !f.IsEmpty() {
		g.inserts["limits"] = f.String()
	}
}

func (g *generator) writeTimers(ids ctype) {
	timers := g.count(func(k *kind) bool { return len(k.timeouts) > 0 })
	if g.features["TIMERS"] = timers > 0; timers == 0 {
		return
	}
	g.define("TOP_TIMERS", timers)
	size := g.prefixed("TOP_TIMERS")
	g.state.array("due", ctype{g.prefixed("top_tick"), uint64Type.bits, false}, size, "")
	if timers <= mostScanned && g.options.WheelSlots == 0 {
		g.include(&g.source.timers, g.runtime("scan.c"))
		return
	}
	slots := g.wheelSlots(timers)
	g.define("TOP_SLOTS", slots)
	g.state.array("slots", ids, g.prefixed("TOP_SLOTS"), "The first timer in each slot of the timing wheel.")
	g.state.array("next", ids, size, "")
	g.state.array("previous", ids, size+" + 1u", "")
	g.state.array("filled", uint32Type, slots/32, "A bit for each slot, and one for each word of those.")
	g.state.array("groups", uint32Type, max(slots/1024, 1), "")
	far := g.count(func(k *kind) bool { return k.longestTimeout(slots) == slots })
	if g.features["FAR"] = far > 0; far > 0 {
		// GCC warns of the children of the root unless there is room for them.
		g.state.array("heap", ids, max(far, 3), "The timers that are too far off for the wheel.")
		g.state.scalar("heaped", ids, "")
	}
	g.include(&g.source.timers, g.runtime("heap.c"))
	g.include(&g.source.timers, g.runtime("wheel.c"))
}

func (k *kind) longestTimeout(atMost int) (longest int) {
	for _, timeouts := range k.timeouts {
		longest = max(longest, timeouts.Hi.Clamp(0, atMost))
	}
	return longest
}

func (g *generator) wheelSlots(timers int) int {
	if g.options.WheelSlots > 0 {
		return g.options.WheelSlots
	}
	slots, most := leastSlots, min(slotsPerTimer*timers, mostSlots)
	for _, k := range g.kinds {
		for _, timeouts := range k.timeouts {
			for timeouts.Lo.Clamp(0, most) < most && slots <= timeouts.Hi.Clamp(0, most-1) {
				slots *= 2
			}
		}
	}
	return slots
}

// writeDispatch writes a function that finds the kind of an instance by halving, and calls that kind's function.
func (g *generator) writeDispatch(name string, functionOf func(*kind) string, args ...string) {
	f := g.newFunction()
	var find func(kinds []*kind)
	find = func(kinds []*kind) {
		if k := kinds[0]; len(kinds) == 1 {
			f.Line(k.call(functionOf(k), "id - "+k.idName, args...) + ";")
			return
		}
		half := len(kinds) / 2
		f.Linef("if (id < %s) {", kinds[half].idName)
		f.Indented(func() { find(kinds[:half]) })
		f.Block("} else {", "}", func() { find(kinds[half:]) })
	}
	if kinds := slices.DeleteFunc(slices.Clone(g.kinds), func(k *kind) bool { return functionOf(k) == "" }); len(kinds) > 0 {
		find(kinds)
	}
	params := []string{"size_t id"}
	for _, arg := range args {
		params = append(params, "unsigned "+arg)
	}
	f.addTo(&g.source.steps, g.static("void", g.prefixed(name), params...), "")
}
