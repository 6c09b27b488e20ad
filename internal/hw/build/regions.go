package build

import (
	"slices"

	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/hw/specialize"
	"syndevs/internal/ir"
)

// regions keeps the active states of a statechart. The component, and each state with several children, has a register
// that says which child is active. So a test for an outer state looks at no inner one, and a move between siblings
// touches nothing further out. Leaving a state does not change the registers inside it, which are then its history.
type regions struct {
	children map[*ir.State][]*ir.State // the reachable ones; nil has the outermost
	// choice has the variable of the register of each state's parent, and code the state's value in it. An only child has neither.
	choice, code map[*ir.State]*rtl.Expr
	// settling ends a cycle; see settle.
	settling rtl.Block
}

func (m *machine) addRegions() {
	m.regions = &regions{children: specialize.ReachableChildren(m.Of.Machine), choice: map[*ir.State]*rtl.Expr{}, code: map[*ir.State]*rtl.Expr{}}
	first, isKept := m.firstChildren(), m.keptStates()
	for _, parent := range append([]*ir.State{nil}, m.ReachableStates()...) {
		if len(m.regions.children[parent]) > 1 {
			m.addRegion(parent, first[parent], isKept)
		}
	}
}

// addRegion gives the low codes to the children that its register must keep from one cycle to the next.
func (m *machine) addRegion(parent, first *ir.State, isKept map[*ir.State]bool) {
	name, comment := "state", ""
	if parent != nil {
		name, comment = parent.Name+"_state", "The active state inside "+parent.Name+"."
	}
	var kept, passing []*ir.State
	for _, s := range m.regions.children[parent] {
		if isKept[s] {
			kept = append(kept, s)
		} else {
			passing = append(passing, s)
		}
	}
	coded := slices.Concat(kept, passing)
	enum := m.stateEnum(name, coded)
	var choice *rtl.Expr
	if len(kept) < 2 {
		choice = m.Temporary(name, enum.Member(0))
	} else {
		choice = m.Register(name, enum.Type(), comment)
		m.regions.settling.Add(settle(choice, len(kept)))
	}
	for i, s := range coded {
		m.regions.choice[s], m.regions.code[s] = choice, enum.Member(i)
		if s == first && len(kept) > 1 {
			m.ResetTo(choice, enum.Member(i))
		}
	}
}

// keptStates returns those that a cycle can begin in, and those that a history can name.
func (m *machine) keptStates() map[*ir.State]bool {
	isKept := map[*ir.State]bool{}
	keep := func(states []*ir.State) {
		for _, s := range states {
			for ; s != nil && !isKept[s]; s = s.Parent {
				isKept[s] = true
			}
		}
	}
	keep(m.Lasting)
	for i, v := range m.Vars {
		if m.Variables[i].Storage == allocate.InRegions {
			keep(v.History.Members)
		}
	}
	return isKept
}

// firstChildren returns what reset makes of each register that can be read before it is set.
func (m *machine) firstChildren() map[*ir.State]*ir.State {
	first := map[*ir.State]*ir.State{}
	for i, v := range m.Vars {
		if m.Variables[i].Storage == allocate.InRegions {
			for s := v.History.Members[0]; s != v.History.Of; s = s.Parent {
				first[s.Parent] = s
			}
		}
	}
	for _, s := range m.Initial.Path() {
		first[s.Parent] = s
	}
	return first
}

// isChosen returns whether one of some siblings is active, given that their parent is.
func (r *regions) isChosen(siblings ...*ir.State) *rtl.Expr {
	if len(siblings) == len(r.children[siblings[0].Parent]) {
		return rtl.True
	}
	tests := make([]*rtl.Expr, len(siblings))
	for i, s := range siblings {
		tests[i] = r.choice[s].Eq(r.code[s])
	}
	return rtl.Any(tests...)
}

// isAmong is isChosen by the shorter of two tests: for these siblings, or against the others.
func (r *regions) isAmong(siblings []*ir.State) *rtl.Expr {
	var tests []*rtl.Expr
	left := siblings
	for _, s := range r.children[siblings[0].Parent] {
		if len(left) > 0 && left[0] == s {
			left = left[1:]
		} else if tests = append(tests, r.choice[s].Ne(r.code[s])); len(tests) >= len(siblings) {
			return r.isChosen(siblings...)
		}
	}
	return rtl.All(tests...)
}

// leadTo returns whether the registers from that of outer inward name one of some states, which are in the order of
// their Index. For a nil outer, that is whether one is active. It tests each state around them once.
func (r *regions) leadTo(outer *ir.State, states ...*ir.State) *rtl.Expr {
	isWanted, leadsThere := map[*ir.State]bool{}, map[*ir.State][]*ir.State{}
	for _, s := range states {
		isWanted[s] = true
		for ; s != nil; s = s.Parent {
			if known := leadsThere[s.Parent]; len(known) > 0 && known[len(known)-1] == s {
				break
			}
			leadsThere[s.Parent] = append(leadsThere[s.Parent], s)
		}
	}
	var inside func(parent *ir.State) *rtl.Expr
	inside = func(parent *ir.State) *rtl.Expr {
		if isWanted[parent] {
			return rtl.True
		}
		var whole []*ir.State
		var tests []*rtl.Expr
		for _, child := range leadsThere[parent] {
			if inner := inside(child); inner.IsTrue() {
				whole = append(whole, child)
			} else {
				tests = append(tests, r.isChosen(child).And(inner))
			}
		}
		if len(whole) == 0 {
			return rtl.Any(tests...)
		}
		return r.isAmong(whole).Or(tests...)
	}
	return inside(outer)
}

// around returns the innermost state that contains both of two, or nil. Either may be nil.
func around(a, b *ir.State) *ir.State {
	for !a.Contains(b) {
		a = a.Parent
	}
	return a
}

// goTo returns the assignments that make an innermost state active, but for the states that isNamed already.
func (r *regions) goTo(to *ir.State, isNamed func(*ir.State) bool) rtl.Block {
	var b rtl.Block
	for _, s := range to.Path() {
		if r.choice[s] != nil && !isNamed(s) {
			b.Add(r.choice[s].Set(r.code[s]))
		}
	}
	return b
}
