package build

import (
	"cmp"
	"maps"
	"slices"

	"syndevs/internal/hw/prove"
	"syndevs/internal/hw/rtl"
)

// copies finds the registers that would only repeat what another holds. Each case is an induction over the clock's
// cycles: the two agree after a reset, and package prove shows that a cycle keeps it so.
type copies struct {
	*machine
	*prove.Run
	// scalars has the registers that the cycle alone gives their next value, by type.
	scalars map[rtl.Type][]*register
	firsts  map[*rtl.Signal]*rtl.Expr // what a reset gives them, by their variables
	// shownMember has, for each enum of two members whose flip-flop drives a pin, the one for which that is high.
	shownMember map[*rtl.Enum]int
}

// Finish is that of the Unit, without the registers that copy others.
func (m *machine) Finish(statements ...rtl.Stmt) *Interface {
	cycle := m.keepInputs(rtl.Do(statements...))
	c := &copies{machine: m, scalars: map[rtl.Type][]*register{}, firsts: map[*rtl.Signal]*rtl.Expr{}, shownMember: map[*rtl.Enum]int{}}
	var block rtl.Block
	later := m.Ahead.Writes()
	for i := range m.registers {
		r := &m.registers[i]
		block.Add(r.variable.Set(r.stored))
		if t := r.stored.Type; !t.IsAggregate() && !slices.Contains(later, r.variable.Signal) {
			c.scalars[t] = append(c.scalars[t], r)
		}
	}
	for _, s := range m.resets {
		reset := s.(*rtl.Assign)
		c.firsts[reset.Target.Root()] = reset.Value
	}
	if len(c.scalars) > 0 {
		c.Run = prove.After(rtl.Do(block, m.firsts, cycle))
		for _, input := range c.pins() {
			c.readFromPin(input)
		}
		c.dropHeldData()
		for port := range m.Outputs {
			c.show(port)
		}
	}
	built := m.Unit.Finish(cycle)
	for _, enum := range m.Module.Enums {
		if member, isShown := c.shownMember[enum]; isShown && member == 0 {
			swapCodes(m.Module, enum)
		}
	}
	return built
}

// swapCodes lets the two members of an enum trade their codes, which nothing but the flip-flop can tell.
func swapCodes(m *rtl.Module, enum *rtl.Enum) {
	slices.Reverse(enum.Members)
	m.Body.RewriteReads(func(e *rtl.Expr) *rtl.Expr {
		if e.IsConst() && e.Type == enum.Type() {
			return enum.Member(1 - int(e.Value.Word()))
		}
		return e
	})
}

// candidates returns the registers of a type, while there is hope of a proof.
func (c *copies) candidates(t rtl.Type) []*register {
	if c.IsSpent() {
		return nil
	}
	return c.scalars[t]
}

// readFromPin lets each register that follows an input pin, or its inverse, start from the pin's own flip-flop.
// One without a reset may start with any value, so also with the pin's.
func (c *copies) readFromPin(input int) {
	pin := c.Inputs[input]
	event, level := pin.Lanes[0], c.levelOf(input)
	forms := []func(*rtl.Expr) *rtl.Expr{func(e *rtl.Expr) *rtl.Expr { return e }}
	if pin.Of == rtl.Bit {
		forms = append(forms, (*rtl.Expr).Not)
	}
	for _, r := range c.candidates(pin.Of) {
		for _, form := range forms {
			first := c.firsts[r.variable.Signal]
			if r.copies != nil || first != nil && !rtl.Equal(first, form(rtl.Const(pin.Of, c.Activity.Pins[input]))) {
				continue
			}
			isChange := implies(event.Valid, event.Data.Ne(level))
			stays := r.variable.Eq(r.stored).Or(r.variable.Eq(form(level)))
			follows := rtl.Mux(event.Valid, r.variable.Eq(form(event.Data)), stays)
			if c.Proves(implies(r.stored.Eq(form(level)).And(isChange), follows)) {
				r.copies = form(c.NeedLevel(input))
			}
		}
	}
}

// dropHeldData takes the data of an event that waits for the next cycle from a register that has the same value whenever
// there is such an event. A reset clears the event, so the register's first value does not matter.
func (c *copies) dropHeldData() {
	isUsable := map[*rtl.Expr]bool{}
	for _, s := range c.storage {
		isUsable[s.place] = true
	}
	for _, held := range c.held {
		if held.Data == nil {
			continue
		}
		all := c.candidates(held.Data.Type)
		own := slices.IndexFunc(all, func(r *register) bool { return r.variable == held.Data })
		if own < 0 || all[own].copies != nil {
			continue
		}
		all[own].copies = c.sourceOf(held, slices.DeleteFunc(slices.Clone(all), func(r *register) bool { return !isUsable[r.variable] }))
		// That of an earlier port can serve a later one, if it stays a register.
		isUsable[held.Data] = all[own].copies == nil
	}
}

// sourceOf returns what has the data of a held event in the next cycle, or nil: a constant, one of some registers, or a pin's.
func (c *copies) sourceOf(held Lane, registers []*register) *rtl.Expr {
	has := func(value *rtl.Expr) bool { return c.Proves(implies(held.Valid, held.Data.Eq(value))) }
	for _, constant := range []*rtl.Expr{rtl.Zero(held.Data.Type), rtl.Ones(held.Data.Type)} {
		if has(constant) {
			return constant
		}
	}
	for _, r := range registers {
		if has(r.variable) {
			return r.source()
		}
	}
	for _, input := range c.pins() {
		if pin := c.Inputs[input]; pin.Of == held.Data.Type && has(rtl.Mux(pin.Lanes[0].Valid, pin.Lanes[0].Data, c.levelOf(input))) {
			return c.NeedLevel(input)
		}
	}
	return nil
}

// pins returns the inputs that come straight from one.
func (c *copies) pins() []int {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(c.Activity.Pins)), func(input int) bool { return len(c.Inputs[input].Lanes) != 1 })
}

// levelOf returns the Level of a pin's input, or an unknown in its place, so that only a proof adds the port.
func (c *copies) levelOf(input int) *rtl.Expr {
	return cmp.Or(c.Inputs[input].Level, rtl.NewVariable("level", c.Inputs[input].Of))
}

// show gives an output its Shown, if a register always has the value of its last event.
func (c *copies) show(port int) {
	output := &c.Outputs[port]
	if !output.HasData() || output.Of.IsAggregate() || output.Ready != nil || len(output.Lanes) == 0 {
		return
	}
	try := func(r *register, form func(*rtl.Expr) *rtl.Expr) {
		first := c.firsts[r.variable.Signal]
		if output.Shown != nil || first == nil || !first.IsConst() || r.source().Op == rtl.OpNot {
			return
		}
		last := form(r.stored)
		for _, lane := range output.Lanes {
			last = rtl.Mux(lane.Valid, lane.Data, last)
		}
		if c.Proves(form(r.variable).Eq(last)) {
			output.DeclareShown(c.Module, rtl.Output, form(first))
			c.Module.Add(output.Shown.Value.Set(form(r.source())), rtl.Blank())
		}
	}
	for _, r := range c.candidates(output.Of) {
		try(r, func(e *rtl.Expr) *rtl.Expr { return e })
	}
	for _, enum := range c.Module.Enums {
		if output.Of != rtl.Bit || len(enum.Members) != 2 {
			continue
		}
		for _, r := range c.candidates(enum.Type()) {
			for _, member := range []int{1, 0} {
				if high, isFixed := c.shownMember[enum]; output.Shown != nil || isFixed && high != member {
					continue
				}
				try(r, func(e *rtl.Expr) *rtl.Expr { return e.Eq(enum.Member(member)) })
				if output.Shown != nil {
					c.shownMember[enum] = member
				}
			}
		}
	}
}

func implies(a, b *rtl.Expr) *rtl.Expr { return a.Not().Or(b) }
