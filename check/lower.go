package check

import (
	"math"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// exact is the demand for all bits of a value.
const exact = math.MaxInt32

// lowerer turns typed expressions into those of the design, which have widths.
//
// It works from the root down with a demand: how many low bits of the value
// matter. The low bits of a sum or product depend only on the low bits of its
// operands, so those need never be computed in full.
type lowerer struct {
	*evaluator
	sites *siteTable
	sizes []int // of the variables
	// anywhere is true throughout the machine. A let is lowered in it if
	// possible, so that all rules share one copy.
	anywhere *abstractState
	values   map[demanded]lowered
	drawn    map[int]*ir.Expr // by stream
	guarded  map[placed][]ir.Check
	refusals []*diag.Diagnostic
	warnings []*diag.Diagnostic
	// tooManyChecks means that a refusal is certain, so no more are worked out.
	tooManyChecks bool
}

type demanded struct {
	key  key
	let  string
	in   *abstractState
	bits int
}

type lowered struct {
	expr    *ir.Expr
	refusal *diag.Diagnostic
}

func newLowerer(g *evaluator, sites *siteTable, sizes []int, anywhere *abstractState) *lowerer {
	return &lowerer{
		evaluator: g, sites: sites, sizes: sizes, anywhere: anywhere,
		values: map[demanded]lowered{}, drawn: map[int]*ir.Expr{}, guarded: map[placed][]ir.Check{},
	}
}

// value returns an expression whose low demand bits are those of n. It equals n if n is no wider.
func (l *lowerer) value(env *abstractState, n *node, demand int) *ir.Expr {
	r := l.rangeOf(env, n)
	demand = min(demand, r.Bits())
	switch {
	case demand > ir.MaxBits:
		l.refusals = append(l.refusals, tooWide(n, r))
		return ir.Int(num.Int{})
	case r.IsPoint():
		return literal(n, r.Lo, demand)
	}
	at := demanded{n.key, n.name, env, demand}
	done, known := l.values[at]
	if !known {
		before := len(l.refusals)
		if done.expr = l.lowerNode(env, n, r, demand); len(l.refusals) > before {
			done.refusal, l.refusals = l.refusals[before], l.refusals[:before]
		}
		l.values[at] = done
	}
	if done.refusal != nil {
		l.refusals = append(l.refusals, done.refusal)
	}
	return done.expr
}

func tooWide(n *node, r interval.Range) *diag.Diagnostic {
	return diag.New(diag.TooWide, n.span, "this may need more than %d bits, and its high bits affect the result: it is %v", ir.MaxBits, r).
		Help("cast it to say which bits you want, as in u64(...) or s64(...), or narrow its operands")
}

func literal(n *node, value num.Int, demand int) *ir.Expr {
	e := &ir.Expr{Kind: n.kind, Enum: n.enum, Range: interval.Point(value)}
	if e.Bits() > demand {
		e.Range = interval.Point(value.Wrap(demand, false))
	} else if n.isConstant() {
		e.Name = n.name
	}
	return e
}

func (l *lowerer) lowerNode(env *abstractState, n *node, r interval.Range, demand int) *ir.Expr {
	e := &ir.Expr{Op: n.op, Kind: n.kind, Enum: n.enum, Range: r, Index: n.index}
	if r.Bits() > demand {
		e.Range = interval.OfWidth(demand, false)
	}
	operand := func(i, bits int) *ir.Expr { return l.value(env, n.args[i], bits) }
	switch n.op {
	case ir.OpParam, ir.OpVar, ir.OpPresent, ir.OpElapsed, ir.OpRemaining, ir.OpCarried:
		return l.leaf(n, e, r)
	case ir.OpInput:
		return l.input(env, n, e, r)
	case ir.OpElement:
		e.Range, e.Args = r, []*ir.Expr{l.subscriptOf(env, n.index, n.args[0])}
		return e
	case ir.OpLet:
		return l.let(env, n, r, demand)
	case opDraw:
		return fit(l.draw(n), e.Range)
	case opCast:
		return fit(toInt(operand(0, demand)), e.Range)
	case ir.OpChoose, ir.OpAnd, ir.OpOr:
		return l.branch(env, n, e, demand)
	case ir.OpShl:
		e.Args = []*ir.Expr{operand(0, demand), l.bitCount(env, n)}
	case ir.OpShr, ir.OpBit:
		shift := l.bitCount(env, n)
		e.Args = []*ir.Expr{operand(0, demand+shift.Range.Hi.Clamp(0, exact-ir.MaxBits)), shift}
	default:
		if cheaper := l.withoutDivision(env, n); cheaper != nil {
			return fit(l.value(env, cheaper, demand), e.Range)
		}
		if !n.op.IsModular() && n.op != ir.OpNot {
			demand = exact
		}
		e.Args = make([]*ir.Expr, len(n.args))
		for i := range n.args {
			e.Args[i] = operand(i, demand)
		}
	}
	return e.Settle()
}

func (l *lowerer) leaf(n *node, e *ir.Expr, r interval.Range) *ir.Expr {
	if e.Range, e.Name = r, n.name; r.Bits() > ir.MaxBits {
		l.refusals = append(l.refusals, tooWide(n, r))
	}
	return e
}

func (l *lowerer) input(env *abstractState, n *node, data *ir.Expr, r interval.Range) *ir.Expr {
	data.Range = r
	standard := l.inputs[n.index].Type.Range.NearestZero()
	present := l.value(env, l.presence(n.index, n.span), 1)
	if present.IsConst() || !r.Has(standard) {
		return data
	}
	return &ir.Expr{Op: ir.OpChoose, Kind: n.kind, Enum: n.enum, Range: r, Args: []*ir.Expr{present, data, literal(n, standard, exact)}}
}

func (l *lowerer) let(env *abstractState, n *node, r interval.Range, demand int) *ir.Expr {
	if env != l.anywhere {
		before := len(l.refusals)
		shared := l.value(l.anywhere, n, ir.MaxBits)
		if len(l.refusals) == before {
			if r.Bits() > demand {
				return shared
			}
			return fit(shared, r)
		}
		l.refusals = l.refusals[:before]
	}
	body := l.value(env, n.args[0], demand)
	return &ir.Expr{Op: ir.OpLet, Kind: n.kind, Enum: n.enum, Range: body.Range, Args: []*ir.Expr{body}, Name: n.name}
}

func (l *lowerer) branch(env *abstractState, n *node, e *ir.Expr, demand int) *ir.Expr {
	yes, no := l.split(env, n.args[0])
	defer l.enterBranch()()
	if n.op != ir.OpChoose {
		goesOn, ends := yes, no
		if n.op == ir.OpOr {
			goesOn, ends = no, yes
		}
		if goesOn == nil {
			return ir.Bool(n.op == ir.OpOr)
		}
		second := l.value(goesOn, n.args[1], 1)
		if ends == nil {
			return second
		}
		return ir.Logic(n.op, l.value(env, n.args[0], 1), second)
	}
	switch {
	case yes == nil && no == nil:
		return literal(n, e.Range.Lo, exact)
	case no == nil:
		return fit(l.value(yes, n.args[1], demand), e.Range)
	case yes == nil:
		return fit(l.value(no, n.args[2], demand), e.Range)
	}
	e.Args = []*ir.Expr{l.value(env, n.args[0], 1), l.value(yes, n.args[1], demand), l.value(no, n.args[2], demand)}
	return e.Settle()
}

// bitCount lowers the second operand of a shift or a bit index.
func (l *lowerer) bitCount(env *abstractState, n *node) *ir.Expr {
	if r := l.rangeOf(env, n.args[1]); r.Signed() {
		l.refusals = append(l.refusals, negativeCount(n, r.String()))
		return ir.Int(num.Int{})
	}
	return l.value(env, n.args[1], exact)
}

// withoutDivision returns a mask or shift that equals n, or nil.
func (l *lowerer) withoutDivision(env *abstractState, n *node) *node {
	if n.op != ir.OpQuo && n.op != ir.OpRem {
		return nil
	}
	divisor := l.rangeOf(env, n.args[1])
	shift := divisor.Lo.BitLen() - 1
	if shift < 0 || !divisor.Eq(interval.Point(num.Pow2(shift))) || l.rangeOf(env, n.args[0]).Signed() {
		return nil
	}
	if n.op == ir.OpQuo {
		return l.operation(ir.OpShr, intType, n.args[0], l.constant(intType, num.Of(int64(shift)), n.span))
	}
	return l.operation(ir.OpBitAnd, intType, n.args[0], l.constant(intType, divisor.Lo.Plus(-1), n.span))
}

// subscriptOf lowers an index, as it is once its check has passed.
func (l *lowerer) subscriptOf(env *abstractState, array int, index *node) *ir.Expr {
	return checked(l.value(env, index, exact), interval.Between(0, int64(l.sizes[array]-1)))
}

// checked returns e as it is after a check that it lies in allowed.
func checked(e *ir.Expr, allowed interval.Range) *ir.Expr {
	switch valid := e.Range.Intersect(allowed); {
	case valid.Eq(e.Range):
		return e
	case valid.IsEmpty():
		return &ir.Expr{Kind: e.Kind, Enum: e.Enum, Range: interval.Point(allowed.NearestZero())}
	case valid.IsPoint():
		return &ir.Expr{Kind: e.Kind, Enum: e.Enum, Range: valid}
	default:
		return &ir.Expr{Op: ir.OpConvert, Kind: e.Kind, Enum: e.Enum, Range: valid, Args: []*ir.Expr{e}}
	}
}

func toInt(e *ir.Expr) *ir.Expr {
	switch {
	case e.Kind == ir.KindInt:
		return e
	case e.IsConst():
		return ir.Int(e.Range.Lo)
	}
	return &ir.Expr{Op: ir.OpConvert, Kind: ir.KindInt, Range: e.Range, Args: []*ir.Expr{e}}
}

// fit returns the value in r that has the same low bits as e.
func fit(e *ir.Expr, r interval.Range) *ir.Expr {
	switch {
	case e.Range.Within(r) || e.Kind != ir.KindInt:
		return e
	case e.IsConst():
		return ir.Int(ir.FormatOf(r).Wrap(e.Range.Lo))
	case computes(e.Op) && r.Bits() <= e.Bits():
		narrower := *e
		narrower.Range = r
		return narrower.Settle()
	}
	return (&ir.Expr{Op: ir.OpConvert, Kind: e.Kind, Range: r, Args: []*ir.Expr{e}}).Settle()
}

// computes reports whether an operator makes a new value, which it can as well make narrower.
func computes(op ir.Op) bool {
	return !op.IsLeaf() && op != ir.OpElement && op != ir.OpLet && op != ir.OpConvert
}

func negativeCount(n *node, values string) *diag.Diagnostic {
	what := "shift count"
	if n.op == ir.OpBit {
		what = "bit index"
	}
	return diag.New(diag.NegativeShift, n.args[1].span, "this %s may be negative: it is %s", what, values).
		Help(`guard it with "when", or write max(n, 0) or a cast such as u6(n)`)
}
