package ir

import "slices"

// Rules returns all rules of the state. One that both Meeting and External have is listed twice.
func (s *State) Rules() []*Rule { return slices.Concat(s.Internal, s.External, s.Meeting) }

// ReachableStates returns the states that are Reachable, in a slice that the caller may change.
func (m *Machine) ReachableStates() []*State {
	return slices.DeleteFunc(slices.Clone(m.States), func(s *State) bool { return !s.Reachable })
}

// Exprs returns the roots of all expressions of the machine.
func (m *Machine) Exprs() []*Expr {
	exprs := CheckExprs(m.Invariants)
	for _, s := range m.States {
		exprs = append(exprs, s.EntryExprs()...)
		for _, r := range s.Rules() {
			exprs = append(append(exprs, r.GuardExprs()...), r.BodyExprs()...)
		}
	}
	return exprs
}

// Reads reports whether any expression of the machine has the operator.
func (m *Machine) Reads(op Op) bool {
	found := false
	Walk(func(e *Expr) { found = found || e.Op == op }, m.Exprs()...)
	return found
}

// Written says of each variable whether a rule sets it.
func (m *Machine) Written() []bool {
	written := make([]bool, len(m.Vars))
	for _, f := range m.Firings {
		for _, set := range f.Rule.Sets {
			written[set.Var] = true
		}
	}
	return written
}

// VarsRead returns the variables that the expressions read.
func VarsRead(exprs ...*Expr) map[int]bool {
	read := map[int]bool{}
	Walk(func(e *Expr) {
		if e.Op == OpVar || e.Op == OpElement {
			read[e.Index] = true
		}
	}, exprs...)
	return read
}

// Needed says of each variable whether its value can show, in an event, a timeout, a guard or a fault.
func (m *Machine) Needed() []bool {
	open, stored := CheckExprs(m.Invariants), make([][]*Expr, len(m.Vars))
	needed := make([]bool, len(m.Vars))
	for _, s := range m.States {
		open = append(open, s.EntryExprs()...)
		for _, r := range s.Rules() {
			open = append(open, r.NeededExprs(needed)...)
			for _, set := range r.Sets {
				stored[set.Var] = append(stored[set.Var], set.Index, set.Value)
			}
		}
	}
	for seen := map[*Expr]bool{nil: true}; len(open) > 0; {
		e := open[len(open)-1]
		if open = open[:len(open)-1]; seen[e] {
			continue
		}
		seen[e], open = true, append(open, e.Args...)
		if (e.Op == OpVar || e.Op == OpElement) && !needed[e.Index] {
			needed[e.Index], open = true, append(open, stored[e.Index]...)
		}
	}
	return needed
}

// NeededExprs returns what a rule evaluates, without its stores to variables that are not needed.
func (e *Effect) NeededExprs(needed []bool) []*Expr {
	kept := *e
	kept.Sets = slices.DeleteFunc(slices.Clone(e.Sets), func(set Set) bool { return !needed[set.Var] })
	return append(kept.GuardExprs(), kept.BodyExprs()...)
}

// Live says, by state and then by variable, whether the value that it has there can be read before a rule replaces it.
func (m *Machine) Live() [][]bool { return m.LiveFor(m.Needed(), nil) }

// LiveFor is Live where only the stores to needed variables count, and the watched ones are always read.
func (m *Machine) LiveFor(needed []bool, watched []int) [][]bool {
	live := make([][]bool, len(m.States))
	type edge struct {
		from *State
		rule *Rule
	}
	type place struct{ state, variable int }
	var open []place
	mark := func(s *State, v int) {
		if !live[s.Index][v] {
			live[s.Index][v], open = true, append(open, place{s.Index, v})
		}
	}
	markBefore := func(e edge, v int) {
		if !slices.ContainsFunc(e.rule.Sets, func(set Set) bool { return set.Var == v && set.Index == nil }) {
			mark(e.from, v)
		}
	}
	always, into := VarsRead(CheckExprs(m.Invariants)...), make([][]edge, len(m.States))
	for _, v := range watched {
		always[v] = true
	}
	for _, s := range m.States {
		live[s.Index] = make([]bool, len(m.Vars))
		for v := range always {
			mark(s, v)
		}
		for _, r := range s.Rules() {
			for v := range VarsRead(r.NeededExprs(needed)...) {
				mark(s, v)
			}
			if r.To != nil {
				into[r.To.Index] = append(into[r.To.Index], edge{s, r})
				for v := range VarsRead(r.To.EntryExprs()...) {
					markBefore(edge{s, r}, v)
				}
			}
		}
	}
	for ; len(open) > 0; open = open[1:] {
		for _, e := range into[open[0].state] {
			markBefore(e, open[0].variable)
		}
	}
	return live
}
