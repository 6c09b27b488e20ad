package foreign

import (
	"reflect"
	"slices"

	"syndevs/internal/base/lazy"
)

// verilogReader reads files in the order of compilation, once as cosim's tool sees them and once as that of report does.
type verilogReader struct{ simulated, synthesized *preprocessor }

func newVerilogReader(included func(name string) (string, bool)) *verilogReader {
	return &verilogReader{newPreprocessor(included, "__ICARUS__"), newPreprocessor(included, "SYNTHESIS", "YOSYS")}
}

// read returns the modules of a file. It may have more if a macro stands outside those.
func (r *verilogReader) read(text string) declarations {
	file, other := r.simulated.modules(text), r.synthesized.modules(text)
	file.mayHaveMore = file.mayHaveMore || other.mayHaveMore
	for _, u := range other.units {
		switch same := file.find(u.name); {
		case same == nil:
			file.units = append(file.units, u)
		case !reflect.DeepEqual(same, u):
			*same = *unreadModule(u.name)
		}
	}
	return file
}

func unreadModule(name string) *unit {
	return &unit{name: name, mayHaveMoreGenerics: true, mayHaveMorePorts: true}
}

func (p *preprocessor) modules(text string) (file declarations) {
	for t := p.preprocess(text); len(t) > 0; t = t.from(1) {
		if t[0] != "module" && t[0] != "macromodule" {
			file.mayHaveMore = file.mayHaveMore || t[:1].hasMacro()
			continue
		}
		end := slices.Index(t, "endmodule")
		if end < 0 {
			end = len(t)
		}
		u := readModule(t[1:end])
		if p.isLost {
			u = unreadModule(u.name)
		}
		file.units, file.mayHaveMore = append(file.units, u), file.mayHaveMore || t[:min(3, end)].hasMacro()
		t = t[end:]
	}
	file.mayHaveMore = file.mayHaveMore || p.isLost
	return file
}

// readModule takes what follows the word "module".
func readModule(t tokens) *unit {
	if t.at(0) == "automatic" || t.at(0) == "static" {
		t = t[1:]
	}
	u, rest := &unit{name: t.at(0)}, t.from(1)
	for rest.at(0) == "import" {
		_, rest, _ = rest.cut(";")
	}
	var parameters, ports tokens
	hasParameterList := rest.at(0) == "#"
	if hasParameterList {
		parameters, rest = rest[1:].group()
	}
	if rest.at(0) == "(" {
		ports, rest = rest.group()
	}
	if rest.at(0) != ";" || parameters.hasMacro() {
		return unreadModule(u.name)
	}
	body := declarationsIn(rest[1:])
	u.addParameters(parameters, false)
	for _, statement := range body {
		if statement[0] == "parameter" || statement[0] == "localparam" {
			u.addParameters(statement, hasParameterList)
		}
	}
	u.mayHaveMoreGenerics = !hasParameterList && rest.hasMacro()
	entries := ports.split(",")
	if slices.ContainsFunc(entries, func(entry tokens) bool { return len(entry) > 1 }) {
		u.ports = verilogPorts(ports)
	} else {
		u.ports = portsInBody(entries, body)
	}
	if ports.hasMacro() || len(u.ports) != len(entries) {
		u.ports, u.mayHaveMorePorts = nil, true
	}
	return u
}

var (
	startsDeclaration = lazy.Words("parameter localparam input output inout wire reg logic integer time")
	// These have inputs and parameters of their own.
	opensScope = lazy.Words("function task clocking class")
	isNetWord  = lazy.Words("wire reg logic bit var tri wand wor uwire signed unsigned")
)

// declarationsIn returns the statements of a module's body that can say something of its interface.
func declarationsIn(body tokens) (all []tokens) {
	isUnclosed := map[string]bool{}
	for len(body) > 0 {
		length := 1
		switch word := body[0]; {
		case word == "import" || word == "export" || word == "typedef" || word == "extern":
			statement, _, _ := body.cut(";")
			length = len(statement)
		case opensScope(word) && !isUnclosed[word]:
			length = slices.Index(body, "end"+word)
			isUnclosed[word] = length < 0
		case startsDeclaration(word):
			statement, _, _ := body.cut(";")
			all, length = append(all, statement), len(statement)
		}
		body = body.from(max(length, 1))
	}
	return all
}

// portsInBody returns those of a head with only names that the body declares just once.
func portsInBody(names, body []tokens) (ports []*declared) {
	byName, hasWidthElsewhere := map[string][]*declared{}, map[string]bool{}
	for _, statement := range body {
		for _, d := range verilogDeclarations(statement) {
			if d.direction != "" {
				byName[d.name] = append(byName[d.name], d)
			} else if len(d.ranges) > 0 || d.kind != vectorKind {
				hasWidthElsewhere[d.name] = true
			}
		}
	}
	for _, name := range names {
		if found := byName[name[0]]; len(found) == 1 {
			if len(found[0].ranges) == 0 && hasWidthElsewhere[name[0]] { // as in "output q; reg [7:0] q;"
				found[0].kind = otherKind
			}
			ports = append(ports, found[0])
		}
	}
	return ports
}

// verilogPorts leaves out what has no plain name and direction, such as an interface.
func verilogPorts(list tokens) []*declared {
	return slices.DeleteFunc(verilogDeclarations(list), func(d *declared) bool { return d.direction == "" || !isName(d.name) })
}

func (u *unit) addParameters(list tokens, allAreLocal bool) {
	for _, d := range verilogDeclarations(list) {
		d.isLocal = d.isLocal || allAreLocal
		u.generics = append(u.generics, d)
	}
}

var verilogDirections = map[string]direction{"input": input, "output": outward, "inout": both}

// verilogDeclarations reads the likes of "input wire [7:0] a, b, output reg c = 0". A name alone is like the one before it.
func verilogDeclarations(list tokens) (all []*declared) {
	like := declared{dataType: dataType{kind: vectorKind}}
	for _, entry := range list.split(",") {
		head, initial, _ := entry.cut("=")
		words, packed, isArray := splitDeclarator(head)
		if len(words) == 0 {
			continue
		}
		if len(words) > 1 || len(packed) > 0 {
			like.retype(words[:len(words)-1], packed)
		}
		d := like
		d.name, d.initial = words[len(words)-1], initial
		if isArray {
			d.kind = otherKind
		}
		if head.has(".", "ref") {
			d.direction = ""
		}
		all = append(all, &d)
	}
	return all
}

// splitDeclarator parts the words from the ranges before the last of them. isArray means that one follows it.
func splitDeclarator(t tokens) (words tokens, packed []bounds, isArray bool) {
	var pending []bounds
	for len(t) > 0 {
		if t[0] != "[" {
			words, packed, pending, t = append(words, t[0]), append(packed, pending...), nil, t[1:]
			continue
		}
		var inside tokens
		inside, t = t.group()
		left, right, _ := inside.cut(":")
		pending = append(pending, bounds{left: left, right: right})
	}
	return words, packed, len(pending) > 0
}

// retype takes the words and ranges before a name.
func (d *declared) retype(words tokens, ranges []bounds) {
	d.dataType = dataType{kind: vectorKind, ranges: ranges}
	for _, word := range words {
		switch way, isDirection := verilogDirections[word]; {
		case isDirection:
			d.direction = way
		case word == "parameter" || word == "localparam":
			d.isLocal = word == "localparam"
		case word == "int" || word == "integer":
			d.kind = integerKind
		case !isNetWord(word):
			d.kind = otherKind
		case word != "signed" && word != "unsigned":
			d.typeName = word
		}
	}
}
