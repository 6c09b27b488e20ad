package check

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// lastRoute lets the couplings of one line share a route while nothing about it changes.
type lastRoute struct {
	from, to *ir.Port
	route    *ir.Route
}

func indexValue(index int) paramValue { return paramValue{value: num.Of(int64(index))} }

func (w *wiring) addCouplings(c *coupling) {
	routes := make([]lastRoute, len(c.to))
	w.k.repeat(c.loops, func() {
		if c.when == nil || w.k.isTrue(c.when) {
			w.connect(c, routes)
		}
	})
}

// repeat calls round with each value of the indices, until an error.
func (k *constants) repeat(loops []loop, round func()) {
	if len(loops) == 0 {
		round()
		return
	}
	dimension, at := k.bounds(loops[0]), len(k.params)
	for i := 0; i < dimension.Count && !k.failed; i++ {
		k.params = append(k.params[:at], indexValue(dimension.First+i))
		k.repeat(loops[1:], round)
	}
	k.params = k.params[:at]
}

func (w *wiring) connect(c *coupling, routes []lastRoute) {
	const skip = `skip this coupling with "when"`
	from := w.locate(&c.from, skip)
	for i := range c.to {
		to := w.locate(&c.to[i], skip)
		if w.k.failed || !w.claim(to, &c.to[i]) {
			return
		}
		source, destination := w.into.SourcePort(from), w.into.DestinationPort(to)
		last := &routes[i]
		if last.from != source || last.to != destination || readsAnIndex(c.convert, c.delay, c.depth) {
			*last = lastRoute{source, destination, w.route(c, &c.to[i], source, destination)}
		}
		w.into.Couplings = append(w.into.Couplings, ir.Coupling{From: from, To: to, Route: last.route})
	}
}

func (w *wiring) locate(end *endpoint, remedy string) ir.Endpoint {
	if end.instance == ir.Self {
		return ir.Endpoint{Instance: ir.Self, Port: int32(end.port)}
	}
	a, ordinal := w.arrays[end.instance], 0
	for d, dimension := range a.Dimensions {
		value := w.k.value(end.indices[d])
		index := value.Clamp(dimension.First-1, dimension.First+dimension.Count) - dimension.First
		if dimension.Count == 0 {
			w.k.fail(diag.New(diag.BadCoupling, end.indices[d].span, "%s has no elements", a.Name).
				Note(a.Span, "the range of this index is empty").
				Help(`write the lower bound of its "for" first, or %s`, remedy))
		} else if index < 0 || index == dimension.Count {
			w.k.fail(diag.New(diag.BadCoupling, end.indices[d].span, "%s has no element %v: this index runs over %d..%d",
				a.Name, value, dimension.First, dimension.First+dimension.Count-1).Help("keep the index in that range, or %s", remedy))
		}
		ordinal = ordinal*dimension.Count + index
	}
	return ir.Endpoint{Instance: int32(a.first + ordinal), Port: int32(end.port)}
}

// claim records that a destination has a source, unless it has one already.
func (w *wiring) claim(to ir.Endpoint, written *endpoint) bool {
	at := to.Port
	if to.Instance != ir.Self {
		at += w.firstInput[to.Instance]
	}
	if first := w.sources[at]; first != nil {
		name := w.into.DestinationName(to)
		w.k.fail(diag.New(diag.TwoSources, written.Syntax.Span, "%s has a second source", name).Note(first.Syntax.Span, "the first is here").
			Help("join the sources with std/merge, or give the destination a port for each"))
		return false
	}
	w.sources[at] = written
	return true
}

func (w *wiring) route(c *coupling, written *endpoint, from, to *ir.Port) *ir.Route {
	route := &ir.Route{Span: c.Syntax.Span, Type: from.Type}
	switch {
	case !to.Type.HasValue():
		route.Type = to.Type
	case c.convert != nil:
		route.Type = to.Type
		w.addMap(route, c.convert, from, to)
	case !from.Type.Range.Within(to.Type.Range):
		w.k.fail(diag.New(diag.Narrowing, written.Syntax.Span, "%s is %v, which does not fit the %v of %s", c.from.Syntax.Span.Text(), from.Type, to.Type, written.Syntax.Span.Text()).
			Help(`widen the destination, or convert with a map: {from: "%s", to: "%s", map: value}`, c.from.Syntax.Span.Text(), written.Syntax.Span.Text()))
	}
	if c.depth != nil {
		route.Depth = int(w.k.within(c.depth, "a depth", 1, limit.ArraySize, diag.Limit))
	}
	if c.delay != nil {
		w.k.requireUnit(c.delay)
		route.Delay, route.Depth = w.k.within(c.delay, "a delay", 1, limit.MaxTick, diag.BadCoupling), max(route.Depth, 1)
		route.Crowded = w.sites.get(ir.Site{Kind: ir.FaultDelay, Span: c.delay.span, Message: "a second event entering a delay in one tick"})
		route.Full = w.sites.get(ir.Site{Kind: ir.FaultDelay, Span: c.delay.span, Message: "more events in a delay than its depth"})
	}
	return route
}

func (w *wiring) addMap(route *ir.Route, convert *node, from, to *ir.Port) {
	g := &evaluator{builder: w.builder, carried: from.Type.Range}
	for _, s := range w.k.params {
		g.params = append(g.params, interval.Point(s.value))
	}
	l := newLowerer(g, w.sites, nil, &abstractState{})
	route.Map, route.Checks = l.store(l.anywhere, convert, to.Name, to.Type)
	for _, refusal := range l.refusals {
		w.k.fail(refusal)
	}
	for _, warning := range l.warnings {
		w.diags.Add(warning)
	}
}
