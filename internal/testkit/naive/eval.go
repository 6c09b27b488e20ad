package naive

import (
	"math/big"

	"syndevs/internal/front/ast"
)

// No value is ever changed in place, so they can be shared.
var zero, one = big.NewInt(0), big.NewInt(1)

// longestShift stands in for larger counts, which would not fit in memory. A
// valid model cannot tell: it reads only the low bits of such a left shift.
const longestShift = 1 << 16

func truth(b bool) *big.Int {
	if b {
		return one
	}
	return zero
}

func (s *scope) isTrue(e *ast.Expr) bool { return s.eval(e).Sign() != 0 }

// allows reports whether a guard is absent or true.
func (s *scope) allows(guard *ast.Expr) bool { return guard == nil || s.isTrue(guard) }

func (s *scope) eval(e *ast.Expr) *big.Int {
	switch e.Form {
	case ast.Number, ast.Truth:
		return e.Value.Big()
	case ast.Duration:
		return new(big.Rat).Quo(e.Seconds, s.tick).Num()
	case ast.Ident:
		if value, ok := s.names[e.Text]; ok {
			return value()
		}
		switch e.Text {
		case "True", "TRUE":
			return one
		case "False", "FALSE":
			return zero
		}
	case ast.Member:
		return big.NewInt(int64(memberIndex(findEnum(s.file, e.Text), e.Member)))
	case ast.Unary:
		return unary(e.Text, s.eval(e.Args[0]))
	case ast.Binary:
		return s.binary(e.Text, e.Args[0], e.Args[1])
	case ast.Conditional:
		if s.isTrue(e.Args[0]) {
			return s.eval(e.Args[1])
		}
		return s.eval(e.Args[2])
	case ast.Index:
		return s.subscript(e.Args[0], e.Args[1])
	case ast.Call:
		if e.Text == "random" {
			return s.drawn[e]
		}
		return s.call(e.Text, e.Args)
	}
	panic("naive: cannot evaluate " + e.Span.Text())
}

func unary(operator string, a *big.Int) *big.Int {
	switch operator {
	case "-":
		return new(big.Int).Neg(a)
	case "~":
		return new(big.Int).Not(a)
	}
	return truth(a.Sign() == 0)
}

func (s *scope) binary(operator string, left, right *ast.Expr) *big.Int {
	switch operator {
	case "and":
		return truth(s.isTrue(left) && s.isTrue(right))
	case "or":
		return truth(s.isTrue(left) || s.isTrue(right))
	}
	a, b := s.eval(left), s.eval(right)
	if (operator == "/" || operator == "%") && b.Sign() == 0 {
		panic(causeAt(Division, right))
	}
	return arithmetic(operator, a, b)
}

func arithmetic(operator string, a, b *big.Int) *big.Int {
	result := new(big.Int)
	switch operator {
	case "+":
		return result.Add(a, b)
	case "-":
		return result.Sub(a, b)
	case "*":
		return result.Mul(a, b)
	case "/":
		return result.Quo(a, b)
	case "%":
		return result.Rem(a, b)
	case "&":
		return result.And(a, b)
	case "|":
		return result.Or(a, b)
	case "^":
		return result.Xor(a, b)
	case "<<":
		return result.Lsh(a, shiftCount(b))
	case ">>":
		return result.Rsh(a, shiftCount(b))
	case "==":
		return truth(a.Cmp(b) == 0)
	case "!=":
		return truth(a.Cmp(b) != 0)
	case "<":
		return truth(a.Cmp(b) < 0)
	case "<=":
		return truth(a.Cmp(b) <= 0)
	case ">":
		return truth(a.Cmp(b) > 0)
	case ">=":
		return truth(a.Cmp(b) >= 0)
	}
	panic("naive: no operator " + operator)
}

func shiftCount(n *big.Int) uint {
	if n.Sign() < 0 {
		panic("naive: negative shift count or bit index")
	}
	return uint(smaller(n, big.NewInt(longestShift)).Uint64())
}

func (s *scope) subscript(base, index *ast.Expr) *big.Int {
	if array, ok := s.arrays[base.Text]; ok && base.Form == ast.Ident {
		return array[s.position(array, index)]
	}
	value := s.eval(base)
	return truth(value.Bit(int(shiftCount(s.eval(index)))) == 1)
}

func (s *scope) position(array []*big.Int, index *ast.Expr) int {
	i := s.eval(index)
	if i.Sign() < 0 || i.Cmp(big.NewInt(int64(len(array)))) >= 0 {
		panic(causeAt(Index, index))
	}
	return int(i.Int64())
}

func (s *scope) call(name string, args []*ast.Expr) *big.Int {
	switch name {
	case "present":
		_, present := s.inbox[args[0].Text]
		return truth(present)
	case "min":
		return smaller(s.eval(args[0]), s.eval(args[1]))
	case "max":
		return larger(s.eval(args[0]), s.eval(args[1]))
	case "abs":
		return new(big.Int).Abs(s.eval(args[0]))
	}
	return s.resolve(&ast.Type{Name: name}).wrap(s.eval(args[0]))
}

func smaller(a, b *big.Int) *big.Int {
	if a.Cmp(b) < 0 {
		return a
	}
	return b
}

func larger(a, b *big.Int) *big.Int {
	if a.Cmp(b) > 0 {
		return a
	}
	return b
}
