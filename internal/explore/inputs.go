package explore

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"syndevs/internal/ir"
	"syndevs/internal/num"
	"syndevs/internal/question"
)

const (
	// mostCombinations is how many sets of inputs are tried in one state, before values are sampled.
	mostCombinations = 1 << 17
	// mostSamples is how many values of a sampled port are tried.
	mostSamples = 24
)

// environment knows which events are worth trying on the top's inputs.
type environment struct {
	ports     []port
	draws     []drawn   // by drivable port
	constants []num.Int // that the designs compare with
	menus     map[string]*menu
	key       []byte
	bytes     int64 // that the menus take
}

type port struct {
	*ir.Port
	matters bool
	always  cuts
	readers []reader
}

// reader is a leaf that a port leads to.
type reader struct {
	*leaf
	cuts []cuts // by state; the last is for all of them
}

// menu has the values to try on each port.
type menu struct {
	values  [][]uint64
	choices uint64   // of sets of inputs; the most that a word holds if there are more
	sampled *ir.Port // one whose values are not all covered, if there is one
}

func newEnvironment(q *question.Question, relevance []*question.Relevance, kept []leaf) *environment {
	env := &environment{menus: map[string]*menu{}}
	for _, declared := range q.Designs[0].Top.Inputs {
		env.ports = append(env.ports, port{Port: declared})
	}
	for i, d := range q.Designs {
		leaves := make([]*leaf, len(d.Flat.Leaves))
		for index, matters := range relevance[i].Leaves {
			if matters {
				leaves[index], kept = &kept[0], kept[1:]
				env.addConstants(d.Flat.Component(index).Machine.Exprs()...)
			}
		}
		for index, net := range q.Inputs[i] {
			env.ports[index].matters = env.ports[index].matters || relevance[i].Inputs[net]
			for _, sink := range d.Flat.Sinks(ir.NetID(net)) {
				if p := &env.ports[index]; relevance[i].Nets[net] && p.Type.HasValue() {
					p.addSink(sink, relevance[i], leaves, len(q.Designs) > 1)
				}
			}
		}
	}
	for _, property := range q.Never {
		env.addConstants(property.Holds)
		for _, probe := range property.Probes {
			net := ir.NetID(probe.Index)
			if probe.Of == ir.ProbedOutputPin {
				net = q.Designs[0].Flat.OutputNets(0)[probe.Index]
			}
			if (probe.Of == ir.ProbedInputPin || probe.Of == ir.ProbedOutputPin) && net != ir.NoNet && int(net) < len(env.ports) {
				env.ports[net].separateAll()
			}
		}
	}
	return env
}

func (p *port) size() uint64 { return p.Type.Range.Hi.Sub(p.Type.Range.Lo).Word() }

func (p *port) separateAll() { p.always = cuts{{0, p.size()}} }

func (p *port) addSink(sink ir.Sink, relevance *question.Relevance, leaves []*leaf, outputsMatter bool) {
	switch sink.At {
	case ir.AtTop:
		if outputsMatter {
			p.separateAll()
		}
	case ir.AtLink:
		found := cutsOf(relevance.LinkExprs(int(sink.Index)), p.Type.Range, func(e *ir.Expr) bool { return e.Op == ir.OpCarried })
		p.always = append(p.always, found...)
	case ir.AtLeaf:
		r, anywhere := reader{leaf: leaves[sink.Index]}, cuts(nil)
		if r.leaf == nil {
			return
		}
		for _, s := range r.states {
			found := cutsOf(relevance.RuleExprs(r.index, s.State), p.Type.Range, func(e *ir.Expr) bool {
				return e.Op == ir.OpInput && e.Index == int(sink.Port)
			})
			r.cuts, anywhere = append(r.cuts, found), append(anywhere, found...)
		}
		// A pin's level outlasts the state in which it came.
		if r.cuts = append(r.cuts, anywhere); p.Pin {
			p.always = append(p.always, anywhere...)
		} else if len(anywhere) > 0 {
			p.readers = append(p.readers, r)
		}
	}
}

func (env *environment) addConstants(roots ...*ir.Expr) {
	ir.Walk(func(e *ir.Expr) {
		for _, arg := range e.Args {
			if e.Op.IsComparison() && arg.IsConst() && len(env.constants) < mostSamples*mostSamples {
				env.constants = append(env.constants, arg.Range.Lo)
			}
		}
	}, roots...)
}

// view returns the index of the cuts that hold for an input in the loaded tick.
func (r *reader) view() int {
	if r.isDue && r.state.Eager {
		return len(r.states)
	}
	return r.state.Index
}

// menu returns that of the loaded tick.
func (env *environment) menu() *menu {
	env.key = env.key[:0]
	for _, p := range env.ports {
		for _, r := range p.readers {
			env.key = binary.AppendUvarint(env.key, uint64(r.view()))
		}
	}
	m := env.menus[string(env.key)]
	if m == nil {
		m = env.newMenu()
		env.menus[string(env.key)] = m
		for _, values := range m.values {
			env.bytes += int64(24 + 8*len(values))
			if high, low := bits.Mul64(m.choices, uint64(len(values)+1)); high == 0 {
				m.choices = low
			} else {
				m.choices = endless
			}
		}
	}
	return m
}

func (env *environment) newMenu() *menu {
	m := &menu{choices: 1}
	for _, p := range env.ports {
		classes := append(cuts{{0, 0}}, p.always...)
		for _, r := range p.readers {
			classes = append(classes, r.cuts[r.view()]...)
		}
		m.values = append(m.values, p.representatives(classes.merged()))
	}
	for {
		widest, combinations := 0, 1
		for i, values := range m.values {
			if combinations = min(combinations*(len(values)+1), mostCombinations+1); len(values) > len(m.values[widest]) {
				widest = i
			}
		}
		if combinations <= mostCombinations || len(m.values[widest]) <= mostSamples {
			return m
		}
		m.values[widest], m.sampled = env.samples(env.ports[widest].Type), env.ports[widest].Port
	}
}

// representatives returns a value of each class, or stops at more than can be tried.
// A pin gets two, since a change within a class is an event.
func (p *port) representatives(classes cuts) []uint64 {
	if !p.matters {
		return nil
	} else if !p.Type.HasValue() {
		return []uint64{0}
	}
	var values []uint64
	least, size := p.Type.Range.Lo.Word(), p.size()
	for start := uint64(0); len(values) <= mostCombinations; {
		steps := classes.stepsUp(start)
		if values = append(values, least+start); p.Pin && steps > 1 && start < size {
			values = append(values, least+start+1)
		}
		if start >= classes[len(classes)-1].last {
			break
		}
		start += steps
	}
	return values
}

// samples returns the values at which designs most often go wrong.
func (env *environment) samples(t ir.Type) []uint64 {
	var values []uint64
	for _, step := range []int64{0, 1, -1} {
		for _, value := range slices.Concat([]num.Int{t.Range.NearestZero(), t.Range.Hi, t.Range.Lo}, env.constants) {
			if value = value.Plus(step); t.Range.Has(value) && len(values) < mostSamples && !slices.Contains(values, value.Word()) {
				values = append(values, value.Word())
			}
		}
	}
	return values
}

// choose appends the events of the nth set of inputs, where set 0 is empty.
func (m *menu) choose(events []ir.Event, nth uint64) []ir.Event {
	for port, values := range m.values {
		choices := uint64(len(values) + 1)
		if choice := nth % choices; choice > 0 {
			events = append(events, ir.Event{Port: port, Value: values[choice-1]})
		}
		nth /= choices
	}
	return events
}
