package symbolic

import (
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
	"syndevs/internal/verify/question"
	"syndevs/internal/verify/smt"
)

// machine is what never changes about an atomic instance.
type machine struct {
	formulas
	*ir.Machine
	of         *ir.Component
	index      int // of its leaf
	path       string
	kept, sent []bool // the variables and outputs whose values matter
	changes    []bool // by variable: it can differ from one tick to the next
	drawPorts  []int  // by variable: 1 + the drivable port of a generator whose draws are free, or 0
	first      func(variable, element int) num.Int

	hasStreams bool
	isRetried  []bool // by state: its internal rule may be blocked
	timers     []timer
	isCounted  []bool     // by state: whether its elapsed is
	timeouts   []*ir.Expr // by state; nil if it is never started with one
}

// leaf is an atomic instance at one place in a run. Its methods never change a slice that a copy shares.
type leaf struct {
	*machine
	in     []*smt.Term // by state; exactly one is true, and that is an innermost one
	vars   [][]value
	clocks []clock // by timer
	// retried says of each timer whether its last expiry in this tick has met an ir.Retry. Only a tick's own copy is
	// changed, in place. Between ticks such a timer has no time remaining, and is due in every tick that runs.
	retried []*smt.Term
}

func newMachine(f formulas, d *ir.Design, index int, relevance *question.Relevance) *machine {
	flat := d.Flat
	of := flat.Component(index)
	m := &machine{
		formulas: f, Machine: of.Machine, of: of, index: index, path: flat.Path(flat.Leaves[index].Node),
		kept: relevance.Vars[index], sent: relevance.Nets[flat.Leaves[index].FirstNet:], changes: of.Machine.Written(),
		drawPorts: make([]int, len(of.Machine.Vars)), first: func(variable, element int) num.Int { return d.First(index, variable, element) },
	}
	for i, v := range m.Vars {
		m.changes[i] = m.changes[i] && !v.Scratch
	}
	m.hasStreams = of.HasStreams()
	m.findTimers(relevance)
	return m
}

// start returns the instance before tick 0.
func (m *machine) start() leaf {
	l := leaf{machine: m, in: m.onlyIn(m.Initial), vars: make([][]value, len(m.Vars)), clocks: m.firstClocks()}
	for i := range m.Vars {
		l.vars[i] = m.firstValues(i)
	}
	return l
}

// firstValues returns none for a variable whose value does not matter.
func (m *machine) firstValues(variable int) (elements []value) {
	v := m.Vars[variable]
	for element := 0; m.kept[variable] && element < v.Words(); element++ {
		elements = append(elements, m.constant(m.first(variable, element), bitTypeOf(v.Type.Kind, v.Range)))
	}
	return elements
}

func (m *machine) falseForEachState() []*smt.Term { return allFalse(len(m.States)) }

func allFalse(count int) []*smt.Term { return slices.Repeat([]*smt.Term{smt.False}, count) }

func (m *machine) onlyIn(s *ir.State) []*smt.Term {
	in := m.falseForEachState()
	in[s.Index] = smt.True
	return in
}

// arbitraryState returns the instance after any tick of any run, and what is known of it then.
func (m *machine) arbitraryState() (leaf, *smt.Term) {
	l := m.start()
	for i, c := range l.clocks {
		l.clocks[i] = clock{m.unknown(c.remaining.bitType()), m.unknown(c.elapsed.bitType())}
	}
	index, known := m.unknown(m.integer(num.Of(int64(len(m.States)-1))).bitType()), smt.False
	for i, s := range m.States {
		l.in[i] = m.And(smt.Bool(s.Reachable && s.IsInnermost() && s.CanWait()), m.equal(index, m.integer(num.Of(int64(i)))))
		known = m.Or(known, m.And(l.in[i], l.clocksFit(s)))
	}
	for i, v := range m.Vars {
		for element := 0; m.changes[i] && element < len(l.vars[i]); element++ {
			l.vars[i][element] = m.unknown(l.vars[i][element].bitType())
			known = m.And(known, m.within(l.vars[i][element], v.Range))
		}
	}
	return l, m.And(known, m.Not(l.breaksInvariant()))
}

// isActive is whether one of some states is the machine's, or lies around it.
func (l leaf) isActive(states ...*ir.State) *smt.Term {
	active := smt.False
	for _, s := range states {
		active = l.Or(active, l.Or(l.in[s.Index:s.Last().Index+1]...))
	}
	return active
}

// view evaluates the instance's expressions as it is now. Only those that read an input need inputs, and only those
// of a program need the timers that are due.
func (l leaf) view(inputs []event, due ...*smt.Term) *evaluator {
	return l.evaluator(l.vars, func(e *ir.Expr) value {
		switch e.Op {
		case ir.OpParam:
			return l.integer(l.of.Params[e.Index].Value)
		case ir.OpElapsed:
			return l.clocks[e.Index].elapsed
		case ir.OpRemaining:
			return l.clocks[e.Index].remaining
		case ir.OpDue:
			return value{Term: due[e.Index]}
		case ir.OpActive:
			return value{Term: l.isActive(l.States[e.Index])}
		case ir.OpAnyInput:
			return value{Term: l.anyEvent(inputs)}
		case ir.OpPresent:
			return value{Term: inputs[e.Index].present}
		case ir.OpInput:
			return l.dataOf(inputs[e.Index])
		default:
			panic("no formula for a read")
		}
	})
}

func (l leaf) breaksInvariant() *smt.Term { return l.view(nil).fails(l.Invariants) }

// store makes the stores of an effect, if a condition holds.
func (l *leaf) store(view *evaluator, sets []ir.Set, condition *smt.Term) {
	isCopied := map[int]bool{}
	for _, set := range sets {
		if len(isCopied) == 0 {
			l.vars = slices.Clone(l.vars)
		}
		if !isCopied[set.Var] {
			l.vars[set.Var], isCopied[set.Var] = slices.Clone(l.vars[set.Var]), true
		}
		l.storeInPlace(view, set, condition)
	}
}

// storeInPlace changes a variable, which has no elements if its value does not matter.
func (l *leaf) storeInPlace(view *evaluator, set ir.Set, condition *smt.Term) {
	elements, first := l.vars[set.Var], 0
	if set.Index != nil && set.Index.IsConst() && len(elements) > 0 {
		first = set.Index.Range.Lo.Clamp(0, len(elements)-1)
		elements = elements[first:][:1]
	}
	for i := range elements {
		chosen := condition
		if set.Index != nil {
			chosen = l.And(condition, l.equal(view.of(set.Index), l.integer(num.Of(int64(first+i)))))
		}
		elements[i] = l.storeIf(chosen, view.of(set.Value), elements[i])
	}
}

// values lists all that the instance's future depends on.
func (l leaf) values() []value {
	all := slices.Concat(l.vars...)
	for _, c := range l.clocks {
		all = append(all, c.remaining, c.elapsed)
	}
	for _, in := range l.in {
		all = append(all, value{Term: in})
	}
	return all
}
