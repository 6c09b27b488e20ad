package check

import (
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/exec/engine"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
	"syndevs/internal/verify/question"
)

// preferred is an entry of a select: an instance, a whole array, or one element.
type preferred struct {
	instance int
	indices  []*node
	span     diag.Span
}

func (s scope) typeSelect(declared *ast.Select) {
	s.of.classic = &declared.Span
	for _, e := range declared.Entries {
		path := pathOf(e)
		if len(path) != 1 {
			if e.Form != ast.Bad {
				s.fail(diag.New(diag.WrongShape, e.Span, "select lists the instances of %s itself", s.of.Syntax.Name.Text).
					Help(`write a name such as worker or "stage[3]"; a coupled instance orders its own parts with its own select`))
			}
			continue
		}
		entry := preferred{instance: s.of.find(s.diags, instanceRole, ast.Name{Text: path[0].name, Span: e.Span}), span: e.Span}
		if entry.instance < 0 {
			continue
		}
		if dimensions := len(s.of.instances[entry.instance].loops); len(path[0].indices) > 0 && len(path[0].indices) != dimensions {
			s.fail(diag.New(diag.WrongShape, e.Span, "%s has %s, not %d", path[0].name, diag.Count(dimensions, "dimension"), len(path[0].indices)).
				Help("give an index for each, or none for all its elements"))
		}
		for _, index := range path[0].indices {
			entry.indices = append(entry.indices, s.at("the index of an instance", 0).typed(index, intType))
		}
		s.of.preferred = append(s.of.preferred, entry)
	}
}

// prioritise lists the instances by their priority. A whole array stands for those of its elements that no earlier entry has.
func (w *wiring) prioritise() bool {
	w.k.params, w.k.failed = w.k.params[:len(w.of.params)], false
	listedBy := make([]*preferred, len(w.into.Instances))
	wholeBy := make([]*preferred, len(w.arrays))
	add := func(first, count int, by *preferred) {
		for i := first; i < first+count; i++ {
			if listedBy[i] == nil {
				listedBy[i], w.into.Priority = by, append(w.into.Priority, int32(i))
			}
		}
	}
	for i := range w.of.preferred {
		entry := &w.of.preferred[i]
		first, count := w.arrays[entry.instance].first, w.arrays[entry.instance].count
		earlier := wholeBy[entry.instance]
		if entry.indices == nil {
			wholeBy[entry.instance] = entry
		} else if first, count = int(w.locate(&endpoint{instance: entry.instance, indices: entry.indices}, "remove this entry").Instance), 1; !w.k.failed {
			earlier = listedBy[first]
		}
		if w.k.failed {
			continue
		} else if add(first, count, entry); earlier != nil {
			w.k.fail(diag.New(diag.Duplicate, entry.span, "select lists %s twice", entry.span.Text()).
				Note(earlier.span, "the first is here").Help("remove one"))
		}
	}
	add(0, len(listedBy), &preferred{})
	return !w.k.failed
}

// boundClassic takes the place of the zero-time graph, which knows nothing of waiting for a turn.
// No target needs the bound of such a design, so it may have none.
func (e *elaboration) boundClassic(d *ir.Design) {
	anytime := func(count int) []uint64 { return slices.Repeat([]uint64{^uint64(0)}, count) }
	d.Bound.Early = ir.Activity{Firings: anytime(d.Flat.Firings), Nets: anytime(len(d.Flat.Nets))}
	if e.promise > 0 {
		e.takePromise(d)
	} else if !e.options.AllowUnbounded {
		switch found, run := longestTick(d, engine.DefaultMicrostepLimit, cycleBudget); found.Verdict {
		case question.Proved:
			d.Bound.Microsteps = found.Microsteps
		case question.Violated:
			e.diags.Errorf(diag.ZeroTimeCycle, d.Top.Span, "%s can go on without time passing", d.Top.Name).
				Help(`give a state in the loop a timeout of at least one tick, or put a "delay" on a coupling`).Output = run
		case question.Unknown:
		}
	}
}
