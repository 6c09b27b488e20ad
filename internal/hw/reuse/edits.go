package reuse

import (
	"slices"

	"syndevs/internal/hw/rtl"
)

// edits are the changes that a pass has decided on. They wait until it is done, so that the dataflow stays true.
type edits struct {
	process    *rtl.Process
	slots      map[**rtl.Expr]*use
	nodes      map[text]*rtl.Expr
	statements map[rtl.Stmt]rtl.Block
	// before and after have new statements by position. Those after the statement in front of it come first.
	before, after map[int]rtl.Block
}

func newEdits(p *rtl.Process) *edits {
	return &edits{p, map[**rtl.Expr]*use{}, map[text]*rtl.Expr{}, map[rtl.Stmt]rtl.Block{}, map[int]rtl.Block{}, map[int]rtl.Block{}}
}

func (e *edits) replace(u *use, node, by *rtl.Expr) {
	e.slots[u.slot], e.nodes[text{u.slot, node}] = u, by
}

func (e *edits) insert(position int, statements ...rtl.Stmt) {
	e.before[position] = rtl.Do(e.before[position], rtl.Do(statements...))
}

// speculative declares a variable for a value that is worked out whether or not a rule needs it.
func (e *edits) speculative(name string, t rtl.Type) *rtl.Expr {
	v := e.process.Variable(name, t)
	v.Signal.IsSpeculative = true
	return v
}

// apply reports whether there was anything to do.
func (e *edits) apply() bool {
	for slot, u := range e.slots {
		rewrite := func(node *rtl.Expr) *rtl.Expr { return e.rewritten(slot, node) }
		if u.isTarget {
			*slot = (*slot).RewriteIndices(rewrite)
		} else {
			*slot = rewrite(*slot)
		}
	}
	var body rtl.Block
	for position, s := range e.process.Body {
		body.Add(e.after[position], e.before[position], s)
	}
	e.process.Body = rtl.Do(body, e.after[len(e.process.Body)])
	if len(e.statements) > 0 {
		(&rtl.Block{e.process}).Rewrite(func(s rtl.Stmt) rtl.Stmt {
			if by, isReplaced := e.statements[s]; isReplaced {
				return by
			}
			return s
		})
	}
	return len(e.slots)+len(e.statements) > 0
}

// rewritten replaces the outermost nodes that have a replacement.
func (e *edits) rewritten(slot **rtl.Expr, node *rtl.Expr) *rtl.Expr {
	if by := e.nodes[text{slot, node}]; by != nil {
		return by
	}
	args := make([]*rtl.Expr, len(node.Args))
	for i, arg := range node.Args {
		args[i] = e.rewritten(slot, arg)
	}
	if slices.Equal(args, node.Args) {
		return node
	}
	return rtl.Fold(withArgs(node, args...))
}
