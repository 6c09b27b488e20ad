package lint

import (
	"slices"

	"syndevs/check/internal/lower"
	"syndevs/check/internal/ranges"
	"syndevs/check/internal/typed"
	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
)

// namesStream reports whether "on" names a stream.
func namesStream(comp *typed.Component, r *typed.Rule) bool {
	return len(r.Takes) > 0 || slices.ContainsFunc(comp.NamedInputs(r), (*typed.Decl).IsStream)
}

// getsOnlyOffers reports whether a component has inputs, all of which are streams.
func getsOnlyOffers(comp *typed.Component) bool {
	return len(comp.Inputs) > 0 && !slices.ContainsFunc(comp.Inputs, func(d *typed.Decl) bool { return !d.IsStream() })
}

// takerBefore returns the last of the earlier rules that has no guard, and takes or waits for a stream that r names,
// whenever r could. It returns nil if there is none.
func takerBefore(comp *typed.Component, r *typed.Rule, earlier []*typed.Rule) *typed.Rule {
	isOther := func(port int) bool { return !slices.Contains(r.On, port) }
	for _, other := range slices.Backward(earlier) {
		if other.Guard == nil && len(other.OnArrays) == 0 && namesStream(comp, other) && !slices.ContainsFunc(other.On, isOther) {
			return other
		}
	}
	return nil
}

// explainTaker tells the warning of a rule that never fires of the rule that gets its item.
func explainTaker(warning *diag.Diagnostic, taker *typed.Rule) {
	warning.Note(taker.Syntax.Span, "this rule gets each item first")
	if taker.Syntax.Continue {
		warning.Help(`an item is taken once, also with "continue"; make one rule of the two, or remove this one`)
	} else {
		warning.Help(`a blocked rule keeps its item from later rules too; to pass it on when an output y has no place, give that rule "when: not full(y)"`)
	}
}

// emitsOnStream reports whether a rule can be blocked by what it emits.
func emitsOnStream(comp *typed.Component, r *typed.Rule) bool {
	return slices.ContainsFunc(r.Emits, func(emit typed.Store) bool { return comp.Outputs[emit.Target].IsStream() })
}

// warnOfUntakenStreams warns of each input that has a sender, and that no rule names.
func (l *designLinter) warnOfUntakenStreams(d *ir.Design) {
	named, warned := map[*ir.Machine]map[int]bool{}, map[diag.Span]bool{}
	for _, stream := range d.Flat.Handshakes() {
		if stream.To.At != ir.AtLeaf {
			continue
		}
		leaf := int(stream.To.Index)
		receiver := d.Flat.Component(leaf)
		if named[receiver.Machine] == nil {
			named[receiver.Machine] = namedStreams(l.origins[receiver.Machine].Of)
		}
		port := receiver.Inputs[stream.To.Port]
		if named[receiver.Machine][int(stream.To.Port)] || warned[port.Span] {
			continue
		}
		warned[port.Span] = true
		warning := l.Diags.Warnf(diag.UntakenStream, port.Span, "no rule takes from the stream %s, so its sender waits for ever", port.EventName()).
			Help(`name it in a rule's "on"; {on: %q} drops each item`, port.EventName())
		if node := d.Flat.Leaves[leaf].Node; node != 0 {
			warning.Note(d.Flat.Nodes[node].Instance.Decl.Span, "in the instance %s", d.Flat.Path(node))
		}
	}
}

// namedStreams returns the inputs that the "on" of some rule can name.
func namedStreams(comp *typed.Component) map[int]bool {
	named := map[int]bool{}
	for _, r := range comp.Rules {
		for _, take := range r.Takes {
			for _, port := range take.Ports {
				named[port] = true
			}
		}
	}
	return named
}

// isAlwaysBlocked reports whether a rule that can match does so only while one of its streams is full, whatever the params.
func isAlwaysBlocked(b *lower.MachineBuilder, r *typed.Rule) bool {
	if !r.Waits || r.Guard == nil || r.Guard.Traits&typed.ReadsFull == 0 {
		return false
	}
	b.Spent = ranges.Effort{}
	_, free := b.Split(b.Joined[r].Matched, r.Blocked)
	return free == nil && !newParamInfluence(b.Of).reaches(r.Guard)
}

func alwaysBlocked(r *typed.Rule) *diag.Diagnostic {
	return deadRule(r.Syntax.Span, "its guard holds only while a stream that it emits on is full, so it is always blocked").
		Help(`a rule waits for a place by itself; remove "full" from the guard, or write "not full"`)
}
