package reuse

import (
	"fmt"
	"slices"

	"syndevs/internal/hw/bdd"
	"syndevs/internal/hw/rtl"
)

// task is an operator that a shared unit can do.
type task struct {
	*value
	operands []operand
	needed   bdd.Formula
	// subtracts marks a difference, and inverts a comparison that is the opposite of "less than".
	subtracts, inverts bool
}

// operand is what a task feeds into one input of its unit.
type operand struct {
	value      *value
	isInverted bool
}

// unitKind is the same for the tasks that one unit can do.
type unitKind struct {
	op       rtl.Op
	isSigned bool
	function *rtl.Function
	// fixed names the operands that all must have in common, since the logic for a constant is far smaller than that for a choice.
	fixed string
}

func (k unitKind) isLight() bool { return k.op == rtl.OpAdd || k.op == rtl.OpLt }

// taskOf returns nil if no unit does the operator.
func taskOf(v *value) (*task, unitKind) {
	if v.shape == nil || len(v.args) == 0 || slices.ContainsFunc(v.args, func(arg *value) bool { return arg.typ == rtl.Integer }) {
		return nil, unitKind{}
	}
	t, kind := &task{value: v}, unitKind{op: v.shape.Op, function: v.shape.Function}
	args := slices.Clone(v.args)
	switch kind.op {
	case rtl.OpAdd, rtl.OpSub:
		t.subtracts = kind.op == rtl.OpSub
		t.operands = []operand{{value: lowBitsOf(args[0])}, {lowBitsOf(args[1]), t.subtracts}}
		return t, unitKind{op: rtl.OpAdd}
	case rtl.OpLt, rtl.OpLe, rtl.OpGt, rtl.OpGe:
		if args[0].isConst() || args[1].isConst() {
			return nil, kind
		}
		if kind.op == rtl.OpGt || kind.op == rtl.OpLe {
			slices.Reverse(args)
		}
		t.inverts, kind.op = kind.op == rtl.OpGe || kind.op == rtl.OpLe, rtl.OpLt
	case rtl.OpMul:
		if args[0].isConst() || !args[1].isConst() && args[0].typ.Bits < args[1].typ.Bits {
			slices.Reverse(args)
		}
	case rtl.OpShl, rtl.OpShr, rtl.OpElement:
		if args[1].isConst() {
			return nil, kind
		}
	case rtl.OpQuo, rtl.OpRem, rtl.OpCall:
	default:
		return nil, kind
	}
	// A product is exact, so a signed multiplier serves for any. The others depend on the sign.
	kind.isSigned = kind.op != rtl.OpMul && args[0].typ.IsSigned()
	for i, arg := range args {
		t.operands = append(t.operands, operand{value: arg})
		if arg.isConst() {
			kind.fixed += fmt.Sprint(i, "=", arg.shape.Value, " ")
		} else if kind.op == rtl.OpElement && i == 0 {
			kind.fixed += fmt.Sprint(i, "#", arg.id, " ")
		}
	}
	return t, kind
}

// lowBitsOf returns the plainest value that gives v when it is cut or extended to v's width.
func lowBitsOf(v *value) *value {
	bits := v.typ.Bits
	for v.isConversion() && v.typ.Bits >= bits {
		v = v.args[0]
	}
	return v
}

// swapped returns the task with its operands the other way round, or nil if that is no option.
func (t *task) swapped() *task {
	if !commutes(t.shape.Op) || t.operands[0].value.isConst() || t.operands[1].value.isConst() {
		return nil
	}
	other := *t
	other.operands = []operand{t.operands[1], t.operands[0]}
	return &other
}

// unit is one piece of logic for tasks of which at most one is needed in a cycle. They are in the order of the process.
type unit struct {
	kind  unitKind
	tasks []*task
}

func (u unit) with(t *task) unit { return unit{u.kind, append(slices.Clip(u.tasks), t)} }

func (u unit) position() int { return u.tasks[0].occurrences[0].position }

// addsAndSubtracts reports whether it takes a carry in, to subtract by adding the inverse and 1.
func (u unit) addsAndSubtracts() bool {
	return slices.ContainsFunc(u.tasks, func(t *task) bool { return t.subtracts != u.tasks[0].subtracts })
}

// choice is one of the things that an input of a unit gets, and the tasks that want it.
type choice struct {
	operand
	tasks []*task
}

func (u unit) choices(operandOf func(*task) operand) []choice {
	var all []choice
	for _, t := range u.tasks {
		at := slices.IndexFunc(all, func(c choice) bool { return c.operand == operandOf(t) })
		if at < 0 {
			at, all = len(all), append(all, choice{operand: operandOf(t)})
		}
		all[at].tasks = append(all[at].tasks, t)
	}
	return all
}

func (u unit) input(i int) []choice {
	return u.choices(func(t *task) operand { return t.operands[i] })
}

// inputType returns one that serves all tasks.
func (u unit) inputType(i int) rtl.Type {
	widest := u.tasks[0].operands[i].value.typ
	switch u.kind.op {
	case rtl.OpCall, rtl.OpElement:
		return widest
	case rtl.OpAdd:
		return slices.MaxFunc(u.tasks, func(a, b *task) int { return a.typ.Bits - b.typ.Bits }).typ
	}
	if slices.ContainsFunc(u.tasks, func(t *task) bool { return t.operands[i].value.typ.IsSigned() }) {
		widest.Kind = rtl.KindSigned
	}
	for _, t := range u.tasks {
		own := t.operands[i].value.typ
		if own.Kind != widest.Kind {
			own.Bits++
		}
		widest.Bits = max(widest.Bits, own.Bits)
	}
	return widest
}

// cost returns the area of the unit with its multiplexers, and the delay of the operator alone. Tasks whose results
// go into the same variable no longer need a multiplexer there, which is taken off.
func (u unit) cost() (area, delay int) {
	first := u.tasks[0]
	sizes := make([]operandSize, len(first.operands))
	for i := range sizes {
		choices := u.input(i)
		sizes[i].isConst = true
		for _, c := range choices {
			own := sizeOf(c.value)
			sizes[i] = operandSize{max(sizes[i].bits, own.bits), sizes[i].isConst && own.isConst, own.digits}
		}
		if u.addsAndSubtracts() && !sizes[i].isConst {
			sizes[i].bits = u.inputType(i).Bits
		}
		area += len(choices) - 1 // for the selects
		if !sizes[i].isConst {
			area += (len(choices) - 1) * sizes[i].bits
		}
	}
	used, targets := 0, map[*cell]bool{}
	for _, t := range u.tasks {
		used = max(used, t.usedBits, 1)
		if t.storedIn != nil && targets[t.storedIn] && !t.storedIn.place.Root().IsSpeculative {
			area -= t.typ.Width() * 3 / 4
		}
		targets[t.storedIn] = true
	}
	shape := first.shape
	if u.kind.isLight() && len(u.input(1)) > 1 {
		// A multiplexer inverts at no cost.
		shape, used = &rtl.Expr{Op: rtl.OpAdd}, max(used, min(sizes[0].bits, u.inputType(0).Bits))
	}
	own, delay := operatorCost(shape, sizes[0], sizes[len(sizes)-1], used)
	return area + own, delay
}

// saving returns the cells that the unit has fewer than its tasks have apart.
func (u unit) saving() int {
	together, _ := u.cost()
	apart := 0
	for _, t := range u.tasks {
		area, _ := unit{u.kind, []*task{t}}.cost()
		apart += area
	}
	return apart - together
}
