package reuse

import (
	"fmt"
	"math/rand/v2"

	"syndevs/internal/hw/rtl"
)

// generator writes a module as package build does: stages of rules by state, with lets before them and a procedure.
// It draws from few operands and repeats its expressions, so that there is much to share.
type generator struct {
	*rand.Rand
	process       *rtl.Process
	enum          *rtl.Enum
	state, array  *rtl.Expr
	flag          *rtl.Expr
	variables     []*rtl.Expr
	valids, data  []*rtl.Expr // of the inputs that the stage may read
	lets, outputs []*rtl.Expr
	written       []*rtl.Expr // the expressions so far
	function      *rtl.Function
	action        *rtl.Procedure
}

func pick[T any](g *generator, from []T) T { return from[g.IntN(len(from))] }

func randomModule(seed uint64) *rtl.Module {
	m := rtl.NewModule("m", "")
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), process: &rtl.Process{Name: "step"}}
	g.enum = &rtl.Enum{Name: "state_t", Members: []rtl.Member{{Name: "s0"}, {Name: "s1"}, {Name: "s2"}, {Name: "s3"}}}
	g.addFunction()
	m.Enums, m.Functions = []*rtl.Enum{g.enum}, []*rtl.Function{g.function}

	var ends, stores, resets rtl.Block
	body := &g.process.Body
	register := func(name string, t rtl.Type) *rtl.Expr {
		r, next, v := m.Register(name, t), m.Wire(name+"_next", t), g.process.Variable("v_"+name, t)
		body.Add(v.Set(r))
		ends.Add(next.Set(v))
		stores.Add(r.Set(next))
		if g.IntN(3) > 0 {
			resets.Add(r.SetInt(0))
		}
		return v
	}
	g.state, g.array = register("state", g.enum.Type()), register("array", rtl.Unsigned(12).Array(4))
	for i := range 4 {
		g.variables = append(g.variables, register(fmt.Sprint("r", i), g.numberType()))
	}
	g.flag = g.process.Variable("flag", rtl.Bit)
	body.Add(g.flag.Set(rtl.False))
	g.addAction()
	for stage := range 1 + g.IntN(3) {
		// An output that is done before an input is read may be coupled back to it.
		g.outputs = []*rtl.Expr{m.Output(fmt.Sprint("out", stage), g.numberType())}
		body.Add(g.outputs[0].Set(rtl.DontCare(g.outputs[0].Type)))
		if g.IntN(2) == 0 {
			g.valids = append(g.valids, m.Input(fmt.Sprint("valid", stage), rtl.Bit))
			g.data = append(g.data, m.Input(fmt.Sprint("data", stage), g.numberType()))
		}
		body.Add(g.stage())
	}
	body.Add(ends)
	m.Add(g.process)
	m.Clocked("store", m.Input("clk", rtl.Bit), stores).ResetBy(m.Input("rst", rtl.Bit), resets)
	return m
}

func (g *generator) numberType() rtl.Type {
	return rtl.Number(pick(g, []int{5, 12, 12, 16, 16, 24}), g.IntN(3) == 0)
}

func (g *generator) addFunction() {
	t := rtl.Unsigned(12)
	a, b, result := rtl.NewVariable("a", t), rtl.NewVariable("b", t), rtl.NewVariable("result", t)
	g.function = &rtl.Function{
		Name: "scale", Params: []*rtl.Signal{a.Signal, b.Signal}, Result: result.Signal,
		Body: rtl.Do(result.Set(a.Mul(b.Plus(1)).Slice(17, 6))),
	}
}

func (g *generator) addAction() {
	param := rtl.NewVariable("given", rtl.Unsigned(12))
	g.lets = []*rtl.Expr{param}
	g.action = &rtl.Procedure{Name: "action", Params: []*rtl.Signal{param.Signal}, Body: g.rule(1)}
	g.process.Procedures, g.lets, g.written = []*rtl.Procedure{g.action}, nil, nil
}

func (g *generator) stage() rtl.Block {
	var b rtl.Block
	for range g.IntN(3) {
		value := g.number(2)
		let := g.process.Variable(fmt.Sprint("let", len(g.lets)), value.Type)
		b, g.lets = append(b, let.Set(value)), append(g.lets, let)
	}
	var branches []rtl.Branch
	for _, member := range g.Perm(len(g.enum.Members))[:1+g.IntN(4)] {
		branches = append(branches, rtl.Case(g.state.Eq(g.enum.Member(member)), g.rule(2)))
	}
	return rtl.Do(b, rtl.When(pick(g, []*rtl.Expr{rtl.True, rtl.True, g.flag.Not(), g.test()}), rtl.Chain(branches...)))
}

func (g *generator) rule(depth int) rtl.Block {
	var b rtl.Block
	store := func(target *rtl.Expr) { b.Add(target.Set(g.number(2).Convert(target.Type))) }
	for range 1 + g.IntN(3) {
		switch n := g.IntN(16); {
		case n < 3 && depth > 0:
			branches := []rtl.Branch{rtl.Case(g.test(), g.rule(depth-1)), rtl.Case(g.test(), g.rule(0)), rtl.Else(g.rule(0))}
			b.Add(rtl.Chain(branches[:1+g.IntN(3)]...))
		case n == 3:
			b.Add(g.state.Set(g.enum.Member(g.IntN(4))))
		case n == 4:
			b.Add(g.flag.Set(pick(g, []*rtl.Expr{rtl.True, g.test()})))
		case n == 5:
			b.Add(pick(g, g.variables).SetInt(int64(g.IntN(2))))
		case n == 6:
			store(g.element())
		case n == 7 && g.action != nil && g.IntN(2) == 0:
			b.Add(&rtl.Call{Procedure: g.action, Args: []*rtl.Expr{g.leaf().Convert(rtl.Unsigned(12))}})
		case n < 11 && g.outputs != nil:
			store(g.outputs[0])
		default:
			store(pick(g, g.variables))
		}
	}
	return b
}

func (g *generator) element() *rtl.Expr {
	if g.IntN(2) == 0 {
		return g.array.AtInt(g.IntN(4))
	}
	return g.array.At(pick(g, g.variables).Convert(g.array.Type.Index()))
}

func (g *generator) leaf() *rtl.Expr {
	switch n := g.IntN(10); {
	case n == 0:
		return rtl.Int(g.numberType(), g.Int64N(40)-8)
	case n == 1:
		return g.element()
	case n < 4 && g.data != nil:
		return pick(g, g.data)
	case n < 6 && g.lets != nil:
		return pick(g, g.lets)
	}
	return pick(g, g.variables)
}

func (g *generator) test() *rtl.Expr {
	a := g.leaf()
	switch n := g.IntN(6); {
	case n == 0 && g.valids != nil:
		return pick(g, g.valids).And(g.test())
	case n == 1:
		return a.Convert(rtl.Unsigned(2)).Is(g.Int64N(4))
	case n == 2:
		return a.Bit(g.IntN(3)).Or(g.flag)
	case n == 3:
		a = g.number(1)
	}
	return rtl.Binary(pick(g, []rtl.Op{rtl.OpLt, rtl.OpLe, rtl.OpGt, rtl.OpGe}), a, g.leaf().Convert(a.Type))
}

func (g *generator) number(depth int) *rtl.Expr {
	switch {
	case depth == 2 && g.written != nil && g.IntN(2) == 0:
		return pick(g, g.written[max(len(g.written)-2, 0):])
	case depth == 0 || g.IntN(5) == 0:
		return g.leaf()
	}
	a, b := g.number(depth-1), g.leaf()
	var e *rtl.Expr
	switch n := g.IntN(12); {
	case n < 2:
		e = a.Mul(b.As(a.Type.Kind)).Convert(g.numberType())
	case n == 2:
		e = rtl.Binary(pick(g, []rtl.Op{rtl.OpShl, rtl.OpShr}), a, b.Convert(rtl.Unsigned(3+g.IntN(2))))
	case n == 3:
		e = rtl.Binary(pick(g, []rtl.Op{rtl.OpQuo, rtl.OpRem}), a, b.Convert(a.Type))
	case n == 4:
		e = g.function.Call(a.Convert(rtl.Unsigned(12)), b.Convert(rtl.Unsigned(12)))
	case n == 5:
		e = rtl.Mux(g.test(), a, g.number(1).Convert(a.Type))
	default:
		e = rtl.Binary(pick(g, []rtl.Op{rtl.OpAdd, rtl.OpAdd, rtl.OpSub, rtl.OpSub, rtl.OpXor}), a, b.Convert(a.Type))
	}
	if depth == 2 {
		g.written = append(g.written, e)
	}
	return e
}
