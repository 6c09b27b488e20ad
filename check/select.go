package check

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/front/ast"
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
