package cgen

import (
	"slices"
	"strings"

	"syndevs/internal/ir"
)

// procedure is the C function of an ir.Procedure. One that can fault returns whether it got to its end.
type procedure struct {
	name     string
	canFault bool
}

// statementWriter writes the body of a procedure. Each statement gets a printer of its own, so that no value that one
// has computed outlives a store. The methods that return a bool report whether any path gets past what they write.
type statementWriter struct {
	*chart
	f *function
}

func (c *chart) writeProcedures() {
	inStart, inMicrostep := procedureSet(c.Program.Start), procedureSet(c.Program.Send, c.Program.Receive)
	for _, source := range c.Program.Procedures {
		own, description := procedure{canFault: ir.CanFault(source.Body)}, source.Description
		if source == c.Program.Start {
			own.name = c.claim("enter_initial")
		} else {
			own.name = c.claim(source.Name)
		}
		f := c.newFunction()
		f.isExpanded = c.Expanded
		f.onFault = func(site *ir.Site) string { return c.failure(site, inStart[source], inMicrostep[source]) }
		c.declareLocals(f, source)
		result, getsToEnd := "void", (&statementWriter{c, f}).block(source.Body)
		if own.canFault {
			result, description = "bool", description+" Returns false after a fault."
			f.when(truth(getsToEnd), func() { f.Line("return true;") })
		}
		f.addTo(c.code, c.head(result, own.name), description)
		c.procedures[source] = own
	}
}

// procedureSet returns the procedures, of which any may be nil, with all that they run.
func procedureSet(roots ...*ir.Procedure) map[*ir.Procedure]bool {
	set := map[*ir.Procedure]bool{}
	for _, root := range roots {
		set[root] = true
		root.Walk(func(s ir.Stmt) {
			if run, is := s.(*ir.Run); is {
				set[run.Procedure] = true
			}
		})
	}
	return set
}

// failure returns the statements that end a procedure at a fault, which ranks higher if it comes at the start.
func (c *chart) failure(site *ir.Site, inStart, inMicrostep bool) string {
	var rank string
	switch {
	case !inStart:
		rank = c.g.rank(site, inRule)
	case !inMicrostep:
		rank = c.g.rank(site, atStart)
	default:
		rank = c.hasStarted() + " ? " + c.g.rank(site, inRule) + " : " + c.g.rank(site, atStart)
	}
	return "(void)" + c.g.raiseAs(site, rank) + "\nreturn false;"
}

// run writes a call of a procedure, which may be nil, and leave after a fault in it.
func (c *chart) run(f *function, source *ir.Procedure, leave string) {
	switch own := c.procedures[source]; {
	case source == nil:
	case own.canFault:
		f.Block("if (!"+c.call(own.name, "i")+") {", "}", func() { f.Line(leave) })
	default:
		f.Line(c.call(own.name, "i") + ";")
	}
}

func (w *statementWriter) block(statements []ir.Stmt) bool {
	var fired *ir.Rule // by the statement before, or before its takes
	if w.streamer != nil {
		defer func(outside bool) { w.streamer.hasStirred = outside }(w.streamer.hasStirred)
	}
	for _, s := range statements {
		if do, is := s.(*ir.Do); is && do.Note != "" && (fired == nil || do.Rule != fired) {
			w.f.Line(remark(do.Span.Where() + ": " + do.Note))
		}
		w.noteStirring(s)
		if !w.statement(s) {
			return false
		}
		switch s := s.(type) {
		case *ir.Fire:
			fired = s.Rule
		case *ir.Take:
		default:
			fired = nil
		}
	}
	return true
}

func (w *statementWriter) statement(s ir.Stmt) bool {
	switch s := s.(type) {
	case *ir.If:
		w.branch(joined(s), 0)
	case *ir.InState:
		w.inState(s)
	case *ir.Switch:
		w.switchOnMember(s)
	case *ir.Do:
		return w.do(s)
	case *ir.Take:
		w.take(s)
	case *ir.Retry:
		w.retry(s)
	case *ir.Go:
		w.goTo(w.f, s.To)
	case *ir.StartTimer:
		return w.writeStartTimer(w.printerIn(w.f), s)
	case *ir.StopTimer:
		w.stop(w.f, s.Timer)
	case *ir.Run:
		w.run(w.f, s.Procedure, "return false;")
	case *ir.Fire:
		w.f.Line(remark(describeRule(s.Rule)))
	}
	return true
}

func describeRule(r *ir.Rule) string {
	owner := "the component"
	if s := r.Outline.State; s != nil {
		owner = s.Name
	}
	text := r.Span.Where() + ": " + r.Outline.Kind.String() + " rule of " + owner
	if r.To != nil {
		text += ", to " + r.To.Name
	}
	return text
}

// evaluate returns an expression, after writing the constants that it needs.
func (w *statementWriter) evaluate(e *ir.Expr) value {
	if w.canWait() && readsTime(e) {
		w.stir()
	}
	p, structured := w.printerIn(w.f), w.structured(e)
	p.count(structured)
	return p.value(structured)
}

func (w *statementWriter) indented(statements []ir.Stmt) {
	w.f.Indented(func() { w.block(statements) })
}

// lastIf splits a block that ends in an If. The If is nil if it does not.
func lastIf(statements []ir.Stmt) (before []ir.Stmt, last *ir.If) {
	if len(statements) > 0 {
		if last, is := statements[len(statements)-1].(*ir.If); is {
			return statements[:len(statements)-1], last
		}
	}
	return statements, nil
}

// joined returns an If that has nothing but another in it as one, if the inner condition is a plain flag.
func joined(s *ir.If) *ir.If {
	before, inner := lastIf(s.Then)
	if inner == nil || len(before)+len(s.Else)+len(inner.Else) > 0 || len(inner.Condition.Args) > 0 {
		return s
	}
	return &ir.If{Condition: ir.Logic(ir.OpAnd, s.Condition, inner.Condition), Then: inner.Then}
}

// mostNestedElses is how deep a chain of conditions may nest. It does so at each one that needs statements before it.
const mostNestedElses = 4

// branch writes an If, and the chain of those that end its Else. nested counts the links before it that were no "else if".
func (w *statementWriter) branch(s *ir.If, nested int) {
	if nested == mostNestedElses {
		w.f.Block("do { /* up to the first condition that holds */", "} while (false);", func() { w.unnested(s) })
		return
	}
	w.chain(s, w.evaluate(s.Condition), nested)
}

func (w *statementWriter) chain(s *ir.If, condition value, nested int) {
	switch {
	case condition.is(true):
		w.block(s.Then)
		return
	case condition.is(false):
		w.block(s.Else)
		return
	}
	w.f.Line("if (" + condition.text + ") {")
	defer w.f.Line("}")
	for w.indented(s.Then); len(s.Else) > 0; w.indented(s.Then) {
		before, next := lastIf(s.Else)
		if next == nil || len(before) > 0 || nested+1 == mostNestedElses && !w.isPlain(next.Condition) {
			w.f.Line("} else {")
			w.f.Indented(func() {
				if w.block(before) && next != nil {
					w.branch(next, nested+1)
				}
			})
			return
		}
		if constants := w.f.captured(func() { condition = w.evaluate(next.Condition) }); constants != "" || condition.isLiteral {
			w.f.Line("} else {")
			w.f.Indented(func() {
				w.f.when(truth(constants != ""), func() { w.f.Line(constants) })
				w.chain(next, condition, nested+1)
			})
			return
		}
		w.f.Line("} else if (" + condition.text + ") {")
		s = next
	}
}

// isPlain reports whether an expression needs no statements before it, and is no constant.
func (w *statementWriter) isPlain(e *ir.Expr) bool {
	trial := &statementWriter{w.chart, w.g.newFunction()}
	return !trial.evaluate(e).isLiteral && trial.f.IsEmpty()
}

// unnested writes a chain of conditions one after the other, in a loop that the first to hold leaves.
func (w *statementWriter) unnested(s *ir.If) {
	for s != nil {
		w.f.when(w.evaluate(s.Condition), func() {
			if w.block(s.Then) {
				w.f.Line("break;")
			}
		})
		var before []ir.Stmt
		if before, s = lastIf(s.Else); !w.block(before) {
			return
		}
	}
}

// labelled is a case of a switch.
type labelled struct {
	labels []string
	body   []ir.Stmt
}

func (w *statementWriter) writeSwitch(on string, cases []labelled) {
	w.f.Line("switch (" + on + ") {")
	for _, one := range cases {
		w.f.Block("case "+strings.Join(one.labels, ":\ncase ")+": {", "}", func() {
			if w.block(one.body) {
				w.f.Line("break;")
			}
		})
	}
	w.f.Line("default:\n" + indent + "break;\n}")
}

func (w *statementWriter) switchOnMember(s *ir.Switch) {
	on := w.evaluate(s.On)
	var cases []labelled
	for _, one := range s.Cases {
		if on.isLiteral && slices.Contains(one.Members, on.in.Lo.Clamp(0, len(s.On.Enum.Members))) {
			w.block(one.Body)
		}
		labels := make([]string, len(one.Members))
		for i, member := range one.Members {
			labels[i] = w.g.literal(ir.KindEnum, s.On.Enum, small(member).in.Lo).text
		}
		cases = append(cases, labelled{labels, one.Body})
	}
	if !on.isLiteral {
		w.writeSwitch(on.text, cases)
	}
}

// mostTestedStates is how many children of a state are tested one by one, and not by a switch.
const mostTestedStates = 3

func (w *statementWriter) inState(s *ir.InState) {
	var listed []*ir.State
	cases := make([]labelled, len(s.Cases))
	for i, one := range s.Cases {
		listed, cases[i].body = append(listed, one.States...), one.Body
		for _, state := range one.States {
			cases[i].labels = append(cases[i].labels, w.labels[state])
		}
	}
	if len(listed) > mostTestedStates && w.hasState {
		w.writeSwitch(w.activeAmong(listed), cases)
		return
	}
	opening := "if ("
	for i, one := range s.Cases {
		active := truth(false)
		for _, state := range one.States {
			active = logic(active, "||", w.isActive(state))
		}
		if i > 0 && i == len(s.Cases)-1 && len(listed) == w.childCounts[s.Parent] {
			w.f.Line("} else { " + remark(describeStates(one.States)))
		} else {
			w.f.Line(opening + active.text + ") {")
		}
		w.indented(one.Body)
		opening = "} else if ("
	}
	w.f.when(truth(len(s.Cases) > 0), func() { w.f.Line("}") })
}
