package randmodel

import "slices"

// This file finds the streams for a pipeline's stages, and couples them.

// takeOpen favours the latest strand, which makes for long chains.
func (p *pipeline) takeOpen() strand {
	i := oneOf(p.dice, len(p.open)-1, p.between(0, len(p.open)-1))
	taken := p.open[i]
	p.open = slices.Delete(p.open, i, i+1)
	return taken
}

func (p *pipeline) nextStrand() strand {
	if len(p.open) > 0 {
		return p.takeOpen()
	}
	return p.newInput()
}

func (p *pipeline) nextScalar() strand { return p.scalarOf(p.nextStrand()) }

// scalarOf takes an array apart. It returns one of the streams, and leaves the others open.
func (p *pipeline) scalarOf(s strand) strand {
	if s.size == nil {
		return s
	}
	for i := range s.leastSize() {
		element := s
		element.port = s.at(number(i))
		p.open = append(p.open, element)
	}
	last := p.open[len(p.open)-1]
	p.open = p.open[:len(p.open)-1]
	return last
}

// newInput adds a stream input to the pipeline, and feeds it from the one around it.
func (p *pipeline) newInput() strand {
	input, inside := port{name: p.names.fresh("x")}, strand{side: hardware}
	if p.outer == nil {
		input.signal, inside.side = p.streamSignal(), p.choosePortSide()
		input.placeAtTop(inside.side)
	} else {
		from := oneOf(p.dice, p.outer.nextStrand, p.outer.nextScalar)()
		input.signal = p.signalAfter(from)
		inside = p.outer.link(from, endpoint{instance: p.instance, port: input}, from.side)
	}
	p.inputs, inside.endpoint = append(p.inputs, input), endpoint{port: input}
	return inside
}

func (p *pipeline) signalAfter(from strand) signal {
	s := signal{typ: from.typ, size: from.size, isStream: true}
	if p.chance(50) {
		s.typ = p.receiverOf(from.typ)
	}
	return s
}

// chooseFeed returns an input for a stage. One strand feeds it, or one for each element, of which the last may be missing.
func (p *pipeline) chooseFeed() (signal, []strand) {
	first := p.nextStrand()
	if first.size != nil && p.chance(65) {
		return p.signalAfter(first), []strand{first}
	}
	strands := []strand{p.scalarOf(first)}
	input := p.signalAfter(strands[0])
	if len(p.open) > 0 && input.typ.scalars() <= 3 && p.chance(50) {
		strands = append(strands, p.nextScalar())
		input.size = new(number(oneOf(p.dice, 2, 2, 2, 3)))
	}
	return input, strands
}

// link couples a strand to a port on the given side of a split. It returns the strand as it is behind that port.
func (p *pipeline) link(from strand, to endpoint, at side) strand {
	c := &coupling{from: from.path(), to: []string{to.path()}}
	p.couplings = append(p.couplings, c)
	if !from.typ.fits(to.typ) || to.typ.kind != eventKind && p.chance(12) {
		c.convert = p.eitherForm(p.conversion(from.typ, to.typ, nil))
	}
	if from.side != at && !from.isDelayed || p.chance(22) {
		c.delay, from.isDelayed = p.duration(oneOf(p.dice, 1, 1, 1, 2, 2, 3, p.between(1, 6), p.between(1, 12))).text, true
	}
	from.endpoint = to
	return from
}

// exposeStrands leads all open strands out.
func (p *pipeline) exposeStrands() {
	for _, from := range p.open {
		output := port{name: p.names.fresh("y"), signal: p.signalAfter(from)}
		if p.outer == nil {
			at := p.choosePortSide()
			output.placeAtTop(at)
			p.outputs = append(p.outputs, output)
			p.link(from, endpoint{port: output}, at)
			continue
		}
		p.outputs = append(p.outputs, output)
		outside := p.link(from, endpoint{port: output}, from.side)
		outside.instance = p.instance
		p.outer.open = append(p.outer.open, outside)
	}
	if p.outer == nil && p.chance(4) { // nothing drives it
		p.outputs = append(p.outputs, port{name: p.names.fresh("y"), signal: p.streamSignal()})
	}
}
