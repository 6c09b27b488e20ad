package liveness

import (
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// path stands for the runs that reach a statement with one control, and F for what an analysis knows of them.
type path[F any] struct {
	control
	facts F
}

// analysis is what a walker finds out. Facts are never changed in place, since paths share them.
type analysis[F any] interface {
	// pass returns the facts after a statement's own reads and stores.
	pass(s ir.Stmt, p path[F]) F
	join(a, b F) F
}

// walker is an abstract interpreter of statements. It keeps paths apart by their controls, and so sees that a rule which
// notes its transition in a scratch variable goes on to the entries of that transition, and to no others.
type walker[F any] struct {
	*ir.Machine
	analysis analysis[F]
	tracked  tracked
	params   []num.Int // nil if they are not known
	// fuel is the work that is left to do. Once it is negative, paths get lost, and the results mean nothing.
	fuel int

	from  *ir.State // the one that the walk has begun in
	cases map[choice][]ir.Stmt
	sizes map[ir.Stmt]int
}

// choice is a case of an InState, by the Index of a state, or of a Switch, by a member. That of -1 marks it as listed.
type choice struct {
	of     ir.Stmt
	number int
}

// mostPaths is the number beyond which only the states keep paths apart.
const mostPaths = 256

func newWalker[F any](m *ir.Machine, a analysis[F], fuel int) *walker[F] {
	return &walker[F]{Machine: m, analysis: a, tracked: tracked{}, fuel: fuel, cases: map[choice][]ir.Stmt{}, sizes: map[ir.Stmt]int{}}
}

// walk returns the ends of all paths through one half of a microstep.
func (w *walker[F]) walk(body []ir.Stmt, start path[F]) []path[F] {
	w.from = start.state
	return w.merged(w.block(body, []path[F]{start}, nil))
}

// block appends to ends the paths that leave some statements.
func (w *walker[F]) block(body []ir.Stmt, now, ends []path[F]) []path[F] {
	for i, s := range body {
		switch {
		case len(now) == 0:
			return ends
		case i == len(body)-1:
			return w.statement(s, now, ends)
		}
		now = w.merged(w.statement(s, now, nil))
	}
	return append(ends, now...)
}

func (w *walker[F]) statement(s ir.Stmt, before, ends []path[F]) []path[F] {
	if w.fuel -= len(before) * w.size(s); w.fuel < 0 {
		return nil
	}
	now := make([]path[F], len(before))
	for i, p := range before {
		now[i] = path[F]{w.controlAfter(s, p.control), w.analysis.pass(s, p)}
	}
	switch s := s.(type) {
	case *ir.Run:
		return w.block(s.Procedure.Body, now, ends)
	case *ir.If:
		holds, fails := w.split(s.Condition, now)
		return w.block(s.Else, fails, w.block(s.Then, holds, ends))
	case *ir.InState:
		for i, p := range now {
			ends = w.block(w.caseOf(s, activeChild(s.Parent, p.state)), now[i:i+1], ends)
		}
		return ends
	case *ir.Switch:
		return w.switchOn(s, now, ends)
	}
	return append(ends, now...)
}

// size is the fuel that one path needs for a statement.
func (w *walker[F]) size(s ir.Stmt) int {
	if w.sizes[s] == 0 {
		const cellsPerUnit = 64
		size := 1 + len(w.tracked)/cellsPerUnit
		ir.Walk(func(*ir.Expr) { size++ }, ir.StmtExprs(s)...)
		w.sizes[s] = size
	}
	return w.sizes[s]
}

func (w *walker[F]) controlAfter(s ir.Stmt, before control) control {
	after := before
	switch s := s.(type) {
	case *ir.Go:
		after.state = s.To
	case *ir.Do:
		for _, store := range s.Sets {
			if cell, isTracked := w.tracked[leaf{ir.OpVar, store.Var}]; isTracked {
				after = after.with(cell, unknown)
				if value := w.folder(before).Fold(store.Value); value.IsConst() && value.Range.Within(w.Vars[store.Var].Range) {
					after = after.with(cell, cellValue(value.Range.Lo))
				}
			}
		}
	}
	return after
}

// folder returns one that knows what a control does. A timer can be due only if the walk has begun in one of its states.
func (w *walker[F]) folder(c control) *ir.Folder {
	return ir.NewFolder(func(e *ir.Expr) (num.Int, bool) {
		switch cell, isTracked := w.tracked[leafOf(e)]; {
		case isTracked:
			value := num.Of(int64(c.value(cell)))
			return value, c.value(cell) != unknown && e.Range.Has(value)
		case e.Op == ir.OpActive:
			return num.OfBool(w.States[e.Index].Contains(c.state)), true
		case e.Op == ir.OpDue:
			return num.Int{}, !slices.ContainsFunc(w.from.Path(), func(s *ir.State) bool { return s.Timed && s.Timer.Index == e.Index })
		case e.Op == ir.OpParam && w.params != nil:
			return w.params[e.Index], true
		}
		return num.Int{}, false
	})
}

// split returns the paths on which a condition can hold, and those on which it can fail.
func (w *walker[F]) split(condition *ir.Expr, now []path[F]) (holds, fails []path[F]) {
	for _, p := range now {
		left := w.folder(p.control).Fold(condition)
		if !left.IsConst() || !left.Range.HasZero() {
			holds = append(holds, path[F]{w.assume(left, true, p.control), p.facts})
		}
		if left.Range.HasZero() {
			fails = append(fails, path[F]{w.assume(left, false, p.control), p.facts})
		}
	}
	return holds, fails
}

// assume adds to a control what follows from the outcome of a condition.
func (w *walker[F]) assume(condition *ir.Expr, holds bool, c control) control {
	switch cell, isTracked := w.tracked[leafOf(condition)]; {
	case isTracked:
		return c.with(cell, cellValue(num.OfBool(holds)))
	case condition.Op == ir.OpNot:
		return w.assume(condition.Args[0], !holds, c)
	}
	return c
}

// activeChild returns the Index of the child of parent that an innermost state lies in, or of no state.
func activeChild(parent, innermost *ir.State) int {
	for s := innermost; s != nil; s = s.Parent {
		if s.Parent == parent {
			return s.Index
		}
	}
	return -1
}

func (w *walker[F]) caseOf(s ir.Stmt, number int) []ir.Stmt {
	if _, isListed := w.cases[choice{s, -1}]; !isListed {
		w.cases[choice{s, -1}] = nil
		switch s := s.(type) {
		case *ir.InState:
			for _, c := range s.Cases {
				for _, state := range c.States {
					w.cases[choice{s, state.Index}] = c.Body
				}
			}
		case *ir.Switch:
			for _, c := range s.Cases {
				for _, member := range c.Members {
					w.cases[choice{s, member}] = c.Body
				}
			}
		}
	}
	return w.cases[choice{s, number}]
}

func (w *walker[F]) switchOn(s *ir.Switch, now, ends []path[F]) []path[F] {
	var undecided []path[F]
	for i, p := range now {
		if on := w.folder(p.control).Fold(s.On); on.IsConst() {
			ends = w.block(w.caseOf(s, int(on.Range.Lo.Word())), now[i:i+1], ends)
		} else {
			undecided = append(undecided, p)
		}
	}
	if len(undecided) == 0 {
		return ends
	}
	for _, c := range s.Cases {
		ends = w.block(c.Body, undecided, ends)
	}
	if s.On.Op == ir.OpVar && w.Vars[s.On.Index].History != nil {
		return ends // one of the cases runs
	}
	return append(ends, undecided...)
}

// merged returns the paths with each control once.
func (w *walker[F]) merged(all []path[F]) []path[F] {
	if len(all) < 2 {
		return all
	}
	if all = w.mergedBy(all, func(c control) control { return c }); len(all) <= mostPaths {
		return all
	}
	return w.mergedBy(all, func(c control) control { return control{state: c.state} })
}

func (w *walker[F]) mergedBy(all []path[F], key func(control) control) (kept []path[F]) {
	places := map[control]int{}
	for _, p := range all {
		if at, isMet := places[key(p.control)]; isMet {
			kept[at] = path[F]{kept[at].agreed(p.control), w.analysis.join(kept[at].facts, p.facts)}
		} else {
			places[key(p.control)], kept = len(kept), append(kept, p)
		}
	}
	return kept
}
