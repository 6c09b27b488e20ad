package foreign

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/base/extern"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

func TestWidthsAreWorkedOutOrUnknown(t *testing.T) {
	c := constants{"W": num.Of(12)}
	for text, want := range map[string]int64{
		"W - 1 - 1": 10, "W / 8 - 1": 0, "2 * (W + 1)": 26, "$clog2(W) - 1": 3, "2 ** 3 * 2": 16, "1 << 2 + 1": 8, "4'hA + -1": 9, "1_0": 10,
	} {
		got, known := c.value(scan(extern.Verilog, text))
		assert.True(t, known, text)
		assert.Equal(t, fmt.Sprint(want), got.String(), text)
	}
	for _, text := range []string{"", "N - 1", "W / 0", "W > 8 ? 1 : 2", "log2(W)", "2 ** 99999", "(W", "W W", "-", "2'd7", "4'sd15", "-2 ** 2", "_1"} {
		_, known := c.value(scan(extern.Verilog, text))
		assert.False(t, known, text)
	}
}

// bindText binds the unit m of one file.
func bindText(language extern.Language, text string) (*Core, error) {
	file := &Source{Name: "m", Text: text, IsCompiled: true}
	return bind(&Sources{All: []*Source{file}}, []*Source{file}, &ir.Foreign{Code: &extern.Code{Language: language, Unit: extern.Name{Text: "m"}}})
}

// portsOf returns the likes of "<a:8 >y:?", with "..." if there may be more.
func portsOf(t *testing.T, language extern.Language, text string) string {
	t.Helper()
	c, err := bindText(language, text)
	require.NoError(t, err, text)
	var ports []string
	for _, port := range c.unit.ports {
		ports = append(ports, fmt.Sprint(map[direction]string{input: "<", outward: ">", both: "="}[port.direction], port.name, ":", c.bits(port)))
	}
	if c.unit.mayHaveMorePorts {
		ports = append(ports, "...")
	}
	return strings.ReplaceAll(strings.Join(ports, " "), "-1", "?")
}

var modules = [][2]string{
	{"(* a *) module m #(parameter W = 8, localparam B = W / 8) (input wire signed [W-1:0] a, b, c, output reg [B:0][3:0] y = 0, inout z);\r\n" +
		"always @(*) y = a; always @(* ) y = b; endmodule", "<a:8 <b:8 <c:8 >y:8 =z:1"},
	{"`define N 3 // three \\\n + 1\n`define M (`N)\nmodule automatic m (\n`ifndef N\ninput gone,\n`elsif M input [`M:0] a `else input b `endif ); endmodule", "<a:5"},
	{"`define N 3\n`undef N\n`ifdef N `ifdef X `else `define W 1\n`endif `else `define W 2\n`endif module m(input [`W:0] a); endmodule", "<a:3"},
	{"module m(a, q, n); parameter W = 4; function f; input [9:0] a; f = a; endfunction input [W-1:0] a; output q, n; reg [7:0] q; reg n; endmodule", "<a:4 >q:? >n:1"},
	{`module m(a); import "DPI-C" function void f(input int a); input [1:0] a; function g; input b; endfunction endmodule`, "<a:2"},
	{"module m import p::*; #(parameter type T = logic, parameter [1:0] N = 7, parameter real R = 3, int U[2] = '{1, 2})\n" +
		"(input T a, input [N:0] b, input [R/2:0] c, input [7:0] d [2], input p::word e, input int f, input [p::W:0] g); endmodule", "<a:? <b:? <c:? <d:? <e:? <f:? <g:?"},
	{"module m(input a); // endmodule\n initial $display(\"endmodule \\\" module m(input b);\"); wire \\x(* ; endmodule", "<a:1"},
	// What the reader cannot see through, it leaves open.
	{"`define BUS(p) input p``_valid\nmodule m(input clk, `BUS(s)); endmodule", "..."},
	{"module m(input [`WIDTH-1:0] a); endmodule", "..."},
	{"`include \"elsewhere.vh\"\nmodule m(input a `ifdef B , input b `endif); endmodule", "..."},
	{"module m(input a `ifndef SYNTHESIS , input b `endif); endmodule", "..."},
	{"module m(bus.slave s, input a); endmodule", "..."},
	{"module m(.a(x), {b, c}); input x, b, c; endmodule", "..."},
	{"`define MAKE(n) module n(input a); endmodule\n`MAKE(m)", "..."},
	{"`define A `A `A\nmodule m(input `A a); endmodule", "..."},
}

var entities = [][2]string{
	{"entity M is generic (constant W : natural := 8); port (signal A, B : in ieee.numeric_std.signed(W - 1 downto 0) := (others => '0');\r" +
		"C : std_ulogic := std_ulogic'('1'); -- ;\rD : character := ')'; Y : buffer std_logic_vector(0 to W-1); Z : inout std_logic); end;", "<a:8 <b:8 <c:1 <d:? >y:8 =z:1"},
	{"package p is constant n : natural := 2 * 3; constant w : natural := 1; subtype word is unsigned(n + w downto 0); subtype sl is std_logic;\n" +
		"function f(constant k : natural := 1) return natural; type raw is array (natural range <>) of sl; end;\n" +
		"entity m is generic (w : natural := f(2); function g return natural is <>);\n" +
		"port (a : word; b : sl; c : raw(n downto 1); d : raw(w downto 0); e : raw(k downto 0); f : raw(-1 downto 0); g : raw(a'range); h : raw); end;",
		"<a:8 <b:1 <c:6 <d:? <e:? <f:0 <g:? <h:?"},
	{"package p is constant n : natural := 1; end; package body p is constant k : natural := 1; end; package q is constant n : natural := 2; end;\n" +
		"entity m is port (a : unsigned(n downto 0); b : unsigned(k downto 0); c : bit_vector(16#f# downto 0); /* d : bit; */ e : boolean); end entity m;", "<a:? <b:? <c:? <e:1"},
}

func TestAReaderKnowsAPortOrSaysThatItDoesNot(t *testing.T) {
	for language, cases := range map[extern.Language][][2]string{extern.Verilog: modules, extern.VHDL: entities} {
		for _, c := range cases {
			assert.Equal(t, c[1], portsOf(t, language, c[0]), c[0])
		}
	}
}

// checkText holds a call of f, with one u12 for its argument and its result, against a header.
func checkText(text string) error {
	u12 := ir.ScalarOf(ir.Type{Kind: ir.KindInt, Range: interval.Between(0, 4095)})
	return CheckCall([]*Source{{Name: "f.h", Text: text}}, extern.Call{Function: extern.Name{Text: "f"}}, []*Value{{Name: "x", Type: u12}}, &Value{Name: "y", Type: u12})
}

var headerCases = [][2]string{
	{`extern "C" { static inline int g(void) { return f(1, 2) + '}'; } unsigned f(unsigned short); }`, ""},
	{"int f(int x, ...);", ""},
	{"#define f(x) \\\n ((x) + 1)", ""},
	{"#define f other\nint other(int);", ""},
	{"#define MAKE(n) int n##f(int);\nMAKE()", ""},
	{"#include <stdlib.h>", ""},
	{"API(int) f OF((int x));", ""},
	{"int (f)(int); int (*g)(void);", ""},
	{"int f();", ""},
	{"#if A\nuint8_t f(uint8_t);\n#else\nint f(int);\n#endif", ""},
	{"int f(int x\n#if A\n, int y\n#endif\n);", ""},
	{"#define SMALL unsigned char\n#define ARGS int a\nlong f(ARGS);", ""},
	{"#if A\ntypedef uint8_t word;\n#else\ntypedef int word;\n#endif\nword f(word w);", ""},
	{"typedef struct { char c; } s; enum e { A }; long double f(enum e x);", ""},
	{"#include <stdint.h>\n/* int f(int); */ int g(int);", "f.h declares no function f"},
	{"int f(void);", "f takes 0 arguments, and would get 1"},
	{"int f(int, int, ...);", "f takes 2 arguments, and would get 1"},
	{"typedef unsigned char u8; typedef u8 byte; __attribute__((pure)) int f(const byte b);", `argument 1 of f is "const byte b"`},
	{"typedef int *ints; int f(ints);", "cannot take x"},
	{"int8_t f(int x) { return 1; }", `f returns "int8_t"`},
	{"extern void f(int);", `f returns "extern void"`},
}

func TestOnlyACallThatIsSurelyWrongIsRefused(t *testing.T) {
	for _, c := range headerCases {
		if err := checkText(c[0]); c[1] == "" {
			assert.NoError(t, err, c[0])
		} else {
			assert.ErrorContains(t, err, c[1], c[0])
		}
	}
}

// FuzzReaders gives each text to the readers of all three languages, and joins every port that they find.
func FuzzReaders(f *testing.F) {
	for _, cases := range [][][2]string{modules, entities, headerCases} {
		for _, c := range cases {
			f.Add(c[0])
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		_ = checkText(text) // any verdict will do
		for _, language := range []extern.Language{extern.VHDL, extern.Verilog} {
			c, err := bindText(language, text)
			if err != nil {
				continue
			}
			for _, port := range c.unit.ports {
				c.Join(extern.Name{Text: port.name}, Wire{IsOutput: port.direction != input, Bits: max(c.bits(port), 1)})
			}
			if c.Close() == nil {
				assert.Contains(t, c.Shell("shell"), "existing")
			}
		}
	})
}
