package workaround

import (
	"slices"

	"syndevs/internal/hw/rtl"
	"syndevs/vhdl/internal/support"
)

// protectSharedMultiplexers keeps GHDL from changing a multiplexer that two variables hold.
//
// At the end of an if statement, GHDL looks at each variable's value on the true side. If that is a multiplexer which
// no gate reads yet, and whose own false side is the variable's value on the false side, it narrows the multiplexer's
// select in place. Another variable with a copy of it then loses a store, as a does here:
//
//	a := x; b := x; if c then a := y; end if; if d then b := a; end if;
//
// This pass follows the nets as GHDL does, and lets each such copy go through a gate. Version 6.0 needs that too.
func protectSharedMultiplexers(m *rtl.Module) {
	t := &netTracer{driven: map[*rtl.Signal]*net{}, harmful: map[origin]bool{}}
	for _, s := range m.Body {
		switch s := s.(type) {
		case *rtl.Process:
			t.block(s.Body, &scope{})
		case *rtl.Assign:
			t.evaluate(s.Value, &scope{}) // for the functions that it calls
		}
	}
	for value := range t.harmful {
		*value = support.Call(support.CopyOf, (*value).Type, *value)
	}
}

// net is the output of a gate in GHDL's netlist.
type net struct {
	age  int         // the number of nets before it
	home *rtl.Signal // that it was made for
	// Only a multiplexer that an if statement has made has these: its false side, and the assignments that passed it on.
	whenFalse *drivers
	copies    []origin

	// isBundle marks one that stands for many nets of its home, and has the age of the oldest multiplexer, and the false sides
	// and copies of all.
	isBundle bool
	bundles  []*net // those that stand for this one
}

// addCopy notes that an assignment passes the net on.
func (n *net) addCopy(value origin) {
	if n.whenFalse == nil || len(n.copies) > 0 && n.copies[len(n.copies)-1] == value {
		return
	}
	n.copies = append(n.copies, value)
	for _, bundle := range n.bundles {
		bundle.addCopy(value)
	}
}

// drivers has the nets that a value may come from unchanged.
type drivers struct {
	nets  []*net // it may be one of these, or be cut from one; GHDL takes two equal cuts for the same
	whole []*net // those of the nets that it may be with no gate between
	// mayBeStatic means that GHDL may know the value. As a condition it then makes no multiplexer.
	mayBeStatic bool
	constant    *rtl.Expr // the value that it then has, if that is known and a bit
	// A variable that is assigned in parts gets a multiplexer for each, and is read through a gate that joins them.
	mayHaveParts, hasParts bool
}

func drivenBy(n *net) drivers { return drivers{nets: []*net{n}, whole: []*net{n}} }

func (d drivers) or(other drivers) drivers {
	both := drivers{
		nets: union(d.nets, other.nets), whole: union(d.whole, other.whole), mayBeStatic: d.mayBeStatic || other.mayBeStatic,
		mayHaveParts: d.mayHaveParts || other.mayHaveParts, hasParts: d.hasParts && other.hasParts,
	}
	if rtl.Equal(d.constant, other.constant) {
		both.constant = d.constant
	}
	if len(both.nets) > mostDrivers {
		both.bundle(both.nets[len(both.nets)/2].home)
	}
	return both
}

func (d drivers) cut() drivers { return drivers{nets: d.nets, mayBeStatic: d.mayBeStatic} }

func (d drivers) mayEqual(other drivers) bool {
	return slices.ContainsFunc(d.nets, func(a *net) bool {
		return slices.ContainsFunc(other.nets, a.mayEqual)
	})
}

func union[T comparable](a, b []T) []T {
	for _, o := range b {
		if !slices.Contains(a, o) {
			a = append(slices.Clip(a), o)
		}
	}
	return a
}

// scope has what a branch has assigned, in the order of the first assignments.
type scope struct {
	outer    *scope
	assigned []*rtl.Signal
	values   map[*rtl.Signal]drivers
}

func (s *scope) set(target *rtl.Signal, d drivers) {
	if s.values == nil {
		s.values = map[*rtl.Signal]drivers{}
	}
	if _, has := s.values[target]; !has {
		s.assigned = append(s.assigned, target)
	}
	s.values[target] = d
}

type netTracer struct {
	nets    int
	target  *rtl.Signal          // that new nets are made for
	driven  map[*rtl.Signal]*net // what a signal reads as, whatever the process assigns to it
	harmful map[origin]bool
}

func (t *netTracer) newNet() *net {
	t.nets++
	return &net{age: t.nets, home: t.target}
}

// assignedValue returns what a variable or a signal has been given so far.
func (t *netTracer) assignedValue(target *rtl.Signal, in *scope) drivers {
	for ; in != nil; in = in.outer {
		if d, has := in.values[target]; has {
			return d
		}
	}
	return t.ownNet(target)
}

func (t *netTracer) ownNet(s *rtl.Signal) drivers {
	if t.driven[s] == nil {
		t.driven[s] = t.newNet()
		t.driven[s].home = s
	}
	d := drivenBy(t.driven[s])
	d.mayBeStatic = s.Class == rtl.Parameter || s.Class == rtl.Table || s.Class == rtl.Index
	return d
}

func (t *netTracer) read(variable *rtl.Signal, in *scope) drivers {
	d := t.assignedValue(variable, in)
	if d.hasParts {
		return d.cut()
	}
	return d
}

func (t *netTracer) block(b rtl.Block, in *scope) {
	for _, s := range b {
		switch s := s.(type) {
		case *rtl.Assign:
			t.assign(s, in)
		case *rtl.If:
			t.branches(s.Branches, in)
		case *rtl.For:
			t.block(s.Body, in)
			t.block(s.Body, in) // a later round meets the multiplexers of an earlier one
		case *rtl.Call:
			for i, param := range s.Procedure.Params {
				in.set(param, t.evaluate(s.Args[i], in))
			}
			t.block(s.Procedure.Body, in)
		}
	}
}

func (t *netTracer) assign(a *rtl.Assign, in *scope) {
	target := a.Target.Root()
	t.target = target
	value := t.evaluate(a.Value, in)
	for _, n := range value.whole {
		n.addCopy(&a.Value)
	}
	if a.Target.Type.Width() < target.Type.Width() {
		value = value.or(t.assignedValue(target, in))
		value.mayHaveParts, value.hasParts = true, true
	}
	in.set(target, value)
}

// branches merges an if statement from its last branch to its first, as nested ones with two sides each.
func (t *netTracer) branches(branches []rtl.Branch, in *scope) {
	if len(branches) == 0 {
		return
	}
	first := branches[0]
	if first.Cond == nil {
		t.block(first.Body, in)
		return
	}
	condition, olderNets := t.evaluate(first.Cond, in), t.nets
	outer := in
	if in.values == nil && in.outer != nil {
		outer = in.outer // else each read in a long chain would go through the empty scopes of all branches before it
	}
	whenTrue, whenFalse := &scope{outer: outer}, &scope{outer: outer}
	t.block(first.Body, whenTrue)
	t.branches(branches[1:], whenFalse)
	for _, target := range union(whenTrue.assigned, whenFalse.assigned) {
		yes, no := t.assignedValue(target, whenTrue), t.assignedValue(target, whenFalse)
		t.target = target
		merged := t.merge(yes, no, olderNets)
		merged.hasParts = yes.hasParts || no.hasParts
		if condition.mayBeStatic || yes.mayHaveParts || no.mayHaveParts || yes.mayEqual(no) {
			merged = no.or(yes).or(merged)
		}
		in.set(target, merged)
	}
}

// merge returns the multiplexer between two values. To narrow one that was made inside the branch does no harm.
func (t *netTracer) merge(yes, no drivers, olderNets int) drivers {
	mux := t.newNet()
	mux.whenFalse = &no
	merged := drivenBy(mux)
	merged.mayBeStatic = yes.mayBeStatic && no.mayBeStatic
	if rtl.Equal(yes.constant, no.constant) {
		merged.constant = yes.constant
	} else if yes.constant != nil && no.constant != nil {
		merged.mayBeStatic = false
	}
	for _, n := range yes.whole {
		if n.whenFalse == nil || !n.whenFalse.mayEqual(no) {
			continue
		}
		if n.age <= olderNets {
			for _, value := range n.copies {
				t.harmful[value] = true
			}
			if n.isBundle {
				n.copies = nil // they go through gates now
			}
		}
		if len(n.copies) > 0 {
			merged = merged.or(drivenBy(n))
		}
	}
	return merged
}

func (t *netTracer) evaluate(e *rtl.Expr, in *scope) drivers {
	switch {
	case e.Op == rtl.OpSignal && e.Signal.Class == rtl.Variable:
		return t.read(e.Signal, in)
	case e.Op == rtl.OpSignal:
		return t.ownNet(e.Signal)
	case e.IsConst() && e.Type == rtl.Bit:
		return drivers{mayBeStatic: true, constant: e}
	case len(e.Args) == 0:
		return drivers{mayBeStatic: true} // each use of a constant gets a net of its own
	}
	args := make([]drivers, len(e.Args))
	for i, arg := range e.Args {
		args[i] = t.evaluate(arg, in)
	}
	switch e.Op {
	case rtl.OpCast, rtl.OpResize, rtl.OpSlice, rtl.OpField, rtl.OpElement:
		if e.Type.Width() != e.Args[0].Type.Width() {
			return args[0].cut()
		}
		args[0].constant = nil
		return args[0]
	case rtl.OpCall:
		if e.Function.Body != nil {
			locals := &scope{}
			for i, param := range e.Function.Params {
				locals.set(param, args[i])
			}
			t.block(e.Function.Body, locals)
			return t.read(e.Function.Result, locals)
		}
	}
	return t.gate(e, args)
}

// gate returns the result of an operator. GHDL may pass an operand on, if it knows another one or there is no other.
func (t *netTracer) gate(e *rtl.Expr, args []drivers) drivers {
	result := drivenBy(t.newNet())
	isKnown := func(d drivers) bool { return d.mayBeStatic }
	mayPass := e.Op == rtl.OpAggregate
	switch e.Op {
	case rtl.OpCall:
		joinsElements := e.Function == support.Updated || e.Function == support.Replaced
		mayPass = e.Function != support.CopyOf && !joinsElements
	case rtl.OpMux:
		mayPass = args[0].mayBeStatic
	case rtl.OpShl, rtl.OpShr:
		mayPass = args[1].mayBeStatic && !e.Args[1].IsConst()
	case rtl.OpAnd, rtl.OpOr:
		mayPass = e.Type == rtl.Bit && slices.ContainsFunc(args, isKnown)
	}
	for i, arg := range args {
		if mayPass && e.Args[i].Type.Width() == e.Type.Width() {
			result = result.or(arg)
		}
	}
	result.mayBeStatic = result.mayBeStatic || !slices.ContainsFunc(args, func(d drivers) bool { return !isKnown(d) })
	return result
}
