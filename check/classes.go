package check

import (
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// exactMembers is how many sets of parameter values of one component are
// analysed one by one. Past that, those that steer alike are analysed together.
const exactMembers = 256

// analyse gives each member of a family its machine.
func (e *elaboration) analyse(fam *family) {
	if len(fam.members) <= exactMembers {
		for i := range fam.members {
			e.analyseClass(fam, fam.members[i:i+1])
		}
		return
	}
	var order []string
	classes := map[string][]*ir.Component{}
	terms := parameterTerms(fam.of)
	for _, member := range fam.members {
		signature := make([]byte, len(terms))
		for i, term := range terms {
			if value, ok := e.evaluateTerm(member, term); ok {
				signature[i] = byte(value.Sign() + 2)
			}
		}
		if classes[string(signature)] == nil {
			order = append(order, string(signature))
		}
		classes[string(signature)] = append(classes[string(signature)], member)
	}
	for _, signature := range order {
		e.analyseClass(fam, classes[signature])
	}
}

func (e *elaboration) analyseClass(fam *family, class []*ir.Component) {
	e.bisect(fam, class, func(members []*ir.Component, b *machineBuilder) {
		for _, d := range slices.Concat(b.lower.refusals, b.lower.warnings) {
			e.diags.Add(d)
		}
		if len(b.lower.refusals) > 0 {
			return
		}
		startsDue := false
		for _, member := range members {
			member.Machine = b.machine
			e.start(fam, member)
			startsDue = startsDue || member.Start.Timeout == 0
		}
		b.addFirings(startsDue)
		e.origins[b.machine] = b
		fam.of.analysed = true
		for _, st := range fam.of.states {
			st.everReached = st.everReached || b.states[st.index].reached
		}
	})
}

// bisect builds one machine for all the members, or for halves of them where
// that is refused. The result for a single member may have refusals.
func (e *elaboration) bisect(fam *family, members []*ir.Component, use func([]*ir.Component, *machineBuilder)) {
	b := e.build(fam, members)
	if len(b.lower.refusals) == 0 || len(members) == 1 {
		use(members, b)
		return
	}
	before := e.diags.Errors()
	if e.bisect(fam, members[:len(members)/2], use); e.diags.Errors() == before {
		e.bisect(fam, members[len(members)/2:], use)
	}
}

// build lowers one machine for all the members.
func (e *elaboration) build(fam *family, members []*ir.Component) *machineBuilder {
	g := e.evaluatorFor(fam, members)
	// What is refused depends on types and guards alone, so that a user can tell why.
	declared := newFlow(g, fam.of, fam.layout)
	declared.fromTypes()
	b := buildMachine(declared, newSiteTable())
	b.lower.warnings = nil
	if len(b.lower.refusals) == 0 {
		declared.markLiveRules()
		reached := newFlow(g, fam.of, fam.layout)
		reached.fromStart(firstValues(fam, members))
		b = buildMachine(reached, e.sites)
	}
	return b
}

func (e *elaboration) evaluatorFor(fam *family, members []*ir.Component) *evaluator {
	g := &evaluator{builder: e.builder, inputs: fam.layout.inputs, streams: fam.layout.streams, classic: e.classic != nil, given: map[key]interval.Range{}}
	for i := range fam.of.params {
		values := interval.Empty
		for _, member := range members {
			values = values.Union(interval.Point(member.Params[i].Value))
		}
		g.params = append(g.params, values)
	}
	if len(members) == 1 {
		return g
	}
	for _, term := range parameterTerms(fam.of) {
		values := interval.Empty
		for _, member := range members {
			if value, ok := e.evaluateTerm(member, term); ok {
				values = values.Union(interval.Point(value))
			} else {
				values = interval.All
			}
		}
		g.given[term.key] = values
	}
	return g
}

// parameterTerms returns the largest parts of the machine's expressions that read parameters and nothing else.
func parameterTerms(of *component) []*node {
	var terms []*node
	walk(func(n *node) bool {
		if n.isConstant() && n.traits&readsParam != 0 {
			terms = append(terms, n)
		}
		return !n.isConstant()
	}, of.exprs()...)
	return terms
}

func paramsOf(c *ir.Component) []paramValue {
	params := make([]paramValue, len(c.Params))
	for i, param := range c.Params {
		params[i].value = param.Value
	}
	return params
}

func (e *elaboration) evaluateTerm(member *ir.Component, term *node) (num.Int, bool) {
	k := constants{checker: e.checker, params: paramsOf(member), quiet: true}
	value := k.value(term)
	return value, !k.failed
}

func firstValues(fam *family, members []*ir.Component) []interval.Range {
	first := slices.Repeat([]interval.Range{interval.Empty}, len(fam.layout.vars))
	for _, member := range members {
		for i, values := range member.Start.Values {
			for _, value := range values {
				first[i] = first[i].Union(interval.Point(value))
			}
		}
	}
	for i, s := range fam.layout.streams {
		if s != nil {
			first[i] = fam.layout.vars[i].Range // whatever the seed
		}
	}
	return first
}

// start enters the initial state of one member.
func (e *elaboration) start(fam *family, member *ir.Component) {
	start := &member.Start
	k := constants{checker: e.checker, params: paramsOf(member), start: start, sizes: fam.layout.sizes}
	k.onFault = func(kind ir.FaultKind, at *node) {
		start.Fault = e.sites.at(kind, at)
		e.diags.Warnf(diag.PossibleFault, start.Fault.Span, "%s starts with %s", member.Name, start.Fault.Message).Help("%s", kind.Fix())
	}
	if after := fam.of.initial.after; after != nil {
		if timeout := k.value(after); timeout.Sign() < 0 {
			k.fault(ir.FaultTimeout, after)
		} else {
			start.Timeout = timeout.Word()
		}
	}
	for _, invariant := range fam.of.invariants {
		if !k.isTrue(invariant) {
			k.fault(ir.FaultInvariant, invariant)
		}
	}
}
