package uppaal

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/base/interval"
	"syndevs/internal/ir"
)

// event is the variables that hold one event, or one scalar of it.
type event struct {
	present *variable // nil unless the scalar leads
	value   *variable // nil if it carries none
}

// update returns an update for each of the two variables that there is.
func (e event) update(present, value func() string) (updates []string) {
	if e.present != nil {
		updates = append(updates, present())
	}
	if e.value != nil {
		updates = append(updates, value())
	}
	return updates
}

// putIf returns the updates that store an event if a condition holds.
func (e event) putIf(when condition, value func() string) []string {
	if when.never() {
		return nil
	}
	set := func(v *variable, text string) string { return v.set(choose(when, term{text: text}, v.term()).text) }
	return e.update(func() string { return set(e.present, "true") }, func() string { return set(e.value, value()) })
}

// copy returns the updates that take over another event, or its absence.
func (e event) copy(other event) []string {
	return e.update(func() string { return e.present.set(other.present.name) }, func() string { return e.value.set(other.value.name) })
}

func (e event) clear() []string { return e.update(e.present.reset, e.value.reset) }

// net has the event of this microstep, and the one that is held back for the next.
type net struct {
	event
	netNames
	held *event // nil until a rule needs it
}

// netNames has the stems of the names for one scalar, and for the whole event.
type netNames struct{ stem, eventStem string }

// port is how an input or output of the top shows to an observer.
type port struct {
	*ir.Port
	channel string    // of the whole event
	value   *variable // nil if it carries none
}

// netAt returns nil for a port that never has an event.
func (n *network) netAt(id ir.NetID) *net {
	if id == ir.NoNet {
		return nil
	}
	return n.nets[id]
}

// declareNets gives each net the range of what is sent on it, which may be far less than its type.
func (n *network) declareNets() {
	flat := n.design.Flat
	n.nets = make([]*net, len(flat.Nets))
	sent := make([]map[int]interval.Range, len(n.machines))
	for i, m := range n.machines {
		sent[i] = sentBy(m.of.Machine)
		if m.isInlet() {
			sent[i] = n.sentByInlet(i, m.of.Queues[0])
		}
	}
	for id, source := range flat.Nets {
		switch source.At {
		case ir.AtTop:
			p := n.design.Top.Inputs[source.Port]
			n.nets[id] = n.portNet("in_", p, p.Type.Range)
		case ir.AtLeaf:
			m := n.machines[source.Index]
			if values, sends := sent[source.Index][int(source.Port)]; sends {
				n.nets[id] = n.portNet(m.name+"_", m.of.Outputs[source.Port], values)
			}
		case ir.AtLink:
			n.nets[id] = n.linkNet(flat.Links[source.Index])
		}
	}
}

// sentBy returns the values that a machine sends, for each port that it sends on.
func sentBy(m *ir.Machine) map[int]interval.Range {
	sent := map[int]interval.Range{}
	for _, effect := range m.Effects() {
		for _, emit := range effect.Emits {
			values, known := sent[emit.Port]
			if !known {
				values = interval.Empty
			}
			if emit.Value != nil {
				values = values.Union(emit.Value.Range)
			}
			sent[emit.Port] = values
		}
	}
	return sent
}

func (n *network) portNet(prefix string, p *ir.Port, values interval.Range) *net {
	return n.newNet(netNames{prefix + p.Name, prefix + p.EventName()}, p.Leads(), p.Name, p.Span, p.Type, values)
}

func (n *network) newNet(names netNames, leads bool, what string, at diag.Span, t ir.Type, values interval.Range) *net {
	created := &net{netNames: names}
	if leads {
		created.present = n.globals.flag(created.eventStem+"_sent", "")
	}
	if t.HasValue() {
		created.value = n.globals.variable(created.stem+"_value", t.Kind, n.storable(what, at, t, values), enumNote(t))
	}
	return created
}

// storable returns the range for a variable that holds some values of a type.
func (n *network) storable(what string, at diag.Span, t ir.Type, values interval.Range) interval.Range {
	values = values.Intersect(t.Range)
	if values.IsEmpty() {
		values = interval.Point(t.Range.NearestZero())
	}
	if !fits(values) {
		n.refuseWidth(at, what, values)
		return interval.False // what it feeds is not to blame
	}
	if t.Kind == ir.KindEnum {
		n.membersOf(t.Enum)
	}
	return values
}

func enumNote(t ir.Type) string {
	if t.Kind == ir.KindEnum {
		return "A member of " + t.Enum.Name + "."
	}
	return ""
}

// heldOn returns where the event waits that a rule holds back.
func (n *network) heldOn(on *net) event {
	if on.held == nil {
		on.held = new(n.eventLike(on, "_held", "Waits for the next microstep."))
	}
	return *on.held
}

// eventLike declares a further place for the event of a net.
func (n *network) eventLike(on *net, suffix, note string) (e event) {
	if on.present != nil {
		e.present = n.globals.flag(on.eventStem+suffix, note)
	}
	if on.value != nil {
		e.value = n.globals.like(on.stem+suffix+"_value", on.value)
	}
	return e
}

func (n *network) declarePorts() {
	top, channel := n.design.Top, ""
	channelOf := func(prefix string, p *ir.Port) string {
		if p.Leads() {
			channel = n.globals.add("broadcast chan", prefix+p.EventName(), p.Description)
		}
		return channel
	}
	for i, p := range top.Inputs {
		n.inputs = append(n.inputs, port{p, channelOf("in_", p), n.nets[i].value})
	}
	for i, p := range top.Outputs {
		shown := port{Port: p, channel: channelOf("out_", p)}
		values := interval.Empty
		if source := n.netAt(n.design.Flat.OutputNets(0)[i]); source != nil && source.value != nil {
			values = source.value.values
		}
		switch {
		case p.Pin:
			shown.value = n.level("out_", p, values)
		case p.Type.HasValue() && !values.IsEmpty():
			shown.value = n.globals.variable("out_"+p.Name+"_value", p.Type.Kind, values, enumNote(p.Type))
		}
		n.outputs = append(n.outputs, shown)
	}
}

// level declares the variable in which a pin keeps its last value.
func (n *network) level(prefix string, p *ir.Port, values interval.Range) *variable {
	values = n.storable(p.Name, p.Span, p.Type, values.Union(interval.Point(p.Init)))
	v := n.globals.variable(prefix+p.Name+"_level", p.Type.Kind, values, enumNote(p.Type))
	v.initial[0] = p.Init
	return v
}
