package elaborate

import (
	"slices"

	"syndevs/check/internal/expand"
	"syndevs/check/internal/typed"
	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
	"syndevs/internal/ir/timing"
)

// design builds the design under top. It returns nil after an error.
func (e *elaboration) design(top *typed.Component, values given) *ir.Design {
	if top == nil || top.Failed {
		return nil
	}
	before := e.Diags.Errors()
	root := e.bindAndAnalyse(top, values)
	if root == nil || e.Diags.Errors() > before || !e.wireTop(top, root) {
		return nil
	}
	markSoftwarePorts(top, root)
	flat, loop := ir.Flatten(root)
	if loop != nil {
		e.reportCouplingLoop(loop)
		return nil
	}
	main := e.Tree.Main
	d := &ir.Design{Source: main.Source, Description: main.Description, Tick: e.Tick, CyclesPerTick: e.Cycles, Top: root, Flat: flat}
	d.Seed, d.Classic = e.seed, e.classic
	if e.refusesStreamsWithSelect(d) || !e.gather(d) {
		return nil
	}
	written := *d
	if !e.creditStreams(d) {
		return nil
	}
	e.checkTopInputs(d)
	if d.Classic != nil {
		e.boundClassic(d)
	} else {
		e.boundMicrosteps(d)
	}
	// Messages are of the instances as written. The delay of a stream changes the microsteps of none of them.
	if written.Bound = d.Bound; written.Flat != d.Flat {
		written.Bound.Early = timing.Early(written.Flat)
	}
	e.refuseClashes(&written)
	e.linter.WarnOfDesign(&written, e.origins)
	e.closePads(d)
	d.Sites = e.sites.Numbered()
	e.unshared[d] = unshared{e.families, e.sites}
	return d
}

// markSoftwarePorts sets ir.Port.InSoftware. On any component but the top, the target of a port has no effect.
func markSoftwarePorts(top *typed.Component, root *ir.Component) {
	targets := map[string]ir.Side{}
	for _, d := range slices.Concat(top.Inputs, top.Outputs) {
		targets[d.Syntax.Name.Text] = ir.Side(d.Syntax.Target)
	}
	for _, port := range slices.Concat(root.Inputs, root.Outputs) {
		if targets[port.DeclaredName()] == ir.Software {
			port.InSoftware = true
		}
	}
}

func (e *elaboration) bindAndAnalyse(comp *typed.Component, values given) *ir.Component {
	params, ok := e.resolve(comp, values, nil)
	if !ok || !e.fits(comp, params) {
		return nil
	}
	e.classic = comp.Classic
	root := e.bind(comp, params)
	for _, fam := range e.families {
		e.addQueues(fam)
		e.analyse(fam)
		expand.NoteAnalysis(fam.written, fam.of)
	}
	return root
}

// checkUnused checks the file's components that are no part of the design, with their defaults.
func (e *elaboration) checkUnused() {
	// Defaults that every instance replaces need not be valid.
	overridden := map[string]bool{}
	for _, declared := range e.Tree.Main.Components {
		for _, instance := range declared.Instances {
			always, known := overridden[instance.Of.Text]
			overridden[instance.Of.Text] = (always || !known) && len(instance.Params) > 0
		}
	}
	for _, declared := range e.Tree.Main.Components {
		comp := e.Components[declared]
		if !comp.Failed && e.bound[comp] == nil && !overridden[declared.Name.Text] && !slices.ContainsFunc(comp.Params, isDeferred) {
			alone := e.newElaboration()
			alone.bindAndAnalyse(comp, nil)
			for covered := range alone.bound {
				e.bound[covered] = alone.bound[covered]
			}
		}
	}
}

// isDeferred reports whether a default has a duration that is no whole count of ticks.
func isDeferred(param *typed.Definition) (found bool) {
	typed.WalkUses(func(n *typed.Node) bool {
		found = found || n.Deferred != nil
		return !found
	}, param.Node)
	return found
}

func (e *elaboration) reportCouplingLoop(loop []*ir.Coupling) {
	// Parts are written before what uses them, so the top file's last coupling is likely the one that closed the loop.
	last := 0
	for i, c := range loop {
		if main := e.Tree.Main.Source; c.Span.File == main && (loop[last].Span.File != main || c.Span.Start > loop[last].Span.Start) {
			last = i
		}
	}
	loop = slices.Concat(loop[last:], loop[:last])
	err := e.Diags.Errorf(diag.CouplingLoop, loop[0].Span, "couplings alone form a loop, with no state machine in it").
		Help("remove one of them, or lead the events through an atomic component")
	for _, c := range loop[1:min(len(loop), mostHops)] {
		err.Note(c.Span, "it goes on here")
	}
}

func (e *elaboration) checkTopInputs(d *ir.Design) {
	for i, port := range d.Top.Inputs {
		if port.Pin && port.Type.Bits() > 1 && port.Stages() > 0 {
			e.Diags.Warnf(diag.WidePin, port.Span, "the input pin %s has %d bits, which may be caught changing", port.Name, port.Type.Bits()).
				Help(`use a Gray code, one pin a bit, or a port that is not a pin; or add "sync: 0" if it changes in step with the clock`)
		}
		if !port.Type.FillsBits() {
			e.sites.Get(ir.Site{Kind: ir.FaultInput, Span: port.Span, Message: "a value outside the type of the input " + port.Name, Port: i})
		}
	}
}
