package printer

import (
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/rtl"
	"syndevs/vhdl/internal/support"
)

var operators = map[rtl.Op]string{
	rtl.OpAnd: "and", rtl.OpOr: "or", rtl.OpXor: "xor", rtl.OpAdd: "+", rtl.OpSub: "-", rtl.OpMul: "*", rtl.OpQuo: "/", rtl.OpRem: "rem",
	rtl.OpEq: "=", rtl.OpNe: "/=", rtl.OpLt: "<", rtl.OpLe: "<=", rtl.OpGt: ">", rtl.OpGe: ">=",
}

// supportFunctions stand for what VHDL-93 lacks, or does not define for all operands.
var supportFunctions = map[rtl.Op]string{
	rtl.OpMin: "smaller", rtl.OpMax: "larger", rtl.OpAbs: "magnitude", rtl.OpQuo: "quotient", rtl.OpRem: "remainder",
}

// support returns a call of a support subprogram, and sees that the package has it.
func (p *printer) support(name string, args ...string) term {
	p.usedSupport[name] = true
	if len(args) == 0 {
		return term{text: name}
	}
	return call(name, args...)
}

// value returns the right side of an assignment.
func (p *printer) value(e *rtl.Expr) string {
	switch {
	case e.Op == rtl.OpDontCare:
		return filled(e.Type, p.support("dont_care").text)
	case e.Function == support.Filled:
		return others(p.value(e.Args[0]))
	case e.Op == rtl.OpAggregate:
		return listed(e.Type, func(i int) string { return p.value(e.Args[i]) })
	case e.IsConst() && (e.Type.IsAggregate() || e.Value.Sign() == 0 && e.Named == nil):
		return plainValue(e.Type, e.Value)
	}
	return p.typed(e).text
}

// typed returns e for a place that gives it its type.
func (p *printer) typed(e *rtl.Expr) term {
	if isListed(e) {
		return p.expr(e)
	}
	switch e.Op {
	case rtl.OpConst:
		return p.constant(e, true)
	case rtl.OpMux:
		return p.choose(e, p.typed)
	case rtl.OpConcat:
		parts := make([]string, len(e.Args))
		for i, part := range e.Args {
			if part.IsConst() && part.Named == nil {
				parts[i] = literal(part.Type, part.Value)
			} else {
				parts[i] = p.typed(part).operand()
			}
		}
		return term{strings.Join(parts, " & "), "&"}
	}
	return p.expr(e)
}

// isListed reports whether e is written as an aggregate of VHDL.
func isListed(e *rtl.Expr) bool {
	return e.Op == rtl.OpAggregate || e.Function == support.Filled || e.IsConst() && e.Type.IsAggregate()
}

// expr returns e so that it shows its type by itself. A Bit is a std_logic.
func (p *printer) expr(e *rtl.Expr) term {
	switch {
	case p.isTest(e):
		return p.support("to_logic", p.condition(e).text)
	case isListed(e):
		return term{text: p.typeName(e.Type) + "'" + p.value(e)}
	case e.Type == rtl.Integer && e.IsConst():
		return p.integer(e)
	case e.Type == rtl.Integer && e.Op != rtl.OpSignal:
		return p.binary(e)
	}
	switch e.Op {
	case rtl.OpConst:
		return p.constant(e, false)
	case rtl.OpSignal:
		return term{text: p.name(e.Signal)}
	case rtl.OpElement:
		return call(p.expr(e.Args[0]).text, p.natural(e.Args[1]))
	case rtl.OpField:
		return term{text: p.expr(e.Args[0]).text + "." + e.Args[0].Type.Record.Fields[e.Low].Name}
	case rtl.OpSlice:
		if e.Type == rtl.Bit {
			return call(p.expr(e.Args[0]).text, fmt.Sprint(e.Low))
		}
		return call(p.expr(e.Args[0]).text, fmt.Sprintf("%d downto %d", e.Low+e.Type.Bits-1, e.Low))
	case rtl.OpResize:
		return p.resize(e)
	case rtl.OpCast:
		return p.cast(e.Args[0], e.Type)
	case rtl.OpConcat:
		return call(mark(e.Type)+"'", p.typed(e).text)
	case rtl.OpNot:
		return not(p.expr(e.Args[0]))
	case rtl.OpNeg:
		if e.Type.IsSigned() {
			return term{"-" + p.expr(e.Args[0]).operand(), "negate"}
		}
		return infix(term{text: "0"}, "-", p.expr(e.Args[0]))
	case rtl.OpShl:
		return call("shift_left", p.expr(e.Args[0]).text, p.count(e))
	case rtl.OpShr:
		return call("shift_right", p.expr(e.Args[0]).text, p.count(e))
	case rtl.OpMux:
		if isScalar(e.Type) {
			return p.choose(e, p.typed)
		}
		return p.choose(e, p.expr)
	case rtl.OpCall:
		return p.call(e)
	}
	last := e.Args[len(e.Args)-1]
	isPlainDivision := operators[e.Op] != "" && !e.Type.IsSigned() && last.IsConst() && last.Value.Sign() != 0
	if function := supportFunctions[e.Op]; function != "" && !isPlainDivision {
		return p.support(function, p.arguments(e.Args)...)
	}
	return p.binary(e)
}

func (p *printer) name(s *rtl.Signal) string {
	if s.Class == rtl.Probe {
		return "work." + p.names.Probes + "." + s.Name
	}
	return s.Name
}

func (p *printer) binary(e *rtl.Expr) term {
	operand := func(i int) term {
		switch arg := e.Args[i]; {
		case support.StandsAsInteger(e, i):
			return p.integer(arg)
		case arg.IsConst() && !e.Args[1-i].IsConst():
			return p.constant(arg, true)
		default:
			return p.expr(arg)
		}
	}
	return infix(operand(0), operators[e.Op], operand(1))
}

func (p *printer) choose(mux *rtl.Expr, spell func(*rtl.Expr) term) term {
	p.needsChoose(mux.Type)
	return call(choose, p.condition(mux.Args[0]).text, spell(mux.Args[1]).text, spell(mux.Args[2]).text)
}

func (p *printer) arguments(args []*rtl.Expr) []string {
	texts := make([]string, len(args))
	for i, arg := range args {
		texts[i] = p.expr(arg).text
	}
	return texts
}

func (p *printer) call(e *rtl.Expr) term {
	switch f := e.Function; f {
	case support.Extend:
		return p.support(f.Name, p.expr(e.Args[0]).text, fmt.Sprint(e.Type.Bits))
	case support.ShiftDown:
		return p.support(f.Name, p.expr(e.Args[0]).text, p.count(e))
	case support.CopyOf:
		if isOwnType(e.Type) {
			return p.callHelper(f.Name, e.Type, p.arguments(e.Args)...)
		}
		return p.support(f.Name, p.arguments(e.Args)...)
	case support.Opaque, support.Defined, support.SignedProduct, support.PlusProduct:
		return p.support(f.Name, p.arguments(e.Args)...)
	case support.Element, support.Updated, support.Replaced:
		return p.callHelper(f.Name, e.Args[0].Type, p.arguments(e.Args)...)
	}
	if len(e.Args) == 0 {
		return term{text: e.Function.Name}
	}
	return call(e.Function.Name, p.arguments(e.Args)...)
}

func (p *printer) resize(e *rtl.Expr) term {
	a := e.Args[0]
	if e.Type.IsSigned() && e.Type.Bits < a.Type.Bits {
		// To narrow a signed would keep its sign bit.
		return call("signed", call("resize", p.expr(a.As(rtl.KindUnsigned)).text, fmt.Sprint(e.Type.Bits)).text)
	}
	return call("resize", p.expr(a).text, fmt.Sprint(e.Type.Bits))
}

func (p *printer) cast(a *rtl.Expr, to rtl.Type) term {
	switch {
	case a.Type.IsAggregate():
		return p.callHelper(toBits, a.Type, p.expr(a).text)
	case to.IsAggregate():
		// Only its result tells one from_bits from another, and a list may hold either an element or a slice there.
		return call(p.typeName(to)+"'", p.callHelper(fromBits, to, p.expr(a).text).text)
	case a.Type == rtl.Integer:
		return call("to_"+mark(to), p.expr(a).text, fmt.Sprint(to.Bits))
	case a.Type == rtl.Bit:
		return convert(p.support("to_vector", p.typed(a).text), rtl.Unsigned(1), to)
	case to != rtl.Bit:
		return convert(p.expr(a), a.Type, to)
	case a.IsFixedPlace():
		return p.expr(a.Bit(0))
	case a.Op == rtl.OpResize:
		a = a.Args[0]
	}
	if a.Op == rtl.OpShr && !a.Type.IsSigned() {
		return p.support("bit_at", p.expr(a.Args[0]).text, p.count(a))
	}
	return p.support("bit_at", p.expr(a.As(rtl.KindUnsigned)).text, "0")
}

// natural returns an unsigned of less than 32 bits as an integer.
func (p *printer) natural(e *rtl.Expr) string {
	if e.IsConst() {
		return p.integer(e).text
	}
	if e.Type == rtl.Integer {
		return p.expr(e).text
	}
	return call("to_integer", p.expr(e).text).text
}

// count returns that of a shift as a natural.
func (p *printer) count(shift *rtl.Expr) string {
	const countBits = 7 // of shift_count
	switch count, width := shift.Args[1], shift.Type.Bits; {
	case count.IsConst() && num.Of(int64(width)).Less(count.Value):
		return fmt.Sprint(width)
	case !count.IsStatic() && count.Type.Bits > countBits:
		return p.support("shift_count", p.expr(count).text).text
	default:
		return p.natural(count)
	}
}

// isTest reports whether e is a Bit that reads better as a boolean than as a std_logic.
func (p *printer) isTest(e *rtl.Expr) bool {
	if isConnective(e) {
		return slices.ContainsFunc(e.Args, p.isTest)
	}
	return e.Op.IsComparison() || e.Op == rtl.OpInSimulation || p.booleans[e.Signal]
}

// condition returns a Bit as a boolean.
func (p *printer) condition(e *rtl.Expr) term {
	switch {
	case e.IsConst():
		return term{text: fmt.Sprint(e.IsTrue())}
	case p.booleans[e.Signal]:
		return term{text: e.Signal.Name}
	case e.Op == rtl.OpInSimulation:
		return term{text: "in_simulation"}
	case e.Op == rtl.OpAnd || e.Op == rtl.OpOr:
		return infix(p.condition(e.Args[0]), operators[e.Op], p.condition(e.Args[1]))
	case e.Op.IsComparison():
		return p.binary(e)
	case e.Op != rtl.OpNot:
		return infix(p.expr(e), "=", term{text: "'1'"})
	case p.isTest(e.Args[0]):
		return not(p.condition(e.Args[0]))
	}
	return infix(p.expr(e.Args[0]), "=", term{text: "'0'"})
}
