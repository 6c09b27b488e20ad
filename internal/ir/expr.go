package ir

import (
	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
)

// Op is what an Expr computes.
type Op uint8

// The operators. Their order means nothing, except that the zero Op is OpConst; ask the methods in operators.go.
const (
	OpConst     Op = iota // Range.Lo
	OpParam               // Component.Params[Index]
	OpVar                 // Machine.Vars[Index]
	OpInput               // the data of input Index; meaningless if it has no event
	OpPresent             // whether input Index has an event
	OpElapsed             // ticks since the state was entered, or in a Program since timer Index was started
	OpRemaining           // ticks to the state's timeout, or in a Program to that of timer Index
	OpDue                 // whether timer Index is marked as due; only in a Program
	OpActive              // whether state Index is the machine's, or lies around it; only in a Program
	OpAnyInput            // whether any input has an event, which an offer is not; only in a Program
	OpFull                // whether the Queue of output Index, a lead, has no place now; only in a Program
	OpCarried             // scalar Index of the value that enters a coupling
	OpLocal               // what Place holds; only in a Function

	OpElement // Machine.Vars[Index][Args[0]]
	OpLookup  // Table.Values[Args[0]]
	OpSelect  // Args[1+Args[0]]; there are two or more to choose from
	OpCall    // Call.Function of Args, one for each parameter; only in a Function. Call.Args is nil
	OpLet     // Args[0], under a Name. Uses that need the same bits share one Expr
	OpConvert // Args[0]; a bool gives 0 or 1

	OpNeg
	OpInvert
	OpAbs
	OpAdd
	OpSub
	OpMul
	OpQuo // truncates toward zero
	OpRem // has the sign of Args[0]
	OpBitAnd
	OpBitOr
	OpBitXor
	OpShl
	OpShr // rounds down
	OpMin
	OpMax

	OpBit // bit Args[1] of the two's complement of Args[0]
	OpEq
	OpNe
	OpLt
	OpLe
	OpGt
	OpGe
	OpNot
	OpAnd
	OpOr

	OpChoose // Args[1] if Args[0], else Args[2]

	// OpEnd is no operator. All are below it, so the checker numbers its own from here.
	OpEnd
)

// Expr is an expression without side effects. Its value is the low Bits() bits
// of the exact result of Op on the values of Args, read as two's complement if
// Signed(). No expression is wider than 64 bits.
//
// The value and Range hold where the model evaluates the expression: after the
// guards and checks before it have passed, and in a branch that is taken.
// Elsewhere a divisor may be 0 and an index outside its array, so a target
// that evaluates ahead must survive that; the value is then never used.
type Expr struct {
	Op    Op
	Kind  Kind
	Enum  *Enum
	Range interval.Range
	// Wraps is false if the exact result is known to lie in Range: from the ranges of Args or, of an OpConvert, from the
	// checks before it.
	Wraps bool
	// IsDraw marks the OpLet that has the value of a random(). Index is the variable of its Generator.
	IsDraw bool
	// Hex means that the model writes this constant or parameter, or a part of it, in hexadecimal.
	Hex   bool
	Args  []*Expr
	Index int
	// Name is that of a let, or of the parameter that a constant came from. Many lets may have the same, as the rounds
	// of a loop do, and it may be a path such as "t[3].data".
	Name  string
	Table *Table
	Place *Place
	// Call, on an OpLet, means that the value is also scalar Index of the call's result, in full.
	// So a back end may evaluate the call in place of Args[0].
	Call *Call
}

// Table is a constant array. One of records has a table for each column. Reads of one array share the pointer.
//
// The index of an OpLookup has a Range within Values. The Range of the lookup holds the entries that it can reach,
// so it never Wraps; the other entries may lie outside it.
type Table struct {
	Name   string // empty if the model gives it none
	Values []num.Int
	Hex    bool
}

// Range returns the least range that holds the entries at these indices. It is empty if there are none.
func (t *Table) Range(indices interval.Range) interval.Range {
	values := interval.Empty
	first, end := indices.Lo.Clamp(0, len(t.Values)), indices.Hi.Clamp(-1, len(t.Values)-1)+1
	for _, value := range t.Values[first:max(first, end)] {
		values = values.Union(interval.Range{Lo: value, Hi: value})
	}
	return values
}

// Choices returns the operands of an OpSelect that its index can reach.
func (e *Expr) Choices() []*Expr {
	choices, index := e.Args[1:], e.Args[0].Range
	return choices[index.Lo.Clamp(0, len(choices)-1) : index.Hi.Clamp(0, len(choices)-1)+1]
}

// Bits returns the width of the value.
func (e *Expr) Bits() int { return e.Range.Bits() }

// Signed reports whether the value may be negative.
func (e *Expr) Signed() bool { return e.Range.Signed() }

// IsConst reports whether e is a constant.
func (e *Expr) IsConst() bool { return e.Op == OpConst }

// Int returns an integer constant.
func Int(v num.Int) *Expr { return &Expr{Kind: KindInt, Range: interval.Point(v)} }

// Bool returns true or false.
func Bool(v bool) *Expr { return &Expr{Kind: KindBool, Range: interval.Point(num.OfBool(v))} }

// Test returns a bool expression.
func Test(op Op, args ...*Expr) *Expr {
	return &Expr{Op: op, Kind: KindBool, Range: interval.Bool, Args: args}
}

// Logic returns "a and b" or "a or b", without an operand that is constant.
func Logic(op Op, a, b *Expr) *Expr {
	decides := num.OfBool(op == OpOr)
	switch {
	case a.IsConst() && a.Range.Lo.Eq(decides), b.IsConst() && !b.Range.Lo.Eq(decides):
		return a
	case a.IsConst(), b.IsConst():
		return b
	}
	return Test(op, a, b)
}

// Presence returns whether an input has an event.
func Presence(input int) *Expr {
	return &Expr{Op: OpPresent, Kind: KindBool, Range: interval.Bool, Index: input}
}
