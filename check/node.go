package check

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// The operators that only the checker knows.
const (
	opCast = ir.OpEnd + iota // to index bits
	opDraw                   // from the stream that is its operand
	opBad                    // has an error, which is reported
)

// baseType is a type without its range.
type baseType struct {
	kind ir.Kind
	enum *ir.Enum
}

var (
	eventType = baseType{kind: ir.KindEvent}
	boolType  = baseType{kind: ir.KindBool}
	intType   = baseType{kind: ir.KindInt}
)

func (s baseType) String() string {
	switch s.kind {
	case ir.KindEvent:
		return "an event"
	case ir.KindBool:
		return "a bool"
	case ir.KindInt:
		return "an integer"
	default:
		return "a member of " + s.enum.Name
	}
}

// traits says what an expression, or any part of it, does.
type traits uint8

const (
	readsParam traits = 1 << iota
	readsIndex        // of a for
	readsVar
	readsInput // or elapsed
	readsRemaining
	readsCarried
	needsCheck // it may fault or be refused, depending on ranges
)

const readsRunTime = readsVar | readsInput | readsRemaining | readsCarried

// node is a typed expression. The indices of a for are parameters after the component's own.
type node struct {
	op ir.Op
	baseType
	args   []*node
	index  int
	signed bool    // of a cast
	value  num.Int // of a constant
	name   string  // of a parameter, array or let
	span   diag.Span
	traits traits
	key    key
	// terms is how many conditions it joins with "and" and "or", up to manyTerms; 1 if it is no such condition.
	terms uint8

	isDuration bool
	deferred   *diag.Diagnostic // of a duration; reported if it is ever evaluated
	relation   *relation        // of a comparison
}

// relation holds what a comparison of a and b says something about.
type relation struct {
	gap, back *node // a - b and b - a
	same      key   // a == b, in either order
}

// key is equal for expressions that are written alike, so that what a guard
// says about "a + b" is found again where the rule uses "a + b".
type key int

// builder makes nodes. It numbers them by hash-consing, so all nodes of a model must come from one builder.
type builder struct{ keys map[structure]key }

// structure is all that decides the key of a node.
type structure struct {
	op       ir.Op
	baseType baseType // 1 and true are lowered differently
	index    int
	signed   bool
	value    string
	args     [3]key
}

func (b *builder) intern(s structure) key {
	k, known := b.keys[s]
	if !known {
		k = key(len(b.keys) + 1)
		b.keys[s] = k
	}
	return k
}

func (n *node) isBad() bool { return n.op == opBad }

func (n *node) isConstant() bool { return n.traits&readsRunTime == 0 }

// body returns the expression that a let stands for.
func (n *node) body() *node {
	for n.op == ir.OpLet {
		n = n.args[0]
	}
	return n
}

// build completes a node from its operands. It is bad if one of them is.
func (b *builder) build(n node) *node {
	s := structure{op: n.op, baseType: n.baseType, index: n.index, signed: n.signed}
	for i, arg := range n.args {
		if arg.isBad() {
			return &node{op: opBad, baseType: n.baseType, span: n.span}
		}
		n.traits |= arg.traits
		s.args[i] = arg.key
	}
	switch {
	case n.op == ir.OpLet:
		n.key = n.args[0].key
		return &n
	case n.op == ir.OpConst:
		s.value = n.value.String()
	case n.op.IsComparison():
		x, y := n.args[0], n.args[1]
		n.relation = &relation{
			gap: b.operation(ir.OpSub, intType, x, y), back: b.operation(ir.OpSub, intType, y, x),
			same: b.intern(structure{op: ir.OpEq, index: -1, args: [3]key{min(x.key, y.key), max(x.key, y.key)}}),
		}
	}
	n.key, n.terms = b.intern(s), termsOf(&n)
	return &n
}

// manyTerms is where a condition counts as long; see rangeAtJoin.
const manyTerms = 7

func termsOf(n *node) uint8 {
	switch n.op {
	case ir.OpNot:
		return n.args[0].body().terms
	case ir.OpAnd, ir.OpOr:
		return min(n.args[0].body().terms+n.args[1].body().terms, manyTerms)
	}
	return 1
}

// operation returns a node that the model implies but does not spell out.
func (b *builder) operation(op ir.Op, result baseType, args ...*node) *node {
	return b.build(node{op: op, baseType: result, args: args, span: args[0].span})
}

func (b *builder) constant(of baseType, value num.Int, at diag.Span) *node {
	return b.build(node{op: ir.OpConst, baseType: of, value: value, span: at})
}

// walk visits each node under the roots once, and its operands if visit returns true. A root may be nil.
func walk(visit func(*node) bool, roots ...*node) {
	seen := map[*node]bool{}
	var descend func(n *node)
	descend = func(n *node) {
		if n == nil || seen[n] {
			return
		}
		if seen[n] = true; visit(n) {
			for _, arg := range n.args {
				descend(arg)
			}
		}
	}
	for _, root := range roots {
		descend(root)
	}
}

func (b *builder) presence(port int, at diag.Span) *node {
	return b.build(node{op: ir.OpPresent, baseType: boolType, index: port, span: at, traits: readsInput})
}
