package foreign

import "slices"

// declarations are those of one file of HDL.
type declarations struct {
	units []*unit
	// mayHaveMore means that some of its text could not be read.
	mayHaveMore bool
}

func (d declarations) find(name string) *unit {
	if at := slices.IndexFunc(d.units, func(u *unit) bool { return u.name == name }); at >= 0 {
		return d.units[at]
	}
	return nil
}

// unit is an entity, a package or a module, as far as a reader is sure of it.
type unit struct {
	name            string
	isPackage       bool
	context         []string // the clauses before an entity
	generics, ports []*declared
	// These mean that a name which is not listed is left to the tool.
	mayHaveMoreGenerics, mayHaveMorePorts bool
}

// declared is a generic, a parameter or a port.
type declared struct {
	name      string
	direction direction
	dataType
	initial tokens // its default
	isLocal bool   // a parameter that no instance can set
}

type direction string

const (
	input   direction = "an input"
	outward direction = "an output"
	both    direction = "an inout"
)

// dataType is that of a generic or a port. The zero value says nothing.
type dataType struct {
	kind     kind
	typeName string   // as it is spelled, without the constraint
	ranges   []bounds // of its indices, or of its values
	// isConstrained means that typeName has a range already.
	isConstrained bool
}

// kind is how a value is given to a type. Verilog has only the first three.
type kind int

const (
	otherKind  kind = iota // not known, so the tool judges
	vectorKind             // of std_logic; in Verilog, any plain bits
	integerKind
	logicKind
	bitKind
	bitVectorKind
	booleanKind
	realKind
	textKind
	namedKind     // an enumeration or a time, whose values are written with names
	compositeKind // a record, or an array of more than bits
)

func (k kind) isArray() bool { return k == vectorKind || k == bitVectorKind }
