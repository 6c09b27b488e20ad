// Package prove decides whether a condition holds after some statements, whatever the signals that they read.
//
// It runs the statements on symbols, which gives each variable a term: a graph of operators, with a multiplexer
// wherever branches meet. A condition then becomes a binary decision diagram. Logic on bits is exact there, and
// so are tests for equality, down through the multiplexers. Any other term is an unknown, the same for equal terms.
// So a proof is sound, but may be missed. It is also missed once a fixed budget of steps is spent.
package prove

import (
	"syndevs/internal/hw/bdd"
	"syndevs/internal/hw/rtl"
)

// budget bounds the time for one block, to some tens of milliseconds.
const budget = 1 << 17

// Run is the state after a block of a combinational process.
type Run struct {
	steps int

	values map[*rtl.Signal]*term // of those that have been assigned
	trail  []change              // undoes a branch
	terms  map[termKey]*term

	logic      *bdd.Logic
	conditions map[*term]bdd.Formula
	equalities map[[2]*term]bdd.Formula
	codes      map[*term][]bdd.Formula // the bits of an unknown enum
}

// After runs a block.
func After(block rtl.Block) *Run {
	r := &Run{
		values: map[*rtl.Signal]*term{}, terms: map[termKey]*term{}, logic: bdd.New(),
		conditions: map[*term]bdd.Formula{}, equalities: map[[2]*term]bdd.Formula{}, codes: map[*term][]bdd.Formula{},
	}
	r.run(block)
	return r
}

// Proves reports whether a Bit is sure to be 1. It takes for granted that each enum is one of its members.
func (r *Run) Proves(claim *rtl.Expr) bool {
	return !r.IsSpent() && r.condition(r.evaluate(claim)) == bdd.Always && !r.IsSpent()
}

// IsSpent reports whether nothing more can be proved.
func (r *Run) IsSpent() bool { return r.steps+r.logic.Steps() > budget }

// spend counts a step, and reports whether it is one too many. All results from then on are meaningless.
func (r *Run) spend() bool {
	r.steps++
	return r.IsSpent()
}
