// Package ir is the checked design: what the simulator and every back end
// read, and all that they read.
//
// The checker has decided everything that the language leaves to interpret.
// Expressions are pure and carry their widths, each possible fault is an
// explicit Check, and each way in which a rule can fire is a Firing.
//
// A design is a tree of components, each with its parameters bound, and the
// same tree flattened into leaves and nets. A leaf runs a Machine: states, whose
// rules store and emit the values of expressions. These form a graph without
// cycles, and each has the Format in which it is computed. A statechart has
// its rules as a Program of statements, and so has a machine with stream ports;
// see Queue.
//
// All values of a machine are scalars. Side tables keep the records, arrays and functions that they came from, for
// back ends that print them: PortGroup, VarGroup and Call.
//
// The IR holds data only. Design.Validate tests the invariants that the comments
// here state, and Design.Text writes it out, as "syndevs check --dump-ir" does.
package ir

import (
	"math/big"
	"strconv"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/num"
)

// Design is a top component with its parameters bound.
type Design struct {
	Source        *diag.File
	Description   string
	Tick          *big.Rat // in seconds
	CyclesPerTick int64
	Seed          uint64 // of the generators
	// Classic is where a select stands, if the design has one. Only the first due leaf of Flat.ByPriority is then due.
	Classic   *diag.Span
	Top       *Component
	Flat      *Flat
	Bound     Bound
	Sites     []*Site // by Site.ID
	Scenarios []*Scenario
	Warnings  []*diag.Diagnostic
}

// Bound is what is known about the microsteps of one tick.
type Bound struct {
	// Microsteps is the most that a tick takes, or 0 if there is no bound.
	Microsteps int
	// Promise is set if Microsteps is the file's max_microsteps and not a proof.
	// Going past it is this fault.
	Promise *Site
	// Cycle says why there is no bound.
	Cycle *diag.Diagnostic
	// Early says in which of the first microsteps things can happen. Bit 63
	// stands for microstep 63 and all later ones.
	Early Activity
}

// Activity has a set of microsteps, as bits, for each firing and each net.
type Activity struct {
	Firings []uint64 // at Leaf.FirstFiring + the firing's index
	Nets    []uint64
}

// Component is a component of the model with one set of parameter values.
type Component struct {
	Name            string
	Description     string
	Span            diag.Span
	Params          []Param
	Inputs, Outputs []*Port
	Foreign         []*Foreign // at most one for each language

	// Of an atomic component. Components that differ in Params may share a Machine.
	Machine *Machine
	Start   Start
	// GatherAt is the microstep in which the Machine and its Levels get the inputs of a tick. An event that comes
	// earlier waits in a buffer, and the tick goes on until it is handed over. None comes later, and no input has two
	// in a tick, so 0 needs no buffer. Instances that need different values have different components.
	GatherAt int
	// Gathers means that the model says "gather". Without it GatherAt is 0, and inputs can come in any microstep.
	Gathers bool
	Queues  []Queue // one for each stream output, by Port

	// Of a coupled component.
	Instances []Instance
	Couplings []Coupling
	Priority  []int32 // all the instances, by its select; nil without one
	IsPad     bool    // it stands for the wire of a Pad
}

// Param is a parameter and its value.
type Param struct {
	Name  string
	Kind  Kind
	Enum  *Enum
	Value num.Int
	// Text is the value of a real, a record or an array. No expression reads such a parameter, which is else an integer 0.
	Text string
}

func (p Param) String() string {
	if p.Text != "" {
		return p.Name + " = " + p.Text
	}
	return p.Name + " = " + Type{Kind: p.Kind, Enum: p.Enum}.Text(p.Value)
}

// Port is an input or output. Pin and Init matter only on the top component.
type Port struct {
	Name        string
	Description string
	Span        diag.Span
	Type        Type
	Pin         bool
	Init        num.Int
	// Offers marks each scalar of a stream port, at any level: its net carries offers in place of events. See Queue.
	Offers bool
	// Hidden marks a port that the model does not declare. No trace, diagram or count for users shows it.
	Hidden bool
	Wiring *Wiring // nil except on the top, and there unless the model says
	// InSoftware marks each scalar of a port of the top that a split gives to the application. It is no Pin.
	InSoftware bool
	PortPart
}

// EventText returns "name = 3", or the name alone if the port carries no value.
func (p *Port) EventText(word uint64) string {
	if !p.Type.HasValue() {
		return p.Name
	}
	return string(p.Type.Append([]byte(p.Name+" = "), word))
}

// Start is an atomic component at tick 0. That of a statechart is after the initial entries, but for Program.Start.
type Start struct {
	// Values has an entry for each variable: one value, or one for each element. For a generator, see Design.First.
	Values  [][]num.Int
	Timeout uint64 // of the initial state of a flat machine, if it has one
	// Timeouts has an entry for each of Machine.Timers, which all start at tick 0. It counts if a Timed state that is
	// active then has the timer. Where Program.Start starts the timer, it is any of that state's timeouts.
	Timeouts []uint64
	Fault    *Site // set if the component faults before tick 0
}

// Value returns what an element of a variable starts with.
func (s *Start) Value(variable, element int) num.Int {
	values := s.Values[variable]
	return values[min(element, len(values)-1)]
}

// Instance is one instance, or one element of an array of them.
type Instance struct {
	Decl    *InstanceDecl
	Ordinal int // its place in the array
	Of      *Component
}

// InstanceDecl is what the elements of an instance array share.
type InstanceDecl struct {
	Name       string
	Span       diag.Span
	Dimensions []Dimension
	Side       Side // empty for that of the instance around it
	// Hidden marks an instance that the model does not declare; see Queue. Its Span is that of the delay that it serves.
	Hidden bool
}

// Side is one of the two parts of a split design.
type Side string

// The sides.
const (
	Hardware Side = "hardware"
	Software Side = "software"
)

// Dimension is the range of one index.
type Dimension struct{ First, Count int }

// Name returns "worker" or "cell[2][3]".
func (i *Instance) Name() string {
	indices, rest := "", i.Ordinal
	for d := len(i.Decl.Dimensions) - 1; d >= 0; d-- {
		dimension := i.Decl.Dimensions[d]
		indices = "[" + strconv.Itoa(dimension.First+rest%dimension.Count) + "]" + indices
		rest /= dimension.Count
	}
	return i.Decl.Name + indices
}

// Self is the Instance of an Endpoint that is a port of the coupled component itself.
const Self = -1

// Endpoint is one end of a coupling. A source is an input of Self or an output
// of an instance, and a destination is the reverse.
type Endpoint struct{ Instance, Port int32 }

// Coupling leads from one source to one destination.
//
// A destination with several scalars has a coupling for each, in a row, all from the scalars of one source. Their
// routes have the same Delay, Depth and sites. Either none has a Map, and each leads from the scalar of the same
// number; or all have, each leads From the source's lead, and the first has the Checks of all.
// A destination without a value is coupled to the source's lead alone.
type Coupling struct {
	From, To Endpoint
	*Route
}

// Route is what a coupling does to an event on its way. Couplings share routes.
type Route struct {
	Span   diag.Span
	Type   Type    // of the events after Map
	Map    *Expr   // over Carried; nil if the value passes as it is
	Checks []Check // of Map
	Delay  int64   // in ticks; 0 for none
	// Depth is the most events in flight. Without a delay it only sizes a queue into software, and may be 0.
	Depth int
	// The two faults of a delay.
	Crowded, Full *Site
	// Credited marks the two delays of a stream. Neither of their faults can happen, so they need no test.
	Credited bool
}

// IsWire reports whether the route leaves events as they are.
func (r *Route) IsWire() bool { return r.Map == nil && r.Delay == 0 }

// MostInFlight returns how many events the delay can hold. At one a tick, its length limits them too.
func (r *Route) MostInFlight() int { return int(min(int64(r.Depth), r.Delay)) }

// SourcePort returns the port that a coupling leads from.
func (c *Component) SourcePort(e Endpoint) *Port {
	if e.Instance == Self {
		return c.Inputs[e.Port]
	}
	return c.Instances[e.Instance].Of.Outputs[e.Port]
}

// DestinationPort returns the port that a coupling leads to.
func (c *Component) DestinationPort(e Endpoint) *Port {
	if e.Instance == Self {
		return c.Outputs[e.Port]
	}
	return c.Instances[e.Instance].Of.Inputs[e.Port]
}

// SourceName returns the source of a coupling as the model writes it.
func (c *Component) SourceName(e Endpoint) string { return c.owner(e) + c.SourcePort(e).Name }

// DestinationName returns the destination of a coupling as the model writes it.
func (c *Component) DestinationName(e Endpoint) string { return c.owner(e) + c.DestinationPort(e).Name }

// SourceEvent is SourceName for the whole event that the port has a part in.
func (c *Component) SourceEvent(e Endpoint) string { return c.owner(e) + c.SourcePort(e).EventName() }

// DestinationEvent is DestinationName for the whole event that the port has a part in.
func (c *Component) DestinationEvent(e Endpoint) string {
	return c.owner(e) + c.DestinationPort(e).EventName()
}

func (c *Component) owner(e Endpoint) string {
	if e.Instance == Self || c.Instances[e.Instance].Of.IsPad { // whose ports are named as the top's
		return ""
	}
	return c.Instances[e.Instance].Name() + "."
}

// ParamText returns "a = 1, b = true".
func (c *Component) ParamText() string {
	texts := make([]string, len(c.Params))
	for i, p := range c.Params {
		texts[i] = p.String()
	}
	return strings.Join(texts, ", ")
}

// PortNames returns the names of ports, in order.
func PortNames(ports []*Port) []string {
	names := make([]string, len(ports))
	for i, port := range ports {
		names[i] = port.Name
	}
	return names
}

// Event is an event on a port of the top component. A Value is the low 64 bits
// of the two's complement, and 0 if the port carries none.
type Event struct {
	Tick      int64
	Microstep int
	Port      int
	Value     uint64
}

// Scenario is a stimulus and what it should give.
type Scenario struct {
	Name        string
	Description string
	Span        diag.Span
	// Design has the scenario's params applied. It is the design that lists the scenario if they change nothing.
	Design *Design
	Until  int64
	Inputs []Event // by tick, on Design.Drivable
	// OtherSide has those Inputs that are on a tri-state pad again, if they say who drives. A capture does not.
	OtherSide []PadDrive
	// Expect is by tick, then as written. It counts only if HasExpect.
	Expect    []Expectation
	HasExpect bool
	// ExpectUntil is the until that Expect was written for.
	ExpectUntil int64
	// Overridden means that an expect was dropped, as the caller changed the parameters or the seed that it was written for.
	Overridden bool
}

// Expectation is an output that a scenario expects. Its Microstep is unused.
type Expectation struct {
	Event
	Span diag.Span
}
