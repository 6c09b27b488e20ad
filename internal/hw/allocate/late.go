package allocate

import (
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// Late is the part of an occasion that waits for block RAM, and is done as the next cycle begins.
//
// That moves the end of a computation from before a register to behind it, which changes nothing if no one looks at the
// register in between. So only three things may wait: the data of an event that goes out in the next cycle anyway,
// a store to a variable that nothing uses later in the cycle, and a timeout. A guard or a test for a fault cannot.
//
// In Emits, Sets and Timeout, an ir.OpCarried stands for one of the Operands. All else that they read keeps its value
// until the next cycle begins, and is not stored by the Late of another occasion in the same cycle.
type Late struct {
	Where    string // file:line
	Asks     []Ask
	Operands []Operand
	Emits    []ir.Emit
	Sets     []ir.Set
	Timeout  *ir.Expr

	putOff map[ir.Set]bool // the Sets as the occasion has them
}

// Ask gives a port the index of a word.
type Ask struct {
	Port *LatePort
	Word *ir.Expr
}

// Operand is a value that a register keeps for the next cycle, or an element that a port then delivers.
type Operand struct {
	*ir.Expr
	Port *LatePort // nil for a register
	// Within is the place of the element in the port's word, as an expression like those of the Late.
	Within *ir.Expr
}

// Sends reports whether a scalar of an event comes late. l may be nil.
func (l *Late) Sends(port int) bool {
	return l != nil && slices.ContainsFunc(l.Emits, func(emit ir.Emit) bool { return emit.Port == port })
}

// StoresNow returns those of some stores of the occasion that do not wait. l may be nil.
func (l *Late) StoresNow(all []ir.Set) []ir.Set {
	if l == nil {
		return all
	}
	return slices.DeleteFunc(slices.Clone(all), func(set ir.Set) bool { return l.putOff[set] })
}

// HasLates reports whether any occasion has one.
func (m *Machine) HasLates() bool { return m.plan != nil && len(m.plan.late) > 0 }

// Lates returns those of all occasions.
func (m *Machine) Lates() (all []*Late) {
	if m.plan != nil {
		for _, o := range m.plan.order {
			if late := m.plan.late[o]; late != nil {
				all = append(all, late)
			}
		}
	}
	return all
}

// LateOfFiring returns that of a rule of a flat machine, or nil.
func (m *Machine) LateOfFiring(f *ir.Firing, slot int) *Late {
	if m.plan == nil {
		return nil
	}
	return m.plan.late[m.uses().rules[m.keyOf(f, slot)]]
}

// LateOfAction returns that of a statement of the Cycle, or nil.
func (m *Machine) LateOfAction(do *ir.Do) *Late {
	if m.plan == nil {
		return nil
	}
	return m.plan.late[m.OccasionOf(do)]
}

// LateOfTimeout returns that of the start of a state's timer, or nil.
func (m *Machine) LateOfTimeout(state *ir.State) *Late {
	if m.plan == nil {
		return nil
	}
	return m.plan.late[m.uses().entries[state]]
}

// rewrite returns an expression as the next cycle works it out.
func (s *splitter) rewrite(e *ir.Expr) *ir.Expr {
	if e == nil || !s.waits[e] && s.lasts(e) {
		return e
	}
	if s.rewritten[e] != nil {
		return s.rewritten[e]
	}
	own := *e
	own.Call = nil // its arguments are of the cycle before
	switch mem := s.MemoryOf(e); {
	case !s.waits[e]:
		own = s.operand(Operand{Expr: e})
	case s.asked[e]:
		array, _ := s.Source(e)
		word, within := s.Locate(mem, array, e.Args[0])
		own = s.operand(Operand{Expr: e, Port: s.ask(mem, word), Within: s.rewrite(within)})
	default:
		if e.Op == ir.OpElement && !s.variableLasts(e.Index) {
			s.fail(tooLate(s.Occasion, "the element is an index into an array that changes in this cycle", readAheadFix))
		}
		own.Args = make([]*ir.Expr, len(e.Args))
		for i, arg := range e.Args {
			own.Args[i] = s.rewrite(arg)
		}
	}
	s.rewritten[e] = &own
	return &own
}

// rewriteTimeout keeps a choice among constants one, since the kind of timer depends on that.
func (s *splitter) rewriteTimeout(e *ir.Expr) *ir.Expr {
	if e.Op != ir.OpChoose || e.Wraps {
		return s.rewrite(e)
	}
	own := *e
	own.Args = []*ir.Expr{s.rewrite(e.Args[0]), s.rewriteTimeout(e.Args[1]), s.rewriteTimeout(e.Args[2])}
	return &own
}

// rewriteStore keeps the form of an index into a memory, which Locate relies on.
func (s *splitter) rewriteStore(set ir.Set) ir.Set {
	mem := s.Variables[set.Var].Memory
	if mem == nil {
		return ir.Set{Var: set.Var, Index: s.rewrite(set.Index), Value: s.rewrite(set.Value)}
	}
	word, within := s.Locate(mem, set.Var, set.Index)
	index := s.rewrite(word)
	if stride := s.Variables[set.Var].Size / mem.Words; stride > 1 {
		index = exactly(ir.OpAdd, exactly(ir.OpMul, index, ir.Int(num.Of(int64(stride)))), within)
	}
	return ir.Set{Var: set.Var, Index: index, Value: s.rewrite(set.Value)}
}

// operand returns the leaf for one. Equal values share a register.
func (s *splitter) operand(wanted Operand) ir.Expr {
	at := slices.IndexFunc(s.own.Operands, func(known Operand) bool {
		return known.Port == nil && wanted.Port == nil && known.Kind == wanted.Kind && sameLogic(known.Expr, wanted.Expr)
	})
	if at < 0 {
		at, s.own.Operands = len(s.own.Operands), append(s.own.Operands, wanted)
	}
	return ir.Expr{Op: ir.OpCarried, Index: at, Kind: wanted.Kind, Enum: wanted.Enum, Range: wanted.Range, Wraps: wanted.Wraps}
}

// ask returns the port that delivers a word.
func (s *splitter) ask(mem *Memory, word *ir.Expr) *LatePort {
	for _, known := range s.own.Asks {
		if known.Port.Memory == mem && SameIndex(known.Word, word) {
			return known.Port
		}
	}
	port := s.latePort(mem, s.Occasion)
	s.own.Asks = append(s.own.Asks, Ask{port, word})
	s.countPorts(mem)
	return port
}

// lasts reports whether an expression has the same value as the next cycle begins.
func (s *splitter) lasts(e *ir.Expr) bool {
	lasts, isKnown := s.lasting[e]
	if isKnown {
		return lasts
	}
	lasts = !e.Op.IsTransient() && e.Call == nil && s.MemoryOf(e) == nil &&
		(e.Op != ir.OpVar && e.Op != ir.OpElement || s.variableLasts(e.Index)) &&
		!slices.ContainsFunc(e.Args, func(arg *ir.Expr) bool { return !s.lasts(arg) })
	s.lasting[e] = lasts
	return lasts
}

func (s *splitter) variableLasts(variable int) bool {
	switch s.Variables[variable].Storage {
	case Unused, Table:
		return true
	case Register:
		// Where it is dead, its register may be preloaded, or keep a waiting input.
		isDead := func(state *ir.State) bool {
			return state.Reachable && !s.Liveness.At(state, variable)
		}
		return !s.setNow[variable] && !slices.ContainsFunc(s.States, isDead) &&
			!s.changesUnseen(variable) && firstAfter(s.Occasion, s.uses().setters[variable]) == nil
	}
	return false
}
