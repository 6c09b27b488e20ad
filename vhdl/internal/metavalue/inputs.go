package metavalue

import (
	"slices"

	"syndevs/internal/hw/rtl"
	"syndevs/vhdl/internal/support"
)

// defineInputs deals with the lets and calls that a process works out before it has looked at any valid bit. The data
// of an input may be anything then, so what they inspect of it passes through "defined", which synthesis drops.
func defineInputs(p *rtl.Process) {
	g := &guard{inspected: map[*rtl.Signal]bool{}, unsure: findUnsure(p)}
	var sweep func(b rtl.Block, isBranch bool)
	sweep = func(b rtl.Block, isBranch bool) {
		for _, s := range slices.Backward(b) {
			switch s := s.(type) {
			case *rtl.For:
				sweep(s.Body, isBranch)
			case *rtl.If:
				for _, branch := range slices.Backward(s.Branches) {
					sweep(branch.Body, true)
				}
				if !isBranch && isSpeculative(s) {
					tests, _ := rtl.Operands(s)
					for _, test := range tests {
						*test = g.defined(*test, false)
					}
				}
			case *rtl.Call:
				for i, arg := range s.Args {
					s.Args[i] = g.defined(arg, arg.Type != rtl.Bit)
				}
			case *rtl.Assign:
				if target := s.Target.Root(); !isBranch || target.IsSpeculative {
					s.Value = g.defined(s.Value, g.inspected[target])
				}
			}
		}
	}
	sweep(p.Body, false)
}

// isSpeculative reports whether an If only chooses values ahead of the rules, as the operands of a shared multiplier.
func isSpeculative(chain *rtl.If) bool {
	return !slices.ContainsFunc(rtl.Block{chain}.Writes(), func(s *rtl.Signal) bool { return !s.IsSpeculative }) &&
		!slices.ContainsFunc(chain.Branches, func(b rtl.Branch) bool { return len(b.Body.Writes()) == 0 })
}

// findUnsure returns the registers that take the data of an input without a look at any valid bit, and their variables.
func findUnsure(p *rtl.Process) map[*rtl.Signal]bool {
	takesData, unsure := map[*rtl.Signal]bool{}, map[*rtl.Signal]bool{}
	reads := func(e *rtl.Expr, isBit bool) (found bool) {
		e.Walk(func(e *rtl.Expr) {
			found = found || e.Op == rtl.OpSignal && e.Signal.Class == rtl.Input && (e.Type == rtl.Bit) == isBit
		})
		return found
	}
	var follow func(b rtl.Block)
	follow = func(b rtl.Block) {
		for _, s := range b {
			switch s := s.(type) {
			case *rtl.If:
				for _, branch := range s.Branches {
					if branch.Cond == nil || !reads(branch.Cond, true) {
						follow(branch.Body)
					}
				}
			case *rtl.Assign:
				if target := s.Target.Root(); target.Type.Kind != rtl.KindEnum && reads(s.Value, false) {
					takesData[target] = true
				}
			}
		}
	}
	follow(p.Body)
	for _, s := range p.Body {
		if a, isAssign := s.(*rtl.Assign); isAssign && takesData[a.Target.Root()] && a.Value.Root() != nil && a.Value.Root().Class == rtl.Register {
			unsure[a.Target.Root()], unsure[a.Value.Root()] = true, true
		}
	}
	return unsure
}

// guard goes backwards through a process.
type guard struct {
	inspected map[*rtl.Signal]bool // variables, by the statements after this one
	unsure    map[*rtl.Signal]bool // these may be anything too
}

// defined rewrites e, and notes the variables that it inspects.
func (g *guard) defined(e *rtl.Expr, isInspected bool) *rtl.Expr {
	root := e.Root()
	if root != nil {
		e = e.RewriteIndices(func(index *rtl.Expr) *rtl.Expr { return g.defined(index, true) })
		g.inspected[root] = g.inspected[root] || isInspected
	}
	needsGuard := isInspected && root != nil && (root.Class == rtl.Input || g.unsure[root])
	switch {
	case needsGuard && e.Type.IsAggregate():
		bits := rtl.Vector(e.Type.Width())
		return support.Call(support.Defined, bits, e.Convert(bits)).Convert(e.Type)
	case needsGuard:
		return support.Call(support.Defined, e.Type, e)
	case root != nil || len(e.Args) == 0:
		return e
	}
	changed, looked := *e, lookedAt(e)
	changed.Args = slices.Clone(e.Args)
	for i, arg := range e.Args {
		passesOn := isInspected && !e.Op.IsComparison() && e.Op != rtl.OpCall && (e.Op != rtl.OpMux || i > 0)
		changed.Args[i] = g.defined(arg, passesOn || slices.Contains(looked, arg) && (e.Op != rtl.OpCall || canWarnOf(e.Function, arg.Type)))
	}
	return &changed
}

// canWarnOf reports whether a function can get a number from an argument of a type.
func canWarnOf(f *rtl.Function, t rtl.Type) bool {
	found := false
	t.Walk(func(part rtl.Type) { found = found || part.IsNumber() })
	f.Body.Walk(func(s rtl.Stmt) {
		rtl.WalkReads(s, func(e *rtl.Expr) {
			found = found || e.Op == rtl.OpCast && e.Args[0].Type == rtl.Bit || e.Op == rtl.OpCall && canWarnOf(e.Function, rtl.Bit)
		})
	})
	return found
}
