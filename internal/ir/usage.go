package ir

import "slices"

// Rules returns all rules of the state. One that both Meeting and External have is listed twice.
func (s *State) Rules() []*Rule { return slices.Concat(s.Internal, s.External, s.Meeting) }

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

// LiveAtStart says of each variable whether its first value can be read before a rule has set it.
func (m *Machine) LiveAtStart() []bool {
	reads, entries := map[*Effect]map[int]bool{}, make([]map[int]bool, len(m.States))
	for _, s := range m.States {
		entries[s.Index] = VarsRead(s.EntryExprs()...)
		for _, r := range s.Rules() {
			reads[r.Effect] = VarsRead(append(r.GuardExprs(), r.BodyExprs()...)...)
		}
	}
	always, live := VarsRead(CheckExprs(m.Invariants)...), make([]bool, len(m.Vars))
	for v := range m.Vars {
		live[v] = always[v]
		// These states can be reached with the first value still in place.
		seen, open := map[*State]bool{m.Initial: true}, []*State{m.Initial}
		for ; len(open) > 0 && !live[v]; open = open[1:] {
			for _, r := range open[0].Rules() {
				replaces := slices.ContainsFunc(r.Sets, func(set Set) bool { return set.Var == v && set.Index == nil })
				if live[v] = live[v] || reads[r.Effect][v]; r.To == nil || replaces {
					continue
				}
				if live[v] = live[v] || entries[r.To.Index][v]; !seen[r.To] {
					seen[r.To], open = true, append(open, r.To)
				}
			}
		}
	}
	return live
}
