package naive

import (
	"math/big"
	"slices"
	"strings"

	"syndevs/internal/front/ast"
)

// link is one destination of one coupling.
type link struct {
	*ast.Coupling
	scope       *scope
	destination *port
	inFlight    []delivery // oldest first
}

// delivery is an event that will reach a port in microstep 0 of a later tick.
type delivery struct {
	tick  *big.Int
	to    *port
	value value
}

// instance is a component with its parameters fixed.
type instance struct {
	scope           *scope
	inputs, outputs portList

	name    string // as in "cell[2][3]"
	machine *machine
	parts   []*instance // those that select lists, then all as they are declared
}

// selected returns the one due machine that acts in a Classic design, or nil.
func (i *instance) selected() *machine {
	if i.machine != nil && i.machine.hasTimedOut() {
		return i.machine
	}
	for _, part := range i.parts {
		if m := part.selected(); m != nil {
			return m
		}
	}
	return nil
}

func (i *instance) prefer(entries []*ast.Expr) {
	var nameOf func(e *ast.Expr) string
	nameOf = func(e *ast.Expr) string {
		if e.Form == ast.Index {
			return elementName(nameOf(e.Args[0]), i.scope.number(e.Args[1]))
		}
		return e.Text
	}
	var listed []*instance
	for _, entry := range entries {
		for _, part := range i.parts {
			if part.name == nameOf(entry) || strings.HasPrefix(part.name, nameOf(entry)+"[") {
				listed = append(listed, part)
			}
		}
	}
	i.parts = append(listed, i.parts...)
}

// paramScope returns the scope of a new instance. Given computes an override, from a value of the default's type.
func (w *simulation) paramScope(component *ast.Component, overrides []ast.Binding, given func(e *ast.Expr, like value) value) *scope {
	s := w.constants.ofFile(component.File)
	s.functions = component.Functions
	for _, param := range component.Params {
		s.defineConstant(param.Name.Text, func() value {
			for _, override := range overrides {
				if override.Name.Text == param.Name.Text {
					like := s.peek(param.Value)
					return given(override.Value, like).promoted(like)
				}
			}
			return s.eval(param.Value)
		})
	}
	return s
}

func (w *simulation) instantiate(component *ast.Component, s *scope, path string) *instance {
	for _, let := range component.Lets {
		s.names[let.Name.Text] = &meaning{let: let.Value, read: func() value { return s.eval(let.Value) }}
	}
	self := &instance{scope: s, inputs: newPortList(component.Inputs, s), outputs: newPortList(component.Outputs, s)}
	w.ports = append(append(w.ports, self.inputs.all...), self.outputs.all...)
	if !component.Coupled {
		self.machine = newMachine(component, self, w.now)
		self.machine.addGenerators(w.seed(), path)
		self.machine.gatherAt = w.gatherAt[strings.TrimSuffix(path, ".")]
		w.machines = append(w.machines, self.machine)
		return self
	}
	children := map[string]*instance{"": self}
	for _, declared := range component.Instances {
		w.addChildren(children, declared, s, path)
	}
	if component.Select != nil {
		w.classic = true
		self.prefer(component.Select.Entries)
	}
	for _, coupling := range component.Couplings {
		s.each(coupling.For, func(s *scope) {
			if s.allows(coupling.When) {
				w.couple(children, coupling, s)
			}
		})
	}
	return self
}

// addChildren files an instance, or each of an array, under a name such as "cell[2][3]".
func (w *simulation) addChildren(children map[string]*instance, declared *ast.Instance, parent *scope, path string) {
	component := findComponent(parent.file, declared.Of.Text)
	parent.each(declared.For, func(parent *scope) {
		s := w.paramScope(component, declared.Params, func(e *ast.Expr, _ value) value { return parent.eval(e) })
		name := declared.Name.Text
		for _, loop := range declared.For {
			name = elementName(name, parent.named(loop.Name.Text).n)
		}
		child := w.instantiate(component, s, path+name+".")
		child.name, children[name], children[""].parts = name, child, append(children[""].parts, child)
	})
}

func (w *simulation) couple(children map[string]*instance, coupling *ast.Coupling, s *scope) {
	// find returns several ports for a whole array of them.
	find := func(end ast.Endpoint, isSource bool) []*port {
		name := end.Instance.Text
		for _, index := range end.Indices {
			name = elementName(name, s.number(index))
		}
		list := children[name].outputs
		if isOwn := name == ""; isOwn == isSource { // seen from inside, a component's own inputs are sources
			list = children[name].inputs
		}
		if end.PortIndex != nil {
			return []*port{list.named[end.Port.Text].at(s, end.PortIndex)}
		}
		return list.named[end.Port.Text].ports
	}
	for _, end := range coupling.To {
		for i, source := range find(coupling.From, true) {
			l := &link{Coupling: coupling, scope: s, destination: find(end, false)[i]}
			source.links = append(source.links, l)
			w.links = append(w.links, l)
		}
	}
}

// put places an event on a port, and on all that are coupled to it.
func (w *simulation) put(p *port, v value) {
	if p.hasEvent() {
		w.result.Clash = true
		return
	}
	if p.typ.isEvent {
		v = p.typ.defaultValue()
	}
	p.event = &v
	for _, l := range p.links {
		w.forward(l, v)
	}
}

func (w *simulation) forward(l *link, v value) {
	converted := l.Map == nil || w.faults.try(func() {
		v = l.scope.with("value", v).store(l.destination.typ, l.Map)
	})
	switch {
	case l.Delay != nil && !l.destination.isStream: // a stream's queue has served the delay
		w.faults.try(func() { l.postpone(v, w.now) })
	case converted:
		w.put(l.destination, v)
	}
}

func (l *link) postpone(v value, now *big.Int) {
	depth := one
	if l.Depth != nil {
		depth = l.scope.number(l.Depth)
	}
	arrival := new(big.Int).Add(now, l.scope.number(l.Delay))
	secondInTick := slices.ContainsFunc(l.inFlight, func(d delivery) bool { return d.tick.Cmp(arrival) == 0 })
	if secondInTick || big.NewInt(int64(len(l.inFlight))).Cmp(depth) >= 0 {
		panic(causeAt(Delay, l.Delay))
	}
	l.inFlight = append(l.inFlight, delivery{arrival, l.destination, v})
}
