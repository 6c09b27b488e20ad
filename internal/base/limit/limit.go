// Package limit states, in one place, how large an input may be.
// docs/language.md lists the same figures.
package limit

// Limits on what is read. The first four are for a model and its imports together.
const (
	ModelBytes    = 8 << 20
	ModelTokens   = 1_000_000 // words, signs and line ends
	AliasTokens   = 500_000   // that aliases and merge keys may add
	ModelFiles    = 256
	ImportDepth   = 32
	Nesting       = 128 // of YAML collections; a level of states takes two
	StateNesting  = 32
	ExprNesting   = 200
	ExprTokens    = 20_000
	ConstantBits  = 4096
	StimulusBytes = 64 << 20
	RowBytes      = 64 << 10 // of a stimulus
	Diagnostics   = 100      // errors that one run reports, and as many warnings
)

// Limits on types, function bodies, text and tables.
const (
	TypeNesting      = 32 // of records and arrays
	StatementNesting = 32
	TextBytes        = 64 << 10
	TableBytes       = 32 << 20 // of all tables of a model
	TableValues      = 4 << 20  // of all tables of a model; one of them has ArraySize at most
	TableRowBytes    = 1 << 20
	TableFiles       = 256
)

// Limits on what records, arrays and functions expand to.
const (
	RecordFields = 4096 // of one record, at all depths
	// SplitScalars counts, in one component, the ports that records and arrays become, and apart the fields of its variables.
	SplitScalars = 1 << 16
	Locals       = 1000 // in scope at one place of a function
	CallDepth    = 100
	// UnrolledSteps is the work for one constant or one component, where to evaluate an operand or an operator is a step.
	UnrolledSteps = 1 << 24
	ModelSteps    = 1 << 27 // the same for a whole model, where each element that is listed counts 8 more
	// UnrolledOperations is what may be left of that in one component, map or property.
	UnrolledOperations = 1 << 18
	// ProbedInstances is how many instances the computed indices of one property may choose among.
	ProbedInstances = 1 << 12
	ScenarioValues  = 1 << 20 // the scalars of its inputs, and apart those of its expect
)

// Limits on a capture, which is read as a stream and so may have any size.
const (
	CaptureSignals   = 500_000  // and scopes
	CaptureNameBytes = 32 << 20 // of their declarations
	CaptureEvents    = 1 << 25  // that it gives the inputs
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
	// InputStreamDelay is the longest on a stream from an input of the top, whose inlet has 2N + 1 places.
	InputStreamDelay = (ArraySize - 1) / 2
	// CycleMicrosteps is how long a zero-time cycle may be proven to last.
	CycleMicrosteps = 4096
	// PromisedMicrosteps is the largest max_microsteps.
	PromisedMicrosteps = 1 << 30
	// Unroll is the most microsteps that one clock cycle may hold.
	Unroll = 32
	// CyclesPerTick keeps the tick divider within a VHDL integer.
	CyclesPerTick = 1<<31 - 1
)
