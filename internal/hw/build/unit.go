package build

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// Unit is a module while it is being built. It adds the control and fault ports as they are asked for.
//
// Its registers follow the two-process template. The combinational process Step copies each into a variable,
// works on the variables, and passes them on; a clocked process stores them.
type Unit struct {
	*Builder
	Interface
	// Step has the variables and procedures. Finish gives it its body, and adds it to the module.
	Step *rtl.Process
	// Ahead ends the cycle. It sees the variables as the next cycle will, also after a synchronous reset.
	Ahead rtl.Block

	registers  []register
	firsts     rtl.Block // what the variables without a register start a cycle with
	resets     rtl.Block // of the variables
	toMemories rtl.Block // passes the writes on
	finding    *finding
	lets       *letPool // of Step
	tables     map[*ir.Table]*rtl.Expr
	functions  map[*ir.Function]*rtl.Function
}

// register is a flip-flop, the variable that stands for it in Step, and the wire between them.
type register struct {
	stored, variable, next *rtl.Expr
	// copies is nil, or has the value of stored whenever that matters. Step then leaves the flip-flop unused.
	copies *rtl.Expr
}

// source returns what the variable starts a cycle with.
func (r *register) source() *rtl.Expr { return cmp.Or(r.copies, r.stored) }

// NewUnit starts a module.
func (b *Builder) NewUnit(name, summary string) *Unit {
	step := &rtl.Process{Name: "step"}
	return &Unit{
		Builder: b, Interface: Interface{Module: rtl.NewModule(name, summary)}, Step: step,
		lets: newLetPool(&step.Variables), tables: map[*ir.Table]*rtl.Expr{}, functions: map[*ir.Function]*rtl.Function{},
	}
}

// NewComponent starts the module of a component, with its ports.
func (b *Builder) NewComponent(name string, c *ir.Component) *Unit {
	u, activity := b.NewUnit(name, Summary(c)), b.Plan.Activity[c]
	u.Module.Description = c.Description
	declare := func(class rtl.Class, port *ir.Port, slots []int) Channel {
		if !port.Leads() {
			return Channel{}
		}
		channel := DeclareChannel(u.Module, class, port.EventName(), b.TypeOf(port.EventType()), slots)
		if len(slots) > 0 && port.IsFirst() {
			channel.Lanes[0].Valid.Describe(port.Description)
		}
		if port.Offers && class == rtl.Input {
			channel.DeclareReady(u.Module, rtl.Output)
		} else if port.Offers {
			channel.DeclareReady(u.Module, rtl.Input)
		}
		return channel
	}
	for i, port := range c.Inputs {
		u.Inputs = append(u.Inputs, declare(rtl.Input, port, activity.Inputs[i].List()))
	}
	for i, port := range c.Outputs {
		u.Outputs = append(u.Outputs, declare(rtl.Output, port, activity.Outputs[i].List()))
	}
	return u
}

// NeedClock adds Clk and Resets.
func (u *Unit) NeedClock() {
	if u.Clk == nil {
		u.Clk, u.Resets = u.Module.Input("clk", rtl.Bit), u.ResetKinds.PassInto(u.Module)
	}
}

// OnTickStart returns the test for a tick's first cycle, which is True if every cycle is one.
func (u *Unit) OnTickStart() *rtl.Expr { return u.tickSignal(&u.TickStart, "tick_start") }

// OnTickEnd returns the test for a tick's last cycle, which is True if every cycle is one.
func (u *Unit) OnTickEnd() *rtl.Expr { return u.tickSignal(&u.TickEnd, "tick_end") }

// OnCycle returns the test for a later cycle of each tick. The top decodes each once, for all that ask.
func (u *Unit) OnCycle(cycle int) *rtl.Expr {
	if u.Cycles == nil {
		u.Cycles = map[int]*rtl.Expr{}
	}
	if u.Cycles[cycle] == nil {
		u.Cycles[cycle] = u.Module.Input(fmt.Sprint("tick_cycle_", cycle), rtl.Bit)
	}
	return u.Cycles[cycle]
}

// CycleNumbers returns the keys of Cycles, in order.
func (i *Interface) CycleNumbers() []int { return slices.Sorted(maps.Keys(i.Cycles)) }

func (u *Unit) tickSignal(port **rtl.Expr, name string) *rtl.Expr {
	if u.Design.CyclesPerTick == 1 {
		return rtl.True
	}
	if *port == nil {
		*port = u.Module.Input(name, rtl.Bit)
	}
	return *port
}

// NewSeed adds the parameters for one more generator.
func (u *Unit) NewSeed() Seed {
	half := func(name string, first int64) *rtl.Expr {
		p := u.Module.Declare(rtl.Parameter, fmt.Sprintf("seed_%d_%s", len(u.Seeds), name), rtl.Unsigned(32))
		p.Signal.Init = rtl.Int(p.Type, first)
		return p
	}
	seed := Seed{High: half("high", 0), Low: half("low", 1)}
	u.Seeds = append(u.Seeds, seed)
	return seed
}

// Register adds one that reset leaves alone, and returns its variable.
func (u *Unit) Register(name string, t rtl.Type, comment string) *rtl.Expr {
	u.NeedClock()
	return u.variableFor(name, u.Module.Register(name, t).Describe(comment))
}

// variableFor is Register for one that is declared, or for a field of one.
func (u *Unit) variableFor(name string, stored *rtl.Expr) *rtl.Expr {
	r := register{stored: stored, variable: u.Step.Variable("v_"+name, stored.Type), next: u.Module.Wire(name+"_next", stored.Type)}
	u.registers = append(u.registers, r)
	return r.variable
}

// Stored returns the register behind a variable, which shows it as the cycle began.
func (u *Unit) Stored(variable *rtl.Expr) *rtl.Expr {
	return u.registers[slices.IndexFunc(u.registers, func(r register) bool { return r.variable == variable })].stored
}

// Cleared adds a register that reset sets to 0, and returns its variable.
func (u *Unit) Cleared(name string, t rtl.Type, comment string) *rtl.Expr {
	variable := u.Register(name, t, comment)
	u.ResetTo(variable, rtl.Zero(t))
	return variable
}

// ResetTo says what reset gives the variable of a register, or one of its elements.
func (u *Unit) ResetTo(variable, value *rtl.Expr) { u.resets.Add(variable.Set(value)) }

// Temporary adds a variable that starts each cycle with the same value, and so needs no register.
func (u *Unit) Temporary(name string, first *rtl.Expr) *rtl.Expr {
	variable := u.Step.Variable("v_"+name, first.Type)
	u.firsts.Add(variable.Set(first))
	return variable
}

// Finish wraps the statements of one clock cycle in the template, if there are any, and puts the ports in order.
func (u *Unit) Finish(cycle ...rtl.Stmt) *Interface {
	if body := rtl.Do(cycle...); !body.DoesNothing() || len(u.registers) > 0 {
		u.addStep(body)
		u.addStore()
	}
	u.orderPorts()
	return &u.Interface
}

func (u *Unit) addStep(cycle rtl.Block) {
	body := &u.Step.Body
	for _, r := range u.registers {
		body.Add(r.variable.Set(r.source()))
	}
	body.Add(u.firsts, rtl.Blank(), u.startFaults(), cycle, rtl.Blank(), u.resetAhead(), u.Ahead, rtl.Blank(), u.toMemories)
	for _, r := range u.registers {
		body.Add(r.next.Set(r.variable))
	}
	body.Add(u.endFaults())
	u.Module.Add(u.Step)
}

// resetAhead resets the variables that Ahead reads.
func (u *Unit) resetAhead() rtl.Block {
	read := u.Ahead.Reads()
	var resets rtl.Block
	for _, s := range u.resets {
		if reset := s.(*rtl.Assign); slices.Contains(read, reset.Target.Root()) {
			resets.Add(reset.Target.Set(reset.Value))
		}
	}
	if len(resets) == 0 || u.Resets.Sync == nil {
		return nil
	}
	return rtl.Do(rtl.When(u.Resets.Sync, resets), rtl.Blank())
}

func (u *Unit) addStore() {
	if len(u.registers) == 0 {
		return
	}
	var store rtl.Block
	stored := map[*rtl.Signal]*rtl.Expr{}
	for _, r := range u.registers {
		store.Add(r.stored.Set(r.next))
		stored[r.variable.Signal] = r.stored
	}
	var resets []*rtl.Assign
	for _, s := range u.resets {
		reset := s.(*rtl.Assign)
		target := stored[reset.Target.Root()]
		if reset.Target.Op == rtl.OpElement {
			target = target.At(reset.Target.Args[1])
		}
		resets = append(resets, target.Set(reset.Value))
	}
	u.Module.Add(u.Resets.Clocked("store", u.Clk, store, resets...))
}

// orderPorts puts the control inputs first.
func (u *Unit) orderPorts() {
	var controls []*rtl.Signal
	for _, control := range []*rtl.Expr{u.Clk, u.Resets.Async, u.Resets.Sync, u.TickStart, u.TickEnd} {
		if control != nil {
			controls = append(controls, control.Signal)
		}
	}
	for _, cycle := range u.CycleNumbers() {
		controls = append(controls, u.Cycles[cycle].Signal)
	}
	others := slices.DeleteFunc(u.Module.Signals, func(s *rtl.Signal) bool { return slices.Contains(controls, s) })
	u.Module.Signals = slices.Concat(controls, others)
}
