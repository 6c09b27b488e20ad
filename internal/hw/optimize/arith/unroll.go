package arith

import (
	"slices"

	"syndevs/internal/hw/rtl"
)

// mostUnrolled is the number of statements up to which a loop may be written out.
const mostUnrolled = 256

// Unroll writes out each loop of a function that multiplies or divides by a table's entries, so that the other passes
// see the constants, and each loop that only adds up wide terms. Synthesis unrolls all loops anyway.
func Unroll(m *rtl.Module) {
	for _, f := range m.Functions {
		f.Body.Rewrite(func(s rtl.Stmt) rtl.Stmt {
			if loop, isLoop := s.(*rtl.For); isLoop && (hasCoefficients(loop) || isRunningSum(loop)) {
				return unrolled(loop)
			}
			return s
		})
	}
}

// hasCoefficients reports whether a factor or divisor in a loop is an entry of a table that the loop's index chooses.
func hasCoefficients(loop *rtl.For) bool {
	isCoefficient := func(e *rtl.Expr) bool {
		for e.Op == rtl.OpResize || e.Op == rtl.OpCast || e.Op == rtl.OpSlice {
			e = e.Args[0]
		}
		return e.IsFixedPlace() && e.Root().Class == rtl.Table && reads(e, loop.Index) > 0
	}
	found := false
	loop.Body.Walk(func(s rtl.Stmt) {
		rtl.WalkReads(s, func(e *rtl.Expr) {
			isDivision := e.Op == rtl.OpQuo || e.Op == rtl.OpRem
			found = found || e.Op == rtl.OpMul && slices.ContainsFunc(e.Args, isCoefficient) || isDivision && isCoefficient(e.Args[1])
		})
	})
	return found
}

func isRunningSum(loop *rtl.For) bool {
	if len(loop.Body) != 1 {
		return false
	}
	step, isAssign := loop.Body[0].(*rtl.Assign)
	return isAssign && step.Target.Op == rtl.OpSignal && addsTo(step.Value, step.Target.Signal)
}

func reads(e *rtl.Expr, s *rtl.Signal) int {
	n := 0
	e.Walk(func(e *rtl.Expr) {
		if e.Signal == s {
			n++
		}
	})
	return n
}

// unrolled returns the rounds of a loop in a row, or the loop if they are too many.
func unrolled(loop *rtl.For) rtl.Stmt {
	rounds, size := loop.Index.Rounds, 0
	loop.Body.Walk(func(rtl.Stmt) { size++ })
	if rounds.Hi.Sub(rounds.Lo).Plus(1).Clamp(0, mostUnrolled+1)*size > mostUnrolled {
		return loop
	}
	var all rtl.Block
	for i := rounds.Lo; !rounds.Hi.Less(i); i = i.Plus(1) {
		all.Add(copied(loop.Body, func(e *rtl.Expr) *rtl.Expr { return substituted(e, loop.Index, rtl.Const(rtl.Integer, i)) }))
	}
	return all
}

// copied returns a function's statements with each expression changed. Inner loops get new indices.
func copied(b rtl.Block, change func(*rtl.Expr) *rtl.Expr) rtl.Block {
	var result rtl.Block
	for _, s := range b {
		switch s := s.(type) {
		case *rtl.Assign:
			result.Add(&rtl.Assign{Target: change(s.Target), Value: change(s.Value), Comment: s.Comment, Kept: s.Kept})
		case *rtl.If:
			branches := make([]rtl.Branch, len(s.Branches))
			for i, branch := range s.Branches {
				branches[i].Body = copied(branch.Body, change)
				if branch.Cond != nil {
					branches[i].Cond = change(branch.Cond)
				}
			}
			result.Add(rtl.Chain(branches...))
		case *rtl.For:
			loop, index := rtl.Loop(s.Index.Name, s.Index.Rounds)
			loop.Body = copied(s.Body, func(e *rtl.Expr) *rtl.Expr { return change(substituted(e, s.Index, index)) })
			result.Add(loop)
		case *rtl.Comment:
			result.Add(rtl.Note(s.Text))
		}
	}
	return result
}

// substituted returns e with a value in the place of a signal.
func substituted(e *rtl.Expr, s *rtl.Signal, value *rtl.Expr) *rtl.Expr {
	if e.Signal == s {
		return value
	}
	e = withOperands(e, func(arg *rtl.Expr) *rtl.Expr { return substituted(arg, s, value) })
	isShift := e.Op == rtl.OpShl || e.Op == rtl.OpShr
	if !isShift && e.Op != rtl.OpElement || e.Args[1].Type != rtl.Integer || !e.Args[1].IsConst() {
		return e
	}
	switch a, n := e.Args[0], int(e.Args[1].Value.Word()); {
	case isShift:
		return rtl.Binary(e.Op, a, count(n))
	case a.Type.IsArray():
		return a.AtInt(n)
	default:
		return a.Bit(n)
	}
}
