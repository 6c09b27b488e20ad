package optimize

import (
	"slices"

	"syndevs/internal/hw/rtl"
)

// dropUnused marks and sweeps each module, the inner ones first, so that a port that one loses frees what drives it.
func dropUnused(d *rtl.Design) {
	lost := map[*rtl.Signal]bool{}
	for _, m := range d.Modules {
		for _, s := range m.Body {
			if i, isInstance := s.(*rtl.Instance); isInstance {
				i.Connections = slices.DeleteFunc(i.Connections, func(c rtl.Connection) bool { return lost[c.Formal] })
			}
		}
		dropUnneededCode(m, findNeeds(m))
		used := findUses(m)
		m.Signals = slices.DeleteFunc(m.Signals, func(s *rtl.Signal) bool {
			isInterface := s.Exact || s.Class == rtl.Probe || s.IsPort() && m == d.Top()
			lost[s] = !used[s] && !isInterface
			return lost[s]
		})
		dropDeclarations(m, used)
	}
}

// needs is a graph whose nodes are signals, statements and procedures. An edge leads to what a node cannot do without.
type needs map[any][]any

// findNeeds returns the nodes on which an output, a probe, a report or an instance depends.
func findNeeds(m *rtl.Module) map[any]bool {
	graph := needs{}
	graph.add(m, m.Body, nil)
	for _, s := range m.Signals {
		if s.Class == rtl.Output || s.Class == rtl.Probe {
			graph[m] = append(graph[m], s)
		}
	}
	needed := map[any]bool{}
	for open := []any{m}; len(open) > 0; {
		node := open[len(open)-1]
		open = open[:len(open)-1]
		if !needed[node] {
			needed[node], open = true, append(open, graph[node]...)
		}
	}
	return needed
}

// add enters the statements of a block, which need the statement or procedure around them.
func (n needs) add(root *rtl.Module, b rtl.Block, around any) {
	for _, s := range b {
		n[s] = append(n[s], around)
		rtl.WalkReads(s, func(e *rtl.Expr) {
			if e.Op == rtl.OpSignal {
				n[s] = append(n[s], e.Signal)
			}
		})
		switch s := s.(type) {
		case *rtl.Assign:
			n[s.Target.Root()] = append(n[s.Target.Root()], s)
		case *rtl.Call:
			n[s.Procedure] = append(n[s.Procedure], s)
		case *rtl.Report, *rtl.Instance:
			n[root] = append(n[root], s)
		}
		owners := map[*rtl.Block]any{}
		if p, isProcess := s.(*rtl.Process); isProcess {
			for _, procedure := range p.Procedures {
				owners[&procedure.Body] = procedure
			}
		}
		for _, inner := range rtl.Blocks(s) {
			if owners[inner] == nil {
				owners[inner] = s
			}
			n.add(root, *inner, owners[inner])
		}
	}
}

func dropUnneededCode(m *rtl.Module, needed map[any]bool) {
	m.Body.Rewrite(func(s rtl.Stmt) rtl.Stmt {
		if _, isComment := s.(*rtl.Comment); !isComment && !needed[s] {
			return nil
		}
		if p, isProcess := s.(*rtl.Process); isProcess {
			p.Procedures = slices.DeleteFunc(p.Procedures, func(procedure *rtl.Procedure) bool { return !needed[procedure] })
		}
		return s
	})
}

// findUses returns the signals, constants, enums and functions that a module's code names.
func findUses(m *rtl.Module) map[any]bool {
	used := map[any]bool{}
	var note func(s rtl.Stmt)
	noteExpr := func(e *rtl.Expr) {
		if e.Op == rtl.OpCall && !used[e.Function] {
			e.Function.Body.Walk(note)
		}
		used[e.Signal], used[e.Named], used[e.Type.Enum], used[e.Function] = true, true, true, true
	}
	note = func(s rtl.Stmt) {
		values, targets := rtl.Operands(s)
		for _, e := range append(values, targets...) {
			(*e).Walk(noteExpr)
		}
	}
	m.Body.Walk(note)
	for _, s := range m.Signals {
		if s.Init != nil && (used[s] || s.Class == rtl.Probe || s.IsPort()) {
			noteExpr(s.Init)
		}
	}
	return used
}

func dropDeclarations(m *rtl.Module, used map[any]bool) {
	m.Constants, m.Enums, m.Functions = onlyUsed(m.Constants, used), onlyUsed(m.Enums, used), onlyUsed(m.Functions, used)
	m.Body.Walk(func(s rtl.Stmt) {
		if p, isProcess := s.(*rtl.Process); isProcess {
			p.Variables = onlyUsed(p.Variables, used)
			for _, procedure := range p.Procedures {
				procedure.Variables = onlyUsed(procedure.Variables, used)
			}
		}
	})
}

func onlyUsed[T any](declared []*T, used map[any]bool) []*T {
	return slices.DeleteFunc(declared, func(d *T) bool { return !used[d] })
}
