package engine

import (
	"syndevs/internal/exec/bytecode"
	"syndevs/internal/ir"
)

// link is a coupling with a map or a delay.
type link struct {
	*converter
	to        ir.NetID
	isStopped bool      // by Keep
	inFlight  []delayed // a ring that grows as needed
	head      int
	count     int
}

// converter is a compiled route.
type converter struct {
	*ir.Route
	code   *bytecode.Code
	result bytecode.Operand
}

type delayed struct{ due, value uint64 }

func (e *Engine) compileLinks(store *bytecode.Store) {
	converters := map[*ir.Route]*converter{}
	for i := range e.design.Flat.Links {
		source := &e.design.Flat.Links[i]
		route := source.Coupling.Route
		if converters[route] == nil {
			c := &converter{Route: route, result: bytecode.Carried}
			if route.Map != nil && !isJoint(e.design.Flat, source) {
				compiler := bytecode.NewCompiler(store, nil)
				compiler.Checks(route.Checks)
				c.result = compiler.Expr(route.Map)
				c.code = compiler.Code()
			}
			converters[route] = c
		}
		e.links = append(e.links, link{converter: converters[route], to: source.To})
	}
}

// at returns the event that is nth to arrive.
func (l *link) at(nth int) *delayed { return &l.inFlight[(l.head+nth)%len(l.inFlight)] }

func (l *link) push(event delayed) {
	if l.count == len(l.inFlight) {
		grown := make([]delayed, 2*l.count+1)
		for i := range l.count {
			grown[i] = *l.at(i)
		}
		l.inFlight, l.head = grown, 0
	}
	*l.at(l.count) = event
	l.count++
}

// enterLink takes an event into a link.
func (e *Engine) enterLink(index int32, value uint64) {
	l, id := &e.links[index], int32(len(e.design.Flat.Leaves))+index
	e.words[bytecode.Carried] = value
	if !e.run(l.code, id, 0, ir.PhaseRoute) {
		return
	}
	value = e.words[l.result]
	if l.Delay == 0 {
		e.send(l.to, value)
		return
	}
	now := uint64(e.current.Tick)
	due, waiting := now+uint64(l.Delay), l.count
	if waiting > 0 && l.at(0).due == now {
		waiting-- // it arrives in this microstep, and frees its place first
	}
	switch {
	case l.count > 0 && l.at(l.count-1).due == due:
		e.raise(ir.PhaseRoute, l.Crowded, id, "")
	case waiting == l.Depth:
		e.raise(ir.PhaseRoute, l.Full, id, "")
	default:
		l.push(delayed{due, value})
		if l.count == 1 {
			e.wheel.start(id, &e.instances[id], uint64(l.Delay))
		}
	}
}

// arrive delivers the first event of a delay.
func (e *Engine) arrive(id int32) {
	l, timer := &e.links[int(id)-len(e.design.Flat.Leaves)], &e.instances[id]
	value := l.at(0).value
	l.head, l.count, timer.bucketIndex = (l.head+1)%len(l.inFlight), l.count-1, offWheel
	if l.count > 0 {
		e.wheel.start(id, timer, l.at(0).due-uint64(e.current.Tick))
	}
	e.send(l.to, value)
}
