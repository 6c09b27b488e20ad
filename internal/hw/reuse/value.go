package reuse

import (
	"encoding/binary"
	"slices"

	"syndevs/internal/hw/bdd"
	"syndevs/internal/hw/rtl"
)

// value is a function of the signals that a process reads. It is one of three kinds:
//
//   - With a shape, it is that operator on args. Two that are alike are one value.
//   - With ways, it is a merge: what an If leaves in a cell.
//   - Otherwise nothing is known of it but that it is made of args, as a variable is after a store to a part of it.
type value struct {
	id    int // rises in the order of the process
	typ   rtl.Type
	shape *rtl.Expr // only its own node counts
	args  []*value

	// A merge is the value of the way that is taken, or else otherwise.
	ways      []way
	otherwise *value
	changed   bdd.Formula // see whenChanged

	// holders have had it between two statements of the process's body.
	holders     []*cell
	occurrences []*occurrence
	// storedIn is the first cell that is given it, perhaps in another type.
	storedIn *cell
	// isPinned means that its text must stay, as in a procedure that computes another value at another call.
	isPinned bool

	demand
	bits []bdd.Formula // those that have been asked for
}

// way is a branch that changes a cell.
type way struct {
	path  *path
	value *value
}

func (v *value) is(op rtl.Op) bool { return v.shape != nil && v.shape.Op == op }

func (v *value) isConst() bool { return v.is(rtl.OpConst) }

// isConversion reports whether v is the low bits of its operand, or that extended.
func (v *value) isConversion() bool {
	isBits := v.is(rtl.OpResize) || v.is(rtl.OpCast) || v.is(rtl.OpSlice) && v.shape.Low == 0
	return isBits && v.typ.IsNumber() && v.args[0].typ.IsNumber()
}

// register returns the place that shows v, if that is a register or a fixed element or field of one. Otherwise it returns nil.
func (v *value) register() *rtl.Expr {
	switch {
	case v.is(rtl.OpSignal) && v.shape.Signal.Class == rtl.Register:
		return v.shape
	case v.is(rtl.OpField) && v.args[0].register() != nil:
		return withArgs(v.shape, v.args[0].register())
	case v.is(rtl.OpElement) && v.args[1].isConst() && v.args[0].register() != nil:
		return withArgs(v.shape, v.args[0].register(), v.args[1].shape)
	}
	return nil
}

func withArgs(e *rtl.Expr, args ...*rtl.Expr) *rtl.Expr {
	changed := *e
	changed.Args = args
	return &changed
}

// valueKey is the same for the values that are alike.
type valueKey struct {
	op       rtl.Op
	typ      rtl.Type
	signal   *rtl.Signal
	function *rtl.Function
	named    *rtl.Constant
	low      int
	rest     string // the constant, or the ids of the operands
}

func commutes(op rtl.Op) bool {
	return slices.Contains([]rtl.Op{rtl.OpAnd, rtl.OpOr, rtl.OpXor, rtl.OpAdd, rtl.OpMul, rtl.OpEq, rtl.OpNe}, op)
}

// apply returns the value of a node on some operands.
func (d *dataflow) apply(shape *rtl.Expr, args ...*value) *value {
	if shape.Op == rtl.OpDontCare {
		return d.unknown(shape.Type)
	}
	ordered := args
	if commutes(shape.Op) && args[0].id > args[1].id {
		ordered = []*value{args[1], args[0]}
	}
	var ids []byte
	for _, arg := range ordered {
		ids = binary.AppendUvarint(ids, uint64(arg.id))
	}
	key := valueKey{shape.Op, shape.Type, shape.Signal, shape.Function, shape.Named, shape.Low, string(ids)}
	if shape.IsConst() {
		key.rest = shape.Value.String()
	}
	if d.numbered[key] == nil {
		d.numbered[key] = d.unknown(shape.Type, args...)
		d.numbered[key].shape = shape
	}
	return d.numbered[key]
}

func (d *dataflow) unknown(t rtl.Type, madeOf ...*value) *value {
	v := &value{id: len(d.values), typ: t, args: madeOf}
	d.values = append(d.values, v)
	return v
}

// notAsked stands for a formula that is worked out once it is needed.
const notAsked bdd.Formula = -1

// merge returns the value of a cell after an If.
func (d *dataflow) merge(before *value, ways []way) *value {
	v := d.unknown(before.typ)
	v.ways, v.otherwise, v.changed = ways, before, notAsked
	return v
}

// whenChanged returns when a merge may differ from the value before its If.
func (d *dataflow) whenChanged(v *value) bdd.Formula {
	if v.changed != notAsked {
		return v.changed
	}
	v.changed = bdd.Never
	for _, w := range v.ways {
		changed, inner := bdd.Never, w.value
		for ; inner.ways != nil && inner.id > v.otherwise.id; inner = inner.otherwise {
			changed = d.Or(changed, d.whenChanged(inner))
		}
		if inner != v.otherwise {
			changed = w.path.when
		}
		v.changed = d.Or(v.changed, d.And(changed, w.path.when))
	}
	return v.changed
}

// deepestMerge bounds the search for an older value.
const deepestMerge = 64

// resolve returns the oldest value that equals v while a condition holds.
func (d *dataflow) resolve(v *value, when bdd.Formula) *value {
	for range deepestMerge {
		if v.ways == nil || when == bdd.Always || !d.Excludes(when, d.whenChanged(v)) {
			break
		}
		v = v.otherwise
	}
	return v
}

// widestDecoded is the width up to which tests of one number for different constants are known to exclude each other.
const widestDecoded = 8

// bit returns when a bit of a scalar is 1.
func (d *dataflow) bit(v *value, at int) bdd.Formula {
	if v.bits == nil {
		v.bits = slices.Repeat([]bdd.Formula{notAsked}, v.typ.Bits)
	}
	if v.bits[at] == notAsked {
		v.bits[at] = d.findBit(v, at)
	}
	return v.bits[at]
}

func (d *dataflow) findBit(v *value, at int) bdd.Formula {
	switch {
	case v.ways != nil:
		set, taken := bdd.Never, bdd.Never
		for _, w := range v.ways {
			set = d.Or(set, d.And(w.path.when, d.bit(w.value, at)))
			taken = d.Or(taken, w.path.when)
		}
		return d.Or(set, d.And(taken.Not(), d.bit(v.otherwise, at)))
	case v.isConst():
		return bdd.Formula(v.shape.Value.Rsh(at).Wrap(1, false).Word())
	case v.is(rtl.OpNot):
		return d.bit(v.args[0], at).Not()
	case v.is(rtl.OpAnd):
		return d.And(d.bit(v.args[0], at), d.bit(v.args[1], at))
	case v.is(rtl.OpOr):
		return d.Or(d.bit(v.args[0], at), d.bit(v.args[1], at))
	case v.is(rtl.OpEq):
		return d.equality(v.args[0], v.args[1])
	case v.is(rtl.OpNe):
		return d.equality(v.args[0], v.args[1]).Not()
	}
	return d.Atom()
}

func (d *dataflow) equality(a, b *value) bdd.Formula {
	isNarrow := a.typ.Kind == rtl.KindEnum || a.typ.Bits <= widestDecoded
	if !b.isConst() || !isNarrow || a.typ.IsAggregate() {
		return d.atomOf(d.apply(&rtl.Expr{Op: rtl.OpEq, Type: rtl.Bit}, a, b))
	}
	equal := bdd.Always
	for at := range a.typ.Bits {
		equal = d.And(equal, d.bit(a, at)^d.bit(b, at).Not())
	}
	return equal
}

// atomOf returns the same atom each time for a Bit.
func (d *dataflow) atomOf(v *value) bdd.Formula {
	if v.bits == nil || v.bits[0] == notAsked {
		v.bits = []bdd.Formula{d.Atom()}
	}
	return v.bits[0]
}
