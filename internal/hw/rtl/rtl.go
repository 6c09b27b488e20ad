// Package rtl is the register-transfer form of a design: what VHDL and
// SystemVerilog have in common, with nothing left to decide.
//
// A [Design] is a list of modules. A [Module] declares signals, and its body has
// continuous assignments, processes and instances. Processes hold statements
// ([Stmt]) over expressions ([Expr]), whose operands have explicit and equal
// types, so that no language's rules for widths and signs come into play.
//
// A name is only a wish. What identifies a module, signal, constant, enum,
// function or procedure is its pointer. Two may wish for one name, and a wish
// may be any text; a printer finds each a legal name near it. Comments are any
// text too, often a user's, and a printer makes them harmless.
//
// The helpers build well-typed nodes from well-typed operands, and fold constants:
//
//	m := rtl.NewModule("counter", "Counts pulses.")
//	clk, rst, pulse := m.Input("clk", rtl.Bit), m.Input("rst", rtl.Bit), m.Input("pulse", rtl.Bit)
//	full, count := m.Output("full", rtl.Bit), m.Register("count", rtl.Unsigned(4))
//	m.Clocked("store", clk,
//		rtl.When(pulse.And(count.Is(9).Not()), count.Set(count.Plus(1))),
//	).ResetBy(rst, count.SetInt(0))
//	m.Add(full.Set(count.Is(9)))
//
// Each node's comment states its invariants, and [Design.Validate] checks them.
// [Design.String] and [Parse] write and read a text form, for tests.
package rtl

import (
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
)

// Design is a hierarchy of modules.
type Design struct {
	// Modules has each module after those that it instantiates, so the top is last.
	Modules []*Module
	// Source names the model's file, for the head of each generated one.
	Source string
}

// Top returns the module that no other instantiates.
func (d *Design) Top() *Module { return d.Modules[len(d.Modules)-1] }

// Module is a VHDL entity with its architecture, or a SystemVerilog module.
// Its body uses only what it declares.
type Module struct {
	Name string
	// Exact means that the name is part of an interface, and is spelled as it stands.
	Exact bool
	// Summary heads the file. Description is the user's own, and stands at the declaration.
	Summary, Description string

	Constants []*Constant
	Enums     []*Enum
	// Signals has all but the variables. Ports and parameters are in the order of their declaration.
	Signals []*Signal
	// Pads has the bidirectional ports, which only the top can have.
	Pads []*Pad
	// Functions has each function after those that it calls.
	Functions []*Function
	// Body has Assign, Process, Instance, Comment and SimulationOnly. They run side by side.
	Body Block
}

// Constant is a named integer. It has no width: each use is an OpConst with a type of its own.
type Constant struct {
	Name    string
	Value   num.Int
	Hex     bool
	Comment string // short, and on the same line: the duration of a timeout
}

// Enum is a set of named values, such as the states of a machine. A member's code is its index.
type Enum struct {
	Name    string
	Members []Member // at least two
}

// Member is a value of an Enum.
type Member struct{ Name, Comment string }

// Class says what holds a signal's value, and who may assign it.
type Class uint8

// Each bit of an Output, Wire, Register or Memory has one driver: a continuous assignment, a process or an instance.
const (
	// Input is a port. It is never an enum, and of the top no aggregate.
	Input Class = iota
	// Output is a port like Input. It is driven like a Wire, and its own module never reads it.
	Output
	// Parameter is a generic: an unsigned constant of at most 32 bits that each instance gives. Init is its default.
	Parameter
	// Wire is driven continuously, by a combinational process, or by an instance.
	Wire
	// Register is assigned by one clocked process, and shows the new value after the edge.
	Register
	// Memory is a Register that is meant for block RAM: an array whose length is a power of two,
	// read and written only by the element and only in clocked processes.
	Memory
	// Table is a constant array whose length is a power of two. Values has its elements.
	Table
	// Variable belongs to a process, procedure or function, and shows a new value at once. It keeps nothing
	// from one run to the next: a combinational process assigns each of its variables on every path.
	Variable
	// Probe exists in simulation only, where a harness reaches it by name. Either the module drives
	// it like a Wire, or it keeps its Init until the harness drives it.
	Probe
	// Index is the Integer that a For counts with.
	Index
)

// Signal is anything that has a name and a value.
type Signal struct {
	Name string
	// Exact means that the name is part of an interface, and is spelled as it stands.
	Exact   bool
	Class   Class
	Type    Type
	Comment string // stands above the declaration, and may have several lines
	// Init is the value at power-up: nil, or an OpConst of the signal's type.
	Init *Expr
	// InitInSimulation hides Init from synthesis, as for the output of a block RAM, which can have none.
	InitInSimulation bool
	// SimulationOnly means that all uses are inside a SimulationOnly. It is implied for a Probe.
	SimulationOnly bool
	// IsSpeculative marks a Variable that is worked out before its operands are known to mean anything, as from the data
	// of a lane that may have no event.
	IsSpeculative bool
	// ReportsFault marks an Output that mostly serves simulation alone, so that the logic behind it costs nothing.
	ReportsFault bool
	Values       []num.Int      // of a Table, or in place of an array's Init; each within the element's type
	Hex          bool           // says how to spell Values
	Rounds       interval.Range // the values of an Index
	Attributes   []Attribute
}

// Attribute is a hint to synthesis with a string for its value, such as ASYNC_REG = "TRUE".
type Attribute struct{ Name, Value string }

// IsPort reports whether s is an Input or an Output.
func (s *Signal) IsPort() bool { return s.Class == Input || s.Class == Output }

// Ref returns the expression that reads s, or stands for it as a target.
func (s *Signal) Ref() *Expr { return &Expr{Op: OpSignal, Type: s.Type, Signal: s} }

// Function computes a value from its parameters and the module's constants and tables alone.
type Function struct {
	Name, Comment string
	// Origin is what it was built from, for the stage that places it. No pass or printer reads it.
	Origin any
	// All of these are of class Variable. Body assigns no parameter, and Result on every path.
	Params, Variables []*Signal
	Result            *Signal
	Body              Block // of Assign, If, For and Comment
}

// NewModule returns a module with nothing in it.
func NewModule(name, summary string) *Module { return &Module{Name: name, Summary: summary} }

// Declare adds a signal, and returns a reference to it.
func (m *Module) Declare(class Class, name string, t Type) *Expr {
	s := &Signal{Name: name, Class: class, Type: t}
	m.Signals = append(m.Signals, s)
	return s.Ref()
}

// Input declares an input port.
func (m *Module) Input(name string, t Type) *Expr { return m.Declare(Input, name, t) }

// Output declares an output port.
func (m *Module) Output(name string, t Type) *Expr { return m.Declare(Output, name, t) }

// Wire declares a wire.
func (m *Module) Wire(name string, t Type) *Expr { return m.Declare(Wire, name, t) }

// Let declares a wire and drives it continuously.
func (m *Module) Let(name string, value *Expr) *Expr {
	wire := m.Wire(name, value.Type)
	m.Add(wire.Set(value))
	return wire
}

// Register declares a register that powers up as 0, which keeps metavalues out of a simulation.
func (m *Module) Register(name string, t Type) *Expr {
	r := m.Declare(Register, name, t)
	r.Signal.Init = Zero(t)
	return r
}

// Memory declares a block RAM of 2^indexBits words that powers up as 0.
func (m *Module) Memory(name string, word Type, indexBits int) *Expr {
	r := m.Declare(Memory, name, word.Array(1<<indexBits))
	r.Signal.Init = Zero(r.Type)
	return r
}

// Describe sets the comment of the signal that e refers to, and returns e.
func (e *Expr) Describe(comment string) *Expr {
	e.Signal.Comment = comment
	return e
}

// Constant declares c, unless the module has one of its name and value, and returns the one that it has.
func (m *Module) Constant(c Constant) *Constant {
	for _, known := range m.Constants {
		if known.Name == c.Name && known.Value.Eq(c.Value) {
			return known
		}
	}
	m.Constants = append(m.Constants, &c)
	return &c
}

// Ports returns the inputs and outputs, in order.
func (m *Module) Ports() []*Signal {
	return slices.DeleteFunc(slices.Clone(m.Signals), func(s *Signal) bool { return !s.IsPort() })
}

// SignalsOf returns the signals of one class, in order.
func (m *Module) SignalsOf(class Class) []*Signal {
	return slices.DeleteFunc(slices.Clone(m.Signals), func(s *Signal) bool { return s.Class != class })
}

// Add appends to the body.
func (m *Module) Add(statements ...Stmt) { m.Body.Add(statements...) }

// Combinational adds a process without a clock.
func (m *Module) Combinational(name string, body ...Stmt) *Process {
	p := &Process{Name: name, Body: Do(body...)}
	m.Add(p)
	return p
}

// Clocked adds a process that runs at each rising edge of a clock.
func (m *Module) Clocked(name string, clock *Expr, body ...Stmt) *Process {
	p := m.Combinational(name, body...)
	p.Clock = clock
	return p
}

// Instantiate adds an instance, whose ports are then joined with Connect or ConnectByName.
func (m *Module) Instantiate(name string, of *Module) *Instance {
	i := &Instance{Name: name, Of: of}
	m.Add(i)
	return i
}
