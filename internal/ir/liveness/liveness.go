// Package liveness finds the values of a machine's variables that nothing will read.
//
// [Of] is the classic backward analysis, with the states for basic blocks. A flat machine has its edges in its rules.
// Those of a statechart come from following its program, path by path, from each innermost state.
//
// [FirstValuesRead] answers one question more exactly: can the value that a variable starts with ever show? It follows
// the bits of those values forwards, through shifts, masks, elements and other variables, and counts along with the
// machine's small counters.
//
// Both give up on a machine that has too many paths, and then say that the values are read.
package liveness

import (
	"slices"

	"syndevs/internal/ir"
)

// Table says whether the value that a variable has in a state can be read before it is replaced. It holds as a microstep
// begins, and between its halves. It has a bit set for each state, since a machine may have thousands of both.
type Table [][]uint64

const wordBits = 64

// At reports whether a variable is live in a state, or in any state inside it. nil stands for the component.
func (t Table) At(s *ir.State, variable int) bool {
	return t.row(s)[variable/wordBits]>>(variable%wordBits)&1 != 0
}

// row returns the set of a state. That of the component comes last.
func (t Table) row(s *ir.State) []uint64 {
	if s == nil {
		return t[len(t)-1]
	}
	return t[s.Index]
}

// Of returns the liveness of the variables whose values can show.
func Of(m *ir.Machine) Table { return For(m, m.Needed(), nil) }

// For is Of where only the stores to needed variables count, and the watched ones are always read.
func For(m *ir.Machine, needed []bool, watched []int) Table {
	g := &graph{Machine: m, needed: needed, live: make(Table, len(m.States)+1), into: make([][]edge, len(m.States))}
	for i := range g.live {
		g.live[i] = make([]uint64, (len(m.Vars)+wordBits-1)/wordBits)
	}
	always := ir.VarsRead(ir.CheckExprs(m.Invariants)...)
	for _, v := range watched {
		always[v] = true
	}
	for v, variable := range m.Vars {
		// A reset may come in any state, and hands it to the initial one.
		always[v] = always[v] || variable.Retained && needed[v]
	}
	if m.Program == nil {
		g.addRules()
	} else if !g.addProgram() {
		for v, variable := range m.Vars {
			always[v] = always[v] || needed[v] && !variable.Scratch
		}
	}
	everywhere := setOf(always)
	for _, s := range m.States {
		g.markAll(s, everywhere, nil)
	}
	g.propagate()
	g.sumUpOuterStates()
	return g.live
}

// set has variables, as the words of a bit set that are not 0.
type set map[int]uint64

func (s set) add(variable int) { s[variable/wordBits] |= 1 << (variable % wordBits) }

func setOf(variables map[int]bool) set {
	s := set{}
	for v, isIn := range variables {
		if isIn {
			s.add(v)
		}
	}
	return s
}

// graph has the ways between the states of a machine.
type graph struct {
	*ir.Machine
	needed []bool
	live   Table
	into   [][]edge // by the state that they lead to
	open   []word   // those that have grown, and have yet to pass that on
}

type edge struct {
	from     *ir.State
	replaced set
}

// word is a place in a Table.
type word struct{ state, index int }

func (g *graph) mark(s *ir.State, index int, bits uint64) {
	if bits&^g.live[s.Index][index] != 0 {
		g.live[s.Index][index] |= bits
		g.open = append(g.open, word{s.Index, index})
	}
}

// markAll notes a read on a way out of a state, after the stores that have replaced some variables.
func (g *graph) markAll(from *ir.State, read, replaced set) {
	for index, bits := range read {
		g.mark(from, index, bits&^replaced[index])
	}
}

func (g *graph) addRules() {
	for _, s := range g.States {
		for _, r := range s.Rules() {
			g.markAll(s, setOf(ir.VarsRead(r.NeededExprs(g.needed)...)), nil)
			if r.To != nil {
				replaced := g.replacedBy(r.Sets)
				g.into[r.To.Index] = append(g.into[r.To.Index], edge{s, replaced})
				g.markAll(s, setOf(ir.VarsRead(r.To.EntryExprs()...)), replaced)
			}
		}
	}
}

// replacedBy returns the variables that some stores set whole.
func (g *graph) replacedBy(stores []ir.Set) set {
	type element struct{ variable, at int }
	replaced, isSet, count := set{}, map[element]bool{}, map[int]int{}
	for _, store := range stores {
		v := g.Vars[store.Var]
		if at, isKnown := elementAt(v, store.Index); isKnown && !isSet[element{store.Var, at}] {
			isSet[element{store.Var, at}] = true
			count[store.Var]++
		}
		if count[store.Var] == v.Words() {
			replaced.add(store.Var)
		}
	}
	return replaced
}

// elementAt returns the value of an index that is a constant within its array. A scalar has none, and is its own element 0.
func elementAt(v *ir.Var, index *ir.Expr) (at int, isKnown bool) {
	if index == nil {
		return 0, true
	}
	at = index.Range.Lo.Clamp(-1, v.Size)
	return at, index.IsConst() && at >= 0 && at < v.Size
}

// propagate takes the newest word first, so that it gathers the bits of all states on its way back.
func (g *graph) propagate() {
	for len(g.open) > 0 {
		at := g.open[len(g.open)-1]
		g.open = g.open[:len(g.open)-1]
		for _, e := range g.into[at.state] {
			g.mark(e.from, at.index, g.live[at.state][at.index]&^e.replaced[at.index])
		}
	}
}

func (g *graph) sumUpOuterStates() {
	for i, s := range slices.Backward(g.States) {
		outer := g.live.row(s.Parent)
		for index, bits := range g.live[i] {
			outer[index] |= bits
		}
	}
}
