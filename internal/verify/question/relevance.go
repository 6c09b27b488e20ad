package question

import (
	"slices"

	"syndevs/internal/ir"
	"syndevs/internal/verify/stream"
)

// Relevance is the cone of influence of a question: the parts and values of a design that can change the answer.
type Relevance struct {
	// Leaves, Links and the top's Inputs are those whose events matter. The others can be left out.
	Leaves, Links, Inputs []bool
	Queues                []*stream.Queue // of those
	// Vars, by leaf, and Nets are those whose values matter. The rest is data that only passes through.
	Vars [][]bool
	Nets []bool
	// Probed has the variables of each leaf that a property reads.
	Probed [][]int

	flat   *ir.Flat
	open   []int  // leaves to look at again
	isOpen []bool // by leaf
}

// Relevance returns the cone of influence in the design with this index. All callers share it.
func (q *Question) Relevance(design int) *Relevance {
	q.finding[design].Do(func() { q.relevance[design] = q.findRelevance(design) })
	return q.relevance[design]
}

func (q *Question) findRelevance(design int) *Relevance {
	flat := q.Designs[design].Flat
	r := &Relevance{Nets: make([]bool, len(flat.Nets)), Probed: make([][]int, len(flat.Leaves)), flat: flat, isOpen: make([]bool, len(flat.Leaves))}
	r.findCone(q, q.Designs[design])
	for leaf, matters := range r.Leaves {
		r.Vars = append(r.Vars, make([]bool, len(flat.Component(leaf).Machine.Vars)))
		if matters {
			r.reopen(leaf)
		}
	}
	for _, probe := range q.Probes() {
		switch probe.Of {
		case ir.ProbedVar:
			r.Vars[probe.Leaf][probe.Index], r.Probed[probe.Leaf] = true, append(r.Probed[probe.Leaf], probe.Index)
		case ir.ProbedOutputPin:
			r.markNet(flat.OutputNets(0)[probe.Index])
		default:
		}
	}
	if len(q.Designs) > 1 {
		for port, net := range flat.OutputNets(0) {
			if flat.Nodes[0].Of.Outputs[port].Type.HasValue() {
				r.markNet(net)
			}
		}
	}
	for link, matters := range r.Links {
		if matters {
			r.updateLink(link)
		}
	}
	for ; len(r.open) > 0; r.open = r.open[1:] {
		r.isOpen[r.open[0]] = false
		r.updateLeaf(r.open[0])
	}
	return r
}

// Probes returns what the properties read.
func (q *Question) Probes() []ir.Probe {
	var probes []ir.Probe
	for _, property := range q.Never {
		probes = append(probes, property.Probes...)
	}
	return probes
}

func (r *Relevance) reopen(leaf int) {
	if !r.isOpen[leaf] {
		r.isOpen[leaf], r.open = true, append(r.open, leaf)
	}
}

func (r *Relevance) markNet(id ir.NetID) {
	if id == ir.NoNet || r.Nets[id] {
		return
	}
	r.Nets[id] = true
	switch net := r.flat.Nets[id]; net.At {
	case ir.AtLeaf:
		r.reopen(int(net.Index))
	case ir.AtLink:
		r.updateLink(int(net.Index))
	case ir.AtTop:
	}
}

func (r *Relevance) updateLink(link int) {
	ir.WalkInlined(func(e *ir.Expr) {
		if e.Op == ir.OpCarried {
			r.markNet(r.flat.Carried(&r.flat.Links[link])[e.Index])
		}
	}, r.LinkExprs(link)...)
}

func (r *Relevance) updateLeaf(leaf int) {
	m, inputs := r.flat.Component(leaf).Machine, r.flat.InputNets(r.flat.Leaves[leaf].Node)
	for changed := true; changed; {
		changed = false
		ir.WalkInlined(func(e *ir.Expr) {
			if e.Op == ir.OpInput {
				r.markNet(inputs[e.Index])
			} else if (e.Op == ir.OpVar || e.Op == ir.OpElement) && !r.Vars[leaf][e.Index] {
				r.Vars[leaf][e.Index], changed = true, true
			}
		}, r.Exprs(leaf)...)
	}
	for _, level := range m.Levels {
		if r.Vars[leaf][level.Var] {
			r.markNet(inputs[level.Input])
		}
	}
	c := r.flat.Component(leaf)
	for _, q := range c.Queues {
		for scalar := range c.Outputs[q.Port].Scalars() {
			if q.IsInlet() && r.Nets[int(r.flat.Leaves[leaf].FirstNet)+q.Port+scalar] {
				r.markNet(inputs[q.Fill+scalar])
			}
		}
	}
}

// Exprs returns all expressions of a leaf whose values matter.
func (r *Relevance) Exprs(leaf int) []*ir.Expr {
	m := r.flat.Component(leaf).Machine
	exprs := ir.CheckExprs(m.Invariants)
	for _, s := range m.States {
		exprs = append(append(exprs, s.EntryExprs()...), r.RuleExprs(leaf, s)...)
	}
	m.Program.Walk(func(s ir.Stmt) { exprs = append(exprs, r.StmtExprs(leaf, s)...) })
	return exprs
}

// RuleExprs returns the expressions in the rules of a flat machine's state whose values matter.
func (r *Relevance) RuleExprs(leaf int, s *ir.State) []*ir.Expr {
	var exprs []*ir.Expr
	for _, rule := range s.Rules() {
		exprs = append(exprs, r.effectExprs(leaf, rule.Effect)...)
	}
	return exprs
}

// StmtExprs returns those of the ir.StmtExprs of a program's statement whose values matter.
func (r *Relevance) StmtExprs(leaf int, s ir.Stmt) []*ir.Expr {
	if do, isAction := s.(*ir.Do); isAction {
		return r.effectExprs(leaf, do.Effect)
	}
	return ir.StmtExprs(s)
}

func (r *Relevance) effectExprs(leaf int, effect *ir.Effect) []*ir.Expr {
	kept := *effect
	kept.Emits = slices.Clone(kept.Emits)
	for i, emit := range kept.Emits {
		if !r.Nets[int(r.flat.Leaves[leaf].FirstNet)+emit.Port] {
			kept.Emits[i].Value = nil // its When still decides who gets an event
		}
	}
	return kept.NeededExprs(r.Vars[leaf])
}

// LinkExprs returns the expressions of a link whose values matter.
func (r *Relevance) LinkExprs(index int) []*ir.Expr {
	link := &r.flat.Links[index]
	exprs := ir.CheckExprs(link.Coupling.Checks)
	switch route := link.Coupling.Route; {
	case !r.Nets[link.To] || !route.Type.HasValue():
		return exprs
	case route.Map != nil:
		return append(exprs, route.Map)
	default:
		return append(exprs, &ir.Expr{Op: ir.OpCarried, Index: int(link.Scalar), Kind: route.Type.Kind, Range: route.Type.Range})
	}
}
