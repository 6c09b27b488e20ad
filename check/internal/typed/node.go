package typed

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// The operators that only the checker knows.
const (
	OpCast     = ir.OpEnd + iota // to index bits
	OpDraw                       // from the generator that is its operand
	OpChecked                    // its operand, or a fault if that lies outside Bound
	OpSequence                   // the last operand, after the others were evaluated for their faults
	// OpScratch is a value within Bound that package chart provides; see Handshake. Its Index tells it from others.
	OpScratch
	OpBad // has an error, which is reported
)

// Traits says what an expression, or any part of it, does.
type Traits uint16

// The traits.
const (
	ReadsParam Traits = 1 << iota
	readsIndex        // of a for
	ReadsVar
	ReadsInput // or elapsed
	readsRemaining
	ReadsFull // of a stream output
	readsCarried
	NeedsCheck   // it may fault or be refused, depending on ranges
	WrittenInHex // or it reads a parameter or variable whose first value is
	readsLocal   // an argument or a variable of a function
	ReadsRound   // the index of a for, comprehension or generator around it
	// NeedsExpansion means that it has more than the scalars of the IR; see written.go. Such a node has no Key.
	NeedsExpansion
)

const readsRunTime = ReadsVar | ReadsInput | readsRemaining | ReadsFull | readsCarried | readsLocal

// Node is a typed expression. The indices of a for are parameters after the component's own.
type Node struct {
	Op ir.Op
	BaseType
	Args   []*Node
	Index  int
	Signed bool    // of a cast
	Value  num.Int // of a constant
	Name   string  // of a parameter, array or let
	Span   diag.Span
	Traits Traits
	Key    Key
	// Terms is how many conditions it joins with "and" and "or", up to ManyTerms; 1 if it is no such condition.
	Terms uint8

	IsDuration bool
	Deferred   *diag.Diagnostic // of a duration; reported if it is ever evaluated
	Relation   *relation        // of a comparison

	Table *ir.Table // of a lookup
	Bound *Bound    // of a checked value
	Call  *Call     // of a let that is scalar Index of a call's result
	In    *Inlining // of what can fault or be refused, if Span lies in the body of a function

	Written *Written
}

// relation holds what a comparison of a and b says something about.
type relation struct {
	Gap, Back *Node // a - b and b - a
	Same      Key   // a == b, in either order
}

// Key is equal for expressions that are written alike, so that what a guard
// says about "a + b" is found again where the rule uses "a + b".
type Key int

// Builder makes nodes. It numbers them by hash-consing, so all nodes of a model must come from one builder.
type Builder struct{ keys map[structure]Key }

// structure is all that decides the key of a node.
type structure struct {
	op       ir.Op
	baseType BaseType // 1 and true are lowered differently
	index    int
	signed   bool
	value    string
	args     [3]Key
	of       any // the table or the function
}

func (b *Builder) intern(s structure) Key {
	k, known := b.keys[s]
	if !known {
		k = Key(len(b.keys) + 1)
		b.keys[s] = k
	}
	return k
}

// IsBad reports whether n has a mistake, which has been reported.
func (n *Node) IsBad() bool { return n.Op == OpBad }

// IsConstant reports whether n reads nothing but parameters and indices.
func (n *Node) IsConstant() bool { return n.Traits&readsRunTime == 0 }

// ReadsEvents reports whether n reads an input or the time, as only a rule that takes input can.
func (n *Node) ReadsEvents() bool { return n.Traits&(ReadsInput|readsRemaining) != 0 }

// Body returns the expression that a let stands for.
func (n *Node) Body() *Node {
	for n.Op == ir.OpLet {
		n = n.Args[0]
	}
	return n
}

// Build completes a node from its operands. It is bad if one of them is.
func (b *Builder) Build(n Node) *Node {
	s := structure{op: n.Op, baseType: n.BaseType, index: n.Index, signed: n.Signed}
	for _, arg := range n.Args {
		if arg.IsBad() {
			return &Node{Op: OpBad, BaseType: n.BaseType, Span: n.Span}
		}
		n.Traits |= arg.Traits
	}
	if n.Op > OpBad || n.Written != nil || !n.IsScalar() || n.Traits&NeedsExpansion != 0 {
		n.Traits |= NeedsExpansion
		return &n
	}
	if n.Op == OpSequence || n.Op == ir.OpLet && n.Call == nil {
		n.Key = n.Args[len(n.Args)-1].Key
		return &n
	}
	s.args = b.keysOf(n.Args)
	switch {
	case n.Call != nil:
		s.args[1] = n.Call.key
	case n.Op == ir.OpLookup:
		s.of = n.Table
	case n.Op == OpChecked:
		s.value = n.Bound.Allowed.Lo.String() + " " + n.Bound.Allowed.Hi.String()
	case n.Op == ir.OpConst:
		s.value = n.Value.String()
	case n.Op.IsComparison():
		x, y := n.Args[0], n.Args[1]
		n.Relation = &relation{
			Gap: b.Operation(ir.OpSub, IntType, x, y), Back: b.Operation(ir.OpSub, IntType, y, x),
			Same: b.intern(structure{op: ir.OpEq, index: -1, args: [3]Key{min(x.Key, y.Key), max(x.Key, y.Key)}}),
		}
	}
	n.Key, n.Terms = b.intern(s), termsOf(&n)
	return &n
}

// ManyTerms is where a condition counts as long, so that package ranges judges it more coarsely at a join.
const ManyTerms = 7

func termsOf(n *Node) uint8 {
	switch n.Op {
	case ir.OpNot:
		return n.Args[0].Outcome().Terms
	case ir.OpAnd, ir.OpOr:
		return min(n.Args[0].Outcome().Terms+n.Args[1].Outcome().Terms, ManyTerms)
	}
	return 1
}

// Operation returns a node that the model implies but does not spell out.
func (b *Builder) Operation(op ir.Op, result BaseType, args ...*Node) *Node {
	return b.Build(Node{Op: op, BaseType: result, Args: args, Span: args[0].Span})
}

// Constant returns a node with a fixed value.
func (b *Builder) Constant(of BaseType, value num.Int, at diag.Span) *Node {
	return b.Build(Node{Op: ir.OpConst, BaseType: of, Value: value, Span: at})
}

// Walk visits each node under the roots once, and its operands if visit returns true. A root may be nil.
func Walk(visit func(*Node) bool, roots ...*Node) {
	seen := map[*Node]bool{}
	var descend func(n *Node)
	descend = func(n *Node) {
		if n == nil || seen[n] {
			return
		}
		if seen[n] = true; visit(n) {
			for _, arg := range n.Args {
				descend(arg)
			}
		}
	}
	for _, root := range roots {
		descend(root)
	}
}

// Presence returns whether an input has an event.
func (b *Builder) Presence(port int, at diag.Span) *Node {
	return b.Build(Node{Op: ir.OpPresent, BaseType: BoolType, Index: port, Span: at, Traits: ReadsInput})
}

// NegativeCount returns the refusal of a shift or a bit index whose count has these values.
func NegativeCount(n *Node, values string) *diag.Diagnostic {
	what := "shift count"
	if n.Op == ir.OpBit {
		what = "bit index"
	}
	return diag.New(diag.NegativeShift, n.Args[1].Span, "this %s may be negative: it is %s", what, values).
		Help(`guard it with "when", or write max(n, 0) or a cast such as u6(n)`)
}
