package prove

import (
	"math"

	"syndevs/internal/hw/rtl"
)

// diagram is a reduced, ordered binary decision diagram, as the index of its root. Equal functions are one index.
type diagram int32

const (
	never diagram = iota
	always
)

// decision is a node. Those below it ask about later unknowns.
type decision struct {
	unknown int32
	yes, no diagram
}

type diagrams struct {
	decisions []decision
	indices   map[decision]diagram
	choices   map[[3]diagram]diagram
	unknowns  int32
}

func newDiagrams() diagrams {
	leaf := decision{unknown: math.MaxInt32}
	return diagrams{decisions: []decision{never: leaf, always: leaf}, indices: map[decision]diagram{}, choices: map[[3]diagram]diagram{}}
}

func (d *diagrams) decide(node decision) diagram {
	if node.yes == node.no {
		return node.yes
	}
	if d.indices[node] == never {
		d.indices[node], d.decisions = diagram(len(d.decisions)), append(d.decisions, node)
	}
	return d.indices[node]
}

func (d *diagrams) newUnknown() diagram {
	d.unknowns++
	return d.decide(decision{d.unknowns, always, never})
}

// choose returns "yes if test else no".
func (r *Run) choose(test, yes, no diagram) diagram {
	key := [3]diagram{test, yes, no}
	switch known, isKnown := r.choices[key]; {
	case test == always, yes == no:
		return yes
	case test == never:
		return no
	case isKnown, r.spend():
		return known
	}
	first := min(r.decisions[test].unknown, r.decisions[yes].unknown, r.decisions[no].unknown)
	ifSet, ifClear := key, key
	for i, operand := range key {
		if node := r.decisions[operand]; node.unknown == first {
			ifSet[i], ifClear[i] = node.yes, node.no
		}
	}
	r.choices[key] = r.decide(decision{first, r.choose(ifSet[0], ifSet[1], ifSet[2]), r.choose(ifClear[0], ifClear[1], ifClear[2])})
	return r.choices[key]
}

func (r *Run) not(d diagram) diagram { return r.choose(d, never, always) }

// condition returns when a term of type Bit is 1.
func (r *Run) condition(t *term) diagram {
	d, isKnown := r.conditions[t]
	if isKnown || r.spend() {
		return d
	}
	switch t.op {
	case rtl.OpConst:
		d = diagram(t.low)
	case rtl.OpNot:
		d = r.not(r.condition(t.args[0]))
	case rtl.OpAnd:
		d = r.choose(r.condition(t.args[0]), r.condition(t.args[1]), never)
	case rtl.OpOr:
		d = r.choose(r.condition(t.args[0]), always, r.condition(t.args[1]))
	case rtl.OpMux:
		d = r.choose(r.condition(t.args[0]), r.condition(t.args[1]), r.condition(t.args[2]))
	case rtl.OpEq:
		d = r.equality(t.args[0], t.args[1])
	case rtl.OpNe, rtl.OpXor:
		d = r.not(r.equality(t.args[0], t.args[1]))
	default:
		d = r.newUnknown()
	}
	r.conditions[t] = d
	return d
}

// equality returns when two terms of one type are equal.
func (r *Run) equality(a, b *term) diagram {
	if a == b {
		return always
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
		d = r.choose(r.condition(a), r.condition(b), r.not(r.condition(b)))
	case a.op == rtl.OpMux && b.op == rtl.OpMux && a.args[0] == b.args[0]:
		d = r.choose(r.condition(a.args[0]), r.equality(a.args[1], b.args[1]), r.equality(a.args[2], b.args[2]))
	case a.op == rtl.OpMux:
		d = r.choose(r.condition(a.args[0]), r.equality(a.args[1], b), r.equality(a.args[2], b))
	case a.op == rtl.OpConst:
		d = never // b is another constant
	case b.op == rtl.OpConst && a.of.Kind == rtl.KindEnum && !a.of.IsArray():
		d = r.isMember(a, b.low)
	default:
		d = r.newUnknown()
	}
	r.equalities[key] = d
	return d
}

// isMember returns when an unknown enum has a value. The last member gets the codes that no other has.
func (r *Run) isMember(t *term, member int) diagram {
	for len(r.codes[t]) < t.of.Bits {
		r.codes[t] = append(r.codes[t], r.newUnknown())
	}
	isLast, d := member == len(t.of.Enum.Members)-1, always
	for i, bit := range r.codes[t] {
		switch {
		case member>>i&1 == 1:
			d = r.choose(bit, d, never)
		case isLast:
			d = r.choose(bit, always, d)
		default:
			d = r.choose(bit, never, d)
		}
	}
	return d
}
