// Package optimize tidies an RTL design, so that it reads as if written by hand.
//
// It repeats a list of passes. Each has one purpose, keeps what the ports do
// in every clock cycle, keeps the invariants of package rtl, and decides by
// structure alone. To add one, write a file with its function, declare it
// below, put it in order, and give it cases in testdata/NAME.rtl.
package optimize

import (
	"math"

	"syndevs/internal/hw/rtl"
)

// pass is a rewrite of a whole design, in place.
type pass struct {
	name, purpose string
	run           func(*rtl.Design)
}

var (
	inline  = pass{"inline", "replaces each call of a procedure that has at most one assignment by its body", eachProcess(inlineSmallProcedures)}
	merge   = pass{"merge", "lets states that do the same share a branch", eachIf(mergeBranches)}
	known   = pass{"known", "drops assignments of a value that the target is known to have", eachProcess(dropKnownAssignments)}
	dead    = pass{"dead", "drops assignments whose value nothing reads", eachProcess(dropDeadAssignments)}
	empty   = pass{"empty", "drops branches, resets and processes that do nothing", eachModule(dropEmpty)}
	unused  = pass{"unused", "drops signals, inner ports and declarations on which no output depends", dropUnused}
	cover   = pass{"cover", "gives the last branch of a chain over states the codes that no state has", eachProcess(closeChains)}
	settle  = pass{"settle", "turns a process that reads no signal into constant assignments", eachModule(settleConstantProcesses)}
	exclude = pass{"exclude", "turns code that a flag shuts out of all branches of an If into its else", eachProcess(excludeByElse)}
	roll    = pass{"roll", "turns a run of like stores to an array into a loop or one assignment", eachModule(rollStores)}
	gates   = pass{"gates", "counts by one in plain gates where a carry chain is larger", eachModule(countInGates)}
)

// order merges before it drops, since equal branches may lose different assignments.
var order = []pass{inline, merge, known, dead, unused, empty, cover, exclude, settle}

// Design optimizes a design in place. Only the top keeps all its ports.
func Design(d *rtl.Design) { runPasses(d, func(pass) {}) }

func runPasses(d *rtl.Design, after func(pass)) {
	tidy(d, after)
	runSharing(d, after)
	tidy(d, after)
	// This comes last, so that no other pass meets a loop in a process.
	roll.run(d)
	after(roll)
	gates.run(d)
	after(gates)
}

// tidy goes round while the design shrinks, since what one pass drops can leave other code with nothing to do.
func tidy(d *rtl.Design, after func(pass)) {
	for before, now := math.MaxInt, size(d); now < before; before, now = now, size(d) {
		for _, p := range order {
			p.run(d)
			after(p)
		}
	}
}

// size counts the signals of a design, its statements, and the expressions that they read.
func size(d *rtl.Design) int {
	n := 0
	for _, m := range d.Modules {
		n += len(m.Signals)
		m.Body.Walk(func(s rtl.Stmt) {
			if _, isComment := s.(*rtl.Comment); !isComment {
				values, _ := rtl.Operands(s)
				n += 1 + len(values)
			}
		})
	}
	return n
}

func eachModule(change func(*rtl.Module)) func(*rtl.Design) {
	return func(d *rtl.Design) {
		for _, m := range d.Modules {
			change(m)
		}
	}
}

func eachProcess(change func(*rtl.Process)) func(*rtl.Design) {
	return eachModule(func(m *rtl.Module) {
		for _, s := range m.Body {
			if p, isProcess := s.(*rtl.Process); isProcess {
				change(p)
			}
		}
	})
}

// eachIf replaces each If, the inner ones first.
func eachIf(change func(*rtl.If) rtl.Stmt) func(*rtl.Design) {
	return eachModule(func(m *rtl.Module) {
		for _, body := range m.Bodies() {
			body.Rewrite(func(s rtl.Stmt) rtl.Stmt {
				if chain, isIf := s.(*rtl.If); isIf {
					return change(chain)
				}
				return s
			})
		}
	})
}

// dropAssignments removes those of a process that are not needed.
func dropAssignments(p *rtl.Process, needed map[*rtl.Assign]bool) {
	(&rtl.Block{p}).Rewrite(func(s rtl.Stmt) rtl.Stmt {
		if a, isAssign := s.(*rtl.Assign); isAssign && isImmediate(a.Target.Root()) && !a.Kept && !needed[a] {
			return nil
		}
		return s
	})
}

// isImmediate reports whether a process cannot read the value that a signal had before it was assigned, as it can a register's.
func isImmediate(s *rtl.Signal) bool { return s.Class != rtl.Register && s.Class != rtl.Memory }
