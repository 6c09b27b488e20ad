package reuse

import (
	"slices"

	"syndevs/internal/hw/bdd"
	"syndevs/internal/hw/rtl"
)

// Ungate gives data that starts as a don't-care, as that of an event does, a value that several rules give it, ahead
// of them. They then only raise the valid bit, and the value needs no select at all.
//
// It is sound since a don't-care may be anything, and no rule that loses its store can follow one with another value.
// The value comes from registers alone, so it makes no new path and passes on nothing of an undriven input.
func Ungate(m *rtl.Module) { eachDataflow(m, 1, ungate) }

// leastUngatedBits leaves narrow data in its rules, where it reads better. So does a value that only one rule has,
// whose multiplexer against the don't-care synthesis drops anyway.
const leastUngatedBits = 4

func ungate(d *dataflow, e *edits) {
	d.traceNets()
	for _, c := range d.cells {
		for i, a := range c.accesses {
			if a.stored == nil || a.assign == nil || a.path != d.root || a.assign.Value.Op != rtl.OpDontCare || len(c.elements) > 0 {
				continue
			}
			writes := c.accesses[i+1:]
			if end := slices.IndexFunc(writes, func(a access) bool { return !a.isWrite || a.path == d.root || a.inProcedure }); end >= 0 {
				writes = writes[:end]
			}
			if len(writes) > 0 && writes[0].position > a.position {
				d.storeAhead(e, c, writes)
			}
		}
	}
}

func (d *dataflow) storeAhead(e *edits, c *cell, writes []access) {
	stores := commonest(writes, func(v *value) bool { return !v.isConst() })
	if len(stores) < 2 || c.place.Type.Width() < leastUngatedBits {
		return
	}
	others, rest := bdd.Never, stores
	for _, a := range writes {
		switch {
		case len(rest) == 0 || a != rest[0]:
			others = d.Or(others, a.path.when)
		case !d.Excludes(others, a.path.when):
			return
		default:
			rest = rest[1:]
		}
	}
	x := &expresser{dataflow: d, position: writes[0].position}
	stored := x.express(stores[0].stored)
	if stored == nil || slices.ContainsFunc(x.nets, func(n *net) bool { return n.sources.Sign() != 0 }) {
		return
	}
	e.insert(x.position, c.place.Set(stored))
	for _, a := range stores {
		e.statements[a.assign] = nil
	}
}
