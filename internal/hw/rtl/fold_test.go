package rtl

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/base/num"
)

func TestHelpersBuildTheSimplestNode(t *testing.T) {
	m := NewModule("m", "")
	a, s, v, go1 := m.Input("a", Unsigned(8)), m.Input("s", Signed(4)), m.Input("v", Vector(8)), m.Input("go", Bit)
	limit := m.Constant(Constant{Name: "limit", Value: num.Of(200)})
	for want, e := range map[string]*Expr{
		"go":                                    All(True, go1).Or(False),
		"not(go)":                               Mux(go1, False, True),
		"a != u8(3)":                            a.IsNot(3),
		"false":                                 a.Is(256),
		"true":                                  a.Convert(Signed(9)).Ge(Zero(Signed(9))),
		"a - u8(1)":                             a.Plus(-1),
		"a[4:3]":                                a.Slice(6, 2).Slice(2, 1),
		"as_signed(a[3:0])":                     a.Convert(Signed(4)),
		"as_unsigned(resize(s, 8))":             s.Convert(Unsigned(8)),
		"as_vector(resize(as_unsigned(v), 32))": v.Resize(32),
		"as_bit(resize(not(a) >> u3(7), 1))":    a.Not().Top(),
		"concat(go, as_vector(s), v)":           Concat(go1, s, v),
		"u9(limit - 2)":                         limit.Plus(-2, Unsigned(8)).Resize(9),
		"s8(-56)":                               limit.As(Signed(8)),
		"u8(0xf)":                               Hex(Unsigned(8), 0xF0).Not(),
		"s4(-2)":                                Binary(OpQuo, Int(Signed(4), -7), Int(Signed(4), 3)),
		"s4(-1)":                                Int(Signed(4), -8).Shr(Int(Unsigned(8), 200)),
		"u5(30)":                                Concat(True, Int(Signed(4), -2)),
	} {
		assert.Equal(t, want, e.String())
		m.Let("w", e)
	}
	assert.NoError(t, (&Design{Modules: []*Module{m}}).Validate())
}

// valueAt returns what e comes to if its one signal has a value. Only constants meet in Fold then.
func valueAt(e *Expr, value num.Int) num.Int {
	return e.Rewrite(func(e *Expr) *Expr {
		if e.Op == OpSignal {
			return Const(e.Type, value)
		}
		return Fold(e)
	}).Value
}

func TestFoldingKeepsTheValue(t *testing.T) {
	types := []Type{Unsigned(1), Unsigned(2), Unsigned(3), Signed(1), Signed(2), Signed(3)}
	for _, from := range types {
		for _, via := range types {
			for _, to := range types {
				converted := NewVariable("x", from).Convert(via).Convert(to)
				for x := range int64(1 << from.Bits) {
					want := to.Wrap(via.Wrap(from.Wrap(num.Of(x))))
					require.Equal(t, want, valueAt(converted, num.Of(x)), "%v at %d", converted, x)
					for limit := range int64(1 << to.Bits) {
						for op := OpEq; op <= OpGe; op++ {
							test := Binary(op, converted, Int(to, limit))
							holds := compares(op, want.Cmp(to.Wrap(num.Of(limit))))
							require.Equal(t, num.OfBool(holds), valueAt(test, num.Of(x)), "%v %v %d at %d", converted, op, limit, x)
						}
					}
				}
			}
		}
	}
}
