package naive

import (
	"math/big"
	"slices"

	"syndevs/internal/front/ast"
)

// stimulus returns the events that reach the top component, in order of time.
func (w *simulation) stimulus(scenario *ast.Scenario) []delivery {
	s := w.top.scope
	var all []delivery
	for _, moment := range scenario.Inputs {
		for _, given := range moment.Events {
			if given.IsReady {
				continue
			}
			input := w.top.inputs.named[given.Name.Text].at(s, given.Index)
			if w.letsGo(input, given.Value) {
				all = append(all, delivery{s.number(moment.Time), input, *input.level})
				continue
			}
			for _, v := range s.valuesOf(given, input.typ) {
				all = append(all, delivery{s.number(moment.Time), input, v})
			}
		}
	}
	for _, send := range scenario.Sends {
		all = append(all, s.send(send, w.top.inputs.named[send.To.Text].at(s, send.To.Index))...)
	}
	slices.SortStableFunc(all, byTick)
	return withoutRepeatedLevels(all)
}

// readinessOf returns the entries PORT.ready, in order of time.
func (w *simulation) readinessOf(scenario *ast.Scenario) []delivery {
	s := w.top.scope
	var all []delivery
	for _, moment := range scenario.Inputs {
		for _, given := range moment.Events {
			if given.IsReady {
				all = append(all, delivery{s.number(moment.Time), w.top.outputs.named[given.Name.Text].at(s, given.Index), s.eval(given.Value)})
			}
		}
	}
	slices.SortStableFunc(all, byTick)
	return all
}

func byTick(a, b delivery) int { return a.tick.Cmp(b.tick) }

// valuesOf returns one value for each event that an entry of a scenario stands for.
func (s *scope) valuesOf(given ast.Event, t valueType) []value {
	if t.isEvent {
		return slices.Repeat([]value{t.defaultValue()}, len(given.Split()))
	}
	v := s.evalBare(given.Value, t.defaultValue())
	values := []value{v}
	if v.depth() > t.depth() {
		values = v.elements
	}
	return arrayOf(len(values), func(i int) value { return s.convert(t, values[i], given.Value) }).elements
}

func withoutRepeatedLevels(all []delivery) []delivery {
	levels := map[*port]value{}
	var kept []delivery
	for _, d := range all {
		last, hasChanged := levels[d.to]
		if d.to.level != nil && !hasChanged {
			last = *d.to.level
		}
		if d.to.level == nil || !equal(last, d.value) {
			kept, levels[d.to] = append(kept, d), d.value
		}
	}
	return kept
}

func (s *scope) send(send ast.Send, input *port) []delivery {
	tick := zero
	if send.At != nil {
		tick = s.number(send.At)
	}
	values := s.evalBare(send.Values, input.typ.defaultValue()).elements
	if send.Baud != nil {
		return s.serial(values, tick, s.number(send.Baud), input)
	}
	var all []delivery
	for _, v := range values {
		all = append(all, delivery{tick, input, s.convert(input.typ, v, send.Values)})
		tick = new(big.Int).Add(tick, s.number(send.Every))
	}
	return all
}

// serial returns the edges of 8N1 frames on a line that is high before them.
func (s *scope) serial(bytes []value, start, baud *big.Int, input *port) []delivery {
	var line []bool
	for _, b := range bytes {
		line = append(line, false)
		for bit := range 8 {
			line = append(line, b.n.Bit(bit) == 1)
		}
		line = append(line, true)
	}
	var edges []delivery
	for i, isHigh := range line {
		if i > 0 && isHigh == line[i-1] {
			continue
		}
		ticks := new(big.Rat).SetFrac(big.NewInt(int64(i)), baud)
		ticks.Quo(ticks, s.tick).Add(ticks, big.NewRat(1, 2))
		nearest := new(big.Int).Div(ticks.Num(), ticks.Denom())
		edges = append(edges, delivery{nearest.Add(nearest, start), input, truth(isHigh)})
	}
	return edges
}
