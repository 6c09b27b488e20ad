package elaborate

import (
	"cmp"
	"slices"

	"syndevs/check/internal/expand"
	"syndevs/check/internal/typed"
	"syndevs/internal/base/diag"
	"syndevs/internal/front/ast"
	"syndevs/internal/front/syntax"
	"syndevs/internal/ir"
)

// flagParams evaluates Options.Params. top may be nil.
func (c *elaborator) flagParams(top *typed.Component) (values given, ok bool) {
	if top == nil || !top.HasInterface {
		return nil, true
	}
	outer, flags := c.Diags, &diag.List{}
	c.Diags = flags
	var bindings []ast.Binding
	for _, name := range typed.SortedKeys(c.options.Params) {
		value, err := syntax.Expr(syntax.Argument("--param "+name, c.options.Params[name]))
		if err != nil {
			flags.Add(err)
			continue
		}
		bindings = append(bindings, ast.Binding{Name: ast.Name{Text: name, Span: syntax.Argument("--param", name).Span()}, Value: value})
	}
	values, ok = c.topParams(top, bindings)
	c.Diags = outer
	for _, err := range flags.Sorted() {
		err.Code = diag.Usage
		outer.Add(err)
	}
	return values, ok && flags.Errors() == 0
}

func (c *elaborator) topParams(top *typed.Component, bindings []ast.Binding) (given, bool) {
	s := typed.Scope{Checker: c.Checker, File: c.Tree.Main}.At("a parameter", 0)
	arguments, ok := s.TypeArguments(top, bindings, s.Plain)
	if !ok {
		return nil, false
	}
	values, k := make(given, len(top.Params)), c.constants(nil)
	for _, argument := range arguments {
		values[argument.Param] = &expand.Param{Value: k.Value(argument.Value)}
	}
	return values, !k.Failed
}

// addScenario checks a scenario, and lists it in design unless that is nil.
func (c *elaborator) addScenario(design *ir.Design, declared *ast.Scenario, top *typed.Component, flags given) {
	own, ok := c.topParams(top, declared.Params)
	if declared.Broken || !ok {
		return
	}
	values := slices.Clone(own)
	for i, flag := range flags {
		values[i] = cmp.Or(flag, own[i])
	}
	var params []expand.Param
	if c.blame(declared, func() { params, ok = c.resolve(top, values, nil) }); !ok {
		return
	}
	scenario := c.scenario(declared, top, params)
	if design == nil || scenario == nil {
		return
	}
	if scenario.Design = c.designFor(params, design); scenario.Design == nil {
		c.blame(declared, func() { scenario.Design = c.newElaboration().design(top, values) })
	}
	if scenario.Design != nil {
		numberReadies(scenario)
	}
	drawsOthers := c.reseeded && scenario.Design != nil && len(scenario.Design.Flat.Generators()) > 0
	if scenario.HasExpect && (drawsOthers || c.changes(top, own, params)) {
		scenario.Expect, scenario.HasExpect, scenario.Overridden = nil, false, true
	}
	design.Scenarios = append(design.Scenarios, scenario)
}

// blame names the scenario in what work finds in the components, where its params are not to be seen.
func (c *elaborator) blame(scenario *ast.Scenario, work func()) {
	for _, d := range c.Diags.During(work) {
		if len(scenario.Params) > 0 {
			d.Note(scenario.Name.Span, "with the params of this scenario")
		}
	}
}

// designFor returns design, or that of one of its scenarios, if it has these parameter values.
func (c *elaborator) designFor(params []expand.Param, design *ir.Design) *ir.Design {
	if c.sameValues(c.paramsOf(design.Top), params) {
		return design
	}
	for _, s := range design.Scenarios {
		if s.Design != nil && c.sameValues(c.paramsOf(s.Design.Top), params) {
			return s.Design
		}
	}
	return nil
}

// changes reports whether params differ from what a scenario's own params give.
func (c *elaborator) changes(top *typed.Component, own given, params []expand.Param) bool {
	intended, ok := c.quiet().resolve(top, own, nil)
	return !ok || !c.sameValues(intended, params)
}

// scenario returns nil after an error.
func (c *elaborator) scenario(declared *ast.Scenario, top *typed.Component, params []expand.Param) *ir.Scenario {
	var l layout
	var ok bool
	if c.blame(declared, func() { l, ok = c.constants(params).layoutOf(top, &ir.Start{}, true) }); !ok {
		return nil
	}
	visible := *top // a mistake in a scenario does not count against the component
	scope := typed.Scope{Checker: c.Checker, File: c.Tree.Main, Of: &visible}.At("a scenario", 0)
	r := &scenarioReader{scope, c.constants(params), l, true, map[int]bool{}, map[ir.Event]bool{}}
	s := &ir.Scenario{Name: declared.Name.Text, Description: declared.Description, Span: declared.Name.Span, HasExpect: declared.HasExpect}
	s.Until = r.time(declared.Until)
	s.ExpectUntil = s.Until
	hasUntil := r.ok

	inputs := r.events(declared.Inputs, typed.InputRole)
	for _, send := range declared.Sends {
		inputs = r.send(inputs, send)
	}
	slices.SortStableFunc(inputs, func(a, b ir.Expectation) int { return cmp.Or(cmp.Compare(a.Tick, b.Tick), a.Port-b.Port) })
	for i, input := range inputs {
		switch output := input.Port - len(l.Inputs); {
		case i == 0 || inputs[i-1].Tick != input.Tick || inputs[i-1].Port != input.Port:
		case output >= 0:
			r.reject(diag.New(diag.BadScenario, input.Span, "%s.ready is set twice at tick %d", l.Outputs[output].EventName(), input.Tick).
				Note(inputs[i-1].Span, "the first is here").Help("move or remove one"))
		case l.Inputs[input.Port].Leads() && !l.Inputs[input.Port].Offers:
			r.reject(diag.New(diag.BadScenario, input.Span, "%s has a second event at tick %d", l.Inputs[input.Port].EventName(), input.Tick).
				Note(inputs[i-1].Span, "the first is here").Help("an input takes one event a tick; move or remove one"))
		}
		s.Inputs = append(s.Inputs, input.Event)
		if r.triStates[input.Port] {
			s.OtherSide = append(s.OtherSide, ir.PadDrive{Event: input.Event, LetsGo: r.releases[input.Event], Span: input.Span})
		}
	}
	s.Expect = r.events(declared.Expect, typed.OutputRole)
	slices.SortStableFunc(s.Expect, func(a, b ir.Expectation) int { return cmp.Compare(a.Tick, b.Tick) })
	if late := slices.IndexFunc(s.Expect, func(e ir.Expectation) bool { return e.Tick > s.Until }); late >= 0 && hasUntil {
		r.reject(diag.New(diag.BadScenario, s.Expect[late].Span, "this is expected at tick %d, but the scenario ends at tick %d", s.Expect[late].Tick, s.Until).
			Help(`raise "until", or remove it`))
	}
	if !r.ok {
		return nil
	}
	return s
}
