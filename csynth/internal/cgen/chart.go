package cgen

import (
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// chart is what a machine with an ir.Program has besides. This file runs the Program's protocol from the functions that
// the scheduler calls. statements.go writes the procedures, hierarchy.go the states and clocks.go the timers.
//
// Every emit goes into the members for held events, where a later one replaces an earlier. The first half of a
// microstep finds those empty, and releases them as soon as Send has run. Start runs at a timeout of 0 that top_reset
// gives the instance, so the scheduler knows nothing of it.
type chart struct {
	*machine
	hierarchy
	clocks
	procedures map[*ir.Procedure]procedure

	// localTo has each scratch variable that only the statements of Start, of Send or of Receive name. The other scratch
	// variables are members of the struct.
	localTo map[int]*ir.Procedure
	// continues means that a timeout leaves work for the second half of its microstep, even if no input comes.
	continues bool
	anyInput  *ir.Expr // the member, once code needs it
}

func newChart(m *machine) *chart {
	c := &chart{machine: m, procedures: map[*ir.Procedure]procedure{}, localTo: map[int]*ir.Procedure{}}
	c.declareHierarchy()
	c.declareClocks()
	if m.Program.Start != nil {
		m.timeouts = append(m.timeouts, interval.False)
	}
	c.continues = c.placeScratch() || m.waitsForInput || len(m.Invariants) > 0
	for _, v := range m.Vars {
		isLevel := func(l ir.Level) bool { return m.Vars[l.Var] == v }
		// Copies of a machine share its enums, which the first one declares.
		if e := v.Type.Enum; v.Hidden && e != nil && m.g.enums[e] == nil && !slices.ContainsFunc(m.Levels, isLevel) {
			w := newWriter()
			m.g.declareMembers(w, e, m.claim(v.Name))
			m.tables.add("", w.String())
		}
	}
	return c
}

// placeScratch fills in localTo, and reports whether both halves of a microstep name one scratch variable.
func (c *chart) placeScratch() (crosses bool) {
	p := c.Program
	inSend, inReceive := procedureSet(p.Send), procedureSet(p.Receive)
	users := map[int][]*ir.Procedure{}
	for _, source := range p.Procedures {
		for variable := range varsNamed(source) {
			if c.Vars[variable].Scratch {
				users[variable] = append(users[variable], source)
			}
		}
	}
	for variable, all := range users {
		if only := all[0]; len(all) == 1 && (only == p.Start || only == p.Send || only == p.Receive) {
			c.localTo[variable] = only
		}
		isIn := func(half map[*ir.Procedure]bool) bool {
			return slices.ContainsFunc(all, func(user *ir.Procedure) bool { return half[user] })
		}
		crosses = crosses || isIn(inSend) && isIn(inReceive)
	}
	return crosses
}

// varsNamed returns the variables that a procedure's own statements read or set.
func varsNamed(source *ir.Procedure) map[int]bool {
	var exprs []*ir.Expr
	var sets []ir.Set
	ir.WalkStmts(func(s ir.Stmt) {
		exprs = append(exprs, ir.StmtExprs(s)...)
		if do, is := s.(*ir.Do); is {
			sets = append(sets, do.Sets...)
		}
	}, source.Body)
	named := ir.VarsRead(exprs...)
	for _, set := range sets {
		named[set.Var] = true
	}
	return named
}

// cleared returns the assignment of 0 to a scratch variable, without the semicolon.
func (c *chart) cleared(variable int) string {
	v := c.vars[variable]
	o := c.g.objects[v.whole.Index]
	return o.text + " = " + v.first.as(portType(o.of.Scalar)).text
}

func (c *chart) declareLocals(f *function, source *ir.Procedure) {
	for variable, v := range c.vars {
		if c.localTo[variable] == source && v.isInState {
			o := c.g.objects[v.whole.Index]
			f.locals.take(o.text)
			f.variables = append(f.variables, o.text)
			describe(f.Writer, c.Vars[variable].Description)
			f.Line(portType(o.of.Scalar).name + " " + c.cleared(variable) + ";")
		}
	}
}

// finish writes what follows the last procedure of a microstep, or Start.
func (c *chart) finish(f *function) {
	c.clearScratch(f)
	c.schedule(f)
}

func (c *chart) clearScratch(f *function) {
	for variable, v := range c.vars {
		if c.Vars[variable].Scratch && v.isInState && c.localTo[variable] == nil {
			f.Line(c.cleared(variable) + ";")
		}
	}
}

func (c *chart) hasStarted() string {
	return "self->" + c.fields.scalar("started", boolType, "The initial states have been entered.")
}

// locateInput returns what an OpAnyInput or an OpPresent is, or nil where it is as in a flat machine. Unless a timeout
// waits for input, Receive runs only with input.
func (c *chart) locateInput(e *ir.Expr) *ir.Expr {
	switch {
	case e.Op == ir.OpPresent && c.of.Inputs[e.Index].Offers:
		return nil
	case !c.waitsForInput && e.Op == ir.OpAnyInput:
		return always
	case !c.waitsForInput:
		return nil
	case e.Op == ir.OpAnyInput:
		return c.member(&c.anyInput, "has_input", flagValues)
	case c.inputs.events() == 1 || c.gathers(): // so the port has no flag, or raises it ahead of time
		return ir.Logic(ir.OpAnd, c.member(&c.anyInput, "has_input", flagValues), c.presence(e.Index))
	}
	return nil
}

// writeEntering writes how top_reset puts an instance into its initial states.
func (c *chart) writeEntering(f *function) {
	isSound := c.column("is_sound", ir.KindBool, nil, func(i int) num.Int { return num.OfBool(c.members[i].Start.Fault == nil) })
	f.when(isSound, func() {
		if c.Initial != c.states[0] {
			c.goTo(f, c.Initial)
		}
		if c.Program.Start != nil {
			f.Linef("top_timer_start(m, %s, 0); /* for the initial entries */", c.id())
		} else if c.startInitialTimers(f) {
			c.schedule(f)
		}
	})
}

func (c *chart) releaseEvents(f *function) {
	if c.release != "" {
		f.Line(c.call(c.release, "i") + ";")
	}
}

// writeFirstHalf writes the body of the function that the scheduler calls at a timeout.
func (c *chart) writeFirstHalf(f *function) {
	if c.Program.Start != nil {
		f.Block("if (!"+c.hasStarted()+") {", "}", func() { c.writeStarting(f) })
	}
	if len(c.timed) == 0 {
		return
	}
	c.markDue(f)
	if c.Program.Send != nil {
		c.run(f, c.Program.Send, "return;")
		c.releaseEvents(f)
	}
	if c.continues {
		f.Linef("top_wake(m, %s, top_is_due);", c.id())
	} else {
		c.finish(f)
	}
}

func (c *chart) writeStarting(f *function) {
	c.startInitialTimers(f)
	c.run(f, c.Program.Start, "return;")
	f.Line(c.hasStarted() + " = true;")
	c.releaseEvents(f)
	c.clearScratch(f)
	if len(c.timed) > 0 && !c.canStartDue() {
		c.schedule(f)
		f.Line("return;")
	}
}

// writeSecondHalf writes the call of Receive.
func (c *chart) writeSecondHalf(f *function) {
	if c.anyInput != nil {
		f.Line(c.g.objects[c.anyInput.Index].text + " = " + c.hasInput().text + ";")
	}
	runs := c.hasInput()
	switch {
	case c.Program.Receive == nil:
		return
	case c.waitsForInput && c.gathers():
		runs = value{text: "why != 0u"}
	case c.waitsForInput:
		runs = truth(true)
	}
	f.when(runs, func() { c.run(f, c.Program.Receive, "return;") })
}

// holdsBack says of each declared output whether an event on it can outlast a microstep.
func (c *chart) holdsBack() []bool {
	holds := make([]bool, len(c.outputs.declared))
	c.Program.Receive.Walk(func(s ir.Stmt) {
		if do, is := s.(*ir.Do); is {
			for _, emit := range do.Emits {
				holds[c.outputs.of[emit.Port].number] = true
			}
		}
	})
	return holds
}
