// Package bdd has Boolean functions as reduced, ordered binary decision diagrams, in which equal functions are one number.
package bdd

// Formula is a Boolean function: twice the number of a node, plus 1 if it is negated.
type Formula int32

// The two constant functions.
const (
	Never  Formula = 0
	Always Formula = 1
)

// Not returns the opposite.
func (f Formula) Not() Formula { return f ^ 1 }

// decision is a node. It tests an atom, and the atoms below it are younger.
type decision struct {
	atom    int32
	no, yes Formula // no is never negated, which keeps equal functions the same formula
}

// The steps that one operation may take, and those that all may take before each is held to a few.
const (
	stepsOfOne = 2000
	stepsOfAll = 150_000
	fewSteps   = 16
)

// Logic has the nodes of some formulas.
//
// An operation that takes too long gives a new atom in place of its result. That is sound, since what is proved
// for both values of an atom holds for whatever it stands for. It keeps the time linear in the number of operations.
type Logic struct {
	nodes        []decision
	unique       map[decision]Formula
	conjunctions map[[2]Formula]Formula
	atoms        int32
	steps, limit int
}

// New returns a Logic without atoms.
func New() *Logic {
	return &Logic{nodes: make([]decision, 1), unique: map[decision]Formula{}, conjunctions: map[[2]Formula]Formula{}}
}

// Atom returns a formula of which nothing is known.
func (l *Logic) Atom() Formula {
	l.atoms++
	return l.decide(l.atoms, Never, Always)
}

func (l *Logic) decide(atom int32, no, yes Formula) Formula {
	if no == yes {
		return no
	}
	negated := no & 1
	d := decision{atom, no ^ negated, yes ^ negated}
	f, exists := l.unique[d]
	if !exists {
		f = Formula(2 * len(l.nodes))
		l.nodes, l.unique[d] = append(l.nodes, d), f
	}
	return f ^ negated
}

// And returns when both hold.
func (l *Logic) And(a, b Formula) Formula {
	l.limit = l.steps + stepsOfOne
	if l.steps > stepsOfAll {
		l.limit = l.steps + fewSteps
	}
	f, isDone := l.conjoin(a, b)
	if !isDone {
		f = l.Atom()
		l.conjunctions[[2]Formula{min(a, b), max(a, b)}] = f
	}
	return f
}

func (l *Logic) conjoin(a, b Formula) (f Formula, isDone bool) {
	a, b = min(a, b), max(a, b)
	switch {
	case a == Never || a == b.Not():
		return Never, true
	case a == Always || a == b:
		return b, true
	}
	if f, isKnown := l.conjunctions[[2]Formula{a, b}]; isKnown {
		return f, true
	}
	l.steps++
	if l.steps > l.limit {
		return Never, false
	}
	atom := min(l.nodes[a/2].atom, l.nodes[b/2].atom)
	aNo, aYes := l.split(a, atom)
	bNo, bYes := l.split(b, atom)
	no, isDone := l.conjoin(aNo, bNo)
	if !isDone {
		return Never, false
	}
	yes, isDone := l.conjoin(aYes, bYes)
	if !isDone {
		return Never, false
	}
	f = l.decide(atom, no, yes)
	l.conjunctions[[2]Formula{a, b}] = f
	return f, true
}

// split returns what is left of f for each value of an atom that is no younger than its first.
func (l *Logic) split(f Formula, atom int32) (no, yes Formula) {
	d := l.nodes[f/2]
	if d.atom != atom {
		return f, f
	}
	return d.no ^ f&1, d.yes ^ f&1
}

// Or returns when either holds.
func (l *Logic) Or(a, b Formula) Formula { return l.And(a.Not(), b.Not()).Not() }

// Excludes reports whether a and b are known never to hold together.
func (l *Logic) Excludes(a, b Formula) bool { return l.And(a, b) == Never }

// Implies reports whether b is known to hold whenever a does.
func (l *Logic) Implies(a, b Formula) bool { return l.Excludes(a, b.Not()) }

// Choose returns yes where a test holds, and no elsewhere.
func (l *Logic) Choose(test, yes, no Formula) Formula {
	return l.Or(l.And(test, yes), l.And(test.Not(), no))
}

// Steps returns the work of all operations so far.
func (l *Logic) Steps() int { return l.steps }
