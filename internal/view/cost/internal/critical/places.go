package critical

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/front/ast"
)

const (
	// mostAlternatives is how many users of a shared value are named.
	mostAlternatives = 3
	// deepestUse is through how many temporaries and calls a value is followed to its users.
	deepestUse = 6
)

// ofStep returns the places of the operator that a route enters at a position.
func (n *namer) ofStep(route []*node, position int) []Place {
	op := route[position].op
	if op == nil || position == 0 || route[position-1].op == op || route[position].store != nil || strings.Contains(op.Type, "dff") {
		return nil
	}
	entry := route[position].inputs[slices.IndexFunc(route[position].inputs, func(e edge) bool { return e.from == route[position-1] })]
	lines := n.linesOf(op.Attributes.Src)
	s := &search{namer: n, owner: n.ownerOf(op.scope), scope: op.scope, rest: route[position:], seen: map[line]bool{}}
	var places []Place
	switch {
	case strings.HasPrefix(op.Type, "$mem"):
		places = []Place{n.ofStorage(route[position])}
		places[0].What = "access to " + places[0].What
	case entry.isPassed && (len(lines) == 0 || entry.delay == 0 || lines[0].statement().target() == ""):
		return nil // the value only leaves a branch
	case len(lines) > 0:
		places = s.ofLine(lines[0], deepestUse)
	}
	if len(places) == 0 {
		places = []Place{s.logic()}
	}
	symbol := symbols[op.Type]
	if symbol != "" && len(lines) > 0 && !strings.HasPrefix(places[0].What, "function ") {
		kind, _, _ := strings.Cut(lines[0].function(), "_")
		symbol = cmp.Or(helperSymbols[kind], symbol)
	}
	if symbol != "" {
		places[0].Operators = []string{symbol}
	}
	return places
}

// helperSymbols has the operator of the model that a function such as times_47 builds of others, by its first word.
var helperSymbols = map[string]string{"times": "*", "quotient": "/", "remainder": "%", "sum": "+"}

// search looks for the places of one operator.
type search struct {
	*namer
	*owner
	scope *scope
	rest  []*node // of the route, from the operator on
	seen  map[line]bool
}

func existingCode(o *owner, at line) Place {
	return Place{Instance: o.whole.Instance, What: "existing code", At: fmt.Sprintf("%s:%d", at.existing, at.number+1)}
}

// ofLine returns what a line of HDL computes. In a function, that is followed by the place of the call.
func (s *search) ofLine(at line, depth int) []Place {
	if at.existing != "" {
		return []Place{existingCode(s.owner, at)}
	}
	if at = at.statement(); depth == 0 || s.seen[at] {
		return nil
	}
	s.seen[at] = true
	if name := at.function(); name != "" {
		return append(s.inFunction(name, at), s.ofUsers(s.callsOf(name), depth)...)
	}
	if n, is := at.noteInside(); is && at.isCondition() && strings.Contains(n.what, "rule") {
		return []Place{s.guard(n)}
	}
	n, hasNote := at.noteAbove()
	target := at.target()
	if place, is := s.assigned(target, n); is {
		return []Place{place}
	}
	if hasNote {
		return []Place{s.ofNote(n)}
	}
	if target == "" || s.written == nil {
		return nil
	}
	if declared, is := s.declared(target); is && (strings.HasPrefix(declared.What, "the ") || s.isSignal(target)) {
		return s.storesOf(declared)
	}
	return s.ofUsers(usesOf(target, at), depth)
}

// ofUsers returns the places of the lines that use a value, without those whose results the route does not reach.
func (s *search) ofUsers(users []line, depth int) (places []Place) {
	reached := slices.DeleteFunc(slices.Clone(users), func(user line) bool {
		target := user.statement().target()
		return user.function() == "" && s.isSignal(target) && !s.reaches(target)
	})
	if len(reached) > 0 {
		users = reached
	}
	count := 0
	for _, user := range users {
		more := s.ofLine(user, depth-1)
		if len(more) == 0 || count == mostAlternatives {
			continue
		}
		more[0].IsAlternative = count > 0
		if joined := joinPlaces(places, more); len(joined) > len(places) {
			places = joined
			count++
		}
	}
	return places
}

// signalOf returns the name of the signal that a variable of a process stands for.
func signalOf(name string) string {
	return strings.TrimSuffix(strings.TrimPrefix(strings.ToLower(name), "v_"), "_next")
}

// isSignal reports whether the result of assigning a name has that name in the netlist of either language.
func (s *search) isSignal(target string) bool {
	_, is := s.scope.module.Wires[signalOf(target)]
	return is
}

func (s *search) reaches(target string) bool {
	return slices.ContainsFunc(s.rest, func(n *node) bool {
		return slices.ContainsFunc(n.names, func(w wireName) bool { return w.scope == s.scope && signalOf(stem(w.name)) == signalOf(target) })
	})
}

// usesOf returns the lines that read a variable after one that assigns it, up to where it is assigned anew.
func usesOf(name string, assigned line) (users []line) {
	for at := assigned.plus(1); at.exists(); at = at.plus(1) {
		if at.reads(name) {
			users = append(users, at)
		} else if at.target() == name && at.indent() <= assigned.indent() {
			break
		}
	}
	return users
}

// callsOf returns the lines that call a function in the scope's module, or in a package.
func (s *search) callsOf(name string) (calls []line) {
	for _, file := range s.generated {
		if file != s.file && file.unit != "" {
			continue
		}
		for at := (line{file, 0}); at.exists(); at = at.plus(1) {
			if at.reads(name) && strings.Contains(at.text(), name+"(") && at.function() != name {
				calls = append(calls, at)
			}
		}
	}
	return calls
}

// inFunction returns the place of a line in a function, unless that is a helper of the generator's.
func (s *search) inFunction(name string, at line) []Place {
	var functions []*ast.Function
	if s.written != nil {
		functions = slices.Concat(s.written.Functions, s.written.File.Functions)
	}
	for _, file := range s.tree.Files {
		functions = append(functions, file.Functions...)
	}
	c := closest{spelled: name}
	for _, f := range functions {
		// Only a number is added to a function's name, so sum_of_4_u32 is no form of the model's sum.
		if fit := closeness(name, f.Name.Text); fit == 0 || strings.Trim(name[fit:], "_0123456789") != "" {
			continue
		}
		span, target := f.Name.Span, at.target()
		isResult := target == name || strings.HasPrefix(at.code(), "return ")
		statements := statementsOf(f.Body, func(st *ast.Stmt) bool {
			if st.Kind == ast.Return {
				return isResult
			}
			return !isResult && st.Value != nil && closeness(target, st.Name.Text) > 0
		})
		if len(statements) == 1 {
			span = statements[0].Span
		}
		c.try(f.Name.Text, s.place("function "+f.Name.Text, span))
	}
	if c.best == 0 {
		return nil
	}
	return []Place{c.place}
}

// statementsOf returns those at any depth that pass a test.
func statementsOf(body []*ast.Stmt, test func(*ast.Stmt) bool) (found []*ast.Stmt) {
	for _, st := range body {
		if test(st) {
			found = append(found, st)
		}
		found = append(found, statementsOf(st.Body, test)...)
		for _, branch := range st.Branches {
			found = append(found, statementsOf(branch.Body, test)...)
		}
	}
	return found
}

// rules returns all of the component, with its entries and exits.
func (o *owner) rules() (rules []*ast.Rule) {
	if o.written == nil {
		return nil
	}
	addConfluent := func(c *ast.Confluent) {
		if c != nil {
			rules = append(rules, c.Rules...)
		}
	}
	rules = slices.Concat(o.written.Preempt, o.written.External)
	addConfluent(o.written.Confluent)
	for _, state := range o.written.AllStates() {
		rules = append(rules, slices.Concat([]*ast.Rule{state.Entry, state.Exit}, state.Internal, state.Preempt, state.External)...)
		addConfluent(state.Confluent)
	}
	return slices.DeleteFunc(rules, func(r *ast.Rule) bool { return r == nil })
}

func (o *owner) rulesAt(n note) []*ast.Rule {
	return slices.DeleteFunc(o.rules(), func(r *ast.Rule) bool { return where(r.Span) != n.at })
}

func (s *search) ofNote(n note) Place {
	what := strings.TrimPrefix(n.what, "action of the ")
	if what == "" {
		what = "check for a fault"
	}
	return Place{Instance: s.whole.Instance, What: what, At: n.at}
}

// guard returns the condition of the rule of a note, which without a "when" tests only the state and the inputs.
func (s *search) guard(n note) Place {
	place := s.ofNote(n)
	rule := strings.TrimPrefix(place.What, "guard of ")
	place.What = "choice of " + rule
	for _, r := range s.rulesAt(n) {
		if r.When != nil {
			return s.place("guard of "+rule, r.When.Span)
		}
	}
	return place
}

// assigned returns the let that a name stands for, or the set, emit or timeout that it does under a note.
func (s *search) assigned(target string, n note) (Place, bool) {
	if s.written == nil || target == "" {
		return Place{}, false
	}
	c := closest{spelled: target}
	var entered []string
	for _, r := range s.rulesAt(n) {
		in := " in " + s.ofNote(n).What
		for _, set := range r.Set {
			c.try(set.Name.Text, s.place("set "+set.Name.Text+in, set.Name.Span))
		}
		for _, emit := range r.Emit {
			c.try(emit.Name.Text, s.place("emit "+emit.Name.Text+in, emit.Name.Span))
		}
		entered = append(entered, r.To.Text)
	}
	for _, let := range s.written.Lets {
		if fit := closeness(target, let.Name.Text); !strings.HasPrefix(target, "v_") || fit == len(target) {
			c.try(let.Name.Text, s.place("let "+let.Name.Text, let.Name.Span))
		}
	}
	if c.best == 0 && (sharedTimer().MatchString(target) || strings.Contains(target, "_timer") || strings.Contains(target, "_period")) {
		for _, state := range s.written.AllStates() {
			if state.After != nil && (slices.Contains(entered, state.Name.Text) || n.what == "state" && n.at == where(state.Name.Span)) {
				return s.place("timeout of "+state.Name.Text, state.After.Span), true
			}
		}
	}
	return c.place, c.best > 0
}

// storesOf returns the sets and emits of a name that is assigned outside all rules, as when they share the store.
func (s *search) storesOf(declared Place) (places []Place) {
	add := func(verb, kind string, name ast.Name) {
		if declared.What == kind+" "+name.Text && len(places) < mostAlternatives {
			place := s.place(verb+" "+name.Text, name.Span)
			place.IsAlternative = len(places) > 0
			places = append(places, place)
		}
	}
	for _, r := range s.rules() {
		for _, set := range r.Set {
			if len(set.Path) > 0 || len(set.Value.Args) > 0 { // a plain name or number takes no time
				add("set", "variable", set.Name)
			}
		}
		for _, emit := range r.Emit {
			add("emit", "output", emit.Name)
		}
	}
	if len(places) == 0 {
		declared.What = "logic of " + declared.What
		return []Place{declared}
	}
	return places
}
