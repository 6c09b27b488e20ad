package syntax

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/front/ast"
)

func source(text string) Source { return Argument("value", text) }

// bracketed writes an expression with every operation in parentheses, and durations in seconds.
func bracketed(e *ast.Expr) string {
	args := make([]string, len(e.Args))
	for i, arg := range e.Args {
		args[i] = bracketed(arg)
	}
	switch e.Form {
	case ast.Number:
		return e.Value.String()
	case ast.Truth:
		return fmt.Sprint(e.Value.Sign() != 0)
	case ast.Duration:
		places, _ := e.Seconds.FloatPrec()
		return e.Seconds.FloatString(places) + " s"
	case ast.Member:
		return e.Text + "." + e.Member
	case ast.Field:
		return args[0] + "." + e.Member
	case ast.Unary:
		return "(" + e.Text + " " + args[0] + ")"
	case ast.Binary:
		return "(" + args[0] + " " + e.Text + " " + args[1] + ")"
	case ast.Conditional:
		return "(" + args[1] + " if " + args[0] + " else " + args[2] + ")"
	case ast.Index:
		return args[0] + "[" + args[1] + "]"
	case ast.Call:
		return e.Text + "(" + strings.Join(args, ", ") + ")"
	default:
		return e.Text
	}
}

var expressions = map[string]string{
	"a or b and not c == d | e ^ f & g << h + i * -j[k]": "(a or (b and (not (c == (d | (e ^ (f & (g << (h + (i * (- j[k])))))))))))",
	"~a % b - c >> d & e ^ f | g < h and i or j":         "((((((((((~ a) % b) - c) >> d) & e) ^ f) | g) < h) and i) or j)",

	"a or b if c or d else e if f else g": "((a or b) if (c or d) else (e if f else g))",
	"a - b - c / d / e":                   "((a - b) - ((c / d) / e))",
	"not not a and b":                     "((not (not a)) and b)",
	"(a + b) * c":                         "((a + b) * c)",
	"(a < b) != (c >= d)":                 "((a < b) != (c >= d))",
	"a<-1":                                "(a < (- 1))",
	"min(a, u8(b))[0][1]":                 "min(a, u8(b))[0][1]",
	"colour.red":                          "colour.red",
	"sen\u0303al":                         "señal",
	"true or True":                        "(true or True)",

	"010": "10", "1_000": "1000", "0xFF": "255", "0b1010": "10", "0x1_0000_0000_0000_0000": "18446744073709551616",
	"'A'": "65", "'é'": "233", "' '": "32", `'\n'`: "10", `'\''`: "39", `'''`: "39", `'\\'`: "92",
	"5ns": "0.000000005 s", "2.5 ms": "0.0025 s", "1 \u00b5s": "0.000001 s", "1 \u03bcs": "0.000001 s",
	"1 s / 115200": "(1 s / 115200)", "min(2 min, 1 h)": "min(120 s, 3600 s)", "1 if a else 2": "(1 if a else 2)",
}

func TestExpr(t *testing.T) {
	for text, want := range expressions {
		e, err := Expr(source(text))
		require.Nil(t, err, text)
		assert.Equal(t, want, bracketed(e), text)
	}
}

func TestSpansCoverEachPart(t *testing.T) {
	e, err := Expr(source(" (a + 5 ms) * -f(x)[1] "))
	require.Nil(t, err)
	var spans []string
	var walk func(*ast.Expr)
	walk = func(e *ast.Expr) {
		spans = append(spans, e.Span.Text())
		for _, arg := range e.Args {
			walk(arg)
		}
	}
	walk(e)
	assert.Equal(t, []string{"(a + 5 ms) * -f(x)[1]", "a + 5 ms", "a", "5 ms", "-f(x)[1]", "f(x)[1]", "f(x)", "x", "1"}, spans)
}

func TestPeriod(t *testing.T) {
	for text, want := range map[string]string{"1 us": "1/1000000", "12.5MHz": "1/12500000", "2 min": "120/1"} {
		period, err := Period(source(text))
		require.Nil(t, err, text)
		assert.Equal(t, want, period.Seconds.String())
	}
}

func TestTypes(t *testing.T) {
	named, err := Type(source("u8"))
	require.Nil(t, err)
	assert.Equal(t, "u8", named.Name)

	sized, err := Type(source("s(n + 1)"))
	require.Nil(t, err)
	assert.Equal(t, "s (n + 1)", sized.Name+" "+bracketed(sized.Width))

	ranged, err := Type(source("-1..n - 1"))
	require.Nil(t, err)
	assert.Equal(t, "(- 1) (n - 1)", bracketed(ranged.Lo)+" "+bracketed(ranged.Hi))
}

func TestArrow(t *testing.T) {
	c, err := Arrow(source("in->cell[i][j + 1].x, out"))
	require.Nil(t, err)
	require.Len(t, c.To, 2)
	assert.Equal(t, []string{"in", "cell", "x", "out"}, []string{c.From.Port.Text, c.To[0].Instance.Text, c.To[0].Port.Text, c.To[1].Port.Text})
	assert.Equal(t, "(j + 1)", bracketed(c.To[0].Indices[1]))
}

type form func(Source) *diag.Diagnostic

func errorOf[T any](parse func(Source) (T, *diag.Diagnostic)) form {
	return func(s Source) *diag.Diagnostic {
		_, err := parse(s)
		return err
	}
}

var forms = map[string]form{
	"expr": errorOf(Expr), "name": errorOf(Name), "type": errorOf(Type), "loop": errorOf(Loop), "period": errorOf(Period),
	"target": errorOf(Target), "arrow": errorOf(Arrow), "endpoint": errorOf(Endpoint), "endpoints": errorOf(Endpoints),
}

// mistakes has the span of each error between « and ».
var mistakes = []struct{ form, text, says string }{
	{"expr", "«»", "the value ends"},
	{"expr", "(a«»", `add ")"`},
	{"expr", "a if b«»", `add "else"`},
	{"expr", "a «b»", `remove "b"`},
	{"expr", "a «&&» b", `write "and"`},
	{"expr", "1 «AND» b", `write "and"`},
	{"expr", "a «||» b", `write "or"`},
	{"expr", "a and «!»b", `write "not"`},
	{"expr", "a «=» 1", `write "=="`},
	{"expr", "a «:=» 1", `write "=="`},
	{"expr", "a «=<» 1", `write "<="`},
	{"expr", "a «=>» 1", `write ">="`},
	{"expr", "«“»a”", "straight quotes"},
	{"expr", "«1e999999999»", "no exponent"},
	{"expr", "«2.5E»-3 s", "no exponent"},
	{"target", "n «:=» 1", `"n: VALUE"`},
	{"expr", "a «===» 1", `write "=="`},
	{"expr", "a «/=» 1", `write "!="`},
	{"expr", "a «≤» 1", `write "<="`},
	{"expr", "a «?» b : c", "A if CONDITION else B"},
	{"expr", "«if» a then b", "A if CONDITION else B"},
	{"expr", "2 «**» n", "1 << n"},
	{"expr", "7 «mod» 2", `write "%"`},
	{"expr", "a == «not» b", "parentheses"},
	{"expr", "a < b «<» c", "chained"},
	{"expr", "a[7 «downto» 4]", "no bit slices"},
	{"expr", "a[7«:»4]", "no bit slices"},
	{"expr", "1«,»000", "without commas"},
	{"expr", "«1.5»", "only a duration"},
	{"expr", "5 «sec»", "not a unit of time"},
	{"expr", "9600 «Hz»", "1 s / 115200"},
	{"expr", "«0b12»", "not a number"},
	{"expr", "«8'hFF»", "0xFF"},
	{"expr", `x«"»FF"`, "0xFF"},
	{"expr", "«'AB'»", "not one character"},
	{"expr", "«'A»", "not one character"},
	{"name", "«2x»", "not a name"},
	{"name", "«a, b»", "make a list"},
	{"name", "«elapsed»", "reserved"},
	{"type", "«u8[4]»", "size: 4"},
	{"type", "«0-9»", "LO..HI"},
	{"loop", "8«»", `add ".."`},
	{"period", "«10»", "a number and a unit"},
	{"period", "«0 Hz»", "above zero"},
	{"period", "«12 mhz»", "MHz"},
	{"target", "n «=» 1", `"n: VALUE"`},
	{"arrow", "a «=>» b", `needs "->"`},
	{"endpoint", "a.b«.»c", "own instances"},
	{"endpoints", "a, b[0]«»", `add "."`},
}

var unmark = strings.NewReplacer("«", "", "»", "").Replace

func TestMistakes(t *testing.T) {
	for _, c := range mistakes {
		text := unmark(c.text)
		err := forms[c.form](source(text))
		require.NotNil(t, err, c.text)
		assert.Equal(t, c.text, text[:err.Span.Start]+"«"+err.Span.Text()+"»"+text[err.Span.End:])
		assert.Contains(t, err.Message+err.Fix, c.says, c.text)
	}
}

func TestLimits(t *testing.T) {
	for most, grow := range map[int]func(int) string{
		limit.ExprNesting - 1:    func(n int) string { return strings.Repeat("-", n) + "1" },
		limit.ExprTokens/2 - 1:   func(n int) string { return strings.Repeat("1+", n) + "1" },
		limit.ConstantBits/4 - 1: func(n int) string { return "0x" + strings.Repeat("F", n) },
	} {
		assert.Nil(t, forms["expr"](source(grow(most))))
		err := forms["expr"](source(grow(most + 1)))
		require.NotNil(t, err)
		assert.Equal(t, diag.Limit, err.Code)
	}
}

func FuzzForms(f *testing.F) {
	for text := range expressions {
		f.Add(text)
	}
	for _, c := range mistakes {
		f.Add(unmark(c.text))
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, parse := range forms {
			if err := parse(source(text)); err != nil {
				require.Contains(t, text, err.Span.Text())
				require.Contains(t, err.Error(), "help:")
			}
		}
		// Parentheses in every place must not change what an expression means.
		if e, err := Expr(source(text)); err == nil && len(text) < limit.ExprNesting/2 {
			again, err := Expr(source(bracketed(e)))
			require.Nil(t, err)
			require.Equal(t, bracketed(e), bracketed(again))
		}
	})
}
