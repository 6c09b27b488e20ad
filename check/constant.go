package check

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// paramValue is the value of a parameter or an index.
type paramValue struct {
	value num.Int
	// bare is set if the value is a plain number from a file with another tick, and so no valid time.
	bare *node
}

// constants evaluates expressions exactly. After an error it returns zeros and reports no more.
type constants struct {
	*checker
	params []paramValue
	start  *ir.Start // has the values of the variables, if an expression may read them
	sizes  []int     // of the variables
	lets   map[*node]num.Int
	failed bool
	// onFault, if set, is told of a fault, which is otherwise an error.
	onFault func(kind ir.FaultKind, at *node)
	quiet   bool
}

func (k *constants) fail(err *diag.Diagnostic) {
	if !k.failed && !k.quiet {
		k.diags.Add(err)
	}
	k.failed = true
}

func (k *constants) fault(kind ir.FaultKind, at *node) {
	if k.onFault != nil && !k.failed {
		k.onFault(kind, at)
		k.failed = true
	}
	k.fail(diag.New(diag.BadConstant, at.span, "this constant divides by zero").Help("change the divisor, or the parameter that it comes from"))
}

// within evaluates an integer that must lie in lo..hi. It returns lo after an error.
func (k *constants) within(n *node, what string, lo, hi int64, code diag.Code) int64 {
	exact := k.value(n)
	value, fits := exact.Int64()
	if fits && lo <= value && value <= hi && !k.failed {
		return value
	}
	if code == diag.Limit && exact.Less(num.Of(lo)) {
		code = diag.BadConstant
	}
	k.fail(diag.New(code, n.span, "%s must lie in %d..%d, but this is %v", what, lo, hi, exact).Help("give a value in that range"))
	return lo
}

func (k *constants) isTrue(n *node) bool { return k.value(n).Sign() != 0 }

func (k *constants) value(n *node) num.Int {
	switch n.op {
	case ir.OpConst:
		if n.deferred != nil {
			k.fail(n.deferred)
		}
		return n.value
	case ir.OpParam:
		return k.params[n.index].value
	case ir.OpLet:
		return k.let(n.args[0])
	case ir.OpVar:
		return k.start.Value(n.index, 0)
	case ir.OpElement:
		return k.element(n)
	case ir.OpAnd:
		return num.OfBool(k.isTrue(n.args[0]) && k.isTrue(n.args[1]))
	case ir.OpOr:
		return num.OfBool(k.isTrue(n.args[0]) || k.isTrue(n.args[1]))
	case ir.OpChoose:
		if k.isTrue(n.args[0]) {
			return k.value(n.args[1])
		}
		return k.value(n.args[2])
	case opBad:
		k.failed = true
		return num.Int{}
	default:
		return k.operate(n)
	}
}

func (k *constants) let(body *node) num.Int {
	value, known := k.lets[body]
	if !known {
		if value = k.value(body); k.lets == nil {
			k.lets = map[*node]num.Int{}
		}
		k.lets[body] = value
	}
	return value
}

func (k *constants) element(n *node) num.Int {
	size := k.sizes[n.index]
	index := k.value(n.args[0]).Clamp(-1, size)
	if index < 0 || index == size {
		k.fault(ir.FaultIndex, n)
		return num.Int{}
	}
	return k.start.Value(n.index, index)
}

func (k *constants) operate(n *node) num.Int {
	a, b := k.value(n.args[0]), num.Int{}
	if len(n.args) > 1 {
		b = k.value(n.args[1])
	}
	switch {
	case k.failed:
		return num.Int{}
	case (n.op == ir.OpQuo || n.op == ir.OpRem) && b.Sign() == 0:
		k.fault(ir.FaultDivision, n)
		return num.Int{}
	case n.op.HasCount() && b.Sign() < 0:
		k.fail(negativeCount(n, b.String()))
		return num.Int{}
	case n.op == opCast:
		return a.Wrap(n.index, n.signed)
	}
	result := n.op.Apply(a, b)
	if result.BitLen() < limit.ConstantBits {
		return result
	}
	if k.start != nil {
		// The analysis has shown that only the low bits of this matter.
		return result.Wrap(limit.ConstantBits, false)
	}
	k.fail(diag.New(diag.Limit, n.span, "this constant is larger than the limit of %d bits", limit.ConstantBits).Help("use smaller numbers"))
	return num.Int{}
}
