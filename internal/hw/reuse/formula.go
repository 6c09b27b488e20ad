package reuse

// formula is a Boolean function, as a binary decision diagram: twice the number of a node, plus 1 if it is negated.
type formula int32

const (
	never  formula = 0
	always formula = 1
)

func (f formula) not() formula { return f ^ 1 }

// decision is a node. It tests an atom, and the atoms below it are younger.
type decision struct {
	atom    int32
	no, yes formula // no is never negated, which keeps equal functions the same formula
}

// The steps that one operation may take, and those that all may take before each is held to a few.
const (
	stepsOfOne = 2000
	stepsOfAll = 2_000_000
	fewSteps   = 32
)

// logic has the nodes of some formulas.
//
// An operation that takes too long gives a new atom in place of its result. That is sound, since what is proved
// for both values of an atom holds for whatever it stands for. It keeps the time linear in the number of operations.
type logic struct {
	nodes        []decision
	unique       map[decision]formula
	conjunctions map[[2]formula]formula
	atoms        int32
	steps, limit int
}

func newLogic() *logic {
	return &logic{nodes: make([]decision, 1), unique: map[decision]formula{}, conjunctions: map[[2]formula]formula{}}
}

// atom returns a formula of which nothing is known.
func (l *logic) atom() formula {
	l.atoms++
	return l.decide(l.atoms, never, always)
}

func (l *logic) decide(atom int32, no, yes formula) formula {
	if no == yes {
		return no
	}
	negated := no & 1
	d := decision{atom, no ^ negated, yes ^ negated}
	f, exists := l.unique[d]
	if !exists {
		f = formula(2 * len(l.nodes))
		l.nodes, l.unique[d] = append(l.nodes, d), f
	}
	return f ^ negated
}

func (l *logic) and(a, b formula) formula {
	l.limit = l.steps + stepsOfOne
	if l.steps > stepsOfAll {
		l.limit = l.steps + fewSteps
	}
	f, isDone := l.conjoin(a, b)
	if !isDone {
		f = l.atom()
		l.conjunctions[[2]formula{min(a, b), max(a, b)}] = f
	}
	return f
}

func (l *logic) conjoin(a, b formula) (f formula, isDone bool) {
	a, b = min(a, b), max(a, b)
	switch {
	case a == never || a == b.not():
		return never, true
	case a == always || a == b:
		return b, true
	}
	if f, isKnown := l.conjunctions[[2]formula{a, b}]; isKnown {
		return f, true
	}
	l.steps++
	if l.steps > l.limit {
		return never, false
	}
	atom := min(l.nodes[a/2].atom, l.nodes[b/2].atom)
	aNo, aYes := l.split(a, atom)
	bNo, bYes := l.split(b, atom)
	no, isDone := l.conjoin(aNo, bNo)
	if !isDone {
		return never, false
	}
	yes, isDone := l.conjoin(aYes, bYes)
	if !isDone {
		return never, false
	}
	f = l.decide(atom, no, yes)
	l.conjunctions[[2]formula{a, b}] = f
	return f, true
}

// split returns what is left of f for each value of an atom that is no younger than its first.
func (l *logic) split(f formula, atom int32) (no, yes formula) {
	d := l.nodes[f/2]
	if d.atom != atom {
		return f, f
	}
	return d.no ^ f&1, d.yes ^ f&1
}

func (l *logic) or(a, b formula) formula { return l.and(a.not(), b.not()).not() }

// excludes reports whether a and b are known never to hold together.
func (l *logic) excludes(a, b formula) bool { return l.and(a, b) == never }

// implies reports whether b is known to hold whenever a does.
func (l *logic) implies(a, b formula) bool { return l.excludes(a, b.not()) }
