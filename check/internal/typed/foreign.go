package typed

import (
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/extern"
	"syndevs/internal/front/ast"
)

// Foreign is the existing code of a component or a function, with a constant for each of its generics and ties.
type Foreign struct {
	Syntax         *ast.Foreign
	Generics, Ties []*Node
}

func (s Scope) typeForeign(declared []*ast.Foreign) (all []*Foreign) {
	constants := func(place string, bindings []ast.Binding) (nodes []*Node) {
		for _, b := range bindings {
			nodes = append(nodes, s.At(place, 0).OfAnyType(b.Value))
		}
		return nodes
	}
	for _, f := range declared {
		all = append(all, &Foreign{f, constants("a generic", f.Generics), constants("a tied input", f.Ties)})
	}
	return all
}

// checkForeignFunction tests that existing code can get all that the result depends on.
func (s Scope) checkForeignFunction(f *Function) {
	f.Foreign = s.typeForeign(f.Syntax.Foreign)
	var names []string
	for _, arg := range f.Args {
		names = append(names, arg.Name.Text)
	}
	for _, code := range f.Foreign {
		readsParam := func(n *Node) bool { return n.Traits&ReadsParam != 0 }
		if f.Traits&ReadsParam != 0 || slices.ContainsFunc(slices.Concat(code.Generics, code.Ties), readsParam) {
			s.Fail(diag.New(diag.Foreign, code.Syntax.Span, "%s depends on a param, which its existing code does not get", f.Syntax.Name.Text).
				Help("pass the param as an argument"))
		}
		var passed []extern.Name
		for _, call := range code.Syntax.Calls {
			passed = append(passed, call.Args...)
		}
		for _, port := range code.Syntax.Ports {
			passed = append(passed, port.Name)
		}
		for _, arg := range passed {
			if !arg.IsNumber() && !slices.Contains(names, arg.Root()) {
				s.Fail(diag.New(diag.UnknownName, arg.Span, "%s has no argument %s", f.Syntax.Name.Text, arg.Root()).Suggest(arg.Root(), "arguments", names))
			}
		}
	}
}
