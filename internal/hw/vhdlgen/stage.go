package vhdlgen

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// noSlot is the slot of code that reads no input.
const noSlot = -1

// stage is a stretch of a process in which at most one rule fires, so that all
// of its expressions read the same values of the variables.
type stage struct {
	*machine
	printer
	*ir.Folder
	slot int
	rank int // of the stage in the cycle
	// lets has the assignments that go before the stage. They are worked out once, however often they are used.
	lets     *code.Writer
	letNames map[*ir.Expr]vector
	locals   *[]row
	inUse    map[string]bool
	// old has the copies of the variables that the current rule reads after setting them.
	old map[int]string
	// storing has the stores of the rule that is being written.
	storing []ir.Set
	// preloaded has the values that the current state has stored before trying its rules.
	preloaded map[int]*ir.Expr
}

func (m *machine) newStage(slot int) *stage {
	s := &stage{
		machine: m, Folder: m.folder(slot), slot: slot,
		lets: newWriter(), letNames: map[*ir.Expr]vector{}, locals: &m.variables, inUse: map[string]bool{},
		old: map[int]string{}, preloaded: map[int]*ir.Expr{},
	}
	s.printer = printer{m.unit, s.locate}
	return s
}

// folder knows the parameters, the variables that never change, and the inputs that have no lane in a slot.
func (m *machine) folder(slot int) *ir.Folder {
	return ir.NewFolder(func(e *ir.Expr) (num.Int, bool) {
		switch e.Op {
		case ir.OpParam:
			return m.of.Params[e.Index].Value, true
		case ir.OpPresent:
			return num.Int{}, !m.inputs[e.Index].has(slot)
		case ir.OpInput:
			return e.Range.NearestZero(), !m.inputs[e.Index].has(slot)
		case ir.OpVar, ir.OpElement:
			s := m.storage[e.Index]
			if s.isTable && e.Args[0].IsConst() {
				return m.of.Start.Value(e.Index, e.Args[0].Range.Lo.Clamp(0, s.array.size)), true
			}
			return m.of.Start.Value(e.Index, 0), s.name == ""
		}
		return num.Int{}, false
	})
}

func (s *stage) locate(e *ir.Expr) vector {
	switch e.Op {
	case ir.OpPresent:
		return named(s.machine.inputs[e.Index].valid(s.slot), logicShape)
	case ir.OpInput:
		return s.machine.inputs[e.Index].data(s.slot)
	case ir.OpElapsed:
		return s.machine.convert(s.elapsed, unsignedShape(min(s.elapsed.bits, e.Bits())))
	case ir.OpRemaining:
		return s.timer.(plainTimer).vector
	case ir.OpLet:
		return s.let(e)
	}
	stored := s.storage[e.Index]
	name := cmp.Or(s.old[e.Index], stored.name)
	switch {
	case e.Op == ir.OpVar:
		return named(name, stored.shape)
	case stored.memory != nil:
		return stored.memory.readAhead(s, e.Args[0])
	case e.Args[0].IsConst():
		return named(stored.array.at(name, e.Args[0]), stored.shape)
	case stored.isTable:
		// Not a name: if an element is sliced, GHDL 2.0 can miss the ROM and leave a wide constant.
		return vector{term: call(name, call("to_integer", s.as(e.Args[0], stored.array.indexShape()).text).text), shape: stored.shape}
	}
	return s.machine.read(stored.array, name, s.as(e.Args[0], stored.array.indexShape()))
}

// at returns an element at a constant index. One outside the array has failed its check.
func (a *array) at(name string, index *ir.Expr) string {
	return fmt.Sprintf("%s(%d)", name, index.Range.Lo.Clamp(0, a.size-1))
}

func (s *stage) let(e *ir.Expr) vector {
	if v, known := s.letNames[e]; known {
		return v
	}
	to := rangeShape(e.Range)
	if e.Kind == ir.KindBool {
		to = logicShape
	}
	// It is worked out before the stage, for all of its rules, so what the current one stores does not count.
	old, storing := s.old, s.storing
	s.old, s.storing = nil, nil
	value := s.value(e.Args[0], to)
	s.old, s.storing = old, storing
	s.letNames[e] = named(s.letVariable(e.Name, to), to)
	s.lets.Linef("%s := %s;", s.letNames[e].text, value)
	return s.letNames[e]
}

// letVariable returns a variable that this stage does not use yet. The stages of the process share theirs.
func (s *stage) letVariable(name string, to shape) string {
	key := fmt.Sprintf("%p %s %v", s.locals, name, to)
	for s.inUse[key] {
		key += "'"
	}
	if s.inUse[key] = true; s.machine.lets[key] == "" {
		s.machine.lets[key] = s.machine.names.claim(name)
		*s.locals = append(*s.locals, row{name: s.machine.lets[key], rest: to.String()})
	}
	return s.machine.lets[key]
}

// keepOldValues copies each variable that one of the stores reads after an earlier one has set it.
func (s *stage) keepOldValues(w *code.Writer, sets []ir.Set) {
	lastReader := map[int]int{} // by variable
	for i, set := range sets {
		eachDirectRead(set, func(variable int) { lastReader[variable] = i })
	}
	for i, set := range sets {
		stored := &s.storage[set.Var]
		if stored.memory != nil || s.old[set.Var] != "" || lastReader[set.Var] <= i {
			continue
		}
		if stored.copy == "" {
			subtype := stored.shape.String()
			if stored.array != nil {
				subtype = stored.array.subtype
			}
			stored.copy = s.machine.variable(s.machine.names.claim("old_"+s.Vars[set.Var].Name), subtype)
		}
		s.old[set.Var] = stored.copy
		w.Linef("%s := %s;", stored.copy, stored.name)
	}
}

// assigned returns the value for a register. GHDL 2.0 folds a variable that it
// knows to be constant, often wrongly, so a constant that may be read before the
// branch ends is hidden in a signal.
func (s *stage) assigned(e *ir.Expr, to shape, isReadOnEntry bool) string {
	if e.IsConst() && (isReadOnEntry || s.alwaysFires()) {
		return s.machine.constantSignal(e.Range.Lo.Wrap(to.bits, to.signed), to).text
	}
	return s.value(e, to)
}

// alwaysFires reports whether a rule may stand outside any branch, with more code after it.
func (m *machine) alwaysFires() bool {
	isAlwaysDue := func(s *ir.State) bool { return s.After != nil && (!s.CanWait() || m.dueAtStart().text == "") }
	return !slices.ContainsFunc(m.ReachableStates(), func(s *ir.State) bool { return !isAlwaysDue(s) })
}

// check writes the tests for faults that apply if a condition holds, which may be empty.
func (s *stage) check(w *code.Writer, condition term, checks []ir.Check, at moment) {
	for _, check := range checks {
		failed := s.Fold(check.Failed)
		test := condition
		if !failed.IsConst() {
			test = joined("and", condition, s.condition(failed))
		} else if failed.Range.Lo.Sign() == 0 {
			continue
		}
		when(w, test.text, raise(s.machine.faultVariable(), at, check.Site))
	}
}

// entry is how a state is entered: by a few statements, or by a call of a procedure that has them.
type entry struct {
	text        string
	takesMoment bool
}

func (m *machine) enter(w *code.Writer, state *ir.State, at moment) {
	if m.entries[state] == nil {
		m.entries[state] = m.newEntry(state)
	}
	switch e := m.entries[state]; {
	case e.takesMoment:
		w.Linef("%s(%s);", e.text, at)
	case e.text != "":
		w.Line(e.text)
	}
}

func (m *machine) newEntry(state *ir.State) *entry {
	s, w := m.newStage(noSlot), newWriter()
	s.locals = &[]row{}
	if m.state != "" {
		w.Linef("%s := %s;", m.state, m.literals[state])
	}
	checks := newWriter()
	s.check(checks, term{}, state.AfterChecks, "slot, phase")
	w.Add(checks)
	after := s.Fold(state.After)
	if loadsTimer(state) {
		m.timer.load(s, w, after)
	}
	if m.again != "" && state.CanWait() {
		atOnce := ir.Bool(false)
		if counts(state) && state.Timeout.HasZero() && m.followsAtOnce(state) {
			atOnce = s.Fold(ir.Test(ir.OpEq, after, ir.Int(num.Int{})))
		}
		w.Linef("%s := %s;", m.again, s.condition(atOnce).text)
	}
	if m.elapsed.bits > 0 {
		w.Linef("%s := %s;", m.elapsed.text, s.assigned(ir.Int(num.Int{}), m.elapsed.shape, false))
	}
	if text := strings.TrimSpace(w.String()); s.lets.IsEmpty() && checks.IsEmpty() && !strings.Contains(text, "\n") {
		return &entry{text: text}
	}

	e, parameters := &entry{m.names.claim("enter_" + state.Name), !checks.IsEmpty()}, "(slot, phase : natural)"
	name := e.text
	if !e.takesMoment {
		e.text, parameters = name+";", ""
	}
	m.procedures.Linef("procedure %s%s is -- at %s", name, parameters, plain(state.Span.Where()))
	if len(*s.locals) > 0 {
		m.procedures.Indented(func() { declarations(m.procedures, "variable", *s.locals) })
	}
	m.procedures.Block("begin", "end procedure;", func() {
		m.procedures.Add(s.lets)
		m.procedures.Add(w)
	})
	m.procedures.Blank()
	return e
}
