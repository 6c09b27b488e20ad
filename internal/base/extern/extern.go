// Package extern describes existing code, as the key "foreign" names it. The syntax tree and the checked design share
// these types, which hold no expression. Nothing here reads a file; package foreign does.
package extern

import (
	"strings"

	"syndevs/internal/base/diag"
)

// Language is a key of "foreign", and the target that uses the code.
type Language string

// The languages.
const (
	VHDL    Language = "vhdl"
	Verilog Language = "verilog"
	C       Language = "c"
)

// Name is an identifier of the other language, or the name of a port. Its Text is empty if it is absent.
type Name struct {
	Text string
	Span diag.Span
}

// File is a source file of the user's, which may not exist.
type File struct {
	Path string // from the working directory
	Span diag.Span
}

// Code implements a component or a function in one language.
type Code struct {
	Language Language
	Span     diag.Span
	Files    []File // in the order of compilation; a header of C is first

	// Of an entity or a module, which is the Unit. Any of its control inputs may be absent.
	Unit                 Name
	Clock, Reset, Enable Name
	ResetIsLow           bool
	Ports                []Port

	// Result is the output of a core that stands for a function. Its Ports are then the arguments, each a level.
	Result Name

	// Of C. A function has one call, and a component one for each input that reaches the C.
	Calls []Call
}

// Port joins a port of the model with those of a core. It has a Valid strobe, or else its Data is a level.
type Port struct {
	Name  Name
	Valid Name
	Data  []Wire
	// Ready answers Valid on a stream. HasSkid puts one more place behind an output, so that its Ready comes from a register.
	Ready   Name
	HasSkid bool
}

// Wire is the port of a core that carries a whole value, or one Field of a record.
type Wire struct{ Field, Port Name }

// Call is the use of a C function.
type Call struct {
	Function Name
	// Args has names of arguments or of an input's fields, paths such as p.x, and integers. It is nil for the declared order.
	Args []Name
	// Of a component: the Input whose events make the call, and the output that gets its Result, if one does.
	Input, Result Name
}

// Root returns an entry of Call.Args without its fields.
func (n Name) Root() string {
	root, _, _ := strings.Cut(n.Text, ".")
	return root
}

// IsNumber reports whether an entry of Call.Args is an integer.
func (n Name) IsNumber() bool { return n.Text[0] == '-' || '0' <= n.Text[0] && n.Text[0] <= '9' }
