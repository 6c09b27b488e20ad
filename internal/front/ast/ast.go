// Package ast is the syntax tree of a model: what the files say, with the
// place of every part, before any name is resolved.
package ast

import (
	"math/big"

	"syndevs/internal/base/diag"
)

// Model is a file with everything that it imports.
type Model struct {
	Main  *File
	Files []*File // imported files before their importers; Main is last
	// Diagnostics is what reading found. With errors in it, the tree has the
	// parts that could be read, and marks the others Broken or Bad.
	Diagnostics diag.List
}

// File is one YAML file.
type File struct {
	Source        *diag.File
	Description   string
	Tick, Clock   *Period
	Top           Name
	Imports       []*File
	Enums         []*Enum
	Types         []TypedName // they share a name space with the enums, and only typing finds a clash
	Functions     []*Function
	MaxMicrosteps *Expr
	Seed          *Expr
	Components    []*Component
	Scenarios     []*Scenario
	BuiltIn       bool // it is of the library std
	// Broken means that declarations may be missing, so nothing can be checked.
	Broken bool
}

// Name is a name as written. Its Text is empty if it is absent.
type Name struct {
	Text string
	Span diag.Span
}

// Period is a duration or the inverse of a frequency.
type Period struct {
	Seconds *big.Rat
	Span    diag.Span
}

// Enum declares a type with named members.
type Enum struct {
	Name    Name
	Members []Name
}

// Component is atomic or coupled.
type Component struct {
	Name            Name
	File            *File
	Description     string
	Params          []Binding
	Inputs, Outputs []*Decl
	Functions       []*Function      // of either kind of component
	Allowances      []diag.Allowance // its own, and those of its states, rules and couplings
	Foreign         []*Foreign       // at most one for each language
	Coupled         bool
	Broken          bool // a declaration or rule could not be read

	Vars       []*Decl
	Lets       []Binding
	Invariants []*Expr
	Initial    Name     // a state at any depth
	States     []*State // the outermost; see AllStates
	Preempt    []*Rule
	External   []*Rule
	Confluent  *Confluent
	Gather     bool
	GatherSpan diag.Span // of the value of "gather"

	Instances []*Instance
	Couplings []*Coupling
	Select    *Select
}

// Select is a priority list of instances.
type Select struct {
	Span    diag.Span
	Entries []*Expr
}

// Binding gives a name a value.
type Binding struct {
	Name  Name
	Value *Expr
}

// Decl declares a port or variable.
type Decl struct {
	Name        Name
	Description string
	Type        *Type
	Pin         bool
	Size        *Expr // makes a variable an array, and a port an array of ports
	// Init is nil if absent. For an array it is the whole value, or one for all elements.
	Init *Expr
	// Retained is "reset: false" on a variable: in hardware it has Init from power-up, and a reset leaves it alone.
	Retained bool
	// Stream gives a port back-pressure. Depth, which only a stream has, is the length of its queue, or nil.
	Stream bool
	Depth  *Expr
	Wiring *Wiring // nil if it has none of those keys
	Target string  // of a port: "hardware", "software" or empty
}

// Type is one of:
//   - a Name alone: "event", "bool", "u8", an enum, or an entry of "types";
//   - the Name "u" or "s" with a Width;
//   - a range from Lo to Hi;
//   - an array of Length values of the type Element, which is not written as an array itself;
//   - a record with one or more Fields, and no name twice.
//
// It has none of them if it could not be read.
type Type struct {
	Span    diag.Span
	Name    string
	Width   *Expr
	Lo, Hi  *Expr
	Element *Type
	Length  *Expr
	Fields  []TypedName
}

// TypedName is an entry of "types", a field of a record, or an argument of a function.
type TypedName struct {
	Name Name
	Type *Type
}

// PortRef names a port, a whole array of ports, or with an Index one of them.
type PortRef struct {
	Name
	Index *Expr
}

// Event is an entry of "emit", or of a scenario's "inputs" or "expect".
type Event struct {
	Name  Name  // of the port
	Index *Expr // chooses one of an array of ports
	Value *Expr // nil if it has none
	// IsReady marks "PORT.ready" among a scenario's inputs. Name is then an output, and Value the level of its handshake.
	IsReady bool
}

// Split returns one event for each item if the value is a YAML list, and else e alone. In a scenario such a list is
// several events or one array, and only the port's type tells which.
func (e Event) Split() []Event {
	if e.Value == nil || e.Value.Form != List || !e.Value.IsYAML {
		return []Event{e}
	}
	events := make([]Event, len(e.Value.Args))
	for i, item := range e.Value.Args {
		events[i] = Event{Name: e.Name, Index: e.Index, IsReady: e.IsReady}
		if item.Form != Nothing {
			events[i].Value = item
		}
	}
	return events
}

// Assignment stores into a variable, or into the part of it that Path leads to.
type Assignment struct {
	Name  Name
	Path  []Selector
	Value *Expr
}

// Index returns the index of the first step of Path, or nil.
func (a Assignment) Index() *Expr {
	if len(a.Path) == 0 {
		return nil
	}
	return a.Path[0].Index
}

// Selector is one step of a path: ".Field", "[Index]" for an element or a bit, or "[Hi:Lo]" for bits.
// Bits come last in a path.
type Selector struct {
	Span   diag.Span // of the path from its variable through this step
	Field  Name
	Index  *Expr
	Hi, Lo *Expr
}

// Instance declares one instance, or an array of them if it has For.
type Instance struct {
	Name   Name
	Of     Name
	For    []Loop
	Params []Binding
	// Target is "hardware" or "software", or empty for that of the instance around it.
	Target string
}

// Loop is one index of a "for", which runs from Lo to Hi, both included. The first of several varies slowest.
type Loop struct {
	Name   Name
	Lo, Hi *Expr
}

// Coupling connects one source to its destinations.
type Coupling struct {
	Span              diag.Span
	For               []Loop
	When              *Expr
	From              Endpoint
	To                []Endpoint
	Map, Delay, Depth *Expr
}

// Endpoint is a port of an instance, or of the component itself if Instance is empty.
type Endpoint struct {
	Span     diag.Span
	Instance Name
	Indices  []*Expr
	Port     Name
	// PortIndex chooses one of an array of ports. It is nil for a plain port, and for the whole array.
	PortIndex *Expr
}

// Scenario is a stimulus, with the outputs that it should give.
type Scenario struct {
	Name           Name
	Description    string
	Until          *Expr
	Params         []Binding
	Inputs, Expect []Moment
	Sends          []Send
	HasExpect      bool
	Broken         bool
}

// Moment lists the events of one tick. A port with several events is repeated, or has a list; see Event.Split.
type Moment struct {
	Time   *Expr
	Events []Event
}

// Send drives an input with the elements of an array, one after the other. It has either Baud or Every.
type Send struct {
	Span   diag.Span
	At     *Expr // nil for tick 0
	To     PortRef
	Values *Expr // a String, if the key was "text"
	Baud   *Expr // the elements go as 8N1 frames to a bool input
	Every  *Expr // each element is an event, so long after the last
}
