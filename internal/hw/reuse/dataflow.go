// Package reuse makes the rules of a combinational process share their logic. Package optimize runs its passes.
//
// Each pass starts from the process's dataflow, which is a gated form of static single assignment. It runs the
// statements on symbols, numbers equal values alike, and gives each branch the formula under which it is taken.
// The formulas follow states and flags through their assignments. So they show that two rules cannot fire in one
// cycle, also if those stand in different stages or microsteps, and that a rule finds a variable unchanged.
//
// The passes keep the text of the rules. They replace some of its expressions and stores, and add
// statements between those of the process's body, where no condition holds and so no latch can arise.
package reuse

import (
	"slices"

	"syndevs/internal/hw/bdd"
	"syndevs/internal/hw/rtl"
)

// dataflow is what is known of a process. A position is the index of a statement in its body, and means just before that.
type dataflow struct {
	*bdd.Logic
	module  *rtl.Module
	process *rtl.Process

	values   []*value
	numbered map[valueKey]*value
	cells    []*cell
	whole    map[*rtl.Signal]*cell
	reads    []read
	signals  map[*rtl.Signal]*net // of those that it reads
	nets     []*net
	root     *path
	// slowest is the time that its longest path takes.
	slowest int

	// Where the run is.
	position int
	path     *path
	calls    int
	undo     *journal
	// inProcedures has what each expression in a procedure was at its first call.
	inProcedures map[text]*value
}

// path is the way into a branch: a test, and those before it.
type path struct {
	parent *path
	outer  *path // of the block around the If
	depth  int   // the number of outer ones
	test   *value
	holds  bool
	when   bdd.Formula
	net    *net
	// arrival is the time at which its tests are settled, and tail what then remains of the longest path through them.
	arrival, tail int
}

// use is the evaluation of one expression of a statement. One in a procedure has a use for each call.
type use struct {
	slot        **rtl.Expr
	isTarget    bool
	assign      *rtl.Assign // nil for another kind of statement
	result      *value
	path        *path
	position    int
	number      int // rises in the order of the process
	inProcedure bool
	net         *net
}

// text is a node of a statement's expression.
type text struct {
	slot **rtl.Expr
	node *rtl.Expr
}

// occurrence is an operator in a use.
type occurrence struct {
	*use
	node   *rtl.Expr
	parent *occurrence
	// held is a variable that has the value already, or nil.
	held *rtl.Expr
}

// read is a variable in a use. found is what it has, before the path is taken into account.
type read struct {
	*use
	node  *rtl.Expr
	cell  *cell
	found *value
}

// eachDataflow runs a pass on each combinational process, and again while it reports a change, up to a number of rounds.
func eachDataflow(m *rtl.Module, rounds int, pass func(*dataflow, *edits)) {
	for _, s := range m.Body {
		p, isProcess := s.(*rtl.Process)
		if !isProcess || p.Clock != nil || !isStraight(p) {
			continue
		}
		for range rounds {
			e := newEdits(p)
			pass(analyse(m, p), e)
			if !e.apply() {
				break
			}
		}
	}
}

// isStraight reports whether a process has only the statements that the analysis follows.
func isStraight(p *rtl.Process) bool {
	is := true
	rtl.Block{p}.Walk(func(s rtl.Stmt) {
		switch s.(type) {
		case *rtl.For, *rtl.SimulationOnly:
			is = false
		}
	})
	return is
}

func analyse(m *rtl.Module, p *rtl.Process) *dataflow {
	d := &dataflow{
		Logic: bdd.New(), module: m, process: p, numbered: map[valueKey]*value{}, whole: map[*rtl.Signal]*cell{},
		signals: map[*rtl.Signal]*net{}, inProcedures: map[text]*value{},
	}
	d.root = &path{when: bdd.Always, net: d.join()}
	d.path = d.root
	d.declareCells()
	for position, s := range p.Body {
		d.position, d.undo = position, &journal{}
		d.statement(s)
		d.settle()
	}
	d.findDemand()
	return d
}

func (d *dataflow) block(b rtl.Block) {
	for _, s := range b {
		d.statement(s)
	}
}

func (d *dataflow) statement(s rtl.Stmt) {
	switch s := s.(type) {
	case *rtl.Assign:
		d.assign(s)
	case *rtl.If:
		d.branches(s.Branches)
	case *rtl.Call:
		for i, param := range s.Procedure.Params {
			u := d.evaluate(&s.Args[i], nil)
			d.storeWhole(d.whole[param], u.result, u)
		}
		d.calls++
		d.block(s.Procedure.Body)
		d.calls--
	}
}

func (d *dataflow) branches(branches []rtl.Branch) {
	outer, outerUndo := d.path, d.undo
	var changed []*cell
	ways, nets := map[*cell][]way{}, map[*cell][]*net{}
	for i := range branches {
		rest := d.path
		if branches[i].Cond != nil {
			u := d.evaluate(&branches[i].Cond, nil)
			u.result.need(d.path)
			rest = d.fork(d.path, outer, u.result, false)
			d.path = d.fork(d.path, outer, u.result, true)
			rest.net = d.join(d.path.parent.net, u.net)
			d.path.net = rest.net
		}
		d.undo = &journal{}
		d.block(branches[i].Body)
		for _, c := range d.undo.cells {
			if ways[c] == nil {
				changed = append(changed, c)
			}
			ways[c] = append(ways[c], way{d.path, c.now.value})
			nets[c] = append(nets[c], d.path.net, c.now.net)
			c.now = d.undo.before[c]
		}
		d.path = rest
	}
	d.path, d.undo = outer, outerUndo
	for _, c := range changed {
		d.set(c, content{d.merge(c.now.value, ways[c]), d.join(append(nets[c], c.now.net)...)})
	}
}

// fork returns the path on which one more test has an outcome.
func (d *dataflow) fork(parent, outer *path, test *value, holds bool) *path {
	return &path{
		parent: parent, outer: outer, depth: outer.depth + 1, test: test, holds: holds,
		when: d.And(parent.when, d.outcome(test, holds)),
	}
}

func (d *dataflow) outcome(test *value, holds bool) bdd.Formula {
	if holds {
		return d.bit(test, 0)
	}
	return d.bit(test, 0).Not()
}

func (d *dataflow) newUse(slot **rtl.Expr, a *rtl.Assign) *use {
	return &use{slot: slot, assign: a, path: d.path, position: d.position, number: len(d.nets), inProcedure: d.calls > 0, net: &net{}}
}

func (d *dataflow) evaluate(slot **rtl.Expr, a *rtl.Assign) *use {
	u := d.newUse(slot, a)
	u.result = d.valueOf(*slot, u, nil)
	d.nets = append(d.nets, u.net)
	return u
}

func (d *dataflow) valueOf(e *rtl.Expr, u *use, parent *occurrence) *value {
	if c := d.cellOf(e); c != nil {
		d.reads, u.net.from = append(d.reads, read{u, e, c, c.now.value}), append(u.net.from, c.now.net)
		c.note(access{use: u})
		return d.resolve(c.now.value, u.path.when)
	}
	if e.Op == rtl.OpSignal {
		u.net.from = append(u.net.from, d.netOf(e.Signal))
	}
	if len(e.Args) == 0 {
		return d.apply(e)
	}
	o := &occurrence{use: u, node: e, parent: parent}
	args := make([]*value, len(e.Args))
	for i, arg := range e.Args {
		args[i] = d.valueOf(arg, u, o)
	}
	v := d.apply(e, args...)
	v.occurrences = append(v.occurrences, o)
	if u.inProcedure {
		d.pinIfDifferent(text{u.slot, e}, v)
	} else if i := slices.IndexFunc(v.holders, func(c *cell) bool { return c.now.value == v && c.now == c.at(d.position) }); i >= 0 {
		o.held = v.holders[i].place
	}
	return v
}

func (d *dataflow) pinIfDifferent(t text, v *value) {
	switch first := d.inProcedures[t]; {
	case first == nil:
		d.inProcedures[t] = v
	case first != v:
		first.isPinned, v.isPinned = true, true
	}
}
