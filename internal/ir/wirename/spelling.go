// Package wirename has the rules for the names of the top's wires that hold in every HDL and with every flag.
//
// So check can refuse a bad hdl_name, and hw/ports builds on the same rules when it names the rest.
package wirename

import (
	"strings"
	"unicode"

	"syndevs/internal/base/code"
	"syndevs/internal/base/lazy"
)

// Identifier spells a name with what both VHDL and Verilog allow: ASCII letters, digits and single inner underscores.
func Identifier(name string) string {
	name = code.Identifier(name)
	if name == "" || !unicode.IsLetter(rune(name[0])) {
		name = "x" + name
	}
	return strings.TrimSuffix(name[:min(len(name), longestName)], "_")
}

// longestName leaves room for suffixes within the 1,024 characters that GHDL reads.
const longestName = 500

// IsReserved reports whether no port may have a name, given in lower case.
func IsReserved(name string) bool { return isKeyword(name) || ghdlNet().MatchString(name) }

// ghdlNet is a net in the netlists of GHDL up to 5.0, which does not look whether the design has such a name already.
var ghdlNet = lazy.Regexp(`^n\d+_[oq]$`)

var isKeyword = lazy.Words(vhdlKeywords, verilogKeywords, "ieee std work std_logic std_logic_vector clk rst")

const vhdlKeywords = `
	abs access after alias all and architecture array assert assume assume_guarantee attribute begin block body buffer bus
	case component configuration constant context cover default disconnect downto else elsif end entity exit fairness file
	for force function generate generic group guarded if impure in inertial inherit inout is label library linkage literal
	loop map mod nand new next nor not null of on open or others out package parameter port postponed private procedure
	process property protected pure range record register reject release rem report restrict restrict_guarantee return rol
	ror select sequence severity shared signal sla sll sra srl strong subtype then to transport type unaffected units until
	use variable view vmode vpkg vprop vunit wait when while with xnor xor`

// verilogKeywords ends with those that Icarus Verilog adds.
const verilogKeywords = `
	always and assign automatic begin buf bufif0 bufif1 case casex casez cell cmos config deassign default defparam design
	disable edge else end endcase endconfig endfunction endgenerate endmodule endprimitive endspecify endtable endtask event
	for force forever fork function generate genvar highz0 highz1 if ifnone incdir include initial inout input instance
	integer join large liblist library localparam macromodule medium module nand negedge nmos nor noshowcancelled not
	notif0 notif1 or output parameter pmos posedge primitive pull0 pull1 pulldown pullup pulsestyle_ondetect
	pulsestyle_onevent rcmos real realtime reg release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared showcancelled
	signed small specify specparam strong0 strong1 supply0 supply1 table task time tran tranif0 tranif1 tri tri0 tri1
	triand trior trireg unsigned use uwire vectored wait wand weak0 weak1 while wire wor xnor xor
	bool logic wone wreal`
