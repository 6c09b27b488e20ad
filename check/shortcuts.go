package check

import (
	"cmp"
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/ir"
)

// A visit moves a value one link along a chain of variables, so a shift register of n stages would take n visits of n
// stores each. The shortcuts here follow such a chain in one go. They only make ranges grow as later visits would, and
// each state that they change is visited again. So the result is a fixed point of visit alone, and is sound whatever
// they do.

// patientVisits is how often a state is visited before the shortcuts start. It lets any one counter reach its bound.
const patientVisits = 40

// takeShortcuts follows a visit of st.
func (f *flow) takeShortcuts(st *state) {
	f.followStores(f.unvisitedGrowth(st))
	env := &abstractState{vars: f.states[st.index].visited}
	if st.after != nil {
		f.followGuards(st, env, st.internal, false)
	}
	f.followGuards(st, f.awaitingInput(st, env), st.external, true)
}

// unvisitedGrowth returns the variables that have grown, in the states that st leads to, since those were visited.
func (f *flow) unvisitedGrowth(st *state) (grown []stateVar) {
	seen := map[*state]bool{}
	for _, fired := range f.states[st.index].transitions() {
		to := cmp.Or(fired.to, st)
		if s := &f.states[to.index]; !seen[to] && s.visited != nil && f.credit > 0 {
			for _, v := range s.visited.appendDifferences(nil, s.waiting.ranges) {
				grown = append(grown, stateVar{to, v})
				f.credit--
			}
		}
		seen[to] = true
	}
	return grown
}

// followGuards is try for rules that enable each other: what one stores is seen at once by the next. A variable is
// brought up to date only at the first guard that reads it, since nothing has been concluded from it before.
func (f *flow) followGuards(st *state, env *abstractState, rules []*rule, takesInput bool) {
	f.spent = effort{}
	read, inputs := map[int]bool{}, newInputCursor(f.of.presences)
	for _, r := range rules {
		if takesInput {
			env = f.withSomeInput(env, &inputs)
		}
		if env == nil {
			return
		}
		fresh := slices.DeleteFunc(varsRead(r.guard), func(v int) bool { return read[v] })
		var rest *abstractState
		for range 2 { // the second time, the guard sees what its own rule has stored
			for _, v := range fresh {
				env, read[v] = env.withVar(v, f.states[st.index].waiting.ranges.at(v)), true
			}
			var fired *transition
			if fired, rest = f.tryRule(env, r); fired != nil {
				f.follow(st, fired)
			}
		}
		env = rest
	}
}

// stateVar is a variable in a state.
type stateVar struct {
	state    *state
	variable int
}

// followStores carries the ranges of variables that have grown to all that is computed from them.
func (f *flow) followStores(open []stateVar) {
	carry := func(from *state, by *transition, v int, values interval.Range) {
		f.credit--
		to, enters := by.result(from), true
		if to == nil {
			to, enters = from, false
		}
		s := &f.states[to.index]
		before, old := s.waiting.ranges, s.waiting.ranges
		if enters {
			old = s.entered.ranges
		}
		if !values.Within(old.at(v)) {
			f.reach(to, old.with(v, values), enters)
		}
		if s.waiting.ranges != before {
			open = append(open, stateVar{to, v})
		}
	}
	uses := map[*state]*varUses{}
	for ; len(open) > 0 && f.credit > 0; open = open[1:] {
		from, v := open[0].state, open[0].variable
		if uses[from] == nil {
			uses[from] = f.usesIn(from)
		}
		u, values := uses[from], f.states[from.index].waiting.ranges.at(v)
		if u.guarded[v] {
			continue // what the guards have concluded is out of date
		}
		for _, use := range u.stores[v] {
			f.spent = effort{}
			use.transition.matched = use.transition.matched.withVar(v, values)
			carry(from, use.transition, use.target, f.layout.vars[use.target].Stored(f.rangeOf(use.transition.matched, use.value)))
		}
		for _, ways := range u.exits {
			if at := slices.IndexFunc(ways, func(s *transition) bool { return !u.replaced[transitionVar{s, v}] }); at >= 0 {
				carry(from, ways[at], v, values)
			}
		}
	}
}

// varUses says what the rules of one state do with the variables.
type varUses struct {
	guarded  map[int]bool       // those that a guard reads
	stores   map[int][]storeUse // by a variable that they read
	replaced map[transitionVar]bool
	exits    [][]*transition // those that lead to another state, grouped by it
}

type storeUse struct {
	transition *transition
	store
}

type transitionVar struct {
	transition *transition
	variable   int
}

func (f *flow) usesIn(st *state) *varUses {
	u := &varUses{guarded: map[int]bool{}, stores: map[int][]storeUse{}, replaced: map[transitionVar]bool{}}
	var guards []*node
	for _, r := range slices.Concat(st.internal, st.external, st.confluent) {
		guards = append(guards, r.guard)
	}
	for _, v := range varsRead(guards...) {
		u.guarded[v] = true
	}
	exitTo := map[*state]int{}
	for _, s := range f.states[st.index].transitions() {
		if f.credit -= s.cost(); s.matched == nil {
			continue
		}
		s = new(*s) // followStores changes it
		for _, set := range s.sets {
			u.replaced[transitionVar{s, set.target}] = set.index == nil
			for _, v := range varsRead(set.value) {
				u.stores[v] = append(u.stores[v], storeUse{s, set})
			}
		}
		if s.to != nil && s.to != st {
			if _, known := exitTo[s.to]; !known {
				exitTo[s.to], u.exits = len(u.exits), append(u.exits, nil)
			}
			u.exits[exitTo[s.to]] = append(u.exits[exitTo[s.to]], s)
		}
	}
	return u
}

// cost is a measure of the work that a visit spends on the transition.
func (s *transition) cost() int { return 1 + len(s.sets) }

// varsRead returns the variables that expressions read, some more than once. An expression may be nil.
func varsRead(exprs ...*node) (variables []int) {
	walk(func(n *node) bool {
		if n.op == ir.OpVar || n.op == ir.OpElement {
			variables = append(variables, n.index)
		}
		return n.traits&readsVar != 0
	}, exprs...)
	return variables
}
