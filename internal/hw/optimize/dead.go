package optimize

import (
	"math/big"
	"slices"

	"syndevs/internal/hw/rtl"
)

// dropDeadAssignments is a backward liveness analysis. It must leave each variable assigned on every path, or that
// would be a latch. So it first takes all variables for live at the end, which drops only what is overwritten.
// Then it keeps each variable's first assignment outside any branch, and can take those variables for dead.
func dropDeadAssignments(p *rtl.Process) {
	sweep(p, nil)
	defaults := map[*rtl.Signal]*rtl.Assign{}
	for _, s := range slices.Backward(p.Body) {
		if a, isAssign := s.(*rtl.Assign); isAssign && a.Target.Op == rtl.OpSignal && a.Target.Signal.Class == rtl.Variable {
			defaults[a.Target.Signal] = a
		}
	}
	sweep(p, defaults)
}

// liveness numbers the signals that a process assigns, so that a set of them is a number's bits.
type liveness struct {
	numbers map[*rtl.Signal]int
	needed  map[*rtl.Assign]bool
	calls   int // the depth of procedures
}

// sweep keeps the defaults, and takes all but their variables for live at the end.
func sweep(p *rtl.Process, defaults map[*rtl.Signal]*rtl.Assign) {
	l, live := &liveness{numbers: map[*rtl.Signal]int{}, needed: map[*rtl.Assign]bool{}}, new(big.Int)
	for i, s := range (rtl.Block{p}).Writes() {
		l.numbers[s] = i
		if first := defaults[s]; first != nil {
			l.needed[first] = true
		} else {
			live.SetBit(live, i, 1)
		}
	}
	l.block(p.Body, live)
	dropAssignments(p, l.needed)
}

// block turns what is live after b into what is live before it.
func (l *liveness) block(b rtl.Block, live *big.Int) {
	for _, s := range slices.Backward(b) {
		switch s := s.(type) {
		case *rtl.Assign:
			if !l.assign(s, live) {
				continue
			}
		case *rtl.If:
			l.branches(s.Branches, live)
		case *rtl.SimulationOnly:
			l.branches([]rtl.Branch{{Cond: rtl.InSimulation, Body: s.Body}}, live)
		case *rtl.Call:
			for _, own := range s.Procedure.Variables {
				l.mark(live, own, 1)
			}
			l.calls++
			l.block(s.Procedure.Body, live)
			l.calls--
		}
		rtl.WalkReads(s, func(e *rtl.Expr) { l.mark(live, e.Signal, 1) })
	}
}

// assign reports whether the assignment may stay. One in a procedure may, for the sake of another call.
func (l *liveness) assign(a *rtl.Assign, live *big.Int) bool {
	target := a.Target.Root()
	if a.Kept || !isImmediate(target) || live.Bit(l.numbers[target]) == 1 {
		l.needed[a] = true
	}
	if a.Target.Op == rtl.OpSignal {
		l.mark(live, target, 0)
	}
	return l.needed[a] || l.calls > 0
}

func (l *liveness) branches(branches []rtl.Branch, live *big.Int) {
	after, inside := new(big.Int).Set(live), new(big.Int)
	if branches[len(branches)-1].Cond == nil {
		live.SetInt64(0)
	}
	for _, b := range branches {
		l.block(b.Body, inside.Set(after))
		live.Or(live, inside)
	}
}

func (l *liveness) mark(live *big.Int, s *rtl.Signal, bit uint) {
	if number, isAssigned := l.numbers[s]; isAssigned {
		live.SetBit(live, number, bit)
	}
}
