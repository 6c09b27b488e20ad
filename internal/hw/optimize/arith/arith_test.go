package arith

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/rtl"
)

// dice makes random arithmetic on some inputs.
type dice struct {
	*rand.Rand
	inputs []*rtl.Expr
}

func (d dice) numberType() rtl.Type {
	widths := []int{1, 2, 4, 5, 8, 12, 16, 16, 18, 18, 24, 33, 64}
	return rtl.Number(widths[d.IntN(len(widths))], d.IntN(2) == 0)
}

// value is often an extreme.
func (d dice) value(t rtl.Type) *rtl.Expr {
	least, greatest := t.Limits()
	choices := []num.Int{least, greatest, num.Of(int64(d.IntN(25) - 12)), num.OfWord(d.Uint64(), true), num.OfWord(d.Uint64()>>d.IntN(64), false)}
	return rtl.Const(t, choices[d.IntN(len(choices))])
}

func (d dice) expr(depth int) *rtl.Expr {
	if depth == 0 {
		return d.inputs[d.IntN(len(d.inputs))]
	}
	a := d.expr(depth - 1)
	if a.Type.Bits > 64 {
		a = a.Convert(d.numberType())
	}
	switch d.IntN(14) {
	case 0:
		return a.Convert(d.numberType())
	case 1:
		return a.Neg()
	case 2:
		return a.Add(d.value(a.Type))
	case 3, 4:
		return multiplied(a, d.value(d.numberType()))
	case 5:
		return multiplied(a, d.expr(0))
	case 6:
		return rtl.Binary([]rtl.Op{rtl.OpQuo, rtl.OpRem}[d.IntN(2)], a, d.value(a.Type))
	case 7:
		factor, t := d.value(rtl.Signed(12)), d.numberType()
		return multiplied(a, factor).Convert(t).Sub(multiplied(d.expr(0), factor).Convert(t))
	case 9:
		masked := []*rtl.Expr{a.And(d.value(a.Type)), a.Shr(count(d.IntN(12))), a.Resize(a.Type.Bits + 16).Shl(count(d.IntN(20)))}
		return masked[d.IntN(len(masked))]
	case 10:
		t := d.numberType()
		sum := a.Convert(rtl.Unsigned(4)).Convert(t)
		for i := range 3 {
			sum = sum.Add(d.expr(0).Convert(rtl.Number(4+d.IntN(2), d.IntN(3) == 0)).Convert(t).Shl(count(4 * (i + 1))))
		}
		return sum
	case 8:
		t := d.numberType()
		for range 5 {
			a = a.Convert(t).Add(d.expr(d.IntN(min(depth, 2))).Convert(t))
		}
		return a
	}
	b := d.expr(d.IntN(depth))
	t := rtl.Number(max(a.Type.Bits, b.Type.Bits)+d.IntN(3), d.IntN(3) > 0)
	return rtl.Binary([]rtl.Op{rtl.OpAdd, rtl.OpSub}[d.IntN(2)], a.Convert(t), b.Convert(t))
}

// state has the value of each signal.
type state map[*rtl.Signal]*rtl.Expr

func (s state) evaluate(e *rtl.Expr) *rtl.Expr {
	return e.Rewrite(func(e *rtl.Expr) *rtl.Expr {
		switch e.Op {
		case rtl.OpSignal:
			return s[e.Signal]
		case rtl.OpCall:
			inner := state{}
			for i, param := range e.Function.Params {
				inner[param] = e.Args[i]
			}
			inner.run(e.Function.Body)
			return inner[e.Function.Result]
		}
		return rtl.Fold(e)
	})
}

func (s state) run(b rtl.Block) {
	for _, statement := range b {
		switch statement := statement.(type) {
		case *rtl.Assign:
			s[statement.Target.Signal] = s.evaluate(statement.Value)
		case *rtl.For:
			for i := statement.Index.Rounds.Lo; !statement.Index.Rounds.Hi.Less(i); i = i.Plus(1) {
				s.run(statement.Body)
			}
		}
	}
}

func TestRandomArithmeticKeepsItsValue(t *testing.T) {
	var made []string
	for seed := range uint64(200) {
		m, d := rtl.NewModule("m", ""), dice{Rand: rand.New(rand.NewPCG(seed, 0))}
		for _, name := range []string{"a", "b", "c", "d"} {
			d.inputs = append(d.inputs, m.Input(name, d.numberType()))
		}
		before := map[*rtl.Signal]*rtl.Expr{}
		for _, name := range []string{"w", "x", "y", "z"} {
			value := d.expr(1 + d.IntN(5))
			output := m.Output(name, value.Type)
			before[output.Signal] = value
			m.Add(output.Set(value))
		}
		for _, pass := range []func(*rtl.Module){Divide, Sum, Multiply, FitBlocks} {
			known := len(m.Functions)
			pass(m)
			require.NoError(t, (&rtl.Design{Modules: []*rtl.Module{m}}).Validate(), "seed %d", seed)
			for _, f := range m.Functions[:len(m.Functions)-known] {
				made = append(made, f.Name)
			}
		}
		for range 4 {
			s := state{}
			for _, input := range d.inputs {
				s[input.Signal] = d.value(input.Type)
			}
			s.run(m.Body)
			for output, value := range before {
				require.Equal(t, s.evaluate(value).Value.String(), s[output].Value.String(), "seed %d: %v", seed, value)
			}
		}
	}
	for _, name := range []string{"sum_of_2", "sum_of_4", "times_7", "times_10", "times_u16", "times_u18", "quotient_by", "remainder_by"} {
		assert.Contains(t, strings.Join(made, " "), name+"_")
	}
}

func TestDivisionIsRightForEachSmallOperand(t *testing.T) {
	for _, of := range []rtl.Type{rtl.Unsigned(6), rtl.Signed(6)} {
		x := rtl.NewVariable("x", of)
		for _, op := range []rtl.Op{rtl.OpQuo, rtl.OpRem} {
			for divisor := range int64(64) {
				before := rtl.Binary(op, x, rtl.Int(of, divisor))
				after := (&library{byKey: map[string]*rtl.Function{}}).divide(before)
				for n := range int64(64) {
					s := state{x.Signal: rtl.Int(of, n)}
					require.Equal(t, s.evaluate(before).Value, s.evaluate(after).Value, "%v at %v", before, s[x.Signal])
				}
			}
		}
	}
}

func TestEachShortConstantTakesFewAdders(t *testing.T) {
	for odd := int64(3); odd < 1<<10; odd += 2 {
		g := newAdderGraph([]int64{odd}, nil)
		for _, made := range g.odds[1:] {
			r := g.recipes[made]
			b := r.b.factor()
			if r.subtracts {
				b = -b
			}
			require.Equal(t, made, r.a.factor()+b)
		}
		assert.Less(t, len(g.odds)-1, len(signedDigits(num.Of(odd))), "adders for %d", odd)
	}
}

func TestConstantsOfOneOperandShareAdders(t *testing.T) {
	taps := []int64{3, 5, 47, 113, 177, 217}
	assert.LessOrEqual(t, len(newAdderGraph(taps, nil).recipes)-1, len(taps)+1)

	const dense, near = 11585, 217<<6 + 1
	g := newAdderGraph([]int64{217}, []int64{dense, near})
	assert.True(t, g.has(near), "one adder makes it")
	assert.False(t, g.has(dense), "it keeps its multiplier")
}
