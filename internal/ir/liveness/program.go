package liveness

import (
	"maps"
	"slices"

	"syndevs/internal/ir"
)

// The work that following a program may take: some for any machine, and more for each of its expressions. Many states
// under a long list of rules would take their product.
const (
	leastFuel   = 1 << 18
	fuelPerExpr = 8
)

func fuelFor(m *ir.Machine) int {
	fuel := leastFuel
	ir.Walk(func(*ir.Expr) { fuel += fuelPerExpr }, m.Exprs()...)
	return fuel
}

// replacements is the analysis whose facts are the variables that all runs of a path have replaced.
type replacements struct {
	*graph
	*walker[set]
	uses map[ir.Stmt]use
}

// use is what a statement itself does.
type use struct{ read, replaced set }

// addProgram adds an edge for each way through a half of a microstep. It reports whether it has found them all.
func (g *graph) addProgram() bool {
	r := &replacements{graph: g, uses: map[ir.Stmt]use{}}
	r.walker = newWalker[set](g.Machine, r, fuelFor(g.Machine))
	halves := halvesOf(g.Machine, r.tracked, nil)
	for _, s := range g.InnermostStates() {
		for _, half := range halves(s) {
			for _, end := range r.walk(half.body, path[set]{control: control{s, half.values}}) {
				if end.state != s {
					g.into[end.state.Index] = append(g.into[end.state.Index], edge{s, end.facts})
				}
			}
		}
	}
	return r.fuel >= 0
}

// half is some statements that can run in a state, and the first cells of the control that they begin with.
type half struct {
	body   []ir.Stmt
	values string
}

// halvesOf tracks the scratch variables of a program, behind the cells that values has. It returns what can run in each
// innermost state. The halves are taken one by one and in any order, so Receive knows nothing of what Send may store.
func halvesOf(m *ir.Machine, t tracked, values []byte) func(*ir.State) []half {
	p, isSent := m.Program, map[int]bool{}
	p.Send.Walk(func(s ir.Stmt) {
		if do, isDo := s.(*ir.Do); isDo {
			for _, store := range do.Sets {
				isSent[store.Var] = true
			}
		}
	})
	for i, v := range m.Vars {
		if v.Scratch {
			values = t.add(values, leaf{ir.OpVar, i}, 0)
		}
	}
	first := control{values: string(values)}
	second := first
	for i := range isSent {
		if m.Vars[i].Scratch {
			second = second.with(t[leaf{ir.OpVar, i}], unknown)
		}
	}
	return func(s *ir.State) (halves []half) {
		if p.Start != nil && s == m.Initial {
			halves = append(halves, half{p.Start.Body, first.values})
		}
		if p.Send != nil && slices.ContainsFunc(s.Path(), (*ir.State).HasTimeout) {
			halves = append(halves, half{p.Send.Body, first.values})
		}
		if p.Receive != nil {
			halves = append(halves, half{p.Receive.Body, second.values})
		}
		return halves
	}
}

func (r *replacements) pass(s ir.Stmt, p path[set]) set {
	u := r.useOf(s)
	r.markAll(r.from, u.read, p.facts)
	if len(u.replaced) == 0 {
		return p.facts
	}
	after := maps.Clone(u.replaced)
	for index, bits := range p.facts {
		after[index] |= bits
	}
	r.fuel -= len(after)
	return after
}

func (r *replacements) useOf(s ir.Stmt) use {
	u, isKnown := r.uses[s]
	if isKnown {
		return u
	}
	exprs := ir.StmtExprs(s)
	if do, isDo := s.(*ir.Do); isDo {
		exprs, u.replaced = do.NeededExprs(r.needed), r.replacedBy(do.Sets)
	}
	read := ir.VarsRead(exprs...)
	maps.DeleteFunc(read, func(v int, _ bool) bool { return r.graph.Vars[v].Scratch })
	u.read = setOf(read)
	r.uses[s] = u
	return u
}

func (r *replacements) join(a, b set) set {
	both := set{}
	for index, bits := range a {
		if bits&b[index] != 0 {
			both[index] = bits & b[index]
		}
	}
	return both
}
