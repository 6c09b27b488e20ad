package explore

import (
	"slices"

	"syndevs/internal/ir"
)

const (
	// mostCombinations is how many sets of inputs are tried in one state, before values are sampled.
	mostCombinations = 1 << 17
	// mostSamples is how many values of a sampled port are tried.
	mostSamples = 24
	// mostTogether is how many sets of inputs are tried in one state, before each input is tried alone.
	mostTogether = 1 << 24
)

// inputChoices numbers the sets of inputs to try in a tick.
type inputChoices struct {
	events     []eventChoices
	singly     bool
	count      uint64 // how many sets of inputs
	limitation string // what is tried, if that does not cover all inputs
	bytes      int64
}

// eventChoices numbers the events to try on one input. Each has a value for all its scalars.
type eventChoices struct {
	lead   int
	values [][]uint64 // by scalar
	singly bool       // all scalars but one have their first value
	count  uint64
}

func (env *environment) newChoices() *inputChoices {
	m := &inputChoices{}
	values, wanted, counts := make([][]uint64, len(env.ports)), make([]valueClasses, len(env.ports)), make([]int, len(env.ports))
	for i, p := range env.ports {
		classes := append(valueClasses{{0, 0}}, p.always...)
		for _, r := range p.readers {
			classes = append(classes, r.classes[r.view()]...)
		}
		wanted[i] = p.representatives(classes.merged())
		counts[i] = wanted[i].count(mostCombinations + 1)
	}
	for env.combinations(counts) > mostCombinations && slices.Max(counts) > mostSamples {
		widest := slices.Index(counts, slices.Max(counts))
		values[widest], m.limitation = env.samples(env.ports[widest].Type), "some values of the input "+env.ports[widest].Name
		wanted[widest], counts[widest] = nil, len(values[widest])
	}
	m.count = env.combinations(counts)
	if m.count > mostTogether {
		m.singly, m.count, m.limitation = true, 1, "one input at a time"
	}
	for i, runs := range wanted {
		values[i] = append(values[i], env.ports[i].valuesIn(runs)...)
		m.bytes += int64(24 + 8*len(values[i]))
	}
	for lead := 0; lead < len(env.ports); lead += env.ports[lead].Scalars() {
		end := lead + env.ports[lead].Scalars()
		event := eventChoices{lead: env.ports[lead].drivable, values: values[lead:end], count: product(counts[lead:end])}
		if m.singly && event.count > mostCombinations {
			event.singly, event.count, m.limitation = true, 0, "one scalar at a time of the input "+env.ports[lead].EventName()
			for _, count := range counts[lead:end] {
				event.count += uint64(count)
			}
		}
		m.events = append(m.events, event)
		if m.singly {
			m.count += event.count
		}
	}
	return m
}

// product stops at more than are ever tried.
func product(counts []int) uint64 {
	all := uint64(1)
	for _, count := range counts {
		all = min(all*uint64(count), mostTogether+1)
	}
	return all
}

// combinations returns how many sets of inputs there are with so many values for each scalar, as product does.
func (env *environment) combinations(counts []int) uint64 {
	all := uint64(1)
	for lead := 0; lead < len(counts) && all <= mostTogether; {
		end := lead + env.ports[lead].Scalars()
		all, lead = min(all*(product(counts[lead:end])+1), mostTogether+1), end
	}
	return all
}

// choose appends the events of the nth set of inputs, where set 0 is empty.
func (m *inputChoices) choose(events []ir.Event, nth uint64) []ir.Event {
	for i := range m.events {
		event := &m.events[i]
		choices := event.count + 1
		if m.singly && nth >= choices {
			nth -= choices - 1
			continue
		}
		if choice := nth % choices; choice > 0 {
			events = event.choose(events, choice-1)
		}
		nth /= choices
	}
	return events
}

// choose appends the scalars of the nth event.
func (c *eventChoices) choose(events []ir.Event, nth uint64) []ir.Event {
	for scalar, values := range c.values {
		count, value := uint64(len(values)), values[0]
		if c.singly && nth >= count {
			nth -= count
		} else {
			value, nth = values[nth%count], nth/count
		}
		events = append(events, ir.Event{Port: c.lead + scalar, Value: value})
	}
	return events
}
