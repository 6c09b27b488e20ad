package allocate

import (
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/specialize"
	"syndevs/internal/ir"
)

// Preloading makes the store of a rule whether or not the rule fires, in a state that has no use for the variable's old
// value. The enable of the register then does not wait for the input, which is the longest path of many small machines.

// Preload is what a statechart stores before the second half of a slot, if a state is active.
type Preload struct {
	In   *ir.State // nil stands for the component
	Sets []ir.Set
}

// CanPreload reports whether a state, which may be nil, can make a store ahead of its rules. The value must be folded.
func (m *Machine) CanPreload(in *ir.State, set ir.Set) bool {
	storage := m.Variables[set.Var].Storage
	return set.Index == nil && (storage == Register || storage == Temporary) && !m.Vars[set.Var].Scratch &&
		!m.Liveness.At(in, set.Var) && safeOnUndrivenInput(set.Value)
}

// safeOnUndrivenInput reports whether e compares nothing, so that a simulator stays silent if a lane without an event is undriven.
func safeOnUndrivenInput(e *ir.Expr) bool {
	switch e.Op {
	case ir.OpConst, ir.OpParam, ir.OpVar, ir.OpInput:
		return true
	case ir.OpChoose, ir.OpShl:
		return false
	}
	return KeepsLowBits(e.Op) && !slices.ContainsFunc(e.Args, func(arg *ir.Expr) bool { return !safeOnUndrivenInput(arg) })
}

// StoresLeft returns those of an action of the Cycle that no Preload has made.
func (m *Machine) StoresLeft(do *ir.Do) []ir.Set {
	return slices.DeleteFunc(slices.Clone(do.Sets), func(set ir.Set) bool { return m.preloaded[storeOf{do, set.Var}] })
}

type storeOf struct {
	action   *ir.Do
	variable int
}

// preloader finds the Preloads of one slot.
//
// A rule that takes input fires only in a state that was active as the half began. If its variable is dead there, any
// value will do until the rule stores one. That store can go if nothing before it in the half sets the variable or its operands.
type preloader struct {
	*Machine
	found   []Preload
	places  map[*ir.State]int // in found
	values  map[claim]*ir.Expr
	inside  map[claim]bool // a state inside this one preloads the variable
	storing map[*ir.Procedure]num.Int
}

// claim is a variable in a state.
type claim struct {
	in       *ir.State
	variable int
}

func (m *Machine) findPreloads() {
	m.preloaded = map[storeOf]bool{}
	storing := map[*ir.Procedure]num.Int{}
	for _, slot := range m.Cycle.Slots {
		p := &preloader{Machine: m, places: map[*ir.State]int{}, values: map[claim]*ir.Expr{}, inside: map[claim]bool{}, storing: storing}
		p.block(slot.Receive, nil, num.Int{})
		m.Preloads = append(m.Preloads, p.found)
	}
}

// block takes the rule that leads to some statements, if only one does, and a bit for each variable that may have been
// set before them. It returns those bits for their end.
func (p *preloader) block(body []ir.Stmt, fired *ir.Rule, stored num.Int) num.Int {
	for _, s := range body {
		switch s := s.(type) {
		case *ir.Fire:
			fired = s.Rule
		case *ir.Do:
			p.action(s, fired, stored)
			stored = withStores(stored, s)
		case *ir.Run:
			stored = stored.Or(p.storedBy(s.Procedure))
		default:
			before := stored
			for _, branch := range specialize.Branches(s) {
				stored = stored.Or(p.block(*branch, fired, before))
			}
		}
	}
	return stored
}

func withStores(stored num.Int, do *ir.Do) num.Int {
	for _, set := range do.Sets {
		stored = stored.Or(num.Pow2(set.Var))
	}
	return stored
}

func (p *preloader) storedBy(procedure *ir.Procedure) num.Int {
	stored, isKnown := p.storing[procedure]
	if !isKnown {
		procedure.Walk(func(s ir.Stmt) {
			if do, isDo := s.(*ir.Do); isDo {
				stored = withStores(stored, do)
			}
		})
		p.storing[procedure] = stored
	}
	return stored
}

func (p *preloader) action(do *ir.Do, fired *ir.Rule, stored num.Int) {
	if do.Rule != nil {
		fired = do.Rule
	}
	if fired == nil || !fired.Outline.IsSearched() {
		return
	}
	var earlier num.Int // the stores of this action so far
	for _, set := range do.Sets {
		isFresh := !hasBit(stored, set.Var) && !hasBit(earlier, set.Var) && p.CanPreload(fired.Outline.State, set)
		if isFresh && !p.readsAny(set.Value, stored, fired.Outline.State) && p.reserve(fired.Outline.State, set) {
			p.preloaded[storeOf{do, set.Var}] = true
		} else {
			delete(p.preloaded, storeOf{do, set.Var})
		}
		earlier = earlier.Or(num.Pow2(set.Var))
	}
}

// readsAny reports whether a value reads a variable that may have been set, or that a state could preload.
func (p *preloader) readsAny(value *ir.Expr, stored num.Int, in *ir.State) bool {
	for variable := range ir.VarsRead(value) {
		if hasBit(stored, variable) || !p.Liveness.At(in, variable) {
			return true
		}
	}
	return false
}

// reserve reports whether a state preloads this very value. It does from now on, unless one that overlaps it has another.
func (p *preloader) reserve(in *ir.State, set ir.Set) bool {
	for s := in; ; s = s.Parent {
		if value := p.values[claim{s, set.Var}]; value != nil {
			return sameLogic(value, set.Value)
		}
		if s == nil {
			break
		}
	}
	if p.inside[claim{in, set.Var}] {
		return false
	}
	p.values[claim{in, set.Var}] = set.Value
	for s := in; s != nil; s = s.Parent {
		p.inside[claim{s.Parent, set.Var}] = true
	}
	if _, isListed := p.places[in]; !isListed {
		p.places[in], p.found = len(p.found), append(p.found, Preload{In: in})
	}
	own := &p.found[p.places[in]]
	own.Sets = append(own.Sets, set)
	return true
}
