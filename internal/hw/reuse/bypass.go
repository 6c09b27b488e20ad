package reuse

import "syndevs/internal/hw/rtl"

// Bypass lets a rule read a register in place of its variable, where no statement that can run in the same cycle
// has changed that. The rule's logic then no longer hangs behind the multiplexers of rules that exclude it.
//
// It is sound since both have the same value whenever the result matters. It only takes paths away, so it makes no loop.
func Bypass(m *rtl.Module) { eachDataflow(m, 1, bypass) }

func bypass(d *dataflow, e *edits) {
	isCopy := func(r read) bool { return *r.slot == r.node }
	registers := make([]*rtl.Expr, len(d.reads))
	// Operators on the same variable may be one piece of logic, which would be two if only some of them read the register.
	feedsLogic := map[*value]bool{}
	for i, r := range d.reads {
		when := r.path.when
		if r.found.ways != nil && d.isLet(r.use) {
			when = d.whenNeeded(r.result)
		}
		// States and flags stay, since synthesis sees through a few gates by itself.
		if !r.inProcedure && r.node.Type != rtl.Bit && r.node.Type.Kind != rtl.KindEnum {
			registers[i] = d.resolve(r.found, when).register()
		}
		if registers[i] == nil && r.assign != nil && !isCopy(r) {
			feedsLogic[r.found] = true
		}
	}
	for i, r := range d.reads {
		isDirect := r.found.ways == nil && r.cell.at(r.position).value == r.found
		if registers[i] != nil && !isDirect && (isCopy(r) || !feedsLogic[r.found]) {
			e.replace(r.use, r.node, registers[i])
		}
	}
}

// isLet reports whether a use gives a scalar that stands before the rules, and matters only where they need it.
func (d *dataflow) isLet(u *use) bool {
	return u.path == d.root && u.assign != nil && !u.isTarget && !u.result.typ.IsAggregate() && len(u.result.paths) > 0
}
