package stream

import (
	"maps"
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// scratch has the Scratch variables that have been set in a microstep, by index. A value is nil unless it is known.
type scratch map[int]*ir.Expr

// run allows all that one microstep can do under the assumptions that are left. Any timer may be due in it.
func (m *machine) run() {
	clear(m.starved)
	clear(m.blocked)
	source := m.of.Machine
	for _, level := range source.Levels {
		m.allow(&m.changes[level.Var], m.mayCarry(m.inputs[level.Input]))
	}
	if source.Program == nil {
		m.runRules()
		return
	}
	for _, m.hasOffers = range []bool{false, true} {
		known := scratch{}
		if send := source.Program.Send; send != nil {
			known = m.either(known, send.Body, nil)
		}
		if receive := source.Program.Receive; receive != nil {
			m.runBlock(known, receive.Body)
		}
	}
}

// runRules runs a flat machine.
func (m *machine) runRules() {
	for _, s := range m.of.Machine.States {
		if !m.enters[s.Index] {
			continue
		}
		if s.After != nil {
			m.tryRules(s.Internal)
		}
		if m.mayGetEvent() {
			m.tryRules(s.External)
			m.tryRules(s.Confluent)
		}
	}
}

func (m *machine) tryRules(rules []*ir.Rule) {
	for _, r := range rules {
		holds, fails := m.test(nil, r.Guard)
		if !holds || slices.ContainsFunc(r.On, func(input int) bool { return !m.mayCarry(m.inputs[input]) }) {
			continue
		}
		m.perform(nil, r.Effect)
		if r.To != nil {
			m.allow(&m.enters[r.To.Index], true)
		}
		if !fails && len(r.On) == 0 {
			return
		}
	}
}

// runBlock returns what is known after some statements. It does not change known.
func (m *machine) runBlock(known scratch, block []ir.Stmt) scratch {
	for _, statement := range block {
		switch s := statement.(type) {
		case *ir.If:
			known = m.runIf(known, s)
		case *ir.InState:
			known = m.runInState(known, s)
		case *ir.Switch:
			known = m.runSwitch(known, s)
		case *ir.Do:
			known = m.perform(known, s.Effect)
		case *ir.Go:
			m.allow(&m.enters[s.To.Index], true)
		case *ir.Run:
			known = m.runBlock(known, s.Procedure.Body)
		case *ir.Take:
			if q := m.offerer(s.Port); q != nil {
				m.allow(&m.takes[q.Net], m.mayCarry(q.Net))
			}
		}
	}
	return known
}

func (m *machine) runIf(known scratch, s *ir.If) scratch {
	switch holds, fails := m.test(known, s.Condition); {
	case !fails:
		return m.runBlock(known, s.Then)
	case !holds:
		return m.runBlock(known, s.Else)
	}
	return m.either(known, s.Then, s.Else)
}

func (m *machine) runInState(known scratch, s *ir.InState) scratch {
	var blocks [][]ir.Stmt
	for _, one := range s.Cases {
		for _, state := range one.States {
			inside, outside := m.mayBeIn(state)
			if inside && !outside {
				return m.runBlock(known, one.Body)
			} else if inside {
				blocks = append(blocks, one.Body)
				break
			}
		}
	}
	return m.either(known, append(blocks, nil)...)
}

func (m *machine) runSwitch(known scratch, s *ir.Switch) scratch {
	var blocks [][]ir.Stmt
	on := m.folder(known).Fold(s.On)
	for _, one := range s.Cases {
		if !on.IsConst() {
			blocks = append(blocks, one.Body)
		} else if slices.Contains(one.Members, int(on.Range.Lo.Word())) {
			return m.runBlock(known, one.Body)
		}
	}
	return m.either(known, append(blocks, nil)...)
}

// either returns what is known after any one of some blocks.
func (m *machine) either(known scratch, blocks ...[]ir.Stmt) scratch {
	joined := maps.Clone(m.runBlock(known, blocks[0]))
	for _, block := range blocks[1:] {
		other := m.runBlock(known, block)
		for _, variable := range slices.AppendSeq(slices.Collect(maps.Keys(joined)), maps.Keys(other)) {
			a, isKnown := joined.get(variable)
			if b, isAlsoKnown := other.get(variable); !isKnown || !isAlsoKnown || !a.Eq(b) {
				joined[variable] = nil
			}
		}
	}
	return joined
}

func (s scratch) get(variable int) (num.Int, bool) {
	value, isSet := s[variable]
	if value == nil {
		return num.Int{}, !isSet
	}
	return value.Range.Lo, true
}

func (m *machine) perform(known scratch, effect *ir.Effect) scratch {
	for _, emit := range effect.Emits {
		happens, _ := m.test(known, emit.When)
		m.allow(&m.sends[m.output(emit.Port)], happens)
	}
	folder, after := m.folder(known), maps.Clone(known)
	for _, set := range effect.Sets {
		v, value := m.of.Machine.Vars[set.Var], folder.Fold(set.Value)
		isKnown := value.IsConst() && set.Index == nil && v.Range.Has(value.Range.Lo)
		switch {
		case !v.Scratch:
			m.allow(&m.changes[set.Var], !isKnown || !value.Range.Lo.Eq(m.present(set.Var, 0)))
		case isKnown:
			after[set.Var] = value
		default:
			after[set.Var] = nil
		}
	}
	return after
}

// test reports whether a condition may hold, and whether it may fail. An absent one holds.
func (m *machine) test(known scratch, condition *ir.Expr) (holds, fails bool) {
	if condition == nil {
		return true, false
	}
	folded := m.folder(known).Fold(condition)
	if !folded.IsConst() {
		return true, true
	}
	return folded.Range.Lo.Sign() != 0, folded.Range.Lo.Sign() == 0
}

func (m *machine) folder(known scratch) *ir.Folder {
	return ir.NewFolder(func(e *ir.Expr) (num.Int, bool) {
		switch e.Op {
		case ir.OpParam:
			return m.of.Params[e.Index].Value, true
		case ir.OpVar, ir.OpElement:
			return m.variable(known, e)
		case ir.OpActive:
			inside, outside := m.mayBeIn(m.of.Machine.States[e.Index])
			return num.OfBool(inside), inside != outside
		case ir.OpAnyInput:
			return num.Int{}, !m.mayGetEvent()
		case ir.OpPresent:
			return m.presence(e.Index)
		case ir.OpInput:
			if m.hasOffers && m.stands(m.offerer(e.Index)) {
				return m.offered(m.inputs[e.Index])
			}
		case ir.OpFull:
			isFull, stays := m.isFull(m.from[m.output(e.Index)])
			m.blocked[e.Index] = isFull && stays
			return num.OfBool(isFull), stays
		default:
		}
		return num.Int{}, false
	})
}

func (m *machine) presence(input int) (num.Int, bool) {
	switch {
	case !m.mayCarry(m.inputs[input]):
		m.starved[input] = true
		return num.Int{}, true
	case m.of.Inputs[input].Offers && !m.hasOffers:
		return num.Int{}, true
	}
	return num.Of(1), m.stands(m.offerer(input))
}

func (m *machine) variable(known scratch, e *ir.Expr) (num.Int, bool) {
	switch v := m.of.Machine.Vars[e.Index]; {
	case v.Scratch:
		return known.get(e.Index)
	case m.changes[e.Index]:
	case e.Op == ir.OpVar:
		return m.present(e.Index, 0), true
	case e.Args[0].IsConst():
		return m.present(e.Index, e.Args[0].Range.Lo.Clamp(0, v.Size-1)), true
	}
	return num.Int{}, false
}

// present returns the value that an element of a variable has now.
func (m *machine) present(variable, element int) num.Int {
	return m.of.Machine.Vars[variable].Type.Value(m.engine.Values(m.leaf, variable)[element])
}
