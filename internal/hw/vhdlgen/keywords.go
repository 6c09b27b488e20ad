package vhdlgen

import "syndevs/internal/base/lazy"

// isForbidden knows the names that not even a top port can have. Verilog's
// keywords count because GHDL hands its netlist to Yosys as Verilog.
var isForbidden = lazy.Words(vhdlKeywords, verilogKeywords, "ieee std work std_logic std_logic_vector clk rst")

// isBorrowed knows the names that generated code takes from its libraries, and so must not hide.
var isBorrowed = lazy.Words(`
	boolean true false integer natural positive string character ns ps note warning error failure
	signed unsigned resize to_signed to_unsigned to_integer shift_left shift_right rising_edge falling_edge std_ulogic
	in_simulation dont_care to_logic to_vector extend copy_of choose smaller larger magnitude quotient remainder
	shift_down shift_count bit_at element updated urgency_t finding_t fault_t fault_vector raise earliest
	slot_count site_count phase_count starting sending routing receiving checking`)

// isSystemVerilog knows the keywords that only inner names avoid.
var isSystemVerilog = lazy.Words(`
	accept_on always_comb always_ff always_latch before bind bins binsof bit break byte chandle checker class clocking
	const constraint continue covergroup coverpoint cross dist do endchecker endclass endclocking endgroup endinterface
	endpackage endprogram endproperty endsequence enum eventually expect export extends extern final first_match foreach
	forkjoin global iff ignore_bins illegal_bins implements implies import inside int interconnect interface intersect
	join_any join_none let local longint matches modport nettype nexttime packed priority program rand randc randcase
	randsequence ref reject_on s_always s_eventually s_nexttime s_until s_until_with shortint shortreal soft solve static
	struct super sync_accept_on sync_reject_on tagged this throughout timeprecision timeunit typedef union unique unique0
	until_with untyped var virtual void wait_order weak wildcard within`)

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
