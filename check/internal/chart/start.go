package chart

import (
	"maps"
	"slices"

	"syndevs/check/internal/lower"
	"syndevs/check/internal/typed"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// The initial states are entered here, on constants, so that an instance starts from the result. Only their emits are
// left to the program, and the states from the first whose entry draws a random number.

// Instance is a component with values for its parameters, which is to run the machine.
type Instance struct {
	Params []ir.Param
	Start  *ir.Start // with the first values as they are declared
}

// splitStart returns the initial states that are entered here, and those that the program enters.
func splitStart(of *typed.Component) (folded, left []*typed.State) {
	path := of.Initial.Path()
	draws := func(set typed.Store) bool { return of.Vars[set.Target].Generator != nil }
	first := slices.IndexFunc(path, func(st *typed.State) bool { return st.Entry != nil && slices.ContainsFunc(st.Entry.Sets, draws) })
	if first < 0 {
		return path, nil
	}
	return path[:first], path[first:]
}

// start returns the body of ir.Program.Start.
func (c *compiler) start(instances []Instance) block {
	folded, left := splitStart(c.Of)
	steps := c.firstEvents(folded, instances)
	for _, st := range left {
		steps = append(steps, c.entry(c.State(st))...)
	}
	if checks := c.Machine.Invariants; len(left) > 0 && len(checks) > 0 {
		steps = append(steps, &ir.Do{Effect: &ir.Effect{Checks: checks}, Note: "invariants", Span: checks[0].Site.Span})
	}
	return steps
}

// firstEvents emits what the entries of these states do. The values are constants if all instances agree on them.
func (c *compiler) firstEvents(states []*typed.State, instances []Instance) (steps block) {
	if !slices.ContainsFunc(states, func(st *typed.State) bool { return len(c.emitsOf(st.Entry)) > 0 }) {
		return nil
	}
	events := enter(c.MachineBuilder, instances[0]).events
	sameEmit := func(a, b ir.Emit) bool {
		return a.Port == b.Port && (a.Value == nil || a.Value.Range.Eq(b.Value.Range))
	}
	agree := !slices.ContainsFunc(instances[1:], func(other Instance) bool {
		return !maps.EqualFunc(events, enter(c.MachineBuilder, other).events, func(a, b []ir.Emit) bool { return slices.EqualFunc(a, b, sameEmit) })
	})
	for i, st := range states {
		emits := events[st]
		if !agree && st.Entry != nil {
			emits = c.Effects[st.Entry].Emits
			c.requireLasting(emits, states[i:])
		}
		if len(emits) > 0 {
			steps = append(steps, &ir.Do{Effect: &ir.Effect{Emits: emits}, Note: "first events of " + st.Syntax.Name.Text, Span: st.Entry.Syntax.Span})
		}
	}
	return steps
}

// requireLasting refuses one machine for several instances, if their first events read what the entries of these states
// then overwrite. No user sees that, since the instances then get machines of their own.
func (c *compiler) requireLasting(emits []ir.Emit, later []*typed.State) {
	read := ir.VarsRead((&ir.Effect{Emits: emits}).BodyExprs()...)
	for _, st := range later {
		if st.Entry != nil && slices.ContainsFunc(st.Entry.Sets, func(set typed.Store) bool { return read[set.Target] }) {
			c.Lower.Refusals = append(c.Lower.Refusals, diag.New(diag.Internal, st.Entry.Syntax.Span, "instances with different first events cannot share a machine"))
		}
	}
}

// Start returns the start of an instance that runs the compiled machine of b.
func Start(b *lower.MachineBuilder, of Instance) ir.Start { return enter(b, of).Start }

func enter(b *lower.MachineBuilder, of Instance) *starter {
	m := b.Machine
	s := &starter{params: of.Params, events: map[*typed.State][]ir.Emit{}}
	s.Values, s.Timeouts = slices.Clone(of.Start.Values), make([]uint64, len(m.Timers))
	for range m.Vars[len(s.Values):] {
		s.Values = append(s.Values, []num.Int{{}})
	}
	folded, left := splitStart(b.Of)
	for _, st := range folded {
		if effect := b.Effects[st.Entry]; effect != nil && s.passes(effect.Checks) {
			s.events[st] = s.emit(effect.Emits)
			s.store(effect.Sets, m.Vars)
		}
		if start, isTimed := b.Timeouts[b.State(st)]; isTimed && s.passes(start.Checks) {
			s.Timeouts[start.State.Timer.Index] = s.evaluate(start.Timeout).Word()
		}
	}
	for _, st := range left {
		if state := b.State(st); state.Timed {
			s.Timeouts[state.Timer.Index] = state.Timeout.Hi.Word()
		}
	}
	if len(left) == 0 {
		s.passes(m.Invariants)
	}
	return s
}

// starter runs effects on constants, up to the first fault.
type starter struct {
	ir.Start
	params []ir.Param
	events map[*typed.State][]ir.Emit // of each entry, as constants
	folder *ir.Folder                 // for the present values; nil until it is needed
}

func (s *starter) evaluate(e *ir.Expr) num.Int {
	if s.folder == nil {
		s.folder = ir.NewFolder(s.read)
	}
	return s.folder.Fold(e).Range.Lo
}

func (s *starter) read(e *ir.Expr) (value num.Int, known bool) {
	switch e.Op {
	case ir.OpParam:
		return s.params[e.Index].Value, true
	case ir.OpFull:
		return num.OfBool(false), true
	case ir.OpElement: // in a branch that is not taken, the index may be any
		return s.Value(e.Index, e.Args[0].Range.Lo.Clamp(0, len(s.Values[e.Index]))), true
	default:
		return s.Value(e.Index, 0), true
	}
}

func (s *starter) passes(checks []ir.Check) bool {
	for _, check := range checks {
		if s.Fault == nil && s.evaluate(check.Failed).Sign() != 0 {
			s.Fault = check.Site
		}
	}
	return s.Fault == nil
}

func (s *starter) emit(emits []ir.Emit) (sent []ir.Emit) {
	for _, emit := range emits {
		if emit.When != nil && s.evaluate(emit.When).Sign() == 0 {
			continue
		}
		if e := emit.Value; e != nil && !e.IsConst() {
			emit.Value = &ir.Expr{Kind: e.Kind, Enum: e.Enum, Range: interval.Point(s.evaluate(e))}
		}
		sent = append(sent, ir.Emit{Port: emit.Port, Value: emit.Value})
	}
	return sent
}

func (s *starter) store(sets []ir.Set, vars []*ir.Var) {
	after := map[int][]num.Int{}
	for _, set := range sets {
		if old := s.Values[set.Var]; after[set.Var] == nil {
			after[set.Var] = slices.Repeat(old, vars[set.Var].Words()/len(old))
		}
		element := 0
		if set.Index != nil {
			element = s.evaluate(set.Index).Clamp(0, vars[set.Var].Size-1)
		}
		after[set.Var][element] = s.evaluate(set.Value)
	}
	for variable, values := range after {
		if !slices.ContainsFunc(values, func(v num.Int) bool { return !v.Eq(values[0]) }) {
			values = values[:1]
		}
		s.Values[variable] = values
	}
	s.folder = nil
}
