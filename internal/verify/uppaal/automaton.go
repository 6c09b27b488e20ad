package uppaal

import (
	"slices"

	"syndevs/internal/base/interval"
)

// automaton is a template of UPPAAL's, which has one process of the same name.
type automaton struct {
	*scope
	network   *network
	name      string
	notes     []string
	locations []*location
	initial   *location
	selected  string // the name that its select labels bind
}

type location struct {
	name, note string
	invariant  string
	committed  bool
	edges      []edge // that leave it
}

type edge struct {
	to      *location
	note    string
	choice  string // a select label
	guard   []string
	sync    string
	updates []string
}

func (n *network) newAutomaton(name string, notes ...string) *automaton {
	return &automaton{scope: newScope(n.globals, name+"_"), network: n, name: name, notes: notes}
}

// place adds a location under a name that the scope has handed out. The first one is initial.
func (a *automaton) place(name, note string) *location {
	l := &location{name: name, note: note}
	a.locations = append(a.locations, l)
	if a.initial == nil {
		a.initial = l
	}
	return l
}

// waiting adds a location in which time can pass.
func (a *automaton) waiting(wanted, note string) *location { return a.place(a.fresh(wanted), note) }

func (a *automaton) committed(wanted, note string) *location {
	l := a.waiting(wanted, note)
	l.committed = true
	return l
}

// path is an edge that has no target yet. Its methods take the actions of a rule
// in their order, and leave the receiver as it is. An edge tests before it
// updates, so a test after an update goes through a new committed location.
//
// A nil path is one that cannot be taken, and all actions on it do nothing.
type path struct {
	edge
	owner *automaton
	from  *location
	stem  string // for the names of the locations on the way
	// last has updates that wait for the end, since no later action depends on them.
	last []string
}

// mostConjuncts keeps the guards of a long list of rules from growing with its square.
const mostConjuncts = 8

func (a *automaton) leave(from *location) *path { return &path{owner: a, from: from, stem: from.name} }

// answer starts a path for a call of the coordinator's.
func (a *automaton) answer(from *location, channel string) *path {
	return a.leave(from).synchronize(channel + "?")
}

func (p *path) with(change func(*path)) *path {
	if p == nil {
		return nil
	}
	changed := *p
	change(&changed)
	return &changed
}

// pauseIf goes on from a new committed location, if the edge so far cannot take the next action.
func (p *path) pauseIf(needed func() bool) *path {
	if p == nil || !needed() {
		return p
	}
	return p.owner.join(p.stem+"_step", "", p)
}

// join leads paths to a new committed location, and goes on from there.
func (a *automaton) join(wanted, note string, paths ...*path) *path {
	var joined *path
	for _, p := range paths {
		if p == nil {
			continue
		}
		if joined == nil {
			joined = &path{owner: a, from: a.committed(wanted, note), stem: p.stem, last: p.last}
		}
		p.connect(joined.from)
	}
	return joined
}

// ready returns a path on which a test sees all that came before.
func (p *path) ready() *path {
	return p.pauseIf(func() bool { return len(p.updates) > 0 || len(p.guard) >= mostConjuncts })
}

func (p *path) when(c condition) *path {
	switch {
	case c.never():
		return nil
	case c.always():
		return p
	}
	return p.ready().with(func(p *path) { p.guard = slices.Concat(p.guard, c.holds) })
}

// split returns the paths on which a condition holds and fails.
func (p *path) split(c condition) (yes, no *path) {
	if !c.always() && !c.never() {
		p = p.ready()
	}
	return p.when(c), p.when(c.not())
}

func (p *path) do(updates ...string) *path {
	return p.with(func(p *path) { p.updates = slices.Concat(p.updates, updates) })
}

// doIf makes updates if a condition holds, and goes on either way.
func (p *path) doIf(c condition, next string, updates ...string) *path {
	if p == nil || c.always() {
		return p.do(updates...)
	}
	yes, no := p.split(c)
	return p.owner.join(next, "", yes.do(updates...), no)
}

func (p *path) finally(update string) *path {
	return p.with(func(p *path) { p.last = append(slices.Clip(p.last), update) })
}

// explain sets the comment of the edge.
func (p *path) explain(note string) *path { return p.with(func(p *path) { p.note = note }) }

// explainToo adds to the comment of the edge.
func (p *path) explainToo(note string) *path {
	if p != nil && p.note != "" {
		note = p.note + "; " + note
	}
	return p.explain(note)
}

// choose lets the edge stand for one edge with each value in a range, and returns the name of that value.
func (p *path) choose(values interval.Range) (*path, term) {
	a := p.owner
	if a.selected == "" {
		a.selected = a.fresh("chosen")
	}
	label := a.selected + " : " + rangeType(values)
	return p.ready().with(func(p *path) { p.choice = label }), term{text: a.selected, values: values}
}

func (p *path) synchronize(label string) *path {
	return p.pauseIf(func() bool { return p.sync != "" }).with(func(p *path) { p.sync = label })
}

// finish ends the path in a location.
func (p *path) finish(to *location) {
	if p != nil {
		p.do(p.last...).connect(to)
	}
}

func (p *path) connect(to *location) {
	n := p.owner.network
	if p.owner != n.coordinator && p.from.committed != to.committed {
		p = p.do(n.busy.set(boolean(to.committed).text))
	}
	e := p.edge
	e.to = to
	p.from.edges = append(p.from.edges, e)
	n.edges++
}
