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
	Coupled         bool
	Broken          bool // a declaration or rule could not be read

	Vars       []*Decl
	Lets       []Binding
	Invariants []*Expr
	Initial    Name
	States     []*State
	External   []*Rule
	Confluent  *Confluent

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
	Value *Expr // nil in an emit or event that has none
}

// Decl declares a port or variable.
type Decl struct {
	Name        Name
	Description string
	Type        *Type
	Pin         bool
	Size        *Expr
	Init        []*Expr // one value, unless InitIsList
	InitIsList  bool
	InitSpan    diag.Span
}

// Type is one of: a Name alone ("bool", "u8", an enum); the Name "u" or "s"
// with a Width; or a range from Lo to Hi. It has none of them if it could not be read.
type Type struct {
	Span   diag.Span
	Name   string
	Width  *Expr
	Lo, Hi *Expr
}

// State is a state of an atomic component.
type State struct {
	Name               Name
	Description        string
	After              *Expr // nil when absent or forever
	Internal, External []*Rule
	Confluent          *Confluent
}

// Policy says what happens when input meets the timeout.
type Policy uint8

// The policies. ByRules stands for a rule or list of rules.
const (
	InternalFirst Policy = iota
	ExternalFirst
	InternalOnly
	ExternalOnly
	ByRules
)

// PolicyNames holds the spelling of each named Policy.
var PolicyNames = []string{"internal-first", "external-first", "internal-only", "external-only"}

// Confluent is the value of a "confluent" key.
type Confluent struct {
	Span   diag.Span
	Policy Policy
	Rules  []*Rule
}

// Rule is one transition.
type Rule struct {
	Span diag.Span
	On   []Name
	When *Expr
	Emit []Binding
	Set  []Assignment
	To   Name
}

// Assignment stores into a variable, or into one element if it has an Index.
type Assignment struct {
	Name  Name
	Index *Expr
	Value *Expr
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

// Loop is one index of a "for". The first of several varies slowest.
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
}

// Scenario is a stimulus, with the outputs that it should give.
type Scenario struct {
	Name           Name
	Description    string
	Until          *Expr
	Params         []Binding
	Inputs, Expect []Moment
	HasExpect      bool
	Broken         bool
}

// Moment lists the events of one tick. A port with several events is repeated.
type Moment struct {
	Time   *Expr
	Events []Binding
}
