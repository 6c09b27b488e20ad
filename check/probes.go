package check

import (
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/interval"
	"syndevs/internal/ir"
)

// value types the last segment of a path.
func (p *prober) value(at int32, last segment) *node {
	var n *node
	of, indices := p.componentAt(at), last.indices
	found, known := of.symbols[last.name]
	switch {
	case known && found.role == varRole && of.vars[found.index].Syntax.Size != nil:
		if len(indices) == 0 {
			return p.fail(diag.New(diag.TypeMismatch, last.span, "%s is an array", last.name).Help("choose an element, as in %s[0]", last.name))
		}
		n = p.variable(at, found.index, last.span, p.typed(indices[0], intType))
		indices = indices[1:]
	case known && found.role == varRole:
		n = p.variable(at, found.index, last.span)
	case known && found.role == paramRole:
		n = p.param(at, found.index, last.span)
	case known && found.role == letRole:
		n = p.inline(at, of.lets[found.index].node, last.span, map[*node]*node{})
	case last.name == "state" && !of.Syntax.Coupled:
		n = p.state(at, last.span)
	default:
		n = p.pin(at, last)
	}
	for _, index := range indices {
		n = p.build(node{op: ir.OpBit, baseType: boolType, args: []*node{p.expect(n, intType), p.typed(index, intType)}, span: last.span, traits: needsCheck})
	}
	return n
}

// probe returns a node that reads a probe, or an element of it.
func (p *prober) probe(wanted ir.Probe, at diag.Span, element ...*node) *node {
	probes := &p.property.Probes
	index := slices.IndexFunc(*probes, func(known ir.Probe) bool {
		return known.Of == wanted.Of && known.Leaf == wanted.Leaf && known.Index == wanted.Index
	})
	if index < 0 {
		index, *probes = len(*probes), append(*probes, wanted)
	}
	n := node{op: ir.OpVar, baseType: baseType{wanted.Type.Kind, wanted.Type.Enum}, index: index, name: wanted.Name, span: at, traits: readsVar}
	if len(element) > 0 {
		n.op, n.args, n.traits = ir.OpElement, element, readsVar|needsCheck
	}
	return p.build(n)
}

func (p *prober) inLeaf(at int32, of ir.Probed, v ir.Var, index int) ir.Probe {
	flat := p.design.Flat
	v.Name = flat.PathIn(at, v.Name)
	return ir.Probe{Var: &v, Of: of, Index: index, Leaf: slices.IndexFunc(flat.Leaves, func(l ir.Leaf) bool { return l.Node == at })}
}

func (p *prober) variable(at int32, index int, span diag.Span, element ...*node) *node {
	return p.probe(p.inLeaf(at, ir.ProbedVar, *p.design.Flat.Nodes[at].Of.Machine.Vars[index], index), span, element...)
}

func (p *prober) param(at int32, index int, span diag.Span) *node {
	param := p.design.Flat.Nodes[at].Of.Params[index]
	return p.constant(baseType{param.Kind, param.Enum}, param.Value, span)
}

func (p *prober) stateType(of *component) baseType {
	if _, known := p.stateTypes[of]; !known {
		enum := &ir.Enum{Name: of.Syntax.Name.Text + ".state"}
		for _, st := range of.states {
			enum.Members = append(enum.Members, st.Syntax.Name.Text)
		}
		p.stateTypes[of] = baseType{ir.KindEnum, enum}
	}
	return p.stateTypes[of]
}

func (p *prober) state(at int32, span diag.Span) *node {
	enum := p.stateType(p.componentAt(at)).enum
	t := ir.Type{Kind: ir.KindEnum, Enum: enum, Range: interval.Between(0, int64(len(enum.Members)-1))}
	return p.probe(p.inLeaf(at, ir.ProbedState, ir.Var{Name: "state", Type: t}, 0), span)
}

// inline returns a let of an instance, written over probes.
func (p *prober) inline(at int32, n *node, span diag.Span, done map[*node]*node) *node {
	if n = n.body(); done[n] != nil {
		return done[n]
	}
	copied := *n
	copied.args = nil
	for _, arg := range n.args {
		copied.args = append(copied.args, p.inline(at, arg, span, done))
	}
	switch n.op {
	case ir.OpVar, ir.OpElement:
		done[n] = p.variable(at, n.index, span, copied.args...)
	case ir.OpParam:
		done[n] = p.param(at, n.index, span)
	default:
		done[n] = p.build(copied)
	}
	return done[n]
}

// pin is the last thing that a name can be.
func (p *prober) pin(at int32, last segment) *node {
	of, top := p.componentAt(at), p.design.Top
	names := slices.Concat(of.names(varRole), of.names(letRole), of.names(paramRole), of.names(instanceRole))
	for _, side := range []struct {
		kind  ir.Probed
		ports []*ir.Port
	}{{ir.ProbedInputPin, top.Inputs}, {ir.ProbedOutputPin, top.Outputs}} {
		for index, port := range side.ports {
			if at == 0 && port.Pin && port.Name == last.name {
				return p.probe(ir.Probe{Var: &ir.Var{Name: port.Name, Type: port.Type}, Of: side.kind, Index: index}, last.span)
			} else if at == 0 && port.Pin {
				names = append(names, port.Name)
			}
		}
	}
	switch found, known := of.symbols[last.name]; {
	case known && found.role == instanceRole:
		return p.fail(diag.New(diag.Misplaced, last.span, "%s is an instance, not a value", last.name).Help("write %s.state, or name a variable of it", last.span.Text()))
	case known:
		return p.fail(diag.New(diag.Misplaced, last.span, "the port %s carries events, and has no value between them", last.name).
			Help("a property reads states, variables, lets, params and the pins of the top component"))
	case !of.Syntax.Coupled:
		names = append(names, "state")
	}
	return p.fail(diag.New(diag.UnknownName, last.span, "%s has nothing called %q", of.Syntax.Name.Text, last.name).Suggest(last.name, "names", names))
}
