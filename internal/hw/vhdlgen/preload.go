package vhdlgen

import (
	"slices"

	"syndevs/internal/base/code"
	"syndevs/internal/ir"
)

// preload stores at once what an external rule would store, in each variable
// whose old value the state has no use for. The register's enable then does not
// wait for the input, which is the longest path of many small machines.
func (s *slotWriter) preload(st *stage, w *code.Writer, state *ir.State, candidates []candidate) {
	for _, c := range candidates {
		for _, set := range c.Rule.Sets {
			target, value := s.storage[set.Var], st.Fold(set.Value)
			if !c.canFire || set.Index != nil || target.name == "" || s.live.At(state, set.Var) || st.preloaded[set.Var] != nil || !isPlumbing(value) {
				continue
			}
			if len(st.preloaded) == 0 {
				w.Line("-- Whether or not an input comes: nothing reads these before a rule has set them.")
			}
			// With one lasting state GHDL knows that this branch is taken, and so knows the value in all that follows.
			isRead := len(s.lasting) == 1 || slices.ContainsFunc(candidates, func(c candidate) bool { return readOnEntry(c.Rule)[set.Var] })
			st.preloaded[set.Var] = value
			w.Linef("%s := %s;", target.name, st.assigned(value, target.shape, isRead))
		}
	}
}

// isPlumbing reports whether e compares nothing, so that a simulator stays silent if a lane without an event is undriven.
func isPlumbing(e *ir.Expr) bool {
	if e.Op <= ir.OpInput {
		return true
	}
	return keepsLowBits(e.Op) && e.Op != ir.OpChoose && e.Op != ir.OpShl && !slices.ContainsFunc(e.Args, func(arg *ir.Expr) bool { return !isPlumbing(arg) })
}

func readOnEntry(r *ir.Rule) map[int]bool {
	if r.To == nil {
		return nil
	}
	return ir.VarsRead(r.To.EntryExprs()...)
}
