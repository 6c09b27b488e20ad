package vhdlgen

import (
	"fmt"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// linkPlaceholder stands for a link's name until it is known that no earlier link has the same text.
const linkPlaceholder = "\x00"

// link returns the entity of a coupling with a map or a delay.
func (g *generator) link(route *ir.Route, from channel) *entity {
	u := g.newUnit(linkPlaceholder)
	from.base = "source"
	to := channel{base: "destination", of: route.Type, slots: from.slots}
	if route.Delay > 0 {
		to.slots = []int{0}
	}
	u.names.claim(from.base, from.suffixes()...)
	u.names.claim(to.base, to.suffixes()...)
	u.addChannel(from, true, "")
	u.addChannel(to, false, "")

	w, kind := newWriter(), "map"
	deliver := func(slot int, data string) {
		if w.Linef("%s <= '1';", to.valid(slot)); data != "" {
			w.Linef("%s <= %s;", to.data(slot).text, data)
		}
	}
	if route.Delay > 0 {
		line := u.newDelay(w, route, to)
		kind, deliver = "delay", line.accept
	} else {
		u.quietLanes(w, to, to.slots...)
	}
	for _, slot := range from.slots {
		w.Blank()
		ifChain(w, branch{isHigh(from.valid(slot)).text, func() { u.mapEvent(w, route, slot, deliver) }})
		u.reportSlot(w, slot)
	}
	u.addProcesses(w)

	text := u.text(fmt.Sprintf("The %s of the coupling at %s.", kind, plain(route.Span.Where())), "", u.innerPorts())
	key := fmt.Sprint(from.slots, text) // a single lane does not show its slot
	if g.links[key] == nil {
		u.name = g.units.claim(g.prefix + kind)
		g.links[key] = &u.entity
		g.addFile(u.name, strings.ReplaceAll(text, linkPlaceholder, u.name))
	}
	return g.links[key]
}

// mapEvent delivers the event of one lane, unless its map faults.
func (u *unit) mapEvent(w *code.Writer, route *ir.Route, slot int, deliver func(slot int, data string)) {
	carried := u.inputs[0].data(slot)
	p := printer{u, func(*ir.Expr) vector { return carried }}
	folder := ir.NewFolder(func(*ir.Expr) (num.Int, bool) { return num.Int{}, false })
	var branches []branch
	for _, check := range route.Checks {
		branches = append(branches, branch{
			p.condition(folder.Fold(check.Failed)).text, lines(w, raise(u.faultVariable(), momentOf(slot, ir.PhaseRoute), check.Site)),
		})
	}
	data := ""
	switch {
	case route.Map != nil:
		data = p.value(folder.Fold(route.Map), typeShape(route.Type))
	case route.Type.HasValue():
		data = u.convert(carried, typeShape(route.Type)).text
	}
	ifChain(w, append(branches, branch{"", func() { deliver(slot, data) }})...)
}
