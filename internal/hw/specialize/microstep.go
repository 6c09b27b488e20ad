package specialize

import (
	"encoding/binary"
	"slices"
	"strings"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// microstep specializes the halves of one slot, in the order in which they run.
type microstep struct {
	*specializer
	slot   int
	marked map[int]bool // the timers that can be due
	// meetsDue has the states that can be active together with one that is due.
	meetsDue map[*ir.State]bool
	// stored has the values, other than 0, that the statements so far can have left in each scratch variable.
	stored map[int][]*ir.Expr
	stores map[store]bool // the same, to keep each once
	// latest has what the last call of each procedure in this half has come to. Many states may run a long one.
	latest map[occasion]outcome

	phase  ir.Phase
	folder *ir.Folder
	// isUnmoved means that a timer is due, and no rule has fired yet.
	isUnmoved bool
	// choices records all that has shaped the current procedure. Two versions with the same are alike.
	choices []byte
}

// store is some values in a scratch variable.
type store struct {
	variable int
	values   string
}

// occasion is all that a procedure's version depends on within one half, but for the scratch variables.
type occasion struct {
	of        *ir.Procedure
	isUnmoved bool
}

// outcome is the version for an occasion, as long as the microstep knows of no more than so many stores.
type outcome struct {
	*version
	stores int
}

// version is a procedure as a slot runs it. Its Procedure is nil if nothing is left.
type version struct {
	*ir.Procedure
	number int
	isDead bool
}

type versionKey struct {
	of      *ir.Procedure
	choices string
}

func (s *specializer) newMicrostep(slot int, due []*ir.State) *microstep {
	m := &microstep{specializer: s, slot: slot, marked: map[int]bool{}, meetsDue: map[*ir.State]bool{}, stored: map[int][]*ir.Expr{}, stores: map[store]bool{}}
	for _, state := range due {
		m.marked[state.Timer.Index], m.meetsDue[state] = true, true
	}
	for _, state := range s.States {
		m.meetsDue[state] = m.meetsDue[state] || m.meetsDue[state.Parent]
	}
	for _, state := range due {
		for _, outer := range state.Path() {
			m.meetsDue[outer] = true
		}
	}
	return m
}

// run returns the statements that run an entry procedure, which may be nil.
func (m *microstep) run(p *ir.Procedure, phase ir.Phase, folder *ir.Folder) []ir.Stmt {
	if p == nil {
		return nil
	}
	m.phase, m.folder, m.isUnmoved = phase, folder, phase == ir.PhaseSend
	m.latest = map[occasion]outcome{}
	body, _ := m.call(p, m.block)
	return body
}

// choose records a decision, and returns it.
func (m *microstep) choose(holds bool) bool {
	m.record(int(num.OfBool(holds).Word()))
	return holds
}

func (m *microstep) record(choice int) { m.choices = binary.AppendUvarint(m.choices, uint64(choice)) }

// call returns the Run of a procedure's version, and whether that is dead.
func (m *microstep) call(p *ir.Procedure, specialize func([]ir.Stmt) ([]ir.Stmt, bool)) ([]ir.Stmt, bool) {
	at := occasion{p, m.isUnmoved}
	v := m.latest[at]
	if stores := len(m.stores); v.version == nil || v.stores != stores {
		v = outcome{m.versionOf(p, specialize), stores}
		m.latest[at] = v
	}
	m.record(v.number)
	if v.Procedure == nil {
		return nil, v.isDead
	}
	return []ir.Stmt{&ir.Run{Procedure: v.Procedure}}, false
}

func (m *microstep) versionOf(p *ir.Procedure, specialize func([]ir.Stmt) ([]ir.Stmt, bool)) *version {
	outer := m.choices
	m.choices = nil
	body, isDead := specialize(p.Body)
	key := versionKey{p, string(m.choices)}
	if m.versions[key] == nil {
		m.versions[key] = &version{number: len(m.versions), isDead: isDead}
		if len(body) > 0 {
			m.versions[key].Procedure = &ir.Procedure{Name: p.Name, Description: p.Description, Body: body}
		}
	}
	m.choices = outer
	return m.versions[key]
}

// block returns what is left of some statements. They are dead if the slot never gets to them, and nothing is left then.
func (m *microstep) block(body []ir.Stmt) (kept []ir.Stmt, isDead bool) {
	defer func(before bool) { m.isUnmoved = before }(m.isUnmoved)
	for _, s := range body {
		left, isDead := m.statement(s)
		switch {
		case isDead && ir.CanFault(kept):
			return kept, false
		case isDead:
			return nil, true
		}
		_, isDo := s.(*ir.Do)
		kept, m.isUnmoved = append(kept, left...), m.isUnmoved && isDo
	}
	return kept, false
}

func (m *microstep) statement(s ir.Stmt) (kept []ir.Stmt, isDead bool) {
	if m.isReadingInput(s) {
		m.record(int(m.phase))
		m.record(m.slot)
	}
	switch s := s.(type) {
	case *ir.If:
		return m.branch(s)
	case *ir.InState:
		return m.inState(s)
	case *ir.Switch:
		return m.switchOn(s)
	case *ir.Run:
		return m.call(s.Procedure, m.block)
	case *ir.Do:
		return m.action(s)
	case *ir.Fire:
		if !m.canFire(s.Rule) {
			return nil, true
		}
		return []ir.Stmt{new(*s)}, false
	case *ir.StartTimer:
		return []ir.Stmt{&ir.StartTimer{State: s.State, Checks: m.checks(s.Checks), Timeout: m.folder.Fold(s.Timeout)}}, false
	case *ir.StopTimer:
		return []ir.Stmt{new(*s)}, false
	case *ir.Take:
		return []ir.Stmt{new(*s)}, false
	case *ir.Retry:
		return []ir.Stmt{new(*s)}, false
	case *ir.Go:
		return []ir.Stmt{new(*s)}, false
	}
	panic("specialize: a statement has no hardware")
}

// isReadingInput reports whether a statement itself does. Each slot has its own lanes, and so its own version of it.
func (m *microstep) isReadingInput(s ir.Stmt) bool {
	reads, isKnown := m.readsInput[s]
	if !isKnown {
		ir.Walk(func(e *ir.Expr) {
			reads = reads || e.Op == ir.OpInput || e.Op == ir.OpPresent || e.Op == ir.OpAnyInput
		}, ir.StmtExprs(s)...)
		m.readsInput[s] = reads
	}
	return reads
}

func (m *microstep) canFire(r *ir.Rule) bool {
	return m.choose(slices.ContainsFunc(m.firings[r], func(i int) bool {
		return m.Firings[i].Phase() == m.phase && m.activity.Firings[i].Has(m.slot)
	}))
}

// action makes a procedure of one that the model has written, unless it reads input.
func (m *microstep) action(do *ir.Do) (kept []ir.Stmt, isDead bool) {
	switch {
	case do.Rule != nil && !m.canFire(do.Rule):
		return nil, true
	case do.Note == "" || m.readsInput[do]:
		return m.effect(do), false
	case m.actions[do] == nil:
		m.actions[do] = &ir.Procedure{Name: strings.ReplaceAll(do.Note, " ", "_")}
	}
	return m.call(m.actions[do], func([]ir.Stmt) ([]ir.Stmt, bool) { return m.effect(do), false })
}

func (m *microstep) effect(do *ir.Do) []ir.Stmt {
	fold, effect := m.folder.Fold, &ir.Effect{Checks: m.checks(do.Checks)}
	for _, emit := range do.Emits {
		effect.Emits = append(effect.Emits, ir.Emit{Port: emit.Port, Value: fold(emit.Value), When: fold(emit.When)})
	}
	for _, set := range do.Sets {
		if m.Vars[set.Var].History != nil {
			continue // the state registers keep it
		}
		value := fold(set.Value)
		effect.Sets = append(effect.Sets, ir.Set{Var: set.Var, Index: fold(set.Index), Value: value})
		if !m.Vars[set.Var].Scratch || isZero(value) {
			continue
		}
		if s := (store{set.Var, value.Range.String()}); !m.stores[s] {
			m.stores[s], m.stored[set.Var] = true, append(m.stored[set.Var], value)
		}
	}
	if len(effect.Checks)+len(effect.Emits)+len(effect.Sets) == 0 {
		return nil
	}
	return []ir.Stmt{&ir.Do{Effect: effect, Note: do.Note, Span: do.Span, Rule: do.Rule}}
}

func (m *microstep) checks(all []ir.Check) (kept []ir.Check) {
	for _, check := range all {
		if failed := m.folder.Fold(check.Failed); !isZero(failed) {
			kept = append(kept, ir.Check{Failed: failed, Site: check.Site})
		}
	}
	return kept
}

func isZero(e *ir.Expr) bool { return e.IsConst() && e.Range.Lo.Sign() == 0 }
