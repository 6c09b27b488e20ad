package check

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
)

// bareNumber returns the literal that makes a value of n a plain number from a
// file with another tick, or nil if each has a unit, varies, or belongs to this tick.
func (k *constants) bareNumber(n *node) (bare *node) {
	if len(k.tree.Files) == 1 {
		return nil
	}
	var visit func(n *node) bool
	seen := map[*node]bool{}
	visit = func(n *node) bool {
		switch n = n.body(); {
		case seen[n]:
		case n.op == ir.OpChoose:
			seen[n] = true
			return visit(n.args[1]) || visit(n.args[2])
		case n.isConstant():
			bare = k.bareLiteral(n)
		}
		return bare != nil
	}
	visit(n)
	return bare
}

// bareLiteral is bareNumber for a constant. One part with a unit gives a unit to the whole.
func (k *constants) bareLiteral(n *node) (bare *node) {
	hasUnit := false
	walk(func(part *node) bool {
		switch {
		case part.op == ir.OpParam && k.params[part.index].bare != nil:
			bare = k.params[part.index].bare
		case part.op == ir.OpParam || part.isDuration:
			hasUnit = true
		case part.op == ir.OpConst && part.value.Sign() != 0 && k.hasForeignTick(part.span.File):
			bare = part
		}
		return true
	}, n)
	if hasUnit {
		return nil
	}
	return bare
}

// requireUnit reports a timeout or delay that counts the ticks of another file.
func (k *constants) requireUnit(n *node) {
	bare := k.bareNumber(n)
	if bare == nil || n.isConstant() && k.value(n).Sign() == 0 {
		return
	}
	err := diag.New(diag.BareTicks, bare.span, "this time has no unit, and its file declares another tick than the top file").
		Help(`write it as a duration, such as "5 us", or remove "tick" from the file if it counts ticks of any length`)
	if bare != n {
		err.Note(n.span, "it is used as a time here")
	}
	k.fail(err)
}
