package model

import (
	"slices"

	"gopkg.in/yaml.v3"

	"syndevs/internal/base/diag"
	"syndevs/internal/front/ast"
	"syndevs/internal/front/schema"
)

func (r *reader) component(c *ast.Component, n *yaml.Node) {
	before := r.diags.Errors()
	f := r.fields(n, schema.Component)
	hasStrayKey := r.diags.Errors() > before
	c.Description = r.description(f["description"])
	c.Params = r.bindings(f["params"], "{period: 5 ms}")
	c.Inputs, c.Outputs = r.decls(f["inputs"], schema.Port), r.decls(f["outputs"], schema.Port)
	c.Functions = r.functions(f["functions"], c.File)
	c.Foreign = r.foreignComponent(f["foreign"])
	r.allow(f["allow"], c.Name.Span, n)

	has := func(key string) bool { return f[key] != nil }
	atomicKey, coupledKey := slices.IndexFunc(schema.AtomicKeys, has), slices.IndexFunc(schema.CoupledKeys, has)
	switch {
	case atomicKey >= 0 && coupledKey >= 0:
		err := diag.New(diag.Misplaced, c.Name.Span, "%s has both %q and %q", c.Name.Text, schema.AtomicKeys[atomicKey], schema.CoupledKeys[coupledKey]).
			Help("a component is either a state machine or a network of instances; move the state machine into a component of its own")
		if schema.AtomicKeys[atomicKey] == "gather" {
			err.Help(`put "gather" on the state machine whose inputs should wait for each other`)
		}
		r.lose(err)
	case coupledKey >= 0:
		c.Coupled = true
		r.coupled(c, f)
	case hasStrayKey && !has("states"): // it may have been meant for the one that is missing
		r.losses++
		r.atomic(c, f)
	default:
		r.atomic(c, f)
	}
}

func (r *reader) decls(n *yaml.Node, s *schema.Section) []*ast.Decl {
	var all []*ast.Decl
	r.eachNamed(n, "{x: u8}", func(name ast.Name, key, value *yaml.Node) {
		decl := &ast.Decl{Name: name}
		if value.Kind == yaml.MappingNode {
			before := r.losses
			f := r.fields(value, s)
			r.require(f, "type", key, s, before)
			value = f["type"]
			decl.Description, decl.Pin, decl.Size = r.description(f["description"]), r.flag(f["pin"]), r.expr(f["size"])
			decl.Init = r.value(f["init"])
			decl.Retained = f["reset"] != nil && !r.flag(f["reset"])
			r.stream(decl, f)
			decl.Wiring, decl.Target = r.wiring(decl, f), r.portTarget(decl, f)
		}
		decl.Type = r.typ(value, name.Text+": u8, or "+name.Text+": event for a port without a value", 0)
		all = append(all, decl)
	})
	return all
}

// stream reads the keys of a stream port, and refuses those that cannot stand with them.
func (r *reader) stream(decl *ast.Decl, f map[string]*yaml.Node) {
	before := r.losses
	decl.Stream = r.flag(f["stream"])
	if !decl.Stream {
		if f["depth"] != nil && r.losses == before {
			r.lose(diag.New(diag.Misplaced, r.span(f["depth"]), `%s is no stream, so it has no "depth"`, decl.Name.Text).
				Help(`add "stream: true"; the depth of a delay goes on its coupling`))
		}
		return
	}
	decl.Depth = r.expr(f["depth"])
	if decl.Pin {
		r.lose(diag.New(diag.Misplaced, r.span(f["pin"]), "%s cannot be both a stream and a pin", decl.Name.Text).
			Help(`remove "pin"; in hardware a stream of the top has wires for valid, ready and its data`))
	} else if decl.Init != nil {
		r.lose(diag.New(diag.Misplaced, r.span(f["init"]), `%s is a stream, so it has no "init"`, decl.Name.Text).
			Help(`remove "init"; a stream starts empty`))
	}
}

// portTarget reads the side of a port, and refuses software for one that is a wire.
func (r *reader) portTarget(decl *ast.Decl, f map[string]*yaml.Node) string {
	target := r.target(f["target"])
	switch {
	case target != "software":
	case f["pad"] != nil:
		r.lose(diag.New(diag.Misplaced, r.span(f["target"]), "%s is a pad, so it cannot be software", decl.Name.Text).
			Help(`remove "target", and couple the pad and its drivers to other ports that have "target: software"`))
	case decl.Pin:
		r.lose(diag.New(diag.Misplaced, r.span(f["target"]), "%s is a pin, so it cannot be software", decl.Name.Text).
			Help(`remove "target" to keep the wire, or "pin" to have C calls for its events`))
	}
	return target
}

func (r *reader) exprs(n *yaml.Node) []*ast.Expr {
	var all []*ast.Expr
	for _, item := range r.items(n) {
		all = append(all, r.expr(item))
	}
	return all
}

func (r *reader) atomic(c *ast.Component, f map[string]*yaml.Node) {
	c.Vars = r.decls(f["vars"], schema.Variable)
	c.Lets = r.bindings(f["let"], "{full: count == 4}")
	c.Invariants = r.exprs(f["invariants"])
	c.Initial = r.stateName(f["initial"])
	c.Preempt, c.External = r.rules(f["preempt"], searched), r.rules(f["external"], searched)
	c.Confluent = r.confluent(f["confluent"])
	if c.Gather = r.flag(f["gather"]); c.Gather {
		c.GatherSpan = r.span(f["gather"])
	}
	c.States = r.states(f["states"], nil, map[string]diag.Span{})
	if len(c.States) == 0 && r.losses == 0 {
		r.lose(diag.New(diag.MissingKey, c.Name.Span, "%s has no states", c.Name.Text).
			Help(`add "states" for a state machine, or "instances" and "couplings" for a network`))
	}
}
