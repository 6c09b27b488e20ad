package check

import (
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/ir"
)

// unguardedRead is a read of an input that the rules of a state do not show to have an event. The couplings still may.
type unguardedRead struct {
	*node
	by            *rule
	abstractState *abstractState
	firings       []int
	// The inputs that are certain to have an event there: those of "on", and those that conditions ask for.
	on, present []int
	onlyIfPin   bool // it is no mistake unless the input is coupled to a pin
}

// condition is a guard, or the test of a branch, with the value that it has where a read is evaluated.
type condition struct {
	*node
	holds interval.Range
	asked []int // see askedAbout
}

// readFinder collects the unguarded reads of one rule in one state.
type readFinder struct {
	*machineBuilder
	totals     map[key]map[int]bool // see runningTotals
	transition *transition
	on         []int // the transition's, or its selector
	firings    []int
	conditions []condition
	branches   int          // how many of the conditions are tests of branches
	seen       map[int]bool // the inputs with a read outside all branches, which stands for all later ones
	found      []*unguardedRead
}

func (b *machineBuilder) unguardedReads() []*unguardedRead {
	if len(b.of.inputs) < 2 {
		return nil // a rule that takes input has the only one
	}
	var transitions []*transition
	firings := map[*transition][]int{}
	for i, f := range b.machine.Firings {
		if s := b.origins[f.Rule]; f.TakesInput() {
			firings[s] = append(firings[s], i)
			if len(firings[s]) == 1 {
				transitions = append(transitions, s)
			}
		}
	}
	finder := readFinder{machineBuilder: b, totals: b.runningTotals()}
	for _, s := range transitions {
		b.spent = effort{}
		finder.transition, finder.firings, finder.conditions, finder.seen = s, firings[s], nil, map[int]bool{}
		finder.on = s.on
		if first := b.selector(s); first != nil {
			finder.on, finder.seen[first.index] = []int{first.index}, true
			// In "a and b", a pin is meant as a level.
			if len(s.inputsOfGuard()) > 1 && len(b.presentIn(s.tried, []int{first.index})) == 0 {
				finder.found = append(finder.found, &unguardedRead{node: first, by: s.rule, abstractState: s.tried, firings: firings[s], onlyIfPin: true})
			}
		}
		finder.search(s.tried, s.guard)
		if s.guard != nil {
			finder.conditions = []condition{{s.guard, interval.True, askedAbout(s.guard)}}
		}
		before := len(finder.found)
		for _, n := range s.exprs()[1:] {
			finder.search(s.matched, n)
		}
		if len(finder.found) > before {
			// A rule that passes present(x) on beside x leaves the test to whoever gets the two.
			passed := s.presencesPassedOn()
			kept := slices.DeleteFunc(finder.found[before:], func(read *unguardedRead) bool { return passed[read.index] })
			finder.found = finder.found[:before+len(kept)]
		}
	}
	return finder.found
}

// selector returns the first read of an input in a guard that does the job of "on", as "command == 3" does, or nil.
// Such a guard is false without an event on that input, and the rule does not wait for any by "on" or present.
func (b *machineBuilder) selector(s *transition) *node {
	if len(s.on) > 0 || s.matched != nil && len(b.presentIn(s.matched, askedAbout(s.guard))) > 0 {
		return nil
	}
	var first *node
	walk(func(n *node) bool {
		if first == nil && n.op == ir.OpInput {
			first = n
		}
		return first == nil && n.traits&readsInput != 0
	}, s.guard)
	if first == nil {
		return nil
	}
	if _, absent := b.split(s.tried, b.of.presences[first.index]); absent != nil && !b.rangeOf(absent, s.guard).Eq(interval.False) {
		return nil
	}
	return first
}

// inputsOfGuard returns the inputs whose values the guard reads.
func (r *rule) inputsOfGuard() map[int]bool {
	ports := map[int]bool{}
	walk(func(n *node) bool {
		if n.op == ir.OpInput {
			ports[n.index] = true
		}
		return n.traits&readsInput != 0
	}, r.guard)
	return ports
}

// search visits the parts of n that can be evaluated in env. Either may be nil.
func (f *readFinder) search(env *abstractState, n *node) {
	switch {
	case env == nil || n == nil || n.traits&readsInput == 0:
	case n.op == ir.OpInput:
		f.read(env, n)
	case f.totals[n.key] != nil:
		for _, term := range appendTerms(nil, n) {
			if term.op != ir.OpInput || !f.totals[n.key][term.index] {
				f.search(env, term)
			}
		}
	case n.op == ir.OpAnd:
		f.searchBranches(env, n.args[0], n.args[1], nil)
	case n.op == ir.OpOr:
		f.searchBranches(env, n.args[0], nil, n.args[1])
	case n.op == ir.OpChoose:
		f.searchBranches(env, n.args[0], n.args[1], n.args[2])
	default:
		for _, arg := range n.args {
			f.search(env, arg)
		}
	}
}

func (f *readFinder) searchBranches(env *abstractState, test, ifTrue, ifFalse *node) {
	f.search(env, test)
	yes, no := f.split(env, test)
	last := len(f.conditions)
	f.conditions = append(f.conditions, condition{test, interval.True, askedAbout(test)})
	f.branches++
	f.search(yes, ifTrue)
	f.conditions[last].holds = interval.False
	f.search(no, ifFalse)
	f.conditions, f.branches = f.conditions[:last], f.branches-1
}

func (f *readFinder) read(env *abstractState, n *node) {
	if f.seen[n.index] {
		return
	}
	_, absent := f.split(env, f.of.presences[n.index])
	if absent == nil {
		return
	}
	var present []int
	for _, c := range f.conditions {
		// After "present(a) or present(b)", b is there where a is not: without it the condition would have been false.
		if _, asked := slices.BinarySearch(c.asked, n.index); asked && f.rangeOf(absent, c.node).Intersect(c.holds).IsEmpty() {
			return
		}
		present = append(present, f.presentIn(env, c.asked)...)
	}
	f.seen[n.index] = f.branches == 0
	f.found = append(f.found, &unguardedRead{node: n, by: f.transition.rule, abstractState: env, firings: f.firings, on: f.on, present: present})
}

// runningTotals finds the stores such as "n: n + up - down". It returns for each such sum the inputs that it takes in
// whenever they come. One of those that has no event adds 0, which is what is meant.
func (b *machineBuilder) runningTotals() map[key]map[int]bool {
	totals := map[key]map[int]bool{}
	for _, r := range b.of.rules {
		for _, set := range r.sets {
			terms := appendTerms(nil, set.value)
			if !slices.ContainsFunc(terms, func(n *node) bool { return n.op == ir.OpVar && n.index == set.target }) {
				continue
			}
			for _, term := range terms {
				if term.op != ir.OpInput || !b.layout.inputs[term.index].Type.Range.HasZero() {
					continue
				}
				if len(r.on) == 0 || len(r.on) == 1 && r.on[0] == term.index {
					if totals[set.value.key] == nil {
						totals[set.value.key] = map[int]bool{}
					}
					totals[set.value.key][term.index] = true
				}
			}
		}
	}
	return totals
}

// appendTerms appends what a sum adds and subtracts.
func appendTerms(terms []*node, n *node) []*node {
	if n.op == ir.OpAdd || n.op == ir.OpSub {
		return appendTerms(appendTerms(terms, n.args[0]), n.args[1])
	}
	return append(terms, n)
}

// presencesPassedOn returns the inputs whose present() is part of a value that the rule emits or stores, and not of a test.
func (r *rule) presencesPassedOn() map[int]bool {
	passed := map[int]bool{}
	var search func(n *node)
	search = func(n *node) {
		switch {
		case n == nil || n.traits&readsInput == 0:
		case n.op == ir.OpPresent:
			passed[n.index] = true
		case n.op == ir.OpChoose:
			search(n.args[1])
			search(n.args[2])
		default:
			for _, arg := range n.args {
				search(arg)
			}
		}
	}
	for _, n := range r.exprs()[1:] {
		search(n)
	}
	return passed
}
