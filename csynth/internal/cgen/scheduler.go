package cgen

import (
	"fmt"
	"slices"
	"strings"
)

func (g *generator) count(has func(*class) bool) (instances int) {
	for _, k := range g.classes {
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
	instances := g.count(func(*class) bool { return true })
	id := upTo(instances + 1) // a wheel has two marks past the last timer
	ids := ctype{g.prefixed("top_id"), id.bits, false}
	if g.keepsLists() {
		g.sizes += g.sprintf("/* The scheduler's number of an instance. */\ntypedef %s top_id;\n\n", id.name)
	} else {
		g.sizes += g.sprintf("/* A flag or a small count, in the type that the CPU reaches with its shortest code. */\ntypedef uint_fast8_t top_flag;\n\n")
	}
	g.state.add("now", g.prefixed("top_tick %s"), uint64Type.bits, "The tick that is running, or else the last that has run.")

	first, reactions, holding := g.newFunction(), g.newFunction(), g.newFunction()
	g.writeLimits(first)
	g.features["REACTIONS"] = g.count((*class).reacts) > 0
	if g.features["REACTIONS"] {
		g.state.array("reasons", g.flagType(uint8Type), instances, "Why each instance takes part in the second half of this microstep.")
	}
	g.features["REPORTS_FAULTS"] = len(g.faults) > 0
	g.includeArithmetic()
	g.include(&g.source.helpers, g.runtime("work.c"))
	g.writeTimers(ids)
	if g.keepsLists() {
		g.writeLists(ids, first, reactions, holding)
	} else {
		g.writeVisits(first, reactions, holding)
	}
	// A split whose rules all fire at once has no microsteps to count.
	g.features["MICROSTEPS"] = g.bridge == nil || g.features["POSTS"] || g.features["REPORTS_FAULTS"] || g.features["OUTPUTS"] || !first.IsEmpty() || !reactions.IsEmpty()
	if g.features["MICROSTEPS"] {
		g.state.scalar("microstep", uint32Type, "")
	}
	if first.IsEmpty() {
		first.Line("(void)m;")
	}
	for _, m := range g.machines {
		m.writeStart(g.start, !g.features["START_FAULT"])
	}
	for name, f := range map[string]*function{"start": g.start, "first_half": first, "reactions": reactions, "holding": holding} {
		if !f.IsEmpty() {
			g.inserts[name] = f.String()
		}
	}
	g.writeFlow()
	g.include(&g.source.scheduler, g.runtime("step.c"))
}

// flagType returns the type of a member of which a large design may have many, and then needs the compact one.
func (g *generator) flagType(compact ctype) ctype {
	if g.keepsLists() || compact.bits > uint8Type.bits {
		return compact
	}
	return ctype{name: g.prefixed("top_flag"), bits: fastBits}
}

// writeLimits writes the faults that stop a microstep before it starts.
func (g *generator) writeLimits(f *function) {
	if site := g.startFault(); site != nil {
		g.features["START_FAULT"] = true
		f.Line("(void)" + g.raise(site, atStart))
	}
	if bound := g.design.Bound; bound.Promise != nil {
		f.Block(fmt.Sprintf("if (m->microstep >= %du) {", bound.Microsteps), "}", func() { f.fail(bound.Promise, pastPromise) })
	}
}

// writeVisits is the static schedule of a small design: each half of a microstep asks every instance in turn.
func (g *generator) writeVisits(first, reactions, holding *function) {
	each := func(f *function, has func(*class) bool, visit func(k *class, i, id string)) {
		for _, k := range g.classes {
			if has(k) {
				f.repeat("i", k.count, func(i string) { visit(k, i, k.id()) })
			}
		}
	}
	each(first, (*class).holds, func(k *class, i, _ string) { first.Line(k.call(k.release, i) + ";") })
	each(first, (*class).hasTimer, func(k *class, i, id string) {
		first.Block(g.sprintf("if (top_timer_expires(m, %s)) {", id), "}", func() { first.Line(k.call(k.expire, i) + ";") })
	})
	each(reactions, (*class).reacts, func(k *class, i, id string) {
		reactions.Block(fmt.Sprintf("if (m->reasons[%s] != 0u) {", id), "}", func() {
			reactions.Line(k.call(k.react, i, g.sprintf("top_take_reasons(m, %s)", id)) + ";")
		})
	})
	each(holding, (*class).holds, func(k *class, i, _ string) {
		self := k.instance(i) + "."
		holding.Block("if ("+self+strings.Join(k.heldFlags, " || "+self)+") {", "}", func() { holding.Line("return true;") })
	})
}

// writeLists is the schedule of a large design, which visits only the instances that have something to do.
func (g *generator) writeLists(ids ctype, first, reactions, holding *function) {
	if holders := g.count((*class).holds); holders > 0 {
		g.state.array("holders", ids, holders, "The instances that hold events back.")
		g.state.scalar("holding", ids, "")
		first.Block("for (size_t n = 0; n < m->holding; n++) {", "}", func() { first.Linef("top_release(m, m->holders[n]);") })
		first.Line("m->holding = 0;")
		holding.Block("if (m->holding > 0u) {", "}", func() { holding.Line("return true;") })
	}
	if g.features["TIMERS"] {
		first.Linef("top_timers_expire(m);")
	}
	if reacting := g.count((*class).reacts); reacting > 0 {
		g.state.array("awake", ids, reacting, "The instances that take part in the second half of this microstep.")
		g.state.scalar("woken", ids, "")
		reactions.Block("for (size_t n = 0, count = m->woken; n < count; n++) {", "}", func() {
			reactions.Linef("const size_t id = m->awake[n];\ntop_react(m, id, top_take_reasons(m, id));")
		})
		reactions.Line("m->woken = 0;")
	}
	g.writeDispatch("top_expire", func(k *class) string { return k.expire })
	g.writeDispatch("top_release", func(k *class) string { return k.release })
	g.writeDispatch("top_react", func(k *class) string { return k.react }, "why")
}

// writeDispatch writes a function that finds the class of an instance by halving, and calls that class's function.
func (g *generator) writeDispatch(name string, functionOf func(*class) string, args ...string) {
	f := g.newFunction()
	var find func(classes []*class)
	find = func(classes []*class) {
		if k := classes[0]; len(classes) == 1 {
			f.Line(k.call(functionOf(k), "id - "+k.idName, args...) + ";")
			return
		}
		half := len(classes) / 2
		f.Linef("if (id < %s) {", classes[half].idName)
		f.Indented(func() { find(classes[:half]) })
		f.Block("} else {", "}", func() { find(classes[half:]) })
	}
	if classes := slices.DeleteFunc(slices.Clone(g.classes), func(k *class) bool { return functionOf(k) == "" }); len(classes) > 0 {
		find(classes)
	}
	params := []string{"size_t id"}
	for _, arg := range args {
		params = append(params, "unsigned "+arg)
	}
	f.addTo(&g.source.scheduler, g.static("void", g.prefixed(name), params...), "")
}
