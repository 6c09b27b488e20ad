// Package limit states, in one place, how large an input may be.
// docs/language.md lists the same figures.
package limit

// Limits on what is read.
const (
	ModelBytes    = 8 << 20
	StimulusBytes = 256 << 20
	Nesting       = 64      // of YAML collections
	AliasNodes    = 500_000 // that aliases may add to a file
	ImportDepth   = 32
	ExprNesting   = 200
	ExprTokens    = 20_000
	ConstantBits  = 4096
)

// Limits on the elaborated design.
const (
	Instances      = 2_000_000
	Couplings      = 16_000_000
	HierarchyDepth = 1000
	LetDepth       = 1000
	ArraySize      = 1 << 20
	Values         = 1 << 26 // variables, array elements and ports of all instances
	RuleChecks     = 10_000  // run-time fault checks in one rule
)

// Limits on time.
const (
	// MaxTick is the last tick that exists.
	MaxTick = 1<<62 - 1
	// CycleMicrosteps is how long a zero-time cycle may be proven to last.
	CycleMicrosteps = 4096
	// PromisedMicrosteps is the largest max_microsteps.
	PromisedMicrosteps = 1 << 30
	// Unroll is the most microsteps that one clock cycle may hold.
	Unroll = 32
	// CyclesPerTick keeps the tick divider within a VHDL integer.
	CyclesPerTick = 1<<31 - 1
)
