// Package reset gives registers the kind of reset that the user has chosen.
//
// Two things bring a register to its first value: the reset port, and the design
// itself, which clears its registers when the firmware restarts it or a fault halts it.
// A synchronous reset shares one line with that. An asynchronous one stays a line of
// its own, so that no logic ever drives the reset pin of a flip-flop.
package reset

import (
	"slices"

	"syndevs/internal/hw/ports"
	"syndevs/internal/hw/rtl"
)

// Lines are the signals that reset the registers of a module. The zero value has none.
type Lines struct {
	// Sync is active high, and acts at the clock's edge. It is nil or an OpSignal, and so is Async.
	Sync *rtl.Expr
	// Async acts at once.
	Async     *rtl.Expr
	ActiveLow bool // of Async
}

// AtTop declares the reset port of the top module.
func AtTop(m *rtl.Module, kind ports.Reset) Lines {
	port := m.Input(kind.Name(), rtl.Bit)
	port.Signal.Exact = true
	switch {
	case kind.Asynchronous:
		return Lines{Async: port, ActiveLow: kind.ActiveLow}
	case kind.ActiveLow:
		return Lines{Sync: m.Let("in_reset", port.Not())}
	}
	return Lines{Sync: port}
}

// Like returns lines of the same kinds as l, as inputs that no module declares yet.
func (l Lines) Like() Lines {
	input := func(name string) *rtl.Expr { return (&rtl.Signal{Name: name, Class: rtl.Input, Type: rtl.Bit}).Ref() }
	if l.Async == nil {
		return Lines{Sync: input("rst")}
	}
	inner := Lines{Async: input(ports.Reset{ActiveLow: l.ActiveLow}.Name()), ActiveLow: l.ActiveLow}
	if l.Sync != nil {
		inner.Sync = input("clear").Describe("As the reset, but synchronous: for a restart, or a halt.")
	}
	return inner
}

// Signals returns the lines that there are.
func (l Lines) Signals() []*rtl.Signal {
	var signals []*rtl.Signal
	for _, line := range []*rtl.Expr{l.Async, l.Sync} {
		if line != nil {
			signals = append(signals, line.Signal)
		}
	}
	return signals
}

// PassInto declares the inputs through which another module gets l.
func (l Lines) PassInto(m *rtl.Module) Lines {
	inner := l.Like()
	m.Signals = append(m.Signals, inner.Signals()...)
	return inner
}

// Connect joins l with the lines that were made Like it.
func (l Lines) Connect(instance *rtl.Instance, inner Lines) {
	actuals := l.Signals()
	for i, formal := range inner.Signals() {
		instance.Connect(formal.Ref(), actuals[i].Ref())
	}
}

// Or returns lines that also clear the registers after each cycle in which a signal is high. It may declare a wire.
func (l Lines) Or(m *rtl.Module, name string, clears *rtl.Expr) Lines {
	if l.Sync != nil {
		clears = m.Let(name, l.Sync.Or(clears))
	}
	l.Sync = clears
	return l
}

// Clears returns the condition of the synchronous line.
func (l Lines) Clears() *rtl.Expr {
	if l.Sync == nil {
		return rtl.False
	}
	return l.Sync
}

// Active returns whether either line is. It is for gating outputs, and must feed no register.
func (l Lines) Active() *rtl.Expr {
	switch {
	case l.Async == nil:
		return l.Clears()
	case l.ActiveLow:
		return l.Async.Not().Or(l.Clears())
	}
	return l.Async.Or(l.Clears())
}

// Clocked returns the processes that run a body at each edge, and give some of its registers first values on reset.
// The values never change. Only code for simulation may have variables, and then each register needs a first value.
func (l Lines) Clocked(name string, clock *rtl.Expr, body rtl.Block, first ...*rtl.Assign) rtl.Block {
	p := &rtl.Process{Name: name, Clock: clock, Body: body}
	p.Variables = slices.DeleteFunc(body.Writes(), func(s *rtl.Signal) bool { return s.Class != rtl.Variable })
	switch {
	case len(first) == 0:
		return rtl.Do(p)
	case l.Async == nil:
		return rtl.Do(p.ResetBy(l.Sync, copied(first)))
	}
	p.Reset = &rtl.Reset{Signal: l.Async, ActiveLow: l.ActiveLow, Async: true, Body: copied(first)}
	resettable := p.Reset.Body.Writes()
	isReset := func(s *rtl.Signal) bool { return s.Class == rtl.Variable || slices.Contains(resettable, s) }
	p.Body = rtl.Do(only(body, isReset), rtl.When(l.Clears(), copied(first)))

	// In the same process, the reset would become an enable of the other registers.
	rest := only(body, func(s *rtl.Signal) bool { return !isReset(s) })
	if rest.DoesNothing() {
		return rtl.Do(p)
	}
	return rtl.Do(p, &rtl.Process{Name: name + "_data", Clock: clock, Body: rest})
}

// Zeroed returns the assignment of 0 to each register.
func Zeroed(registers ...*rtl.Expr) []*rtl.Assign {
	first := make([]*rtl.Assign, len(registers))
	for i, r := range registers {
		first[i] = r.SetInt(0)
	}
	return first
}

func copied(assignments []*rtl.Assign) rtl.Block {
	var block rtl.Block
	for _, a := range assignments {
		block.Add(&rtl.Assign{Target: a.Target, Value: a.Value, Comment: a.Comment})
	}
	return block
}

// only returns a copy of a block that assigns just the chosen signals. A comment goes with the statement after it.
func only(block rtl.Block, chosen func(*rtl.Signal) bool) rtl.Block {
	var kept, comments rtl.Block
	for _, s := range block {
		var part rtl.Block
		switch s := s.(type) {
		case *rtl.Comment:
			comments.Add(rtl.Note(s.Text))
			continue
		case *rtl.Assign:
			if chosen(s.Target.Root()) {
				part = copied([]*rtl.Assign{s})
			}
		case *rtl.If:
			part = onlyIf(s, chosen)
		case *rtl.SimulationOnly:
			if body := only(s.Body, chosen); body != nil {
				part.Add(rtl.Simulated(body))
			}
		case *rtl.Report:
			// It assigns nothing, and so stays with the variables that it may read.
			if chosen(&rtl.Signal{Class: rtl.Variable}) {
				part.Add(s)
			}
		}
		if part != nil {
			kept.Add(comments, part)
		}
		comments = nil
	}
	return kept
}

func onlyIf(s *rtl.If, chosen func(*rtl.Signal) bool) rtl.Block {
	var branches []rtl.Branch
	needed := 0
	for i, b := range s.Branches {
		branches = append(branches, rtl.Case(b.Cond, only(b.Body, chosen)))
		if branches[i].Body != nil {
			needed = i + 1
		}
	}
	return rtl.Chain(branches[:needed]...)
}
