package printer

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/base/num"
	"syndevs/internal/base/output"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim/icarus"
	"syndevs/internal/hw/rtl"
	"syndevs/verilog/internal/lower"
)

// exprMaker makes random expressions over the inputs of a module.
type exprMaker struct {
	*rand.Rand
	module *rtl.Module
	inputs map[rtl.Type]*rtl.Expr
}

func (m *exprMaker) number() rtl.Type {
	return rtl.Number([]int{1, 3, 4, 8, 33, 64}[m.IntN(6)], m.IntN(2) == 0)
}

func (m *exprMaker) value(t rtl.Type) num.Int {
	least, greatest := t.Limits()
	return t.Wrap([]num.Int{least, greatest, num.Of(int64(m.IntN(5) - 2)), num.OfWord(m.Uint64(), false)}[m.IntN(4)])
}

func (m *exprMaker) leaf(t rtl.Type) *rtl.Expr {
	switch m.IntN(8) {
	case 0:
		return rtl.Const(t, m.value(t))
	case 1:
		named := m.module.Constant(rtl.Constant{Name: "k", Value: m.value(t), Hex: m.IntN(2) == 0})
		return named.Plus(int64(m.IntN(5)-2), t)
	}
	if m.inputs[t] == nil {
		m.inputs[t] = m.module.Input(t.String(), t)
	}
	return m.inputs[t]
}

func (m *exprMaker) condition(depth int) *rtl.Expr {
	t := m.number()
	return rtl.Binary([]rtl.Op{rtl.OpEq, rtl.OpNe, rtl.OpLt, rtl.OpLe, rtl.OpGt, rtl.OpGe}[m.IntN(6)], m.expr(t, depth), m.expr(t, depth))
}

func (m *exprMaker) expr(t rtl.Type, depth int) *rtl.Expr {
	if depth == 0 {
		return m.leaf(t)
	}
	of := func(t rtl.Type) *rtl.Expr { return m.expr(t, m.IntN(depth)) }
	switch m.IntN(12) {
	case 0:
		return of(t).Not()
	case 1:
		return of(t).Neg()
	case 2:
		return of(t).Mul(of(t.WithBits(4))).Convert(t)
	case 3:
		return rtl.Binary([]rtl.Op{rtl.OpShl, rtl.OpShr}[m.IntN(2)], of(t), of(rtl.Unsigned(3)))
	case 4:
		divisor := of(t)
		return rtl.Binary([]rtl.Op{rtl.OpQuo, rtl.OpRem}[m.IntN(2)], of(t), rtl.Mux(divisor.Is(0), rtl.Ones(t), divisor))
	case 5:
		return rtl.Mux(m.condition(depth-1).Or(m.condition(0).Not()).And(m.condition(0)), of(t), of(t))
	case 6:
		return of(rtl.Signed(t.Bits)).Abs().Convert(t)
	case 7:
		return rtl.Concat(of(rtl.Signed(3)), m.condition(depth-1)).Convert(t)
	case 8, 9:
		return of(m.number()).Convert(t)
	}
	return rtl.Binary([]rtl.Op{rtl.OpAdd, rtl.OpSub, rtl.OpAnd, rtl.OpOr, rtl.OpXor, rtl.OpMin, rtl.OpMax}[m.IntN(7)], of(t), of(t))
}

// SystemVerilog's rules for widths and signs reach through nested operators, so single ones would show little.
func TestNestedExpressionsKeepTheirValues(t *testing.T) {
	m := &exprMaker{rand.New(rand.NewPCG(1, 1)), rtl.NewModule("exprs", ""), map[rtl.Type]*rtl.Expr{}}
	var exprs []*rtl.Expr
	process := m.module.Combinational("compute")
	for i := range 300 {
		e := m.expr(m.number(), 4)
		exprs = append(exprs, e)
		// Icarus has one evaluator for processes, and one for continuous assignments.
		[]*rtl.Block{&process.Body, &m.module.Body}[i%2].Add(m.module.Output(fmt.Sprint("y", i), e.Type).Set(e))
	}

	var tester, steps strings.Builder
	var connections []string
	for _, s := range m.module.SignalsOf(rtl.Input) {
		fmt.Fprintf(&tester, "logic [%d:0] %s;\n", s.Type.Bits-1, s.Name)
		connections = append(connections, fmt.Sprintf(".%s(%[1]s)", s.Name))
	}
	for range 12 {
		values := map[*rtl.Signal]*rtl.Expr{}
		for _, s := range m.module.SignalsOf(rtl.Input) {
			values[s] = rtl.Const(s.Type, m.value(s.Type))
			fmt.Fprintf(&steps, "%s = %s;\n", s.Name, bitsOf(values[s].Value, s.Type.Bits))
		}
		steps.WriteString("#1;\n")
		for i, e := range exprs {
			want := e.Rewrite(func(e *rtl.Expr) *rtl.Expr { return cmp.Or(values[e.Signal], rtl.Fold(e)) })
			require.True(t, want.IsConst())
			fmt.Fprintf(&steps, "if (dut.y%d !== %s) $display(\"y%[1]d is %%0d\", dut.y%[1]d);\n", i, bitsOf(want.Value, e.Type.Bits))
		}
	}
	fmt.Fprintf(&tester, "exprs dut (%s);\ninitial begin\n%s$display(\"done\");\nend\n", strings.Join(connections, ", "), &steps)

	dir := t.ArtifactDir()
	require.NoError(t, output.Scratch(dir, output.Files{"exprs.sv": printed(m.module), "tester.sv": "module tester;\n" + tester.String() + "endmodule\n"}))
	run := func(program tool.Tool, args ...string) string {
		stdout, _, err := program.Run(t.Context(), dir, args...)
		require.NoError(t, err)
		return stdout
	}
	run(tool.Yosys, "-q", "-p", "read_verilog -sv exprs.sv; proc; opt_clean; write_verilog netlist.sv")
	for _, file := range []string{"exprs.sv", "netlist.sv"} {
		run(icarus.Compiler, "-g2012", "tester.sv", file)
		assert.Equal(t, "done\n", run(icarus.Runtime, "-n", "a.out"), file)
	}
}

// printed returns the text of a module by itself.
func printed(m *rtl.Module) string {
	m.Exact = true
	lower.Module(m, false)
	return Design(&rtl.Design{Modules: []*rtl.Module{m}}, newScope(), nil)[0].Text
}
