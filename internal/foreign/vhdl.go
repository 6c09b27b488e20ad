package foreign

import (
	"slices"
	"strings"

	"syndevs/internal/base/extern"
)

// vhdlReader reads files in the order of compilation, and keeps the types and constants of their packages.
// A name that two packages declare is in neither map, or is there with otherKind.
type vhdlReader struct {
	types     map[string]dataType
	constants constants
	declared  map[string]bool
}

func newVHDLReader() *vhdlReader {
	r := &vhdlReader{types: map[string]dataType{}, constants: constants{}, declared: map[string]bool{}}
	for names, k := range map[string]kind{
		"std_logic std_ulogic": logicKind, "std_logic_vector std_ulogic_vector unsigned signed u_unsigned u_signed unresolved_unsigned unresolved_signed": vectorKind,
		"bit": bitKind, "bit_vector": bitVectorKind, "boolean": booleanKind, "integer natural positive": integerKind,
		"real": realKind, "string": textKind, "time character": namedKind,
	} {
		for name := range strings.FieldsSeq(names) {
			r.types[name], r.declared[name] = dataType{kind: k}, true
		}
	}
	return r
}

// read returns the entities and packages of a file.
func (r *vhdlReader) read(text string) (file declarations) {
	t, inPackage := scan(extern.VHDL, text), false
	for i := 0; i < len(t); i++ {
		startsUnit := t.at(i-1) != "end" && (t.at(i+2) == "is" || t.at(i+2) == "of" || t.at(i+1) == "body")
		switch word := t[i]; {
		case word == "(":
			_, rest := t[i:].group()
			i = len(t) - len(rest) - 1
		case word == "entity" && startsUnit:
			u := r.readEntity(t[i+1], t.from(i+3))
			u.context = contextBefore(t[:i])
			file.units, inPackage = append(file.units, u), false
		case (word == "package" || word == "architecture") && startsUnit:
			if inPackage = word == "package" && t[i+1] != "body"; inPackage {
				file.units = append(file.units, &unit{name: t[i+1], isPackage: true})
			}
		case inPackage && (word == "constant" || word == "subtype" || word == "type"):
			statement, _, _ := t[i+1:].cut(";")
			r.declare(word, statement)
			i += len(statement)
		}
	}
	return file
}

// contextBefore returns the clauses "library" and "use" with which some tokens end.
func contextBefore(t tokens) (clauses []string) {
	for t.at(len(t)-1) == ";" {
		start := len(t) - 1
		for start > 0 && t[start-1] != ";" {
			start--
		}
		if !t[start:][:1].has("library", "use", "context") {
			break
		}
		clause := t[start] + " " + strings.Join(t[start+1:], "")
		clauses, t = append(clauses, clause), t[:start]
	}
	slices.Reverse(clauses)
	return clauses
}

func (r *vhdlReader) readEntity(name string, t tokens) *unit {
	u := &unit{name: name}
	clause := func(word string) []*declared {
		if t.at(0) != word {
			return nil
		}
		list, rest := t[1:].group()
		t = rest.from(1)
		return r.readInterface(list)
	}
	u.generics = clause("generic")
	u.ports = clause("port")
	return u
}

var vhdlModes = map[string]direction{"in": input, "out": outward, "buffer": outward, "inout": both, "linkage": both}

// readInterface reads the likes of "a, b : in unsigned(7 downto 0) := x"00"; c : out std_logic". It passes over types,
// subprograms and packages.
func (r *vhdlReader) readInterface(list tokens) (all []*declared) {
	for _, entry := range list.split(";") {
		names, rest, isObject := entry.cut(":")
		if !isObject {
			continue
		}
		d := declared{direction: input}
		rest, d.initial, _ = rest.cut(":=")
		if mode, isMode := vhdlModes[rest.at(0)]; isMode {
			d.direction, rest = mode, rest[1:]
		}
		d.dataType = r.readType(rest)
		for _, name := range names.split(",") {
			named := d
			named.name = name[len(name)-1]
			all = append(all, &named)
		}
	}
	return all
}

// readType reads the name of a type, with any constraint.
func (r *vhdlReader) readType(t tokens) dataType {
	if t.at(0) == "resolved" {
		t = t[1:]
	}
	length := min(1, len(t))
	for t.at(length) == "." && length+1 < len(t) { // as in ieee.numeric_std.unsigned
		length += 2
	}
	read := r.types[t.at(length-1)]
	read.typeName, read.isConstrained = strings.Join(t[:length], ""), len(read.ranges) > 0
	switch t.at(length) {
	case "(":
		inside, _ := t[length:].group()
		read.ranges = []bounds{readBounds(inside)}
	case "range":
		read.ranges = []bounds{readBounds(t[length+1:])}
	}
	return read
}

func readBounds(t tokens) bounds {
	if left, right, found := t.cut("downto"); found {
		return bounds{left, right, "downto"}
	}
	left, right, _ := t.cut("to")
	return bounds{left, right, "to"}
}

// declare takes what follows the word "constant", "subtype" or "type" in a package.
func (r *vhdlReader) declare(word string, t tokens) {
	name := t.at(0)
	isAmbiguous := r.declared[name]
	r.declared[name] = true
	switch _, initial, _ := t.cut(":="); {
	case isAmbiguous:
		delete(r.types, name)
		delete(r.constants, name)
	case word == "constant":
		if v, known := r.constants.value(initial); known {
			r.constants[name] = v
		}
	case word == "subtype":
		r.types[name] = r.settled(r.readType(t.from(2)))
	case t.at(2) == "(":
		r.types[name] = dataType{kind: namedKind}
	case t.at(2) == "record":
		r.types[name] = dataType{kind: compositeKind}
	case t.at(2) == "array":
		r.types[name] = r.settled(r.readArray(t[3:]))
	}
}

// readArray takes what follows the word "array".
func (r *vhdlReader) readArray(t tokens) dataType {
	indices, rest := t.group()
	switch element := r.readType(rest.from(1)); {
	case element.kind == otherKind:
		return element
	case element.kind != logicKind || len(indices.split(",")) != 1:
		return dataType{kind: compositeKind}
	case indices.at(len(indices)-1) == ">": // natural range <>
		return dataType{kind: vectorKind}
	}
	return dataType{kind: vectorKind, ranges: []bounds{readBounds(indices)}}
}

// settled works out the bounds of a package's type, so that no generic can hide a name in them.
func (r *vhdlReader) settled(t dataType) dataType {
	number := func(bound tokens) tokens {
		if v, known := r.constants.value(bound); known {
			return scan(extern.VHDL, v.String())
		}
		return nil
	}
	if len(t.ranges) > 0 {
		t.ranges = []bounds{{number(t.ranges[0].left), number(t.ranges[0].right), t.ranges[0].direction}}
	}
	return t
}
