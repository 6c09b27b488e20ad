package elaborate

import (
	"cmp"
	"slices"

	"syndevs/check/internal/chart"
	"syndevs/check/internal/expand"
	"syndevs/check/internal/lint"
	"syndevs/check/internal/lower"
	"syndevs/check/internal/ranges"
	"syndevs/check/internal/typed"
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
	e.bisect(fam, class, func(members []*ir.Component, b *lower.MachineBuilder) {
		for _, d := range slices.Concat(b.Lower.Refusals, b.Lower.Warnings) {
			e.Diags.Add(d)
		}
		if len(b.Lower.Refusals) > 0 {
			return
		}
		startsDue := false
		for _, member := range members {
			member.Machine = b.Machine
			if fam.of.IsChart {
				e.startChart(fam, b, member)
			} else {
				e.start(fam, member)
			}
			startsDue = startsDue || member.Start.Timeout == 0
		}
		b.AddFirings(startsDue)
		e.linter.WarnOfOverwrittenEmits(b)
		e.origins[b.Machine] = b
		fam.of.Analysed = true
		for _, st := range fam.of.States {
			st.EverReached = st.EverReached || b.States[st.Index].Reached
		}
	})
}

// bisect builds one machine for all the members, or for halves of them where
// that is refused. The result for a single member may have refusals.
func (e *elaboration) bisect(fam *family, members []*ir.Component, use func([]*ir.Component, *lower.MachineBuilder)) {
	b := e.build(fam, members)
	if len(b.Lower.Refusals) == 0 || len(members) == 1 {
		use(members, b)
		return
	}
	before := e.Diags.Errors()
	e.bisect(fam, members[:len(members)/2], use)
	if e.Diags.Errors() == before {
		e.bisect(fam, members[len(members)/2:], use)
	}
}

// build lowers one machine for all the members.
func (e *elaboration) build(fam *family, members []*ir.Component) *lower.MachineBuilder {
	g := e.evaluatorFor(fam, members)
	// What is refused depends on types and guards alone, so that a user can tell why.
	declared := ranges.NewFlow(g, fam.of, fam.layout.Layout)
	declared.FromTypes()
	b := lower.BuildMachine(declared, lower.NewSiteTable())
	b.Lower.Warnings = nil
	b.Lower.Refusals = append(b.Lower.Refusals, retainedAtStart(fam.of)...)
	if len(b.Lower.Refusals) > 0 {
		return b
	}
	lint.MarkLiveRules(declared)
	starts, instances := make([]*ir.Start, len(members)), make([]chart.Instance, len(members))
	for i, member := range members {
		starts[i] = cmp.Or(fam.unentered[member], &member.Start)
		instances[i] = chart.Instance{Params: member.Params, Start: starts[i]}
	}
	reached, first := ranges.NewFlow(g, fam.of, fam.layout.Layout), firstValues(fam, starts)
	reached.FromStart(first)
	b = lower.BuildMachine(reached.ByElement(first, starts), e.sites)
	if fam.of.IsChart && len(b.Lower.Refusals) == 0 {
		chart.Compile(b, instances)
	}
	return b
}

func (e *elaboration) evaluatorFor(fam *family, members []*ir.Component) *ranges.Evaluator {
	g := &ranges.Evaluator{Builder: e.Builder, Inputs: fam.layout.Inputs, Generators: fam.layout.Generators, Classic: e.classic != nil, Given: map[typed.Key]interval.Range{}}
	for i := range fam.of.Params {
		values := interval.Empty
		for _, member := range members {
			values = values.Union(interval.Point(member.Params[i].Value))
		}
		g.Params = append(g.Params, values)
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
		g.Given[term.Key] = values
	}
	return g
}

// parameterTerms returns the largest parts of the machine's expressions that read parameters and nothing else.
func parameterTerms(of *typed.Component) []*typed.Node {
	var terms []*typed.Node
	typed.Walk(func(n *typed.Node) bool {
		if n.IsConstant() && n.Traits&typed.ReadsParam != 0 {
			terms = append(terms, n)
		}
		return !n.IsConstant()
	}, of.Exprs()...)
	return terms
}

func (e *elaboration) evaluateTerm(member *ir.Component, term *typed.Node) (num.Int, bool) {
	k := e.quietConstants(e.paramsOf(member))
	value := k.Int(term)
	return value, !k.Failed
}

func firstValues(fam *family, starts []*ir.Start) []interval.Range {
	first := slices.Repeat([]interval.Range{interval.Empty}, len(fam.layout.Vars))
	for _, start := range starts {
		for i, values := range start.Values {
			for _, value := range values {
				first[i] = first[i].Union(interval.Point(value))
			}
		}
	}
	for i, s := range fam.layout.Generators {
		if s != nil {
			first[i] = fam.layout.Vars[i].Range // whatever the seed
		}
	}
	for i := range retainedAndSet(fam.of) {
		first[i] = fam.layout.Vars[i].Range // whatever the run before a reset has left
	}
	return first
}

// startChart enters the initial states of one member that is a statechart.
func (e *elaboration) startChart(fam *family, b *lower.MachineBuilder, member *ir.Component) {
	if fam.unentered == nil {
		fam.unentered = map[*ir.Component]*ir.Start{}
	}
	fam.unentered[member] = new(member.Start)
	member.Start = chart.Start(b, chart.Instance{Params: member.Params, Start: fam.unentered[member]})
	if member.Start.Fault != nil {
		e.warnOfStart(member)
	}
}

func (e *elaboration) warnOfStart(member *ir.Component) {
	site := member.Start.Fault
	warning := site.Explain(diag.New(diag.PossibleFault, site.Span, "%s starts with %s", member.Name, site.Message))
	warning.Warning = true
	e.Diags.Add(warning)
}

// start enters the initial state of one member that is flat.
func (e *elaboration) start(fam *family, member *ir.Component) {
	start := &member.Start
	k := e.constants(e.paramsOf(member))
	fault := func(kind ir.FaultKind, at *typed.Node) {
		start.Fault, k.Failed = e.sites.At(kind, at), true
		e.warnOfStart(member)
	}
	k.Start = &expand.Start{Start: start, Sizes: fam.layout.Sizes, OnFault: fault}
	if after := fam.of.Initial.After; after != nil {
		if timeout := k.Int(after); timeout.Sign() < 0 {
			fault(ir.FaultTimeout, after)
		} else {
			start.Timeout = timeout.Word()
		}
	}
	for _, invariant := range fam.of.Invariants {
		if !k.IsTrue(invariant) && !k.Failed {
			fault(ir.FaultInvariant, invariant)
		}
	}
}
