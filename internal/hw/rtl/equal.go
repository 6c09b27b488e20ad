package rtl

import "slices"

// Equal reports whether two expressions, which may be nil, are the same tree. How a constant is spelled does not count.
func Equal(a, b *Expr) bool {
	if a == b || a == nil || b == nil {
		return a == b
	}
	return a.Op == b.Op && a.Type == b.Type && a.Signal == b.Signal && a.Function == b.Function &&
		a.Low == b.Low && a.Value.Eq(b.Value) && slices.EqualFunc(a.Args, b.Args, Equal)
}

// EqualBlocks reports whether two blocks of a process have the same statements. Comments do not count.
func EqualBlocks(a, b Block) bool {
	for {
		a, b = a.fromFirstAction(), b.fromFirstAction()
		if len(a) == 0 || len(b) == 0 {
			return len(a) == len(b)
		}
		if !equalStatements(a[0], b[0]) {
			return false
		}
		a, b = a[1:], b[1:]
	}
}

func (b Block) fromFirstAction() Block {
	for len(b) > 0 && b[:1].DoesNothing() {
		b = b[1:]
	}
	return b
}

func equalStatements(a, b Stmt) bool {
	switch a := a.(type) {
	case *Assign:
		b, ok := b.(*Assign)
		return ok && Equal(a.Target, b.Target) && Equal(a.Value, b.Value)
	case *If:
		b, ok := b.(*If)
		return ok && slices.EqualFunc(a.Branches, b.Branches, func(x, y Branch) bool {
			return Equal(x.Cond, y.Cond) && EqualBlocks(x.Body, y.Body)
		})
	case *Call:
		b, ok := b.(*Call)
		return ok && a.Procedure == b.Procedure && slices.EqualFunc(a.Args, b.Args, Equal)
	case *Report:
		b, ok := b.(*Report)
		return ok && a.Stops == b.Stops && slices.EqualFunc(a.Parts, b.Parts, func(x, y Part) bool {
			return x.Text == y.Text && Equal(x.Value, y.Value)
		})
	case *SimulationOnly:
		b, ok := b.(*SimulationOnly)
		return ok && EqualBlocks(a.Body, b.Body)
	}
	return a == b
}
