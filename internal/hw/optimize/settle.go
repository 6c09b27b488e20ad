package optimize

import (
	"syndevs/internal/base/num"
	"syndevs/internal/hw/rtl"
)

// settleConstantProcesses runs each combinational process that nothing could ever wake, and keeps only its results.
func settleConstantProcesses(m *rtl.Module) {
	m.Body.Rewrite(func(s rtl.Stmt) rtl.Stmt {
		p, isProcess := s.(*rtl.Process)
		if !isProcess || p.Clock != nil || len(p.Sensitivity()) > 0 {
			return s
		}
		values := constants{}
		if !values.run(p.Body) {
			return s
		}
		var results rtl.Block
		for _, written := range p.Body.Writes() {
			if written.Class != rtl.Variable {
				results.Add(written.Ref().Set(values[written]))
			}
		}
		return results
	})
}

// constants has the value of each signal so far.
type constants map[*rtl.Signal]*rtl.Expr

// run fails if something turns out not to be constant.
func (c constants) run(b rtl.Block) bool {
	for _, s := range b {
		isConstant := false
		switch s := s.(type) {
		case *rtl.Comment:
			isConstant = true
		case *rtl.Assign:
			isConstant = c.assign(s.Target, s.Value)
		case *rtl.If:
			isConstant = c.branch(s)
		case *rtl.Call:
			isConstant = c.call(s)
		}
		if !isConstant {
			return false
		}
	}
	return true
}

func (c constants) branch(chain *rtl.If) bool {
	for _, b := range chain.Branches {
		if b.Cond == nil {
			return c.run(b.Body)
		}
		if condition := c.evaluate(b.Cond); !condition.IsFalse() {
			return condition.IsTrue() && c.run(b.Body)
		}
	}
	return true
}

func (c constants) call(call *rtl.Call) bool {
	for i, param := range call.Procedure.Params {
		if !c.assign(param.Ref(), call.Args[i]) {
			return false
		}
	}
	return c.run(call.Procedure.Body)
}

func (c constants) assign(target, value *rtl.Expr) bool {
	signal := target.Root()
	if value.Op == rtl.OpDontCare && target.Op == rtl.OpSignal {
		c[signal] = value
		return true
	}
	value = c.evaluate(value)
	if target.Op == rtl.OpSlice {
		var before num.Int
		if c[signal] != nil {
			before = c[signal].Value
		}
		mask := num.Pow2(target.Type.Bits).Plus(-1).Lsh(target.Low)
		c[signal] = rtl.Const(signal.Type, before.And(mask.Not()).Or(value.Value.Lsh(target.Low).And(mask)))
	} else {
		c[signal] = value
	}
	return value.IsConst() && target.Op != rtl.OpElement
}

func (c constants) evaluate(e *rtl.Expr) *rtl.Expr {
	return e.Rewrite(func(e *rtl.Expr) *rtl.Expr {
		if e.Op == rtl.OpSignal && c[e.Signal] != nil {
			e = c[e.Signal]
		}
		switch {
		case e.Op == rtl.OpDontCare:
			return rtl.Zero(e.Type)
		case e.Op == rtl.OpElement && e.Args[0].Op == rtl.OpSignal && e.Root().Class == rtl.Table && e.Args[1].IsConst():
			return rtl.Const(e.Type, e.Root().Values[e.Args[1].Value.Word()])
		}
		return rtl.Fold(e)
	})
}
