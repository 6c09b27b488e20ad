package optimize

import (
	"syndevs/internal/hw/reuse"
	"syndevs/internal/hw/rtl"
)

var (
	bypass = pass{"bypass", "reads a register in place of a variable that no earlier rule can have changed", eachModule(reuse.Bypass)}
	borrow = pass{"borrow", "compares two numbers by the subtraction that stands beside the comparison", eachModule(compareByBorrow)}
	share  = pass{"share", "gives rules that exclude each other one multiplier, shifter or adder", eachModule(reuse.Operators)}
	common = pass{"common", "works out once what stands in several places", eachModule(reuse.Common)}
	stores = pass{"stores", "turns the stores of one value by several rules into one", eachModule(reuse.Stores)}
	clears = pass{"clears", "moves the stores of a register's first value next to its reset", eachModule(reuse.Clears)}
	ungate = pass{"ungate", "gives an event's data its value whether or not the event is sent", eachModule(reuse.Ungate)}
)

// sharing runs once, on a tidy design. Each of its passes counts what the text has, so what one leaves dead is dropped before the next.
var sharing = []pass{bypass, dead, borrow, share, common, known, dead, stores, clears, ungate}

func runSharing(d *rtl.Design, after func(pass)) {
	for _, p := range sharing {
		p.run(d)
		after(p)
	}
}
