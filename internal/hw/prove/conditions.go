package prove

import (
	"syndevs/internal/hw/bdd"
	"syndevs/internal/hw/rtl"
)

// condition returns when a term of type Bit is 1.
func (r *Run) condition(t *term) bdd.Formula {
	d, isKnown := r.conditions[t]
	if isKnown || r.spend() {
		return d
	}
	switch t.op {
	case rtl.OpConst:
		d = bdd.Formula(t.low)
	case rtl.OpNot:
		d = r.condition(t.args[0]).Not()
	case rtl.OpAnd:
		d = r.logic.Choose(r.condition(t.args[0]), r.condition(t.args[1]), bdd.Never)
	case rtl.OpOr:
		d = r.logic.Choose(r.condition(t.args[0]), bdd.Always, r.condition(t.args[1]))
	case rtl.OpMux:
		d = r.logic.Choose(r.condition(t.args[0]), r.condition(t.args[1]), r.condition(t.args[2]))
	case rtl.OpEq:
		d = r.equality(t.args[0], t.args[1])
	case rtl.OpNe, rtl.OpXor:
		d = r.equality(t.args[0], t.args[1]).Not()
	default:
		d = r.logic.Atom()
	}
	r.conditions[t] = d
	return d
}

// equality returns when two terms of one type are equal.
func (r *Run) equality(a, b *term) bdd.Formula {
	if a == b {
		return bdd.Always
	}
	if a.id < b.id {
		a, b = b, a
	}
	key := [2]*term{a, b}
	d, isKnown := r.equalities[key]
	if isKnown || r.spend() {
		return d
	}
	if a.op != rtl.OpMux && (b.op == rtl.OpMux || a.op == rtl.OpConst) {
		a, b = b, a
	}
	switch {
	case a.of == rtl.Bit:
		d = r.logic.Choose(r.condition(a), r.condition(b), r.condition(b).Not())
	case a.op == rtl.OpMux && b.op == rtl.OpMux && a.args[0] == b.args[0]:
		d = r.logic.Choose(r.condition(a.args[0]), r.equality(a.args[1], b.args[1]), r.equality(a.args[2], b.args[2]))
	case a.op == rtl.OpMux:
		d = r.logic.Choose(r.condition(a.args[0]), r.equality(a.args[1], b), r.equality(a.args[2], b))
	case a.op == rtl.OpConst:
		d = bdd.Never // b is another constant
	case b.op == rtl.OpConst && a.of.Kind == rtl.KindEnum && !a.of.IsArray():
		d = r.isMember(a, b.low)
	default:
		d = r.logic.Atom()
	}
	r.equalities[key] = d
	return d
}

// isMember returns when an unknown enum has a value. The last member gets the codes that no other has.
func (r *Run) isMember(t *term, member int) bdd.Formula {
	for len(r.codes[t]) < t.of.Bits {
		r.codes[t] = append(r.codes[t], r.logic.Atom())
	}
	isLast, d := member == len(t.of.Enum.Members)-1, bdd.Always
	for i, bit := range r.codes[t] {
		switch {
		case member>>i&1 == 1:
			d = r.logic.Choose(bit, d, bdd.Never)
		case isLast:
			d = r.logic.Choose(bit, bdd.Always, d)
		default:
			d = r.logic.Choose(bit, bdd.Never, d)
		}
	}
	return d
}
