package explore

import (
	"encoding/binary"
	"slices"
	"strconv"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
	"syndevs/internal/verify/question"
)

// environment chooses the events to try on the top's inputs: one value from each class that the present states can
// tell apart.
type environment struct {
	ports        []port
	draws        []drawChoices // by drivable port
	constants    []num.Int     // that the designs compare with
	choicesByKey map[string]*inputChoices
	key          []byte
	followers    int64 // how many ports do not lead
	bytes        int64 // that the menus take
}

type port struct {
	*ir.Port
	drivable int
	matters  bool
	// isShut, if set, reports that an event on the port cannot come, or could change nothing, in the loaded tick.
	isShut  func() bool
	always  valueClasses
	readers []reader
}

// reader is a leaf that a port leads to.
type reader struct {
	*leaf
	classes []valueClasses // by state; the last is for all of them
}

func newEnvironment(q *question.Question, relevance []*question.Relevance, kept []leaf) *environment {
	env := &environment{choicesByKey: map[string]*inputChoices{}}
	for i, declared := range q.Designs[0].Top.Inputs {
		env.ports = append(env.ports, port{Port: declared, drivable: i})
		if !declared.Leads() {
			env.followers++
		}
	}
	for i, d := range q.Designs {
		leaves := make([]*leaf, len(d.Flat.Leaves))
		for index, matters := range relevance[i].Leaves {
			if matters {
				leaves[index], kept = &kept[0], kept[1:]
				env.addConstants(d.Flat.Component(index).Machine.Exprs()...)
			}
		}
		linked, levels := linkClasses(d, relevance[i]), levelClasses(d, relevance[i])
		for index, net := range q.Inputs[i] {
			env.ports[index].matters = env.ports[index].matters || relevance[i].Inputs[net]
			env.ports[index].always = slices.Concat(env.ports[index].always, linked[net], levels[net])
			for _, sink := range d.Flat.Sinks(ir.NetID(net)) {
				if p := &env.ports[index]; relevance[i].Nets[net] && p.Type.HasValue() {
					p.addSink(sink, leaves, len(q.Designs) > 1)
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

// linkClasses returns, for each input of the top, the classes that links tell apart. A map can read scalars that it is
// no sink of.
func linkClasses(d *ir.Design, relevance *question.Relevance) []valueClasses {
	classes := make([]valueClasses, len(d.Top.Inputs))
	for link := range d.Flat.Links {
		nets := d.Flat.Carried(&d.Flat.Links[link])
		if d.Flat.Nets[nets[0]].At != ir.AtTop {
			continue
		}
		exprs, read := relevance.LinkExprs(link), map[int]bool{}
		ir.WalkInlined(func(e *ir.Expr) {
			if e.Op == ir.OpCarried {
				read[e.Index] = true
			}
		}, exprs...)
		for scalar := range read {
			input := nets[scalar]
			found := classesOf(exprs, d.Top.Inputs[input].Type.Range, func(e *ir.Expr) bool { return e.Op == ir.OpCarried && e.Index == scalar })
			classes[input] = append(classes[input], found...)
		}
	}
	return classes
}

// levelClasses returns, for each input of the top, the classes that its levels are told apart in, in any later state.
func levelClasses(d *ir.Design, relevance *question.Relevance) []valueClasses {
	classes := make([]valueClasses, len(d.Top.Inputs))
	for leaf, l := range d.Flat.Leaves {
		var exprs []*ir.Expr
		for _, level := range d.Flat.Component(leaf).Machine.Levels {
			net := d.Flat.InputNets(l.Node)[level.Input]
			if net == ir.NoNet || d.Flat.Nets[net].At != ir.AtTop || !relevance.Vars[leaf][level.Var] {
				continue
			}
			if exprs == nil {
				exprs = relevance.Exprs(leaf)
			}
			domain, read := d.Top.Inputs[net].Type.Range, exprs
			if slices.Contains(relevance.Probed[leaf], level.Var) {
				read = []*ir.Expr{{Op: ir.OpVar, Index: level.Var, Range: domain}}
			}
			classes[net] = append(classes[net], classesOf(read, domain, func(e *ir.Expr) bool { return e.Op == ir.OpVar && e.Index == level.Var })...)
		}
	}
	return classes
}

func (p *port) size() uint64 { return p.Type.Range.Hi.Sub(p.Type.Range.Lo).Word() }

func (p *port) separateAll() { p.always = valueClasses{{0, p.size()}} }

func (p *port) addSink(sink ir.Sink, leaves []*leaf, outputsMatter bool) {
	switch sink.At {
	case ir.AtTop:
		if outputsMatter {
			p.separateAll()
		}
	case ir.AtLink: // see linkClasses
	case ir.AtLeaf:
		r, anywhere := reader{leaf: leaves[sink.Index]}, valueClasses(nil)
		if r.leaf == nil {
			return
		}
		for i := range r.states {
			found := classesOf(r.states[i].uses.rootsReading(int(sink.Port)), p.Type.Range, func(e *ir.Expr) bool {
				return e.Op == ir.OpInput && e.Index == int(sink.Port)
			})
			r.classes, anywhere = append(r.classes, found), append(anywhere, found...)
		}
		// A pin's level outlasts the state in which it came, and so does an offer.
		r.classes = append(r.classes, anywhere)
		if p.Pin || p.Offers {
			p.always = append(p.always, anywhere...)
		} else if len(anywhere) > 0 {
			p.readers = append(p.readers, r)
		}
	}
}

func (env *environment) addConstants(roots ...*ir.Expr) {
	ir.WalkInlined(func(e *ir.Expr) {
		for _, arg := range e.Args {
			if e.Op.IsComparison() && arg.IsConst() && len(env.constants) < mostSamples*mostSamples {
				env.constants = append(env.constants, arg.Range.Lo)
			}
		}
	}, roots...)
}

// view returns the index of the classes that hold for an input in the loaded tick.
func (r *reader) view() int {
	if r.mayMove {
		return len(r.states)
	}
	return r.state.Index
}

// choices returns the inputs to try in the loaded tick.
func (env *environment) choices() *inputChoices {
	env.key = env.key[:0]
	for _, p := range env.ports {
		for _, r := range p.readers {
			env.key = binary.AppendUvarint(env.key, uint64(r.view()))
		}
		if p.isShut != nil {
			env.key = strconv.AppendBool(env.key, p.isShut())
		}
	}
	m := env.choicesByKey[string(env.key)]
	if m == nil {
		m = env.newChoices()
		env.choicesByKey[string(env.key)] = m
		env.bytes += m.bytes
	}
	return m
}

func (p *port) valuesIn(runs valueClasses) (values []uint64) {
	for _, r := range runs {
		for nth := range r.last - r.first + 1 {
			values = append(values, p.Type.Range.Lo.Word()+r.first+nth)
		}
	}
	return values
}

// representatives returns a value of each class. A pin gets two, since a change within a class is an event.
func (p *port) representatives(classes valueClasses) valueClasses {
	if !p.matters || p.isShut != nil && p.isShut() {
		return nil
	}
	for i, r := range classes {
		if p.Pin && r.last < p.size() {
			classes[i].last++
		}
	}
	return classes.merged()
}

// samples returns the values at which designs most often go wrong.
func (env *environment) samples(t ir.Type) []uint64 {
	var values []uint64
	for _, offset := range []int64{0, 1, -1} {
		for _, value := range slices.Concat([]num.Int{t.Range.NearestZero(), t.Range.Hi, t.Range.Lo}, env.constants) {
			value = value.Plus(offset)
			if t.Range.Has(value) && len(values) < mostSamples && !slices.Contains(values, value.Word()) {
				values = append(values, value.Word())
			}
		}
	}
	return values
}
