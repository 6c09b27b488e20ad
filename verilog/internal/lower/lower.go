// Package lower rewrites RTL into what SystemVerilog can spell, and what its tools read
// correctly and without a warning. No pass changes what a module does.
package lower

import (
	"slices"

	"syndevs/internal/hw/rtl"
)

// Module runs all passes.
func Module(m *rtl.Module) {
	dropDrivenInits(m)
	defineOperators(m)
	branchOnEnums(m)
	assignOutputsOnce(m)
	connectOpenOutputs(m)
	gatherUnused(m)
}

// dropDrivenInits takes the first value from each signal that is driven from the start, where it would be a second driver.
func dropDrivenInits(m *rtl.Module) {
	for _, s := range m.Body.Writes() {
		if s.Class != rtl.Register && s.Class != rtl.Memory {
			s.Init = nil
		}
	}
}

// branchOnEnums turns a choice between members into an if. Icarus 11 wants a cast there, which Yosys 0.23 cannot read.
func branchOnEnums(m *rtl.Module) {
	var expand func(s rtl.Stmt) rtl.Stmt
	expand = func(s rtl.Stmt) rtl.Stmt {
		if !choosesMember(s) {
			return s
		}
		assign := s.(*rtl.Assign)
		args := assign.Value.Args
		return rtl.Do(remarkOf(assign), rtl.Chain(rtl.Case(args[0], expand(assign.Target.Set(args[1]))), rtl.Else(expand(assign.Target.Set(args[2])))))
	}
	for i, s := range m.Body {
		if choosesMember(s) {
			m.Body[i] = &rtl.Process{Name: "choose_" + s.(*rtl.Assign).Target.Root().Name, Body: rtl.Do(s)}
		}
	}
	for _, body := range m.Bodies() {
		body.Rewrite(expand)
	}
}

func choosesMember(s rtl.Stmt) bool {
	assign, ok := s.(*rtl.Assign)
	return ok && assign.Value.Op == rtl.OpMux && assign.Value.Type.Kind == rtl.KindEnum
}

func remarkOf(assign *rtl.Assign) rtl.Stmt {
	if assign.Comment == "" {
		return nil
	}
	return rtl.Note(assign.Comment)
}

// assignOutputsOnce lets a combinational process work on a variable where it would assign a signal twice.
// Other processes see even the first value, so two that read each other could wake each other for ever.
func assignOutputsOnce(m *rtl.Module) {
	wakes := wakingSignals(m)
	m.Body.Walk(func(s rtl.Stmt) {
		process, ok := s.(*rtl.Process)
		if !ok || process.Clock != nil {
			return
		}
		var copies rtl.Block
		for _, signal := range process.Body.Writes() {
			if signal.Class == rtl.Variable || signal.Class != rtl.Output && !wakes[signal] || mostAssignments(process.Body, signal) < 2 {
				continue
			}
			variable := process.Variable("v_"+signal.Name, signal.Type)
			retarget(process.Body, signal, variable)
			copies.Add(signal.Ref().Set(variable))
		}
		if len(copies) > 0 {
			process.Body.Add(rtl.Blank(), copies)
		}
	})
}

// wakingSignals returns those that are read outside clocked processes.
func wakingSignals(m *rtl.Module) map[*rtl.Signal]bool {
	wakes := map[*rtl.Signal]bool{}
	for _, s := range m.Body {
		if process, ok := s.(*rtl.Process); !ok || process.Clock == nil {
			for _, signal := range (rtl.Block{s}).Reads() {
				wakes[signal] = true
			}
		}
	}
	return wakes
}

// mostAssignments counts those to a signal, on the path that has the most.
func mostAssignments(body rtl.Block, signal *rtl.Signal) int {
	count := 0
	for _, s := range body {
		if assign, ok := s.(*rtl.Assign); ok && assign.Target.Root() == signal {
			count++
		}
		most := 0
		for _, inner := range rtl.Blocks(s) {
			most = max(most, mostAssignments(*inner, signal))
		}
		count += most
	}
	return count
}

func retarget(body rtl.Block, from *rtl.Signal, to *rtl.Expr) {
	body.Walk(func(s rtl.Stmt) {
		if assign, ok := s.(*rtl.Assign); ok && assign.Target.Root() == from {
			assign.Target = assign.Target.Rewrite(func(e *rtl.Expr) *rtl.Expr {
				if e.Signal == from {
					return to
				}
				return e
			})
		}
	})
}

// connectOpenOutputs gives each a wire, since linters object to a port that is missing or empty.
func connectOpenOutputs(m *rtl.Module) {
	m.Body.Walk(func(s rtl.Stmt) {
		if instance, ok := s.(*rtl.Instance); ok {
			isConnected := func(port *rtl.Signal) bool { return instance.Actual(port) != nil }
			for _, port := range slices.DeleteFunc(instance.Of.SignalsOf(rtl.Output), isConnected) {
				instance.Connect(port.Ref(), m.Wire(instance.Name+"_"+port.Name, port.Type))
			}
		}
	})
}
