// Package support has the subprograms that generated VHDL calls, and what else
// the passes of the VHDL back end and its printer agree on.
package support

import (
	_ "embed"
	"math"
	"slices"
	"strings"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/lazy"
	"syndevs/internal/base/num"
	"syndevs/internal/hw/rtl"
)

//go:embed support.vhd
var source string

// Bodies returns the subprograms that are used, each after those that it needs.
func Bodies(used map[string]bool) []string {
	var bodies, needed []string
	for _, section := range slices.Backward(strings.Split(source, "\n--# ")[1:]) {
		heading, body, _ := strings.Cut(section, "\n")
		if names := strings.Fields(heading); used[names[0]] || slices.Contains(needed, names[0]) {
			bodies, needed = append(bodies, strings.TrimSpace(body)), append(needed, names[1:]...)
		}
	}
	slices.Reverse(bodies)
	return bodies
}

// Declarations returns what a package declares for some Bodies.
func Declarations(bodies []string) []string {
	var declarations []string
	for _, found := range heading().FindAllStringSubmatch(strings.Join(bodies, "\n"), -1) {
		declarations = append(declarations, found[1]+";")
	}
	return declarations
}

var heading = lazy.Regexp(`(?ms)^((?:function|procedure) .*?) is$`)

// IsBorrowed knows the names, in lower case, that a design takes from VHDL's libraries and
// from the support subprograms, or that come with the declaration of a type. It must hide none.
var IsBorrowed = lazy.Words(`
	boolean true false integer natural positive string character ns ps note warning error failure minimum maximum to_string
	signed unsigned resize to_signed to_unsigned to_integer shift_left shift_right rising_edge falling_edge std_ulogic
	in_simulation dont_care to_logic to_vector extend copy_of choose smaller larger magnitude quotient remainder
	shift_down shift_count bit_at decimal report_last element updated replaced opaque defined to_bits from_bits
	splits_products below_sign unsigned_part sign_rows signed_product plus_product`)

// IsInLibraries knows the other names, in lower case, of the packages standard, std_logic_1164 and numeric_std.
// If a design's package had one too, neither would be visible where both are used.
var IsInLibraries = lazy.Words(`
	bit real time now delay_length severity_level fs us ms sec min hr foreign file_open_kind file_open_status read_mode
	write_mode append_mode open_ok status_error name_error mode_error bit_vector boolean_vector integer_vector real_vector
	time_vector nul soh stx etx eot enq ack bel bs ht lf vt ff cr so si dle dc1 dc2 dc3 dc4 nak syn etb can em sub esc fsp gsp
	rsp usp del c128 c129 c130 c131 c132 c133 c134 c135 c136 c137 c138 c139 c140 c141 c142 c143 c144 c145 c146 c147 c148 c149
	c150 c151 c152 c153 c154 c155 c156 c157 c158 c159 copyrightnotice find_leftmost find_rightmost is_x resolved rotate_left
	rotate_right std_match std_ulogic_vector u_signed u_unsigned unresolved_signed unresolved_unsigned ux01 ux01z x01 x01z
	to_01 to_binary_string to_bit to_bit_vector to_bitvector to_bstring to_bv to_hex_string to_hstring to_octal_string
	to_ostring to_slv to_std_logic_vector to_std_ulogic_vector to_stdlogicvector to_stdulogic to_stdulogicvector to_sulv
	to_ux01 to_x01 to_x01z read write bread bwrite oread owrite hread hwrite binary_read binary_write octal_read octal_write
	hex_read hex_write`)

var declaration = lazy.Regexp(`\w+(?:, \w+)* : |for \w+ in `)

// IsDeclaredInside reports whether a support subprogram has a parameter, a variable or an index of that name.
func IsDeclaredInside(name string) bool {
	return slices.ContainsFunc(declaration().FindAllString(source, -1), func(found string) bool {
		return slices.Contains(strings.Fields(strings.ReplaceAll(found, ",", "")), strings.ToLower(name))
	})
}

// LocalNames are those of the parameters and variables of the subprograms that an architecture declares for its own types.
const LocalNames = "elements at_index tree_level first_index new_element new_elements each is_chosen if_chosen if_not is_read whole_value packed_bits"

// The workarounds leave calls of these functions in the RTL. They have no body there, and work on any type.
var (
	// Extend is OpResize of a signed number to a greater width, which is that of the call.
	Extend = &rtl.Function{Name: "extend"}
	// ShiftDown is OpShr of a signed number.
	ShiftDown = &rtl.Function{Name: "shift_down"}
	// SignedProduct is OpMul of signed numbers with at least two bits each.
	SignedProduct = &rtl.Function{Name: "signed_product"}
	// PlusProduct is its first argument plus the SignedProduct of the others, which is no wider.
	PlusProduct = &rtl.Function{Name: "plus_product"}
	// CopyOf is its argument.
	CopyOf = &rtl.Function{Name: "copy_of"}
	// Element is OpElement.
	Element = &rtl.Function{Name: "element"}
	// Updated is an array, given first, with a new element at an index.
	Updated = &rtl.Function{Name: "updated"}
	// Replaced is Updated for an index that is an Integer.
	Replaced = &rtl.Function{Name: "replaced"}
	// Opaque is its first argument. The second is a Bit.
	Opaque = &rtl.Function{Name: "opaque"}
	// Defined is its argument, with 0 for each metavalue.
	Defined = &rtl.Function{Name: "defined"}
	// Filled is an array whose elements all equal the argument.
	Filled = &rtl.Function{Name: "filled"}
)

// Call returns a call of one of those.
func Call(f *rtl.Function, result rtl.Type, args ...*rtl.Expr) *rtl.Expr {
	return &rtl.Expr{Op: rtl.OpCall, Type: result, Function: f, Args: args}
}

// IsInteger reports whether every VHDL tool has v as an integer.
func IsInteger(v num.Int) bool { return interval.Between(-math.MaxInt32, math.MaxInt32).Has(v) }

// StandsAsInteger reports whether an operand of e is a constant that is written without a width, as in "count + 1".
func StandsAsInteger(e *rtl.Expr, operand int) bool {
	c := e.Args[operand]
	switch {
	case c.Type == rtl.Integer:
		return c.IsConst()
	case e.Op == rtl.OpShl || e.Op == rtl.OpShr || e.Function == ShiftDown:
		return operand == 1 && c.IsConst()
	case e.Op != rtl.OpAdd && e.Op != rtl.OpSub && !e.Op.IsComparison():
		return false
	case !c.IsConst() || !c.Type.IsNumber() || !IsInteger(c.Value) || e.Args[1-operand].IsConst():
		return false
	case e.Op == rtl.OpSub && operand == 0 && c.Type.IsSigned():
		return false // GHDL 2.0 swaps the operands of an integer less a signed
	}
	// GHDL 2.0 extends a negative integer with zeros.
	return c.Value.Sign() >= 0 || c.Type.Bits < 32
}
