package diag

import "slices"

// Code names a kind of diagnostic. Users' scripts match on codes, so none is
// ever renamed. docs/diagnostics.md explains each.
type Code string

// Errors in reading a file.
const (
	Unreadable  Code = "unreadable"
	Encoding    Code = "encoding"
	YAMLSyntax  Code = "yaml-syntax"
	YAMLTag     Code = "yaml-tag"
	SplitValue  Code = "split-value"
	Version     Code = "version"
	UnknownKey  Code = "unknown-key"
	MissingKey  Code = "missing-key"
	WrongShape  Code = "wrong-shape"
	Duplicate   Code = "duplicate"
	BadName     Code = "bad-name"
	Syntax      Code = "syntax"
	Import      Code = "import"
	Limit       Code = "limit"
	BadStimulus Code = "bad-stimulus"
	BadTable    Code = "bad-table"
	Usage       Code = "usage"
)

// Errors in what a model means.
const (
	UnknownName     Code = "unknown-name"
	Misplaced       Code = "misplaced"
	TypeMismatch    Code = "type-mismatch"
	BadType         Code = "bad-type"
	BadConstant     Code = "bad-constant"
	Circular        Code = "circular"
	FractionalTicks Code = "fractional-ticks"
	BareTicks       Code = "bare-ticks"
	Clock           Code = "clock"
	NoTop           Code = "no-top"
	TooWide         Code = "too-wide"
	NegativeShift   Code = "negative-shift"
	TimeoutRules    Code = "timeout-rules"
	MissingReturn   Code = "missing-return"
	BadCoupling     Code = "bad-coupling"
	TwoSources      Code = "two-sources"
	Narrowing       Code = "narrowing"
	CouplingLoop    Code = "coupling-loop"
	TwoEvents       Code = "two-events"
	ZeroTimeCycle   Code = "zero-time-cycle"
	CannotGather    Code = "cannot-gather"
	BadScenario     Code = "bad-scenario"
)

// Warnings.
const (
	QuotedCharacter    Code = "quoted-character"
	ConstantWraps      Code = "constant-wraps"
	WidePin            Code = "wide-pin"
	SyncMismatch       Code = "sync-mismatch"
	UnreachableState   Code = "unreachable-state"
	ShadowedRule       Code = "shadowed-rule"
	UnconnectedInput   Code = "unconnected-input"
	UnconnectedOutput  Code = "unconnected-output"
	PossibleFault      Code = "possible-fault"
	SimultaneousInputs Code = "simultaneous-inputs"
	DeadRule           Code = "dead-rule"
	AbsentInput        Code = "absent-input"
	OverwrittenEmit    Code = "overwritten-emit"
	UntakenStream      Code = "untaken-stream"
	UnusedAllow        Code = "unused-allow"
	NetName            Code = "net-name"
)

// Errors of a run.
const (
	Fault          Code = "fault"
	Contention     Code = "contention"
	Runaway        Code = "runaway"
	Mismatch       Code = "mismatch"
	MissedDeadline Code = "missed-deadline"
	QueueOverflow  Code = "queue-overflow"
	Violated       Code = "violated"
	Incomparable   Code = "incomparable"
	NoVerdict      Code = "no-verdict"
)

// Errors in generating code and running other programs.
const (
	SlowClock     Code = "slow-clock"
	NoDeadline    Code = "no-deadline"
	Classic       Code = "classic"
	DoesNotFit    Code = "does-not-fit"
	NotExportable Code = "not-exportable"
	Foreign       Code = "foreign"
	Overwrite     Code = "overwrite"
	MissingTool   Code = "missing-tool"
	ToolFailed    Code = "tool-failed"
	System        Code = "system"
	Internal      Code = "internal"
)

// Allowable lists the warnings that the "allow" of a model can silence.
var Allowable = []Code{
	QuotedCharacter, ConstantWraps, WidePin, SyncMismatch, UnreachableState, ShadowedRule, UnconnectedInput, UnconnectedOutput,
	PossibleFault, SimultaneousInputs, DeadRule, AbsentInput, OverwrittenEmit, UntakenStream,
}

var errorCodes = []Code{
	Unreadable, Encoding, YAMLSyntax, YAMLTag, SplitValue, Version, UnknownKey, MissingKey, WrongShape, Duplicate, BadName,
	Syntax, Import, Limit, BadStimulus, BadTable, Usage,
	UnknownName, Misplaced, TypeMismatch, BadType, BadConstant, Circular, FractionalTicks, BareTicks, Clock, NoTop, TooWide,
	NegativeShift, TimeoutRules, MissingReturn, BadCoupling, TwoSources, Narrowing, CouplingLoop, TwoEvents, ZeroTimeCycle,
	CannotGather, BadScenario,
	Fault, Contention, Runaway, Mismatch, MissedDeadline, QueueOverflow, Violated, Incomparable, NoVerdict,
	SlowClock, NoDeadline, Classic, DoesNotFit, NotExportable, Foreign, Overwrite, MissingTool, ToolFailed, System, Internal,
}

// IsWarning reports whether c is the code of a warning.
func (c Code) IsWarning() bool {
	return c == UnusedAllow || c == NetName || slices.Contains(Allowable, c)
}

// IsError reports whether c is the code of an error.
func (c Code) IsError() bool { return slices.Contains(errorCodes, c) }
