package check

import (
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
)

// design builds the design under top. It returns nil after an error.
func (e *elaboration) design(top *component, values given) *ir.Design {
	if top == nil || top.failed {
		return nil
	}
	before := e.diags.Errors()
	root := e.bindAndAnalyse(top, values)
	if root == nil || e.diags.Errors() > before {
		return nil
	}
	flat, loop := ir.Flatten(root)
	if loop != nil {
		e.reportCouplingLoop(loop)
		return nil
	}
	main := e.tree.Main
	d := &ir.Design{Source: main.Source, Description: main.Description, Tick: e.tick, CyclesPerTick: e.cycles, Top: root, Flat: flat}
	d.Seed, d.Classic = e.seed, e.classic
	e.checkTopInputs(d)
	if d.Classic != nil {
		e.boundClassic(d)
	} else {
		e.boundMicrosteps(d)
	}
	e.refuseClashes(d)
	e.linter.warnOfDesign(d, e.origins)
	d.Sites = e.sites.numbered()
	e.unshared[d] = unshared{e.families, e.sites}
	return d
}

func (e *elaboration) bindAndAnalyse(comp *component, values given) *ir.Component {
	params, ok := e.resolve(comp, values, nil)
	if !ok || !e.fits(comp, params) {
		return nil
	}
	e.classic = comp.classic
	root := e.bind(comp, params)
	for _, fam := range e.families {
		e.analyse(fam)
	}
	return root
}

// checkUnused checks the file's components that are no part of the design, with their defaults.
func (e *elaboration) checkUnused() {
	// Defaults that every instance replaces need not be valid.
	overridden := map[string]bool{}
	for _, declared := range e.tree.Main.Components {
		for _, instance := range declared.Instances {
			always, known := overridden[instance.Of.Text]
			overridden[instance.Of.Text] = (always || !known) && len(instance.Params) > 0
		}
	}
	for _, declared := range e.tree.Main.Components {
		comp := e.components[declared]
		if !comp.failed && e.bound[comp] == nil && !overridden[declared.Name.Text] && !slices.ContainsFunc(comp.params, isDeferred) {
			alone := e.newElaboration()
			alone.bindAndAnalyse(comp, nil)
			for covered := range alone.bound {
				e.bound[covered] = alone.bound[covered]
			}
		}
	}
}

// isDeferred reports whether a default has a duration that is no whole count of ticks.
func isDeferred(param *definition) (found bool) {
	walk(func(n *node) bool {
		found = found || n.deferred != nil
		return !found
	}, param.node)
	return found
}

func (e *elaboration) reportCouplingLoop(loop []*ir.Coupling) {
	// Parts are written before what uses them, so the top file's last coupling is likely the one that closed the loop.
	last := 0
	for i, c := range loop {
		if main := e.tree.Main.Source; c.Span.File == main && (loop[last].Span.File != main || c.Span.Start > loop[last].Span.Start) {
			last = i
		}
	}
	loop = slices.Concat(loop[last:], loop[:last])
	err := e.diags.Errorf(diag.CouplingLoop, loop[0].Span, "couplings alone form a loop, with no state machine in it").
		Help("remove one of them, or lead the events through an atomic component")
	for _, c := range loop[1:min(len(loop), mostHops)] {
		err.Note(c.Span, "it goes on here")
	}
}

func (e *elaboration) checkTopInputs(d *ir.Design) {
	for i, port := range d.Top.Inputs {
		if port.Pin && port.Type.Bits() > 1 {
			e.diags.Warnf(diag.WidePin, port.Span, "the input pin %s has %d bits, which may be caught changing", port.Name, port.Type.Bits()).
				Help("use a Gray code, one pin a bit, or a port that is not a pin")
		}
		if !port.Type.FillsBits() {
			e.sites.get(ir.Site{Kind: ir.FaultInput, Span: port.Span, Message: "a value outside the type of the input " + port.Name, Port: i})
		}
	}
}
