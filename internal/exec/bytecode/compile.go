package bytecode

import (
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/ir"
)

// Compiler compiles expressions that are evaluated in a row. An Operand that it returns has its value once the code
// has passed, and until other code runs in the same frame.
type Compiler struct {
	store                *Store
	frame                *Frame
	body, stores, writes block
	lowered              map[*ir.Expr]*node
	results              int // the scratch words that they take
}

// NewCompiler returns a Compiler for code that runs in frame. That is nil for a map, whose code runs with a base of 0.
func NewCompiler(store *Store, frame *Frame) *Compiler {
	if frame == nil {
		frame = &Frame{store: store}
	}
	return &Compiler{store: store, frame: frame}
}

// Code finishes the code and returns it, or nil if there is none.
func (c *Compiler) Code() *Code { return c.finish(passes) }

func (c *Compiler) finish(passes []pass) *Code {
	if len(c.stores)+len(c.writes) == 0 && !slices.ContainsFunc(c.body, func(n *node) bool { return n.op.isJump() }) {
		return nil
	}
	b := append(append(c.body, c.stores...), c.writes...).optimize(passes) //nolint:gocritic // the body has done its job
	b, moves := place(b, c.frame, c.results)
	code := encode(b, moves)
	c.locateCheckedValues(b)
	if len(b)+len(moves) == 0 {
		return nil
	}
	return code
}

func (c *Compiler) locateCheckedValues(b block) {
	for _, n := range b {
		if n.isExit() && n.outcome != Refused {
			c.store.Checks[n.outcome].value = inFrame | Operand(n.args[len(n.args)-1].at)
		}
	}
}

// Checks adds the tests for faults.
func (c *Compiler) Checks(checks []ir.Check) {
	for _, check := range checks {
		compiled := Check{Site: check.Site, allowed: interval.Empty}
		if check.Value != nil {
			compiled.signed, compiled.allowed = check.Value.Signed(), check.Allowed
		}
		// Each jump has a Check of its own, since the value may be in another word at each.
		c.jumpIf(true, check.Failed, func(jump *node) {
			jump.outcome, c.store.Checks = int32(len(c.store.Checks)), append(c.store.Checks, compiled)
			if check.Value != nil {
				jump.args = append(jump.args, c.lower(check.Value))
			}
		})
	}
}

// Guard ends the code early unless a condition holds.
func (c *Compiler) Guard(condition *ir.Expr) {
	if !condition.IsConst() || condition.Range.Lo.Word() == 0 {
		c.jumpIf(false, condition, func(jump *node) { jump.outcome = Refused })
	}
}

// jumpIf adds jumps, which aim completes, for a condition that has the given truth. Where either of its operands can
// decide that, each gets a jump of its own, and the second is computed only after the first.
func (c *Compiler) jumpIf(truth bool, condition *ir.Expr, aim func(jump *node)) {
	var seen map[*ir.Expr]bool // with the truth that was tested; expressions share operands, and are no trees
	var split func(truth bool, e *ir.Expr)
	split = func(truth bool, e *ir.Expr) {
		switch tested, isSeen := seen[e]; {
		case isSeen && tested == truth:
		case e.Op == ir.OpNot:
			split(!truth, e.Args[0])
		case e.Op == ir.OpLet && !e.Wraps:
			split(truth, e.Args[0])
		case e.Op.IsLogical() && truth == (e.Op == ir.OpOr):
			if seen == nil {
				seen = map[*ir.Expr]bool{}
			}
			seen[e] = truth
			split(truth, e.Args[0])
			split(truth, e.Args[1])
		default:
			jump := newJump(truth, c.lower(e))
			aim(jump)
			c.append(jump)
		}
	}
	split(truth, condition)
}

// Expr adds the code of an expression, and returns where its value is. Only Assign may go with stores.
func (c *Compiler) Expr(e *ir.Expr) Operand { return c.result(e, nil) }

// Assign adds the stores of a rule, and returns where the values of some expressions from before them are afterwards.
// One that is nil gives 0.
func (c *Compiler) Assign(kept []*ir.Expr, sets []ir.Set) []Operand {
	// isIndexed has each variable that is set. An array with an index that varies takes all its stores in order.
	isIndexed := map[span]bool{}
	for _, set := range sets {
		variable := c.frame.variable(set.Var)
		isIndexed[variable] = isIndexed[variable] || set.Index != nil && !set.Index.IsConst()
	}
	values := make([]Operand, len(kept))
	for i, e := range kept {
		if e == nil {
			e = ir.Bool(false)
		}
		values[i] = c.result(e, isIndexed)
	}
	writes := map[uint64]*node{}
	for _, set := range sets {
		variable, value := c.frame.variable(set.Var), c.lower(set.Value)
		if isIndexed[variable] {
			store := newNode(opStore, c.lower(set.Index), value)
			store.array, c.stores = variable, append(c.stores, store)
			continue
		}
		word := uint64(variable.first)
		if set.Index != nil {
			word = variable.element(set.Index.Range.Lo.Word())
		}
		if writes[word] == nil {
			writes[word] = c.write(word, variable, value)
		}
		writes[word].args[0] = value
	}
	return values
}

func (c *Compiler) write(word uint64, variable span, value *node) *node {
	n := newNode(opWrite, value)
	n.k, n.array, c.writes = word, variable, append(c.writes, n)
	return n
}

// result returns a word that has the value of e after the code: the one that has it anyway, if no store changes that.
func (c *Compiler) result(e *ir.Expr, stored map[span]bool) Operand {
	if e.IsConst() {
		return c.store.constant(e.Range.Lo.Word())
	}
	n := c.lower(e)
	switch _, isStored := stored[n.array]; {
	case n.op == opConstant:
		return c.store.constant(n.k)
	case n.op == opShared, n.op == opRead && c.frame.store != nil:
		return Operand(n.k)
	case n.op == opRead && !isStored:
		return inFrame | Operand(n.k)
	}
	at := c.frame.scratchWord(c.results)
	c.results++
	c.write(uint64(at.offset()), span{at.offset(), 1}, n)
	return at
}
