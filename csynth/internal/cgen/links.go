package cgen

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// link is a class of couplings with a map or a delay: those from one line of the model that differ only in their
// constants. One instance serves all scalars of its events.
type link struct {
	*class
	routes  []*ir.Route // by instance, of the scalar that leads
	links   []int
	in, out *ir.DataType // nil for events without a value
	hasSink bool         // else it matters only for its faults
	// The map of each scalar and their checks, for all routes. A constant that differs among them is an OpParam.
	maps      []*ir.Expr
	checks    []ir.Check
	constants []value
	take      receiver
	sender    *sender
}

type linkKey struct {
	at        diag.Span
	in, out   string // their layouts
	depth     int    // its bits, so that a deep delay does not enlarge many shallow ones
	structure string
	hasSink   bool
}

// mapsOf returns the map of each scalar of the link that leads, or nothing.
func (g *generator) mapsOf(lead int) (maps []*ir.Expr) {
	for _, link := range g.design.Flat.Links[lead:][:g.design.Flat.Links[lead].Scalars] {
		if link.Coupling.Map != nil {
			maps = append(maps, link.Coupling.Map)
		}
	}
	return maps
}

// nodesOf lists the expressions of a link that leads, operands first.
func (g *generator) nodesOf(lead int) (nodes []*ir.Expr) {
	roots := append(ir.CheckExprs(g.design.Flat.Links[lead].Coupling.Checks), g.mapsOf(lead)...)
	ir.WalkAsCalled(func(e *ir.Expr) { nodes = append(nodes, e) }, roots...)
	return nodes
}

// structureOf is equal for links whose expressions can be merged node by node.
func (g *generator) structureOf(lead int) string {
	var structure strings.Builder
	places, calls := map[*ir.Expr]int{}, map[*ir.Call]int{}
	for i, e := range g.nodesOf(lead) {
		places[e] = i
		fmt.Fprint(&structure, ";", e.Op, e.Kind, e.Signed(), e.Wraps)
		if e.Wraps {
			fmt.Fprint(&structure, ":", e.Bits())
		}
		args := e.Args
		switch {
		case e.Op == ir.OpCarried:
			fmt.Fprint(&structure, "#", e.Index)
		case e.Op == ir.OpLookup:
			fmt.Fprint(&structure, "#", g.tableOf(e).text)
		case e.Call != nil:
			if args = nil; calls[e.Call] == 0 {
				args, calls[e.Call] = e.Call.Args, i+1
			}
			fmt.Fprint(&structure, "#", g.pureOf(e.Call.Function).name, "#", calls[e.Call], e.Index)
		}
		for _, arg := range args {
			fmt.Fprint(&structure, ",", places[arg])
		}
	}
	for _, check := range g.design.Flat.Links[lead].Coupling.Checks {
		fmt.Fprint(&structure, "!", places[check.Failed], check.Site.ID)
	}
	for _, e := range g.mapsOf(lead) {
		fmt.Fprint(&structure, "=", places[e])
	}
	return structure.String()
}

// sharedBy returns a key that is equal for links that lead and have the same expressions.
func sharedBy(link ir.Link) any {
	if link.Scalars > 1 {
		return link.Coupling
	}
	return link.Coupling.Route
}

func (g *generator) groupLinks() {
	flat := g.design.Flat
	byKey, structures := map[linkKey]*link{}, map[any]string{}
	layouts := map[*ir.Coupling][2]string{}
	for index, source := range flat.Links {
		if source.Scalar > 0 {
			continue
		}
		route := source.Coupling.Route
		if _, known := structures[sharedBy(source)]; !known {
			structures[sharedBy(source)] = g.structureOf(index)
		}
		if _, known := layouts[source.Coupling]; !known {
			in, out := g.linkTypes(source)
			layouts[source.Coupling] = [2]string{g.layout(in), g.layout(out)}
		}
		key := linkKey{
			at: route.Span, in: layouts[source.Coupling][0], out: layouts[source.Coupling][1],
			structure: structures[sharedBy(source)], hasSink: g.hasSink(source.To),
		}
		if route.Delay > 0 {
			key.depth = bits.Len(uint(route.Depth))
		}
		if byKey[key] == nil {
			byKey[key] = &link{hasSink: key.hasSink}
			byKey[key].in, byKey[key].out = g.linkTypes(source)
			g.links = append(g.links, byKey[key])
		}
		l := byKey[key]
		l.routes, l.links = append(l.routes, route), append(l.links, index)
	}
	g.linked = make([]member, len(flat.Links))
	for _, l := range g.links {
		l.prepare(g)
		for i, index := range l.links {
			g.linked[index] = member{l.class, i}
		}
	}
}

// linkTypes returns those of the values that a link takes and gives.
func (g *generator) linkTypes(lead ir.Link) (in, out *ir.DataType) {
	flat := g.design.Flat
	if out = valueType(flat.EventType(lead.To)); out != nil {
		in = valueType(flat.Nodes[lead.Node].Of.SourcePort(lead.Coupling.From).EventType())
	}
	return in, out
}

// hasSink reports whether anything receives a net's events. In a split, the outputs of the software that cross no
// channel do not count.
func (g *generator) hasSink(net ir.NetID) bool {
	return slices.ContainsFunc(g.design.Flat.Sinks(net), func(sink ir.Sink) bool {
		return sink.At != ir.AtTop || g.top.outputs.of[sink.Port].number < len(g.application.outputs)+len(g.sentOutputs())
	})
}

// linkName names a link after the port that it leads from.
func linkName(in *ir.Component, c *ir.Coupling) string {
	name := in.SourcePort(c.From).DeclaredName()
	if c.From.Instance != ir.Self {
		name = in.Instances[c.From.Instance].Decl.Name + "_" + name
	}
	if c.Delay > 0 {
		return name + "_delay"
	}
	return name + "_map"
}

func (l *link) prepare(g *generator) {
	flat, at := g.design.Flat, l.routes[0].Span
	first := flat.Links[l.links[0]]
	l.class = g.newClass(linkName(flat.Nodes[first.Node].Of, first.Coupling), "The coupling at "+at.Where()+".\n"+describeInstances(len(l.links), func(i int) string {
		source := flat.Links[l.links[i]]
		in := flat.Nodes[source.Node].Of
		return fmt.Sprintf("%s -> %s in %s", in.SourceEvent(source.Coupling.From), in.DestinationEvent(source.Coupling.To), flat.Path(source.Node))
	}), len(l.links))
	l.take = receiver{to: l.class, name: l.claim("take"), carries: l.in}
	l.sender = &sender{
		from: l.class, name: l.claim("send"), carries: l.out, about: "the coupling at " + at.Where(),
		net: func(i, _ int) ir.NetID { return flat.Links[l.links[i]].To },
	}
	if l.routes[0].Map != nil {
		l.merge()
	}
	if l.routes[0].Delay > 0 && l.hasSink {
		delays := interval.Empty
		for _, r := range l.routes {
			delays = delays.Union(interval.Between(r.Delay, r.Delay))
		}
		l.timeouts = []interval.Range{delays}
	}
}

func (l *link) merge() {
	nodes := map[any][]*ir.Expr{}
	keyOf := func(i int) any { return sharedBy(l.g.design.Flat.Links[l.links[i]]) }
	for i, index := range l.links {
		if nodes[keyOf(i)] == nil {
			nodes[keyOf(i)] = l.g.nodesOf(index)
		}
	}
	merged, calls := map[*ir.Expr]*ir.Expr{}, map[*ir.Call]*ir.Call{}
	allMerged := func(exprs []*ir.Expr) (all []*ir.Expr) {
		for _, e := range exprs {
			all = append(all, merged[e])
		}
		return all
	}
	for at, e := range nodes[keyOf(0)] {
		all := *e
		for _, others := range nodes {
			all.Range = all.Range.Union(others[at].Range)
		}
		if e.Call != nil && calls[e.Call] == nil {
			calls[e.Call] = &ir.Call{Function: e.Call.Function, Args: allMerged(e.Call.Args)}
		}
		all.Args, all.Call = allMerged(e.Args), calls[e.Call]
		if e.IsConst() && !all.Range.IsPoint() {
			all.Op, all.Index = ir.OpParam, len(l.constants)
			l.constants = append(l.constants, l.column("constant", e.Kind, e.Enum, func(i int) num.Int { return nodes[keyOf(i)][at].Range.Lo }))
		}
		merged[e] = &all
	}
	l.maps = allMerged(l.g.mapsOf(l.links[0]))
	for _, check := range l.routes[0].Checks {
		l.checks = append(l.checks, ir.Check{Failed: merged[check.Failed], Site: check.Site})
	}
}

func (l *link) leaf(e *ir.Expr) value { return l.constants[e.Index] }

// isPlain reports whether the link has only scalars.
func (l *link) isPlain() bool {
	return !slices.ContainsFunc([]*ir.DataType{l.in, l.out}, func(t *ir.DataType) bool { return t != nil && !t.IsScalar() })
}

// expressions returns the value that leaves the link, which is nil if it has none, and the checks.
func (l *link) expressions() (carried *ir.Expr, checks []tests) {
	var entering *ir.Expr
	if l.in != nil {
		entering = l.g.newObject(eventValue(l.in))
	}
	s := l.g.newStructurer(func(e, _ *ir.Expr) *ir.Expr {
		if e.Op != ir.OpCarried {
			return nil
		}
		return l.g.scalarOf(entering, e.Index)
	})
	s.keepsLets = l.isPlain()
	switch {
	case l.out == nil:
	case l.maps != nil:
		carried = l.g.gathered(l.out, s.allStructured(l.maps))
	case l.in.IsScalar():
		carried = l.g.within(entering, portType(l.in.Scalar).all())
	default:
		carried = entering
	}
	return carried, s.checksOf(l.checks)
}

func (l *link) write() {
	head := l.head("void", l.take.name, l.g.eventParams(0, l.in)...)
	l.g.source.wiring.add(head.name, head.String()+";")
	p := newPrinter(l.newFunction(), l)
	p.isExpanded = !l.isPlain()
	carried, checks := l.expressions()
	p.countChecks(checks)
	p.count(carried)
	if p.checks(checks, inRoute) {
		switch {
		case l.routes[0].Delay == 0:
			p.Line(l.call(l.sender.name, "i", p.arguments(carried, l.out, "mapped")...) + ";")
		case l.hasSink:
			l.writeDelay(p, carried)
		default:
			l.writeDelayChecks(p)
		}
	}
	p.addTo(l.code, head, "")
}
