package typed

import (
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

// This file types full(), and checks that a machine uses its streams as the language allows.

// refuseDepths refuses a "depth" on ports that have no queue.
func (s Scope) refuseDepths(ports []*Decl, reason string) {
	for _, d := range ports {
		if written := d.Syntax.Depth; written != nil {
			s.Fail(diag.New(diag.Misplaced, written.Span, `%s has no "depth", since %s`, d.Syntax.Name.Text, reason).
				Help("move it to the output of the state machine that sends"))
		}
	}
}

func (s Scope) full(e *ast.Expr) *Node {
	if s.allows&ReadsFull == 0 || s.Of == nil {
		return s.At(s.place, s.allows&^ReadsFull).Permit(&Node{Span: e.Span, Traits: ReadsFull}, "full()")
	}
	name, index := splitIndex(e.Args[0])
	if name.Form != ast.Ident || s.IsLocal(name.Text) {
		return s.Fail(diag.New(diag.TypeMismatch, e.Args[0].Span, "full takes the name of a stream output").Help("ask for one at a time: full(a) or full(b)"))
	}
	if found, known := s.lookup(name.Text); known && found.Role == InputRole {
		return s.Fail(diag.New(diag.Misplaced, name.Span, "%s is an input, and only a stream output can be full", name.Text).
			Help("write present(%s) to ask whether an item is offered", e.Args[0].Written))
	}
	port, element := s.FindPort(OutputRole, ast.PortRef{Name: ast.Name{Text: name.Text, Span: name.Span}, Index: index})
	if port < 0 {
		return s.Bad(e.Span)
	}
	d := s.Of.Outputs[port]
	switch {
	case !d.IsStream():
		return s.Fail(diag.New(diag.TypeMismatch, name.Span, "%s is no stream, so it is never full", name.Text).
			Note(d.Syntax.Name.Span, "it is declared here").Help(`give it "stream: true", or remove the test`))
	case d.Count == nil:
		return s.Full(port, e.Span)
	case element == nil:
		return s.Fail(diag.New(diag.TypeMismatch, name.Span, "%s is an array of streams", name.Text).
			Help("ask for one, as in full(%s[0]), or write any(full(%[1]s[i]) for i in 0..len(%[1]s) - 1)", name.Text))
	}
	all := s.Build(Node{Op: ir.OpFull, BaseType: s.ArrayOf(BoolType), Index: port, Name: name.Text, Span: e.Span, Traits: ReadsFull, Written: &Written{Decl: d}})
	return s.Subscript(all, element, e.Span)
}

// Full returns whether a stream output has no place.
func (b *Builder) Full(port int, at diag.Span) *Node {
	return b.Build(Node{Op: ir.OpFull, BaseType: BoolType, Index: port, Span: at, Traits: ReadsFull})
}

// checkStreams runs once all rules are typed, since what a rule may read depends on the exits.
func (s Scope) checkStreams() {
	if !s.Of.GetsOffers() {
		return
	}
	s.refuseDepths(s.Of.Inputs, "the items of a stream wait at its sender")
	for _, r := range s.Of.Rules {
		if !r.hasBadTrigger {
			s.checkOffersRead(r)
		}
	}
}

// checkOffersRead refuses each read of an offer that the rule does not take.
func (s Scope) checkOffersRead(r *Rule) {
	trigger, action := []*Node{r.Guard}, r.Exprs()[1:]
	for _, on := range r.OnArrays {
		trigger = append(trigger, on.Index)
	}
	for _, set := range r.Sets {
		for _, step := range set.Path {
			action = append(action, step.Index)
		}
	}
	refused := map[int]bool{}
	refuse := func(input *Node, err *diag.Diagnostic) {
		if err != nil && !refused[input.Index] {
			if at := r.Syntax.Span; input.Span.File != at.File || input.Span.Start < at.Start || input.Span.End > at.End {
				err.Note(at, "this rule reads it through a let")
			}
			refused[input.Index] = true
			s.Fail(err)
		}
	}
	s.eachOfferRead(append(trigger, action...), func(input, index *Node) { refuse(input, s.untakenRead(r, input, index)) })
	s.eachOfferRead(action, func(input, index *Node) {
		if exit := s.Of.ExitChanging(r, index); exit != nil {
			refuse(input, diag.New(diag.Misplaced, input.Span, "after the %s, this may be another element of %s than the rule has taken", exit.ActionTitle(), input.Name).
				Note(exit.Syntax.Span, "this sets what the index reads").Help("set that variable in the rule or in an entry, in place of the exit"))
		}
	})
}

// eachOfferRead visits the reads of stream inputs. index is that of the element, if one of an array of streams is read.
func (s Scope) eachOfferRead(roots []*Node, visit func(input, index *Node)) {
	isOffer := func(n *Node) bool { return n.Op == ir.OpInput && s.Of.Inputs[n.Index].IsStream() }
	for seen := map[*Node]bool{}; len(roots) > 0; {
		var indices []*Node
		Walk(func(n *Node) bool {
			switch {
			case seen[n], n.Op == OpLength, n.Traits&ReadsInput == 0:
			case n.Op == OpIndex && isOffer(n.Args[0].Body()) && s.Of.Inputs[n.Args[0].Body().Index].Count != nil:
				seen[n], indices = true, append(indices, n.Args[1])
				visit(n.Args[0].Body(), n.Args[1])
			case isOffer(n):
				visit(n, nil)
			default:
				seen[n] = true
				return true
			}
			return false
		}, roots...)
		roots = indices
	}
}

// untakenRead returns the error for a read of an offer, or nil if the rule takes it.
func (s Scope) untakenRead(r *Rule, input, index *Node) *diag.Diagnostic {
	name := input.Name
	if s.Of.Inputs[input.Index].Count == nil {
		if slices.Contains(r.On, input.Index) {
			return nil
		}
		return diag.New(diag.Misplaced, input.Span, "%s is a stream, and only a rule that takes its item may read it", name).
			Help(`add %s to the rule's "on"; present(%[1]s) tells whether an item is offered, and takes none`, name)
	}
	var named *Node
	for _, on := range r.OnArrays {
		if on.Target != input.Index {
			continue
		}
		if named = on.Index; index != nil && areAlike(named, index, map[[2]*Node]bool{}) {
			return nil
		}
	}
	err := diag.New(diag.Misplaced, input.Span, "%s is an array of streams, and a rule may read only the element that it takes", name)
	if named == nil {
		return err.Help(`name the element in "on", as in on: "%s[i]", and read it by the same index; present(%[1]s[i]) takes nothing`, name)
	}
	return err.Note(named.Span, "the rule takes this one").Help(`write the index as in "on": %s[%s]`, name, named.Span.Text())
}

// areAlike reports whether two expressions are written alike, apart from the lets that name their parts.
func areAlike(a, b *Node, known map[[2]*Node]bool) bool {
	a, b = a.Body(), b.Body()
	switch {
	case a == b || known[[2]*Node{a, b}]:
		return true
	case a.Key != 0 || b.Key != 0:
		return a.Key == b.Key
	case a.Op != b.Op || a.BaseType != b.BaseType || a.Index != b.Index || a.Signed != b.Signed || !a.Value.Eq(b.Value):
		return false
	case (a.Op == OpField || a.Op == OpMath) && a.Name != b.Name, !a.Written.isLike(b.Written):
		return false
	}
	known[[2]*Node{a, b}] = slices.EqualFunc(a.Args, b.Args, func(x, y *Node) bool { return areAlike(x, y, known) })
	return known[[2]*Node{a, b}]
}

// isLike is areAlike for what two nodes with one operator have beside their operands. Either may be nil.
func (w *Written) isLike(other *Written) bool {
	if w == nil || other == nil {
		return w == other
	}
	sameLocal := w.Local == other.Local || w.Local != nil && other.Local != nil && w.Local.Slot == other.Local.Slot
	return sameLocal && w.Function == other.Function && w.Table == other.Table && w.Type == other.Type && w.Op == other.Op && slices.Equal(w.Fields, other.Fields)
}
