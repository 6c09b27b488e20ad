package cgen

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"syndevs/internal/diag"
	"syndevs/internal/interval"
	"syndevs/internal/ir"
	"syndevs/internal/num"
)

// link is a kind of couplings with a map or a delay: those of one line that differ only in their constants.
type link struct {
	*kind
	routes  []*ir.Route // by instance
	links   []int
	in, out ctype
	// The map and its checks for all routes. A constant that differs among them is an OpParam.
	convert   *ir.Expr
	checks    []ir.Check
	constants []value
	take      taker
	sender    *sender
}

type linkKey struct {
	at      diag.Span
	in, out ctype
	depth   int // its bits, so that a deep delay does not enlarge many shallow ones
	shape   string
}

// nodesOf lists the expressions of a route, operands first.
func nodesOf(r *ir.Route) (nodes []*ir.Expr) {
	ir.Walk(func(e *ir.Expr) { nodes = append(nodes, e) }, append(ir.CheckExprs(r.Checks), r.Map)...)
	return nodes
}

// shapeOf is equal for routes whose expressions can be merged node by node.
func shapeOf(r *ir.Route) string {
	if r.Map == nil {
		return ""
	}
	var shape strings.Builder
	places := map[*ir.Expr]int{}
	for i, e := range nodesOf(r) {
		places[e] = i
		fmt.Fprint(&shape, ";", e.Op, e.Kind, e.Signed(), e.Wraps)
		if e.Wraps {
			fmt.Fprint(&shape, ":", e.Bits())
		}
		for _, arg := range e.Args {
			fmt.Fprint(&shape, ",", places[arg])
		}
	}
	for _, check := range r.Checks {
		fmt.Fprint(&shape, "!", places[check.Failed], check.Site.ID)
	}
	return fmt.Sprint(shape.String(), "=", places[r.Map])
}

func (g *generator) groupLinks() {
	flat := g.design.Flat
	byKey, shapes := map[linkKey]*link{}, map[*ir.Route]string{}
	for index, source := range flat.Links {
		route := source.Coupling.Route
		if _, known := shapes[route]; !known {
			shapes[route] = shapeOf(route)
		}
		key := linkKey{at: route.Span, out: portType(route.Type), shape: shapes[route]}
		if route.Type.HasValue() {
			key.in = portType(flat.Nodes[source.Node].Of.SourcePort(source.Coupling.From).Type)
		}
		if route.Delay > 0 {
			key.depth = bits.Len(uint(route.Depth))
		}
		if byKey[key] == nil {
			byKey[key] = &link{in: key.in, out: key.out}
			g.links = append(g.links, byKey[key])
		}
		l := byKey[key]
		l.routes, l.links = append(l.routes, route), append(l.links, index)
	}
	g.linked = make([]member, len(flat.Links))
	for _, l := range g.links {
		l.prepare(g)
		for i, index := range l.links {
			g.linked[index] = member{l.kind, i}
		}
	}
}

func (l *link) prepare(g *generator) {
	flat, at := g.design.Flat, l.routes[0].Span
	l.kind = g.newKind(fmt.Sprint("line", at.Line()), "The coupling at "+at.Where()+".\n"+roster(len(l.links), func(i int) string {
		source := flat.Links[l.links[i]]
		in := flat.Nodes[source.Node].Of
		return fmt.Sprintf("%s -> %s in %s", in.SourceName(source.Coupling.From), in.DestinationName(source.Coupling.To), flat.Path(source.Node))
	}), len(l.links))
	l.take = taker{l.kind, l.claim("take"), l.in}
	l.sender = &sender{
		from: l.kind, name: l.claim("send"), typ: l.out, about: "the coupling at " + at.Where(),
		net: func(i int) ir.NetID { return flat.Links[l.links[i]].To },
	}
	if l.routes[0].Map != nil {
		l.merge()
	}
	if l.routes[0].Delay > 0 {
		delays := interval.Empty
		for _, r := range l.routes {
			delays = delays.Union(interval.Between(r.Delay, r.Delay))
		}
		l.timeouts = []interval.Range{delays}
	}
}

func (l *link) merge() {
	nodes := map[*ir.Route][]*ir.Expr{}
	for _, r := range l.routes {
		if nodes[r] == nil {
			nodes[r] = nodesOf(r)
		}
	}
	first, merged := l.routes[0], map[*ir.Expr]*ir.Expr{}
	for at, e := range nodes[first] {
		all := *e
		for _, others := range nodes {
			all.Range = all.Range.Union(others[at].Range)
		}
		all.Args = nil
		for _, arg := range e.Args {
			all.Args = append(all.Args, merged[arg])
		}
		if e.IsConst() && !all.Range.IsPoint() {
			all.Op, all.Index = ir.OpParam, len(l.constants)
			l.constants = append(l.constants, l.column("constant", e.Kind, e.Enum, func(i int) num.Int { return nodes[l.routes[i]][at].Range.Lo }))
		}
		merged[e] = &all
	}
	l.convert = merged[first.Map]
	for _, check := range first.Checks {
		l.checks = append(l.checks, ir.Check{Failed: merged[check.Failed], Site: check.Site})
	}
}

func (l *link) leaf(e *ir.Expr) value {
	if e.Op == ir.OpParam {
		return l.constants[e.Index]
	}
	return place("value", l.in, l.in.all())
}

// A map reads no arrays.
func (*link) element(int, value) value { return value{} }
func (*link) size(int) int             { return 0 }

func (l *link) write() {
	head := l.head("void", l.take.name, valueParam(l.in)...)
	l.g.source.wiring.add(head.name, head.String()+";")
	p := newPrinter(l.newFunction(), l)
	if p.checks(l.checks, inRoute) {
		var carried []string
		if l.convert != nil {
			carried = []string{p.value(l.convert).as(l.out).text}
		} else if l.out.bits > 0 {
			carried = []string{place("value", l.in, l.in.all()).as(l.out).text}
		}
		if len(l.timeouts) == 0 {
			p.Line(l.call(l.sender.name, "i", carried...) + ";")
		} else {
			l.writeDelay(p, carried)
		}
	}
	p.addTo(l.code, head, "")
}

// writeDelay puts the event into a ring, and writes the function that takes it out again.
func (l *link) writeDelay(p *printer, carried []string) {
	delay := l.column("delay", ir.KindInt, nil, func(i int) num.Int { return num.Of(l.routes[i].Delay) }).as(uint64Type)
	depth := l.column("depth", ir.KindInt, nil, func(i int) num.Int { return num.Of(int64(l.routes[i].Depth)) })
	// An event may enter in the microstep in which another leaves, and before it.
	size := slices.MaxFunc(l.routes, func(a, b *ir.Route) int { return a.Depth - b.Depth }).Depth + 1
	stamp, count := narrowest(l.timeouts[0]), upTo(size)
	l.fields.array("due", stamp, size, "A ring of the events in flight, with the low bits of the ticks at which they arrive.")
	if carried != nil {
		l.fields.array("values", l.out, size, "")
	}
	l.fields.scalar("head", count, "")
	l.fields.scalar("count", count, "")

	p.Linef("const %[1]s due = (%[1]s)(m->now + %[2]s);", stamp.name, delay.text)
	p.Line("const size_t count = self->count;")
	p.Linef("const size_t tail = (self->head + count) %% %du;", size)
	p.Linef("const size_t leaving = count > 0u && self->due[self->head] == (%s)m->now ? 1u : 0u;", stamp.name)
	p.Block(fmt.Sprintf("if (count > 0u && self->due[(tail + %du) %% %du] == due) {", size-1, size), "}", func() { p.fail(l.routes[0].Crowded, inRoute) })
	p.Block("if (count - leaving == "+depth.as(wordType(depth.in.Bits())).text+") {", "}", func() { p.fail(l.routes[0].Full, inRoute) })
	p.Line("self->due[tail] = due;")
	if carried != nil {
		p.Linef("self->values[tail] = %s;", carried[0])
	}
	p.Linef("self->count = (%s)(count + 1u);", count.name)
	p.Block("if (count == 0u) {", "}", func() { p.Linef("top_timer_start(m, %s, %s);", l.id(), delay.text) })

	f := l.newFunction()
	f.Line("const size_t head = self->head;")
	f.Linef("self->head = (%s)((head + 1u) %% %du);", count.name, size)
	f.Block("if (--self->count > 0u) {", "}", func() {
		f.Linef("top_timer_start(m, %s, (%s)(self->due[self->head] - m->now));", l.id(), stamp.name)
	})
	if carried != nil {
		carried = []string{"self->values[head]"}
	}
	f.Line(l.call(l.sender.name, "i", carried...) + ";")
	l.expire = l.claim("arrive")
	f.addTo(l.code, l.head("void", l.expire), "The oldest event has reached the far end.")
}
