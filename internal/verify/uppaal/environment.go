package uppaal

import (
	"syndevs/internal/base/interval"
	"syndevs/internal/ir"
)

// digitBits is how much of an input one edge chooses. A checker lists all values of a select when it loads the file.
const digitBits = 8

// addEnvironment adds the automaton that gives each input no event or any value
// of its type, makes each output stream ready or not, and returns the channel on which the coordinator calls it.
func (n *network) addEnvironment() string {
	if len(n.inputs)+len(n.readies) == 0 {
		return ""
	}
	a := n.newAutomaton(n.globals.fresh("Environment"), "Offers every stimulus. Add guards here to state what you assume of the inputs.")
	n.environment = a
	call, idle := n.globals.add("chan", "sample_inputs", ""), a.waiting("idle", "")
	ends := []*path{a.answer(idle, call)}
	for i, in := range n.inputs {
		if in.Leads() {
			p := a.join("offer_"+in.EventName(), "", ends...)
			p.stem = p.from.name
			free := p
			if in.Offers { // an offer stands until it is taken
				free = p.when(n.queueFrom[ir.NetID(i)].isEmpty())
			}
			ends = append(n.offer(free, n.inputs[i:][:in.Scalars()], n.nets[i]), p.explain("No event."))
		}
	}
	for _, ready := range n.design.Readies() {
		p := a.join("accept_"+n.outputs[ready.Output].EventName(), "", ends...)
		ends = []*path{p.explain("Ready."), p.explain("Not ready.").do(n.readies[ready.Output].set("false"))}
	}
	for _, p := range ends {
		p.finish(idle)
	}
	return call
}

// offer returns the paths on which an input has been given a value.
func (n *network) offer(p *path, scalars []port, on *net) (ends []*path) {
	for _, scalar := range scalars {
		if scalar.value != nil {
			p = n.chooseValue(p, scalar)
		}
	}
	in := scalars[0]
	if in.Pin {
		level := n.level("in_", in.Port, in.Type.Range)
		same, changed := p.split(test(in.value.name, ir.OpEq, level.name))
		ends, p = append(ends, same.explain("The level stays.").do(in.value.reset())), changed.do(level.set(in.value.name))
	}
	return append(ends, p.synchronize(in.channel+"!").do(on.present.set("true")))
}

// chooseValue picks a value digit by digit, from the highest down.
func (n *network) chooseValue(p *path, in port) *path {
	c, values := calculator{network: n, at: in.Span}, in.Type.Range
	shift := max(values.Hi.Sub(values.Lo).BitLen()-1, 0) / digitBits * digitBits
	first := values.Rsh(integer(shift).values)
	p, digit := p.choose(first)
	if in.value.isBool {
		return p.do(in.value.set(c.compare(digit, ir.OpEq, integer(1)).value().text))
	}
	// On the way, the variable holds the value without its low digits.
	in.value.values.Lo = first.Lo.Lsh(shift)
	p = p.do(in.value.set(c.apply(digit, ir.OpMul, power(shift)).text))
	for shift > 0 {
		shift -= digitBits
		p, digit = p.choose(interval.OfWidth(digitBits, false))
		next := c.apply(in.value.term(), ir.OpAdd, c.apply(digit, ir.OpMul, power(shift)))
		least := literal(values.Lo.Rsh(shift).Lsh(shift))
		p = p.when(test(next.text, ir.OpGe, least.text).and(test(next.text, ir.OpLe, literal(values.Hi).text))).do(in.value.set(next.text))
	}
	return p
}
