package lint

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
)

// warnOfSynchronizers warns where a pin of the top drives an input that asks for another "sync". Only the top's counts,
// and no trace shows the difference, but a component that answers a bus cycle by cycle then answers at the wrong time.
func (l *designLinter) warnOfSynchronizers(d *ir.Design) {
	warned := map[diag.Span]bool{}
	for index, leaf := range d.Flat.Leaves {
		c := d.Flat.Component(index)
		for port, id := range d.Flat.InputNets(leaf.Node) {
			for id != ir.NoNet && d.Flat.Nets[id].At == ir.AtLink {
				id = d.Flat.Links[d.Flat.Nets[id].Index].From
			}
			if id == ir.NoNet || d.Flat.Nets[id].At != ir.AtTop || !c.Inputs[port].Pin {
				continue
			}
			pin, wanted := d.Top.Inputs[d.Flat.Nets[id].Port], l.origins[c.Machine].Of.Inputs[port].Syntax.Wiring
			if !pin.Pin || wanted == nil || wanted.StagesSpan == (diag.Span{}) || wanted.Stages == pin.Stages() || warned[pin.Span] {
				continue
			}
			warned[pin.Span] = true
			l.Diags.Warnf(diag.SyncMismatch, pin.Span, `the pin %s has "sync: %d", but %s is written for %d`,
				pin.DeclaredName(), pin.Stages(), d.Flat.PathIn(leaf.Node, c.Inputs[port].EventName()), wanted.Stages).
				Note(wanted.StagesSpan, "this counts only on the top").Help(`give %s "sync: %d"`, pin.DeclaredName(), wanted.Stages)
		}
	}
}
