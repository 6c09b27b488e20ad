package liveness

import (
	"maps"
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// staleness has the variables that have stale bits.
type staleness map[int]staleVar

type staleVar struct {
	bits    []uint64 // of each element
	origins num.Int  // a bit for each variable whose first value they may stem from
}

// staleBits are those of one value. The highest stands for the sign too.
type staleBits struct {
	bits    uint64
	origins num.Int
}

const allBits = ^uint64(0)

func allStale(index int, v *ir.Var) staleVar {
	return staleVar{slices.Repeat([]uint64{withSign(lowBits(v.Range), v.Range)}, v.Words()), num.Pow2(index)}
}

func lowBits(of interval.Range) uint64 { return allBits >> (wordBits - min(of.Bits(), wordBits)) }

// withSign adds the bits that repeat a stale sign.
func withSign(bits uint64, of interval.Range) uint64 {
	if sign := lowBits(of) &^ (lowBits(of) >> 1); of.Signed() && bits&sign != 0 {
		return bits | ^lowBits(of)
	}
	return bits
}

func (a staleBits) or(b staleBits) staleBits {
	return staleBits{a.bits | b.bits, a.origins.Or(b.origins)}
}

func (a staleBits) become(bits uint64) staleBits {
	if a.bits == 0 || bits == 0 {
		return staleBits{}
	}
	return staleBits{bits, a.origins}
}

// isSettledBy reports whether all bits stem from first values that are shown, which their variables then do get.
func (v staleVar) isSettledBy(shown num.Int) bool { return v.origins.Or(shown).Eq(shown) }

// without drops the variables that are settled.
func (s staleness) without(shown num.Int) staleness {
	left := maps.Clone(s)
	maps.DeleteFunc(left, func(_ int, v staleVar) bool { return v.isSettledBy(shown) })
	return left
}

// size is the fuel that it takes to go through the facts.
func (s staleness) size() (units int) {
	const elementsPerUnit = 32
	for _, v := range s {
		units += 1 + len(v.bits)/elementsPerUnit
	}
	return units
}

func (s staleness) isWithin(other staleness) bool {
	for i, v := range s {
		wider := other[i]
		if !v.origins.Or(wider.origins).Eq(wider.origins) || !slices.EqualFunc(v.bits, wider.bits, func(a, b uint64) bool { return a&^b == 0 }) {
			return false
		}
	}
	return true
}

func (s *search) join(a, b staleness) staleness {
	s.fuel -= a.size() + b.size()
	both := staleness{}
	maps.Copy(both, a)
	for i, v := range b {
		sum := staleVar{slices.Clone(v.bits), v.origins.Or(a[i].origins)}
		for at, bits := range a[i].bits {
			sum.bits[at] |= bits
		}
		both[i] = sum
	}
	return both
}

// pass takes all that a statement evaluates for shown, but for the values that it stores and the events that it leaves out.
func (s *search) pass(statement ir.Stmt, p path[staleness]) staleness {
	if len(p.facts) == 0 {
		return nil
	}
	e := &evaluation{search: s, stale: p.facts, fold: s.folder(p.control).Fold, done: map[*ir.Expr]staleBits{}}
	do, isDo := statement.(*ir.Do)
	if !isDo {
		e.show(ir.StmtExprs(statement)...)
		return p.facts
	}
	e.show(ir.CheckExprs(do.Checks)...)
	for _, emit := range do.Emits {
		if e.show(emit.When); emit.When == nil || !e.isKnownAs(emit.When, false) {
			e.show(emit.Value)
		}
	}
	if len(do.Sets) == 0 {
		return p.facts
	}
	return e.store(do.Sets)
}

// evaluation finds the stale bits of the expressions of one statement on one path.
type evaluation struct {
	*search
	stale staleness
	fold  func(*ir.Expr) *ir.Expr
	done  map[*ir.Expr]staleBits
}

func (e *evaluation) show(exprs ...*ir.Expr) {
	for _, x := range exprs {
		e.shown = e.shown.Or(e.bitsOf(x).origins)
	}
}

func (e *evaluation) isKnownAs(condition *ir.Expr, holds bool) bool {
	known := e.fold(condition)
	return known.IsConst() && known.Range.HasZero() != holds
}

func (e *evaluation) store(stores []ir.Set) staleness {
	after, isOwn := maps.Clone(e.stale), map[int]bool{}
	for _, store := range stores {
		v := e.Vars[store.Var]
		if !e.needed[store.Var] {
			continue
		}
		if e.show(store.Index); v.Hidden || v.Generator != nil {
			e.show(store.Value)
			continue
		}
		value, target := e.bitsOf(store.Value), after[store.Var]
		if value.bits == 0 && target.bits == nil {
			continue
		}
		if !isOwn[store.Var] {
			isOwn[store.Var], target.bits = true, append(make([]uint64, 0, v.Words()), target.bits...)[:v.Words()]
		}
		if at, isKnown := elementAt(v, e.fold(store.Index)); isKnown {
			target.bits[at] = withSign(value.bits, v.Range)
		} else {
			e.fuel -= v.Size
			for at := range target.bits {
				target.bits[at] |= withSign(value.bits, v.Range)
			}
		}
		if v.Size == 0 {
			target.origins = num.Int{}
		}
		after[store.Var] = staleVar{target.bits, target.origins.Or(value.origins)}
	}
	e.fuel -= after.size()
	maps.DeleteFunc(after, func(i int, v staleVar) bool { return isOwn[i] && slices.Max(v.bits) == 0 })
	return after
}

// bitsOf takes no help from a Range unless the value wraps: ranges hold for the model's first values, and not for others.
func (e *evaluation) bitsOf(x *ir.Expr) staleBits {
	if x == nil {
		return staleBits{}
	}
	found, isDone := e.done[x]
	if isDone {
		return found
	}
	found = e.unwrapped(x)
	if x.Wraps && !x.Op.IsLeaf() && x.Op != ir.OpElement && x.Op != ir.OpLet {
		found = found.become(found.bits & lowBits(x.Range))
	}
	// A stale index, count or condition spoils all bits.
	found = found.become(withSign(found.bits, x.Range)).or(e.bitsOf(selectorOf(x)).become(allBits))
	e.done[x] = found
	return found
}

// selectorOf returns the operand that chooses among the other operands or their bits, or nil.
func selectorOf(x *ir.Expr) *ir.Expr {
	switch x.Op {
	case ir.OpElement, ir.OpSelect, ir.OpChoose:
		return x.Args[0]
	case ir.OpShl, ir.OpShr, ir.OpBit:
		return x.Args[1]
	}
	return nil
}

// unwrapped follows the operators that move or mask bits. Of any other, one stale bit spoils all, as an X does in an HDL.
func (e *evaluation) unwrapped(x *ir.Expr) staleBits {
	selector := e.fold(selectorOf(x))
	isChosen := selector != nil && selector.IsConst() && !selector.Signed()
	switch {
	case x.Call != nil:
		return e.anyOf(x.Args).or(e.anyOf(x.Call.Args)).become(allBits)
	case x.Op == ir.OpVar, x.Op == ir.OpElement:
		return e.stored(x.Index, selector)
	case x.Op == ir.OpLet, x.Op == ir.OpConvert, x.Op == ir.OpInvert, x.Op == ir.OpBitXor:
		return e.anyOf(x.Args)
	case x.Op == ir.OpBitAnd, x.Op == ir.OpBitOr:
		return e.masked(x.Op, x.Args[0], x.Args[1]).or(e.masked(x.Op, x.Args[1], x.Args[0]))
	case x.Op == ir.OpAnd, x.Op == ir.OpOr:
		return e.logic(x)
	case x.Op == ir.OpChoose && isChosen:
		return e.bitsOf(x.Args[2-selector.Range.Lo.Sign()])
	case x.Op == ir.OpChoose, x.Op == ir.OpSelect:
		return e.anyOf(x.Args[1:])
	case isChosen:
		return e.shifted(x, selector.Range.Lo.Clamp(0, wordBits))
	}
	return e.anyOf(x.Args).become(allBits)
}

func (e *evaluation) anyOf(exprs []*ir.Expr) (found staleBits) {
	for _, x := range exprs {
		found = found.or(e.bitsOf(x))
	}
	return found
}

func (e *evaluation) stored(variable int, index *ir.Expr) staleBits {
	v := e.stale[variable]
	if v.isSettledBy(e.shown) {
		return staleBits{}
	}
	all := staleBits{allBits, v.origins}
	if at, isKnown := elementAt(e.Vars[variable], index); isKnown {
		return all.become(v.bits[at])
	}
	var bits uint64
	for _, own := range v.bits {
		bits |= own
	}
	e.fuel -= len(v.bits) / wordBits
	return all.become(bits)
}

// masked returns the stale bits of an operand that a known mask lets through.
func (e *evaluation) masked(op ir.Op, operand, mask *ir.Expr) staleBits {
	found, known := e.bitsOf(operand), e.fold(mask)
	switch {
	case !known.IsConst() || e.bitsOf(mask).bits != 0:
		return found
	case op == ir.OpBitAnd:
		return found.become(found.bits & known.Range.Lo.Word())
	}
	return found.become(found.bits &^ known.Range.Lo.Word())
}

// logic lets an operand that settles an "and" or "or" hide the other.
func (e *evaluation) logic(x *ir.Expr) staleBits {
	for _, operand := range x.Args {
		if e.isKnownAs(operand, x.Op == ir.OpOr) {
			return e.bitsOf(operand)
		}
	}
	return e.anyOf(x.Args)
}

func (e *evaluation) shifted(x *ir.Expr, count int) staleBits {
	found := e.bitsOf(x.Args[0])
	down := uint64(int64(found.bits) >> count)
	if operand := x.Args[0]; operand.Bits() == wordBits && !operand.Signed() {
		down = found.bits >> count
	}
	switch x.Op {
	case ir.OpShl:
		return found.become(found.bits << count)
	case ir.OpBit:
		return found.become(down & 1)
	}
	return found.become(down)
}
