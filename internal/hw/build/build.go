// Package build turns a scheduled design into RTL modules.
//
// An atomic component becomes one combinational process that runs the cycle's
// slots in a row, on variables that start as the registers, and a clocked one
// that stores them. A slot has up to three stages: the rules of a state that is
// due, the external rules, and the internal rules that external-first makes
// follow. What a slot sends at once depends on no input of that slot, and what
// it holds back goes to the next one, so back couplings make no logic loop.
//
// A statechart has the same template. Its slots are the statements that package
// specialize has left of its program, translated one by one.
//
// The code here is plain and regular: a branch for each state, and a procedure
// for each entry. Package optimize tidies it.
package build

import (
	"fmt"
	"slices"

	"syndevs/internal/hw/reset"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/hw/schedule"
	"syndevs/internal/ir"
)

// Builder has what all modules of a design share.
type Builder struct {
	Design *ir.Design
	Plan   *schedule.Plan
	// EagerMemories puts even the smallest array into block RAM if its use allows, for tests.
	EagerMemories bool
	// RAM returns the module of a block RAM, and sees that the design has it before the module that asks.
	RAM func(RAMSpec) *Interface
	// Queue does the same for the queue of a stream.
	Queue func(QueueSpec) *Queue
	// ResetKinds are the lines that reset the core. Each module with a clock has inputs like them.
	ResetKinds reset.Lines

	records []*rtl.Record
}

// Interface is what is needed to instantiate the module of a component or of a coupling.
type Interface struct {
	Module *rtl.Module
	// Inputs and Outputs have an entry for each ir.Port. That of a lead stands for all its scalars, and the others are empty.
	Inputs, Outputs []Channel
	// These inputs are nil unless the module needs them. Resets come with Clk. TickStart and TickEnd are high
	// in the first and the last cycle of each tick, and never exist where a tick is one cycle.
	Clk, TickStart, TickEnd *rtl.Expr
	Resets                  reset.Lines
	// Cycles has the inputs that are high in one later cycle of each tick, by its number.
	Cycles map[int]*rtl.Expr
	// Fault has the outputs that report one. It is nil if the module cannot fault.
	Fault *Fault
	// Seeds has the parameters for each generator in the module, in the order of ir.Flat.Generators.
	Seeds []Seed
}

// Seed is the first state of a generator, as two parameters of 32 bits.
type Seed struct{ High, Low *rtl.Expr }

// Channel is a port of the model as hardware has it: a lane for each slot in which it can carry an event.
type Channel struct {
	Name  string
	Of    rtl.Type // of the data; the zero Type if there is none
	Lanes []Lane   // by rising slot
	// Level is nil unless the module needs it: the value of the last event before this cycle, on an input from a pin.
	Level *rtl.Expr
	// Awaited is nil unless the module keeps the data of an input of the top itself.
	Awaited *Awaited
	// Ready is nil unless the port offers, and runs against its one lane. An offer rises in a tick's first cycle. It then
	// stands, with the same data, until it is taken in a cycle in which Ready is high.
	Ready *rtl.Expr
	// Shown is nil unless the sender has a register with the value of an output's last event, which can drive a pin.
	Shown *Shown
}

// Shown is the port or wire with the value of such a register, and the constant that a reset gives it.
type Shown struct{ Value, First *rtl.Expr }

// Lane carries the event of one slot. Data is nil if the port has no value, and means nothing unless Valid is 1.
type Lane struct {
	Slot        int
	Valid, Data *rtl.Expr
}

// Lane returns that of a slot, or nil.
func (c Channel) Lane(slot int) *Lane {
	if i := slices.IndexFunc(c.Lanes, func(l Lane) bool { return l.Slot == slot }); i >= 0 {
		return &c.Lanes[i]
	}
	return nil
}

// HasData reports whether the events carry a value.
func (c Channel) HasData() bool { return c.Of != rtl.Type{} }

// Slots returns those that have a lane.
func (c Channel) Slots() []int {
	slots := make([]int, len(c.Lanes))
	for i, lane := range c.Lanes {
		slots[i] = lane.Slot
	}
	return slots
}

// DeclareChannel declares the ports or wires of a channel: name_valid and name_data, each with its slot if there are several.
func DeclareChannel(m *rtl.Module, class rtl.Class, name string, of rtl.Type, slots []int) Channel {
	c := Channel{Name: name, Of: of}
	for _, slot := range slots {
		suffix := ""
		if len(slots) > 1 {
			suffix = fmt.Sprint("_", slot)
		}
		lane := Lane{Slot: slot, Valid: m.Declare(class, name+"_valid"+suffix, rtl.Bit)}
		if c.HasData() {
			lane.Data = m.Declare(class, name+"_data"+suffix, of)
		}
		c.Lanes = append(c.Lanes, lane)
	}
	return c
}

// Scalar returns one scalar of the data, by its number.
func (l Lane) Scalar(number int) *rtl.Expr {
	part := l.Data
	for part.Type.IsAggregate() {
		index := 0
		if part.Type.IsArray() {
			each := part.Type.Element().ScalarCount()
			index, number = number/each, number%each
		}
		for ; !part.Type.IsArray() && number >= part.Type.Part(index).ScalarCount(); index++ {
			number -= part.Type.Part(index).ScalarCount()
		}
		part = part.Part(index)
	}
	return part
}

// Quiet returns the assignments that give a lane no event.
func (l Lane) Quiet() rtl.Block {
	if l.Data == nil {
		return rtl.Do(l.Valid.Set(rtl.False))
	}
	return rtl.Do(l.Valid.Set(rtl.False), l.Data.Set(rtl.DontCare(l.Data.Type)))
}

// Summary returns the head of the file of a component's module.
func Summary(c *ir.Component) string {
	summary := fmt.Sprintf("The component %s at %s", c.Name, c.Span.Where())
	if len(c.Params) > 0 {
		summary += ", with " + c.ParamText()
	}
	return summary + "."
}
