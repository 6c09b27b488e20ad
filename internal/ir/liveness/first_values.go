package liveness

import (
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// FirstValuesRead says of each variable of an atomic component whether the value that it starts with can show, in an
// event, a timeout, a choice of rule or a fault. All the others may start with any bits at once, and no trace changes.
//
// It calls a bit stale while it may depend on a first value, and explores the machine's controls until none is left.
// A first value is read if a stale bit that stems from it shows. What the search knows of values is that of the model's own
// runs; those with other first values go the same way, since no choice depends on a stale bit.
func FirstValuesRead(c *ir.Component, live Table) []bool {
	m := c.Machine
	needed, written, isRead := m.Needed(), m.Written(), make([]bool, len(m.Vars))
	first := staleness{}
	for i, v := range m.Vars {
		isRead[i] = live.At(m.Initial, i)
		if isRead[i] && written[i] && !v.Hidden && v.Generator == nil {
			first[i] = allStale(i, v)
		}
	}
	if len(first) == 0 {
		return isRead
	}
	// With too many values of the counters, the states alone may still do.
	for _, counters := range [][]int{countersOf(m, needed), nil} {
		s := newSearch(c, needed, counters)
		if s.explore(first) {
			for i := range first {
				isRead[i] = s.shown.Rsh(i).Word()&1 == 1
			}
			break
		}
	}
	return isRead
}

// search is the analysis whose facts are the stale bits.
type search struct {
	*walker[staleness]
	needed []bool
	start  control
	// lasting is the length of the cells that outlast a half. They come first.
	lasting int
	halves  func(*ir.State) []half
	shown   num.Int // a bit for each variable whose first value is read
}

func newSearch(c *ir.Component, needed []bool, counters []int) *search {
	m, s := c.Machine, &search{needed: needed}
	s.walker = newWalker[staleness](m, s, fuelFor(m))
	for _, p := range c.Params {
		s.params = append(s.params, p.Value)
	}
	var values []byte
	for _, v := range counters {
		values = s.tracked.add(values, leaf{ir.OpVar, v}, cellValue(c.Start.Value(v, 0)))
	}
	s.start, s.lasting = control{m.Initial, string(values)}, len(values)
	// A rule is not tried if an earlier one for the same input has matched.
	values = s.tracked.add(values, leaf{op: ir.OpAnyInput}, unknown)
	for i, input := range c.Inputs {
		if input.Leads() {
			values = s.tracked.add(values, leaf{ir.OpPresent, i}, unknown)
		}
	}
	if m.Program != nil {
		s.halves = halvesOf(m, s.tracked, values)
	} else {
		s.halves = rulesOf(string(values))
	}
	return s
}

// explore reports whether it has followed all stale bits to their end.
func (s *search) explore(first staleness) bool {
	reached, open := map[control]staleness{s.start: first}, []control{s.start}
	invariants := &ir.Do{Effect: &ir.Effect{Checks: s.Invariants}}
	for ; len(open) > 0 && s.fuel >= 0; open = open[1:] {
		at := open[0]
		stale := reached[at].without(s.shown)
		if len(stale) == 0 {
			continue
		}
		s.walk([]ir.Stmt{invariants}, path[staleness]{control{at.state, at.values + s.unknowns()}, stale})
		for _, half := range s.halves(at.state) {
			for _, end := range s.walk(half.body, path[staleness]{control{at.state, at.values + half.values[s.lasting:]}, stale}) {
				next := control{end.state, end.values[:s.lasting]}
				if s.fuel -= end.facts.size(); !end.facts.isWithin(reached[next]) {
					reached[next], open = s.join(reached[next], end.facts), append(open, next)
				}
			}
		}
	}
	return s.fuel >= 0
}

// unknowns returns the cells that do not outlast a half, without any value.
func (s *search) unknowns() string {
	cell := tracked{}.add(nil, leaf{}, unknown)
	return string(slices.Repeat(cell, len(s.tracked)-s.lasting/cellBytes))
}

// rulesOf is halvesOf for a flat machine. Each list of rules counts as a half.
func rulesOf(values string) func(*ir.State) []half {
	known := map[*ir.State][]half{}
	return func(s *ir.State) []half {
		if known[s] == nil {
			known[s] = []half{{tryInOrder(s.Internal, false), values}, {tryInOrder(s.External, true), values}, {tryInOrder(s.Confluent, true), values}}
		}
		return known[s]
	}
}

// tryInOrder returns a list of rules as statements.
func tryInOrder(rules []*ir.Rule, takeInput bool) (later []ir.Stmt) {
	for _, r := range slices.Backward(rules) {
		matches := ir.Bool(true)
		if takeInput && len(r.On) == 0 {
			matches = ir.Test(ir.OpAnyInput)
		}
		for _, port := range r.On {
			matches = ir.Logic(ir.OpAnd, matches, ir.Presence(port))
		}
		if r.Guard != nil {
			matches = ir.Logic(ir.OpAnd, matches, r.Guard)
		}
		fires := []ir.Stmt{&ir.Do{Effect: r.Effect}}
		if r.To != nil {
			fires = append(fires, &ir.Go{To: r.To}, &ir.StartTimer{State: r.To, Checks: r.To.AfterChecks, Timeout: r.To.After})
		}
		later = []ir.Stmt{&ir.Do{Effect: &ir.Effect{Checks: r.GuardChecks}}, &ir.If{Condition: matches, Then: fires, Else: later}}
	}
	return later
}

// mostCounterBits is the width of the widest variable whose values keep controls apart.
const mostCounterBits = 12

// countersOf returns the small variables that choose rules, elements, bits or operands, and those that are stored in them.
func countersOf(m *ir.Machine, needed []bool) (counters []int) {
	var steering []*ir.Expr
	stored := make([][]*ir.Expr, len(m.Vars))
	m.Program.Walk(func(s ir.Stmt) {
		if choice, isIf := s.(*ir.If); isIf {
			steering = append(steering, choice.Condition)
		}
	})
	for _, effect := range m.Effects() {
		steering = append(steering, effect.Guard)
		for _, emit := range effect.Emits {
			steering = append(steering, emit.When)
		}
		for _, store := range effect.Sets {
			steering, stored[store.Var] = append(steering, store.Index), append(stored[store.Var], store.Value)
		}
	}
	ir.Walk(func(e *ir.Expr) { steering = append(steering, selectorOf(e)) }, m.Exprs()...)

	isMet := map[int]bool{}
	for len(steering) > 0 {
		read := ir.VarsRead(steering...)
		steering = nil
		for i := range read {
			if v := m.Vars[i]; !isMet[i] && needed[i] && v.Size == 0 && !v.Hidden && !v.Retained && v.Generator == nil && v.Range.Bits() <= mostCounterBits {
				isMet[i], counters, steering = true, append(counters, i), append(steering, stored[i]...)
			}
		}
	}
	slices.Sort(counters)
	return counters
}
