// Package lower turns typed expressions and analysed machines into IR.
//
// It lowers an expression from the root down with a demand: how many low bits of the value matter. The low bits of
// a sum or product depend only on the low bits of its operands, so those need never be computed in full. The range
// of each part gives its width and sign, and says whether it wraps. A part with one value becomes a constant, and one
// whose demand is past 64 bits is refused.
//
// A second walk makes an ir.Check of each fault that the ranges do not rule out. Last, each rule that can fire is
// listed in each of its roles as an ir.Firing, with the firings that can cause it within a tick.
package lower

import (
	"math"

	"syndevs/check/internal/ranges"
	"syndevs/check/internal/typed"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// exact is the demand for all bits of a value.
const exact = math.MaxInt32

// Lowerer turns typed expressions into those of the design, which have widths.
type Lowerer struct {
	*ranges.Evaluator
	sites *SiteTable
	sizes []int // of the variables
	// Anywhere is true throughout the machine. A let is lowered in it if
	// possible, so that all rules share one copy.
	Anywhere     *ranges.AbstractState
	values       map[demanded]lowered
	drawn        map[int]*ir.Expr // by generator
	calls        map[placedCall]*ir.Call
	tables       map[wrappedTable]*ir.Table
	refused      map[typed.Key]int // see mostAttempts
	scratchReads map[typed.Key][]*ir.Expr

	// What commonTo works with.
	rule      *ranges.AbstractState
	presences []*typed.Node
	reads     map[*typed.Node]inputSet
	commons   map[inputSet]*ranges.AbstractState // for this rule
	byPresent map[string]*ranges.AbstractState

	// What all evaluations share.
	faulty       map[placed]bool
	ownChecks    map[placed][]ir.Check
	conditionals map[conditional]*ir.Expr

	// Complete is given each OpLocal and OpCall, with its operands, to say what it reads. Only a function has those.
	Complete func(*ir.Expr)
	Refusals []*diag.Diagnostic
	Warnings []*diag.Diagnostic
	// tooManyChecks means that a refusal is certain, so no more are worked out.
	tooManyChecks bool
}

type demanded struct {
	key  typed.Key
	let  string
	in   *ranges.AbstractState
	bits int
}

type lowered struct {
	expr    *ir.Expr
	refusal *diag.Diagnostic
}

// New returns a Lowerer for variables of these sizes. anywhere holds wherever its expressions are evaluated.
func New(g *ranges.Evaluator, sites *SiteTable, sizes []int, anywhere *ranges.AbstractState) *Lowerer {
	return &Lowerer{
		Evaluator: g, sites: sites, sizes: sizes, Anywhere: anywhere,
		values: map[demanded]lowered{}, drawn: map[int]*ir.Expr{}, calls: map[placedCall]*ir.Call{}, tables: map[wrappedTable]*ir.Table{},
		refused: map[typed.Key]int{}, reads: map[*typed.Node]inputSet{}, byPresent: map[string]*ranges.AbstractState{},
		faulty: map[placed]bool{}, ownChecks: map[placed][]ir.Check{}, conditionals: map[conditional]*ir.Expr{},
	}
}

// Value returns an expression whose low demand bits are those of n. It equals n if n is no wider.
func (l *Lowerer) Value(env *ranges.AbstractState, n *typed.Node, demand int) *ir.Expr {
	for n.Op == typed.OpSequence {
		n = n.Args[len(n.Args)-1]
	}
	r := l.RangeOf(env, n)
	demand = min(demand, r.Bits())
	switch {
	case demand > ir.MaxBits:
		l.Refusals = append(l.Refusals, tooWide(n, r))
		return ir.Int(num.Int{})
	case r.IsPoint():
		return literal(n, r.Lo, demand)
	}
	at := demanded{n.Key, n.Name, env, demand}
	done, known := l.values[at]
	if !known {
		before := len(l.Refusals)
		if done.expr = l.shared(env, n, r, demand); done.expr == nil {
			done.expr = l.lowerNode(env, n, r, demand)
		}
		if len(l.Refusals) > before {
			done.refusal, l.Refusals = l.Refusals[before], l.Refusals[:before]
			l.refused[n.Key]++
		}
		l.values[at] = done
	}
	if done.refusal != nil {
		l.Refusals = append(l.Refusals, done.refusal)
	}
	return done.expr
}

func tooWide(n *typed.Node, r interval.Range) *diag.Diagnostic {
	return inCall(n, diag.New(diag.TooWide, n.Span, "this may need more than %d bits, and its high bits affect the result: it is %v", ir.MaxBits, r).
		Help("cast it to say which bits you want, as in u64(...) or s64(...), or narrow its operands"))
}

// inCall adds to a message about a node of a function's body the call that leads there.
func inCall(n *typed.Node, d *diag.Diagnostic) *diag.Diagnostic {
	if call := n.In.Outermost(); call != nil {
		d.Note(call.Span, "in this call")
	}
	return d
}

func literal(n *typed.Node, value num.Int, demand int) *ir.Expr {
	e := &ir.Expr{Kind: n.Kind, Enum: n.Enum, Range: interval.Point(value), Hex: n.Traits&typed.WrittenInHex != 0}
	if e.Bits() > demand {
		e.Range = interval.Point(value.Wrap(demand, false))
	} else if n.IsConstant() {
		e.Name = n.Name
	}
	return e
}

func (l *Lowerer) lowerNode(env *ranges.AbstractState, n *typed.Node, r interval.Range, demand int) *ir.Expr {
	e := &ir.Expr{Op: n.Op, Kind: n.Kind, Enum: n.Enum, Range: r, Index: n.Index}
	e.Hex = n.Op == ir.OpParam && n.Traits&typed.WrittenInHex != 0
	if r.Bits() > demand {
		e.Range = interval.OfWidth(demand, false)
	}
	operand := func(i, bits int) *ir.Expr { return l.Value(env, n.Args[i], bits) }
	switch n.Op {
	case ir.OpParam, ir.OpVar, ir.OpPresent, ir.OpFull, ir.OpElapsed, ir.OpRemaining, ir.OpCarried:
		return l.leaf(n, e, r)
	case typed.OpScratch:
		return l.scratch(n, e, r)
	case ir.OpInput:
		return l.input(env, n, e, r)
	case ir.OpElement:
		e.Range, e.Args = r, []*ir.Expr{l.subscript(env, n.Args[0], l.sizes[n.Index])}
		return e
	case ir.OpLet:
		return l.let(env, n, demand)
	case ir.OpLocal, ir.OpCall:
		for i := range n.Args {
			e.Args = append(e.Args, operand(i, exact))
		}
		e.Range = r
		l.Complete(e)
		return e
	case ir.OpLookup:
		return l.lookup(env, n, e)
	case ir.OpSelect:
		return l.selection(env, n, e, demand)
	case typed.OpChecked:
		return l.passed(env, n, r)
	case typed.OpDraw:
		return fit(l.draw(n), e.Range)
	case typed.OpCast:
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
			return fit(l.Value(env, cheaper, demand), e.Range)
		}
		if !n.Op.IsModular() && n.Op != ir.OpNot {
			demand = exact
		}
		e.Args = make([]*ir.Expr, len(n.Args))
		for i := range n.Args {
			e.Args[i] = operand(i, demand)
		}
	}
	return e.Settle()
}

func (l *Lowerer) leaf(n *typed.Node, e *ir.Expr, r interval.Range) *ir.Expr {
	if e.Range, e.Name = r, n.Name; r.Bits() > ir.MaxBits {
		l.Refusals = append(l.Refusals, tooWide(n, r))
	}
	return e
}

func (l *Lowerer) input(env *ranges.AbstractState, n *typed.Node, data *ir.Expr, r interval.Range) *ir.Expr {
	data.Range = r
	standard := l.Inputs[n.Index].Type.Range.NearestZero()
	present := l.Value(env, l.PresenceOf(n), 1)
	if present.IsConst() || !r.Has(standard) {
		return data
	}
	return &ir.Expr{Op: ir.OpChoose, Kind: n.Kind, Enum: n.Enum, Range: r, Args: []*ir.Expr{present, data, literal(n, standard, exact)}}
}

func (l *Lowerer) branch(env *ranges.AbstractState, n *typed.Node, e *ir.Expr, demand int) *ir.Expr {
	yes, no := l.Branches(env, n)
	defer l.EnterBranch()()
	if n.Op != ir.OpChoose {
		goesOn, ends := yes, no
		if n.Op == ir.OpOr {
			goesOn, ends = no, yes
		}
		if goesOn == nil {
			return ir.Bool(n.Op == ir.OpOr)
		}
		second := l.Value(goesOn, n.Args[1], 1)
		if ends == nil {
			return second
		}
		return ir.Logic(n.Op, l.Value(env, n.Args[0], 1), second)
	}
	switch {
	case yes == nil && no == nil:
		return literal(n, e.Range.Lo, exact)
	case no == nil:
		return fit(l.Value(yes, n.Args[1], demand), e.Range)
	case yes == nil:
		return fit(l.Value(no, n.Args[2], demand), e.Range)
	}
	e.Args = []*ir.Expr{l.Value(env, n.Args[0], 1), l.Value(yes, n.Args[1], demand), l.Value(no, n.Args[2], demand)}
	return e.Settle()
}

// bitCount lowers the second operand of a shift or a bit index.
func (l *Lowerer) bitCount(env *ranges.AbstractState, n *typed.Node) *ir.Expr {
	if !l.RangeOf(env, n.Args[1]).Signed() {
		return l.Value(env, n.Args[1], exact)
	}
	r := l.SharpRange(env, n.Args[1])
	if r.Signed() {
		l.Refusals = append(l.Refusals, inCall(n, typed.NegativeCount(n, r.String())))
		return ir.Int(num.Int{})
	}
	return checked(l.Value(env, n.Args[1], exact), r)
}

// passed lowers an OpChecked whose values are r. Where the operand has more bits, its check has ruled those out.
func (l *Lowerer) passed(env *ranges.AbstractState, n *typed.Node, r interval.Range) *ir.Expr {
	if l.RangeOf(env, n.Args[0]).Bits() > ir.MaxBits {
		return fit(l.Value(env, n.Args[0], r.Bits()), r)
	}
	return checked(l.Value(env, n.Args[0], exact), r)
}

// withoutDivision returns a mask or shift that equals n, or nil.
func (l *Lowerer) withoutDivision(env *ranges.AbstractState, n *typed.Node) *typed.Node {
	if n.Op != ir.OpQuo && n.Op != ir.OpRem {
		return nil
	}
	divisor := l.RangeOf(env, n.Args[1])
	shift := divisor.Lo.BitLen() - 1
	if shift < 0 || !divisor.Eq(interval.Point(num.Pow2(shift))) || l.RangeOf(env, n.Args[0]).Signed() {
		return nil
	}
	if n.Op == ir.OpQuo {
		return l.Operation(ir.OpShr, typed.IntType, n.Args[0], l.Constant(typed.IntType, num.Of(int64(shift)), n.Span))
	}
	return l.Operation(ir.OpBitAnd, typed.IntType, n.Args[0], l.Constant(typed.IntType, divisor.Lo.Plus(-1), n.Span))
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
	return !op.IsLeaf() && op != ir.OpElement && op != ir.OpLookup && op != ir.OpCall && op != ir.OpLet && op != ir.OpConvert
}
