package model

import (
	"strings"

	"gopkg.in/yaml.v3"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/extern"
	"syndevs/internal/base/lazy"
	"syndevs/internal/front/ast"
	"syndevs/internal/front/schema"
)

// Only these spellings reach generated code, so a name cannot bring other text with it.
var (
	foreignIdentifier = lazy.Regexp(`^[A-Za-z_][A-Za-z0-9_]*$`)
	foreignArgument   = lazy.Regexp(`^(?:[\pL_][\pL\pM\pN_]*(?:\.[\pL_][\pL\pM\pN_]*)*|-?(?:0|[1-9][0-9]{0,17})|0x[0-9A-Fa-f]{1,16})$`)
)

func (r *reader) foreignComponent(n *yaml.Node) []*ast.Foreign {
	var all []*ast.Foreign
	f := r.fields(n, schema.ForeignComponent)
	if n := f["vhdl"]; n != nil {
		all = append(all, r.core(n, extern.VHDL, schema.Entity, "entity"))
	}
	if n := f["verilog"]; n != nil {
		all = append(all, r.core(n, extern.Verilog, schema.Module, "module"))
	}
	if n := f["c"]; n != nil {
		all = append(all, &ast.Foreign{Code: r.driver(n)})
	}
	return all
}

func (r *reader) foreignFunction(n *yaml.Node) []*ast.Foreign {
	var all []*ast.Foreign
	targets := r.fields(n, schema.ForeignFunction)
	if n := targets["vhdl"]; n != nil {
		all = append(all, r.core(n, extern.VHDL, schema.FunctionEntity, "entity", "result"))
	}
	if n := targets["verilog"]; n != nil {
		all = append(all, r.core(n, extern.Verilog, schema.FunctionModule, "module", "result"))
	}
	if n := targets["c"]; n != nil {
		f := r.fieldsWith(n, schema.CFunction, "function", "header")
		code := r.cCode(n, f)
		code.Calls = []extern.Call{r.cCall(f)}
		all = append(all, &ast.Foreign{Code: code})
	}
	return all
}

// fieldsWith is fields for a mapping that needs some keys.
func (r *reader) fieldsWith(n *yaml.Node, s *schema.Section, keys ...string) map[string]*yaml.Node {
	before := r.losses
	f := r.fields(n, s)
	for _, key := range keys {
		r.require(f, key, n, s, before)
	}
	return f
}

func (r *reader) cCode(n *yaml.Node, f map[string]*yaml.Node) *extern.Code {
	code := &extern.Code{Language: extern.C, Span: r.span(n)}
	if f["header"] != nil {
		code.Files = r.sourceFiles(f["header"])
	}
	code.Files = append(code.Files, r.sourceFiles(r.items(f["files"])...)...)
	return code
}

func (r *reader) cCall(f map[string]*yaml.Node) extern.Call {
	call := extern.Call{Function: r.identifier(f["function"]), Result: r.portName(f["result"])}
	if f["args"] != nil {
		call.Args = []extern.Name{}
	}
	for _, item := range r.items(f["args"]) {
		switch arg := r.word(item, "a name or an integer", "[crc, byte, 8]"); {
		case foreignArgument().MatchString(arg.Text):
			call.Args = append(call.Args, arg)
		case arg.Text != "":
			r.lose(diag.New(diag.BadName, arg.Span, "%q is neither a name nor an integer", arg.Text).Help("write it like [crc, byte, 8]"))
		}
	}
	return call
}

func (r *reader) driver(n *yaml.Node) *extern.Code {
	f := r.fieldsWith(n, schema.CDriver, "header", "calls")
	code := r.cCode(n, f)
	for _, p := range r.pairs(f["calls"], "{show: led_show}") {
		keys := map[string]*yaml.Node{"function": p.value}
		if p.value.Kind == yaml.MappingNode {
			keys = r.fieldsWith(p.value, schema.CCall, "function")
		}
		call := r.cCall(keys)
		call.Input = r.portName(p.key)
		code.Calls = append(code.Calls, call)
	}
	return code
}

func (r *reader) core(n *yaml.Node, language extern.Language, s *schema.Section, unitKey string, required ...string) *ast.Foreign {
	f := r.fieldsWith(n, s, append([]string{unitKey, "files"}, required...)...)
	code := &extern.Code{
		Language: language, Span: r.span(n), Files: r.sourceFiles(r.items(f["files"])...), Unit: r.identifier(f[unitKey]),
		Clock: r.identifier(f["clock"]), Reset: r.identifier(f["reset"]), Enable: r.identifier(f["enable"]),
	}
	if low := f["reset_n"]; low != nil {
		if f["reset"] != nil {
			r.lose(diag.New(diag.Misplaced, r.span(low), `a core has "reset" or "reset_n", not both`).Help(`hold the other input inactive, with "tie"`))
		}
		code.Reset, code.ResetIsLow = r.identifier(low), true
	}
	for _, p := range r.pairs(f["ports"], "{x: "+schema.CorePort.Example+"}") {
		code.Ports = append(code.Ports, r.corePort(p))
	}
	r.eachNamed(f["args"], "{x: data_in}", func(name ast.Name, _, value *yaml.Node) {
		code.Ports = append(code.Ports, extern.Port{Name: extern.Name(name), Data: []extern.Wire{{Port: r.identifier(value)}}})
	})
	code.Result = r.identifier(f["result"])
	return &ast.Foreign{Code: code, Generics: r.settings(f["generics"], "{WIDTH: width}"), Ties: r.settings(f["tie"], "{mode: 0}")}
}

func (r *reader) corePort(p pair) extern.Port {
	before := r.losses
	f := r.fields(p.value, schema.CorePort)
	port := extern.Port{Name: r.portName(p.key), Valid: r.identifier(f["valid"]), Ready: r.identifier(f["ready"]), HasSkid: r.flag(f["skid"])}
	data, isLevel := f["data"], f["level"] != nil
	if r.losses == before && (isLevel == (f["valid"] != nil) || isLevel && (data != nil || f["ready"] != nil)) {
		r.lose(diag.New(diag.MissingKey, port.Name.Span, `%s needs either "valid", with "data" if it has a value, or "level"`, port.Name.Text).
			Help("write it like %s, or {level: busy}", schema.CorePort.Example))
	}
	if isLevel {
		data = f["level"]
	}
	switch {
	case data == nil:
	case data.Kind == yaml.MappingNode:
		r.eachNamed(data, "{data: in_data, last: in_last}", func(field ast.Name, _, value *yaml.Node) {
			port.Data = append(port.Data, extern.Wire{Field: extern.Name(field), Port: r.identifier(value)})
		})
	default:
		port.Data = []extern.Wire{{Port: r.identifier(data)}}
	}
	return port
}

func (r *reader) settings(n *yaml.Node, example string) []ast.Binding {
	var all []ast.Binding
	for _, p := range r.pairs(n, example) {
		all = append(all, ast.Binding{Name: ast.Name(r.identifier(p.key)), Value: r.value(p.value)})
	}
	return all
}

func (r *reader) sourceFiles(items ...*yaml.Node) []extern.File {
	var all []extern.File
	for _, item := range items {
		if path := r.word(item, "a path", "cores/uart.vhd"); path.Text != "" {
			all = append(all, extern.File{Path: resolvePath(path.Text, path.Span), Span: path.Span})
		}
	}
	return all
}

// word returns a single value as it stands.
func (r *reader) word(n *yaml.Node, want, example string) extern.Name {
	if n == nil {
		return extern.Name{}
	}
	_, err := r.scalar(n, want, example)
	if err == nil && strings.TrimSpace(n.Value) == "" {
		err = diag.New(diag.WrongShape, r.span(n), "expected %s, found nothing", want).Help("write it like %s", example)
	}
	if err != nil {
		r.lose(err)
		return extern.Name{}
	}
	return extern.Name{Text: n.Value, Span: r.span(n)}
}

// portName reads "x", or "request[2]".
func (r *reader) portName(n *yaml.Node) extern.Name {
	name := r.word(n, "a port", "x")
	if plain, _, isElement := strings.Cut(name.Text, "["); plain != "" && !isElement {
		parsed, _ := r.name(n)
		return extern.Name(parsed)
	}
	return name
}

func (r *reader) identifier(n *yaml.Node) extern.Name {
	name := r.word(n, "a name", "clk_i")
	if name.Text != "" && !foreignIdentifier().MatchString(name.Text) {
		r.lose(diag.New(diag.BadName, name.Span, "%q is not a plain identifier", name.Text).
			Help("use ASCII letters, digits and _; a part of a port, or an escaped name, needs a wrapper"))
	}
	return name
}
