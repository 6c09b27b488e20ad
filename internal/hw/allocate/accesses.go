package allocate

import (
	"cmp"
	"math"
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/num"
	"syndevs/internal/hw/schedule"
	"syndevs/internal/ir"
)

// Occasion is a place in the cycle that evaluates expressions: a rule of a flat machine in one slot, a statement of
// a Program, or the start of a state's timer, wherever that happens.
type Occasion struct {
	*ir.Effect
	span    diag.Span
	entered *ir.State // whose timer it starts
	timeout *ir.Expr  // of that state, folded
	number  int       // its place in accesses.all

	isHeldOver bool // its events go out in the next cycle
	isEarly    bool // it happens only in microstep 0
	mayBeFirst bool // it can happen in the first cycle after a reset

	// In a flat machine.
	firstSlot, lastSlot int
	firstStage          schedule.Stage
	behind              map[*Occasion]bool // those that can come before it in one slot

	// In a Program: a bit for each variable that may have been set earlier in the cycle, and for each occasion that may have come.
	stored, passed num.Int
}

// follows reports whether o can happen after another, or after itself, in one cycle.
func (o *Occasion) follows(other *Occasion) bool {
	return o.lastSlot > other.firstSlot || o.behind[other] || hasBit(o.passed, other.number)
}

// stores returns those of the occasion to a variable.
func (o *Occasion) stores(variable int) []ir.Set {
	return slices.DeleteFunc(slices.Clone(o.Sets), func(set ir.Set) bool { return set.Var != variable })
}

// accesses says where a machine uses each of its variables and tables. It looks at calls in their inlined form.
type accesses struct {
	all       []*Occasion
	occasions map[int][]*Occasion // in which it is read or set
	setters   map[int][]*Occasion
	watched   map[int]diag.Span // by an invariant, which reads it after every rule
	entries   map[*ir.State]*Occasion

	// Of a flat machine.
	rules    map[ruleKey]*Occasion
	setBy    map[setting]bool
	firstSet map[int]int // the first slot in which a variable is set

	// Of a Program.
	statements map[ir.Stmt]*Occasion
	replaced   map[int]bool // the outputs on which one emit may replace another
}

type setting struct {
	variable int
	by       *Occasion
}

// findTables numbers the tables that the machine looks up, after its variables.
func (m *Machine) findTables() {
	m.tableNumbers = map[*ir.Table]int{}
	ir.WalkInlined(func(e *ir.Expr) {
		if _, isKnown := m.tableNumbers[e.Table]; e.Op == ir.OpLookup && !isKnown {
			m.tableNumbers[e.Table], m.Tables = len(m.Vars)+len(m.Tables), append(m.Tables, e.Table)
		}
	}, m.Exprs()...)
}

// Source returns the place in Variables of the variable or table that e reads directly.
func (m *Machine) Source(e *ir.Expr) (number int, isRead bool) {
	if e.Op == ir.OpLookup {
		number, isRead = m.tableNumbers[e.Table]
		return number, isRead
	}
	return e.Index, e.Op == ir.OpVar || e.Op == ir.OpElement
}

func (m *Machine) sources(exprs []*ir.Expr) map[int]bool {
	read := map[int]bool{}
	ir.WalkInlined(func(e *ir.Expr) {
		if number, isRead := m.Source(e); isRead {
			read[number] = true
		}
	}, exprs...)
	return read
}

// uses returns the accesses, which only machines with arrays need.
func (m *Machine) uses() *accesses {
	if m.accesses != nil {
		return m.accesses
	}
	a := &accesses{
		occasions: map[int][]*Occasion{}, setters: map[int][]*Occasion{}, watched: map[int]diag.Span{},
		entries: map[*ir.State]*Occasion{}, rules: map[ruleKey]*Occasion{}, setBy: map[setting]bool{}, firstSet: map[int]int{},
		statements: map[ir.Stmt]*Occasion{}, replaced: map[int]bool{},
	}
	if m.Program != nil {
		m.followProgram(a)
	} else {
		m.followFirings(a)
	}
	for _, check := range m.Invariants {
		for variable := range m.sources([]*ir.Expr{check.Failed}) {
			a.watched[variable] = check.Site.Span
		}
	}
	for _, o := range a.all {
		used := m.sources(append(o.NeededExprs(m.needed), o.timeout))
		for _, set := range o.Sets {
			used[set.Var] = true
			a.noteSetter(set.Var, o)
		}
		for variable := range used {
			a.occasions[variable] = append(a.occasions[variable], o)
		}
	}
	m.accesses = a
	return a
}

func (a *accesses) add(o *Occasion) *Occasion {
	o.number, a.all = len(a.all), append(a.all, o)
	return o
}

func (a *accesses) noteSetter(variable int, o *Occasion) {
	if a.setBy[setting{variable, o}] {
		return
	}
	if a.setters[variable] == nil || o.firstSlot < a.firstSet[variable] {
		a.firstSet[variable] = o.firstSlot
	}
	a.setBy[setting{variable, o}], a.setters[variable] = true, append(a.setters[variable], o)
}

// OccasionOf returns that of a statement of the Cycle.
func (m *Machine) OccasionOf(s ir.Stmt) *Occasion { return m.uses().statements[s] }

// FirstWrite returns the first stage in the cycle of a flat machine that can write a variable, or math.MaxInt.
func (m *Machine) FirstWrite(variable int) schedule.Stage {
	first := schedule.Stage(math.MaxInt)
	for _, o := range m.uses().setters[variable] {
		first = min(first, o.firstStage)
	}
	return first
}

// SetBefore reports whether a rule may have set a variable earlier in the cycle.
func (m *Machine) SetBefore(variable int, o *Occasion) bool {
	a := m.uses()
	switch {
	case a.setters[variable] == nil:
		return false
	case m.Program != nil:
		return hasBit(o.stored, variable)
	case a.firstSet[variable] < o.lastSlot:
		return true
	}
	for earlier := range o.behind {
		if a.setBy[setting{variable, earlier}] {
			return true
		}
	}
	return false
}

// SetBeforeTimeout reports whether a rule may have set a variable earlier in a cycle in which a timeout reads it.
func (m *Machine) SetBeforeTimeout(variable int) bool {
	return slices.ContainsFunc(m.uses().occasions[variable], func(o *Occasion) bool { return o.entered != nil && m.SetBefore(variable, o) })
}

// firstAfter returns one of some occasions that can follow o in its cycle, or nil.
func firstAfter(o *Occasion, among []*Occasion) *Occasion {
	if at := slices.IndexFunc(among, func(later *Occasion) bool { return later.follows(o) }); at >= 0 {
		return among[at]
	}
	return nil
}

// changesUnseen reports whether a variable can change other than by the store of an occasion.
func (m *Machine) changesUnseen(variable int) bool {
	return m.Vars[variable].Scratch || slices.ContainsFunc(m.Levels, func(l ir.Level) bool { return l.Var == variable })
}

// isAllEarly reports whether the machine does nothing after microstep 0.
func (m *Machine) isAllEarly() bool {
	return !slices.ContainsFunc(slices.Concat(m.Activity.Firings, m.Activity.Inputs), goesOn)
}

// goesOn reports whether something can happen after microstep 0.
func goesOn(slots schedule.Slots) bool {
	return slots.CarriesOver() || slices.ContainsFunc(slots.List(), func(slot int) bool { return slot > 0 })
}

// ArrayName returns that of one of the Variables.
func (m *Machine) ArrayName(array int) string {
	if array < len(m.Vars) {
		return m.Vars[array].Name
	}
	return cmp.Or(m.Tables[array-len(m.Vars)].Name, "entries")
}
