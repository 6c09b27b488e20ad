package foreign

import (
	"slices"
	"strconv"
	"strings"

	"syndevs/internal/base/extern"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/lazy"
	"syndevs/internal/base/num"
)

// headers is what some files of C declare. No condition is decided and no macro is put in, as those depend on the
// compiler's flags: a name counts as known only if all of its declarations agree, and it is no macro.
type headers struct {
	words, macros map[string]bool
	functions     map[string][]prototype
	typedefs      map[string][]tokens
	// mayHaveMore means that they paste names together, or include a file that was not read.
	mayHaveMore bool
}

// prototype is the declaration of a function.
type prototype struct {
	result     tokens
	params     []tokens
	isVariadic bool
}

// conditional stands in the code for an #if, #else or the like.
const conditional = "#"

var declaresNoFunction = lazy.Words("<stdint.h> <stdbool.h> <stddef.h> <limits.h>")

func readHeaders(files []*Source) *headers {
	h := &headers{words: map[string]bool{}, macros: map[string]bool{}, functions: map[string][]prototype{}, typedefs: map[string][]tokens{}}
	for _, file := range files {
		t := scan(extern.C, file.Text)
		for _, token := range t {
			h.words[token] = true
		}
		h.readStatements(h.withoutDirectives(t, file))
	}
	h.mayHaveMore = h.mayHaveMore || h.words["##"]
	return h
}

func (h *headers) withoutDirectives(t tokens, file *Source) (code tokens) {
	for len(t) > 0 {
		if t[0] == "__attribute__" && t.at(1) == "(" {
			_, t = t[1:].group()
			continue
		}
		if t[0] != "#" {
			code, t = append(code, t[0]), t[1:]
			continue
		}
		line := t
		if end := slices.Index(t, endOfDirective); end >= 0 {
			line = t[:end]
		}
		switch t = t.from(len(line) + 1); line.at(1) {
		case "define":
			h.macros[line.at(2)] = true
		case "include":
			name := strings.Join(line[2:], "")
			isRead := slices.ContainsFunc(file.includes, func(s *Source) bool { return name == `"`+s.Name+`"` })
			h.mayHaveMore = h.mayHaveMore || !isRead && !declaresNoFunction(name)
		default:
			code = append(code, conditional)
		}
	}
	return code
}

func (h *headers) readStatements(t tokens) {
	var statement tokens
	for len(t) > 0 {
		token := t[0]
		t = t[1:]
		switch {
		case token == conditional && len(statement) == 0:
		case token == "{" && statement.at(0) == "extern" && statement.at(1) == `"C"` && len(statement) == 2:
			statement = nil
		case token == "{":
			for depth := 1; depth > 0 && len(t) > 0; t = t[1:] {
				depth += nesting(t[0])
			}
			if statement.at(len(statement)-1) != ")" {
				statement = append(statement, "{}")
				continue
			}
			fallthrough // the body of a function
		case token == ";" || token == "}":
			h.declare(statement)
			statement = nil
		default:
			statement = append(statement, token)
		}
	}
}

func (h *headers) declare(statement tokens) {
	last := len(statement) - 1
	if statement.at(0) == "typedef" {
		h.typedefs[statement[last]] = append(h.typedefs[statement[last]], statement[1:max(last, 1)])
		return
	}
	open := slices.Index(statement, "(")
	if open < 2 {
		return
	}
	name := statement[open-1]
	inside, rest := statement[open:].group()
	p := prototype{result: statement[:open-1], params: inside.split(",")}
	switch {
	case len(rest) > 0 || len(inside) == 0 || statement.has(conditional): // "()" says nothing of the arguments
		h.macros[name] = true // which is to say, not known
	case inside.String() == "void":
		p.params = nil
	case inside[len(inside)-1] == "...":
		p.params, p.isVariadic = p.params[:len(p.params)-1], true
	}
	h.functions[name] = append(h.functions[name], p)
}

// prototypeOf returns nil unless it is sure.
func (h *headers) prototypeOf(name string) *prototype {
	all := h.functions[name]
	if len(all) == 0 || h.macros[name] {
		return nil
	}
	for _, p := range all {
		for _, param := range p.params {
			if len(param) == 1 && (h.macros[param[0]] || h.mayHaveMore && h.typeOf(param).isUnknown()) { // it may stand for none, or several
				return nil
			}
		}
		if !slices.Equal(h.signature(p), h.signature(all[0])) {
			return nil
		}
	}
	return &all[0]
}

func (h *headers) signature(p prototype) (types []string) {
	all := []cType{h.resultOf(p.result)}
	for _, param := range p.params {
		all = append(all, h.typeOf(param))
	}
	for _, t := range all {
		types = append(types, t.words.String()+strings.Repeat("*", t.pointers))
	}
	return types
}

// cType is a type without its qualifiers. An array counts as a pointer.
type cType struct {
	words    tokens // empty if it is not known
	pointers int
}

var (
	isQualifier = lazy.Words("const volatile restrict __restrict static inline __inline extern register")
	isTypeWord  = lazy.Words("signed unsigned char short int long void bool _Bool")
	isTagWord   = lazy.Words("struct union enum")
	exactType   = lazy.Regexp(`^(u?)int(8|16|32|64)_t$`)
)

// typeOf takes a declaration with or without its name, and follows each typedef that only gives a type another name.
func (h *headers) typeOf(declaration tokens) cType {
	const deepest = 8
	t := h.plainType(declaration)
	for range deepest {
		meanings := h.typedefs[t.words.String()]
		if len(meanings) != 1 || meanings[0].has("{}") {
			break
		}
		inner := h.plainType(meanings[0])
		t = cType{inner.words, t.pointers + inner.pointers}
	}
	return t
}

// resultOf takes what stands before the name of a function.
func (h *headers) resultOf(t tokens) cType {
	if len(t) == 0 {
		return cType{}
	}
	return h.typeOf(append(slices.Clip(t), "name"))
}

func (h *headers) plainType(declaration tokens) (t cType) {
	for len(declaration) > 0 {
		switch token := declaration[0]; {
		case token == "[":
			t.pointers++
			_, declaration = declaration.group()
			continue
		case token == "*":
			t.pointers++
		case !isName(token) || h.macros[token]:
			return cType{}
		case !isQualifier(token):
			t.words = append(t.words, token)
		}
		declaration = declaration[1:]
	}
	if last := len(t.words) - 1; last > 0 && !isTypeWord(t.words[last]) && !isTagWord(t.words[last-1]) && !exactType().MatchString(t.words[last]) {
		t.words = t.words[:last] // the name
	}
	return t
}

func (t cType) isUnknown() bool {
	return len(t.words) == 0 || slices.ContainsFunc(t.words, func(word string) bool { return !isTypeWord(word) && !exactType().MatchString(word) })
}

// values returns those of an integer type, or of what it points at, on the CPU where it is widest.
func (t cType) values() (values interval.Range, known bool) {
	bits, signed := 32, !t.words.has("unsigned")
	switch exact := exactType().FindStringSubmatch(t.words.String()); {
	case t.isUnknown() || t.words.has("void") || t.words.String() == "char":
		return values, false
	case exact != nil:
		bits, _ = strconv.Atoi(exact[2]) // these are digits
		signed = exact[1] == ""
	case t.words.has("bool", "_Bool"):
		return interval.Bool, true
	case t.words.has("char"):
		bits = 8
	case t.words.has("short"):
		bits = 16
	case t.words.has("long"):
		bits = 64
	}
	if signed {
		return interval.Range{Lo: num.Pow2(bits - 1).Neg(), Hi: num.Pow2(bits - 1).Plus(-1)}, true
	}
	return interval.Range{Hi: num.Pow2(bits).Plus(-1)}, true
}
