// Package workaround rewrites what GHDL 2.0 simulates correctly but synthesizes wrongly, mostly without a message.
//
// Each pass keeps the meaning of a module. Its result may have calls of the functions of package
// support, and procedures that read the wires which stand for constants.
// One fault needs no pass: GHDL drops the "others" of a case statement, and the printer writes none.
package workaround

import "syndevs/internal/hw/rtl"

// safeBits is the width of the widest constant that GHDL 2.0 synthesizes correctly.
const safeBits = 32

// longestLiteral is a number of bits. GHDL prints a constant array as one literal, and Yosys reads none of 2^16 digits.
const longestLiteral = 1 << 15

// Pass is one workaround.
type Pass struct {
	Name string
	Run  func(*rtl.Module)
}

// Passes are in the order in which they run.
var Passes = []Pass{
	{"fixed-entries", inlineFixedEntries},
	{"known-variables", hideKnownVariables},
	{"latch-search", cutLatchSearch},
	{"idle-registers", holdIdleRegisters},
	{"partial-writes", replacePartialWrites},
	{"array-reads", replaceArrayReads},
	{"signed-operators", replaceSignedOperators},
	{"static-values", hideStaticValues},
	{"parameters", hideParameters},
	{"wide-constants", hideWideConstants},
	{"signed-products", replaceSignedProducts},
	{"large-inits", hideLargeInits},
	{"shared-multiplexers", protectSharedMultiplexers},
}

// rewriteReads applies Expr.Rewrite to all that a module reads.
func rewriteReads(m *rtl.Module, change func(*rtl.Expr) *rtl.Expr) {
	for _, body := range m.Bodies() {
		body.RewriteReads(change)
	}
}

// processes returns those of a module.
func processes(m *rtl.Module) []*rtl.Process {
	var all []*rtl.Process
	m.Body.Walk(func(s rtl.Stmt) {
		if p, ok := s.(*rtl.Process); ok {
			all = append(all, p)
		}
	})
	return all
}
