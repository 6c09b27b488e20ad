package reuse

import "syndevs/internal/hw/rtl"

// resets has, for each register that has one, the assignments of its reset.
type resets map[*rtl.Signal]*reset

type reset struct {
	isAsync bool
	values  map[string]*rtl.Expr // by the text of the target
}

func findResets(m *rtl.Module) resets {
	found := resets{}
	for _, s := range m.Body {
		p, isProcess := s.(*rtl.Process)
		if !isProcess || p.Reset == nil {
			continue
		}
		for _, s := range p.Reset.Body {
			if a, isAssign := s.(*rtl.Assign); isAssign {
				if found[a.Target.Root()] == nil {
					found[a.Target.Root()] = &reset{p.Reset.Async, map[string]*rtl.Expr{}}
				}
				found[a.Target.Root()].values[a.Target.String()] = a.Value
			}
		}
	}
	return found
}

// freeConstants returns the test for those that the flip-flops behind a variable can take without logic, or nil if there are none.
func (r resets) freeConstants(c *cell) func(*value) bool {
	if len(c.history) < 2 || c.history[1].value.register() == nil {
		return nil
	}
	register := c.history[1].value.register()
	own := r[register.Root()]
	switch {
	case own == nil:
		return (*value).isConst
	case own.isAsync:
		return nil
	}
	first := own.values[register.String()]
	if first == nil {
		first = own.values[register.Root().Ref().String()]
	}
	return func(v *value) bool {
		return v.isConst() && (first == nil || first.IsConst() && first.Value.Eq(v.shape.Value))
	}
}
