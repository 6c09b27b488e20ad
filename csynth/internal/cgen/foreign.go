package cgen

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/backend"
	"syndevs/internal/base/extern"
	"syndevs/internal/base/output"
	"syndevs/internal/foreign"
	"syndevs/internal/ir"
)

// existing is the user's own C that a design calls.
type existing struct {
	sources foreign.Sources
	headers []string
	err     error // the first
	isNamed bool  // the design names some
	// depth counts the bodies of functions that are being printed, where there is no model and no instance.
	depth int
}

// admit reads the files of a call, and holds the call against them.
func (g *generator) admit(code *extern.Code, call extern.Call, args []*foreign.Value, result *foreign.Value) {
	files, err := g.existing.sources.Add(code)
	if err == nil {
		err = foreign.CheckCall(files, call, args, result)
	}
	if err != nil {
		g.existing.err = cmp.Or(g.existing.err, err)
	} else if header := files[0].Path(); !slices.Contains(g.existing.headers, header) {
		g.existing.headers = append(g.existing.headers, header)
	}
}

// reserveSymbols keeps the generated names away from those of the user's functions.
func (g *generator) reserveSymbols() {
	for _, code := range foreign.InC(g.design) {
		g.existing.isNamed = true
		for _, call := range code.Calls {
			g.take(call.Function.Text)
		}
	}
}

// addExisting puts the copies of the user's files beside the top's, and returns the lines that include them from a folder.
func (g *generator) addExisting(files output.Files, folder string) (includes string) {
	for _, source := range g.existing.sources.All {
		files[source.Path()] = source.Text
	}
	for _, header := range g.existing.headers {
		includes += "#include \"" + strings.Repeat("../", strings.Count(folder, "/")) + header + "\"\n"
	}
	if includes == "" {
		return ""
	}
	includes += "\n" + supportFile("runtime/existing.c")
	if g.options.Compared != nil {
		includes += "\n#include <inttypes.h>\n#include <stdio.h>\n#include <stdlib.h>\n\n" + g.runtime("compare.c")
	}
	return includes
}

// foreignText returns a function that calls the user's. For cosim it also works out the model's result, and compares.
func (g *generator) foreignText(of *ir.Function, name string, hasGuards bool) string {
	f, code := g.newFunction(), of.ForeignIn(extern.C).Code
	head := signature{result: "static " + g.typeName(of.Result, of.Name+"_result"), name: name}
	var values []passable
	var passed []string
	for _, param := range of.Params {
		text := f.locals.claim(g.prefix + "_arg_" + param.Name) // which no macro of the user's header has
		values, passed = append(values, passable{param.Name, constPointedAt(text, param.Type)}), append(passed, text)
		head.params = append(head.params, parameter(g.typeName(param.Type, param.Name), param.Type, text))
		if args := code.Calls[0].Args; args != nil && !slices.ContainsFunc(args, func(arg extern.Name) bool { return arg.Root() == param.Name }) {
			f.Line("(void)" + text + ";")
		}
	}
	got := f.locals.claim(g.prefix + "_result")
	call := f.callExisting(code, code.Calls[0], values, values, &passable{"the result", pointedAt(got, of.Result)})
	if of.Result.IsScalar() {
		f.Linef("const %s %s = (%[1]s)%[3]s;", g.typeName(of.Result, ""), got, call)
	} else {
		head.result, head.params = "static void", append(head.params, resultParameter(g.typeName(of.Result, ""), of.Result, got))
	}
	var specification string
	if g.options.Compared != nil {
		specification = g.compareResult(f, of, got, passed, hasGuards) + "\n"
	}
	if of.Result.IsScalar() {
		f.Line("return " + got + ";")
	}
	return specification + f.definition(head, of.Span.Where()+"\n"+of.Description)
}

// compareResult writes the test of a result, and returns the model's own function, which that calls.
func (g *generator) compareResult(f *function, of *ir.Function, got string, args []string, hasGuards bool) string {
	name, wanted := g.claim(g.prefix+"_"+of.Name+"_specified"), f.locals.claim(g.prefix+"_wanted")
	text := g.bodyText(of, name, hasGuards)
	// A call that was taken out of its branch may get arguments for which the model has no result.
	isSure := !hasGuards || text == g.bodyText(of, name, false)
	compared := backend.Comparison{Function: of.ForeignIn(extern.C).Calls[0].Function, Call: of}
	test := func(element, wanted, got string) {
		g.reportIfDifferent(f, compared, isSure, element, wanted, got, func() {
			for i, param := range of.Params {
				f.eachScalar(constPointedAt(args[i], param.Type), func(scalar object) { f.Linef("top_show_argument((uint64_t)%s);", scalar.text) })
			}
		})
	}
	if of.Result.IsScalar() {
		f.Linef("const %s %s = %s(%s);", g.typeName(of.Result, ""), wanted, name, strings.Join(args, ", "))
		test("0", wanted, got)
		return text
	}
	own, number := object{text: wanted, of: of.Result}, f.locals.claim("scalar")
	f.Linef("%s;\n%s(%s);", g.declaration(of.Result, wanted, ""), name, strings.Join(append(slices.Clip(args), own.address()), ", "))
	f.Linef("uint64_t %s = 0;", number)
	f.eachScalar(pointedAt(got, of.Result), func(scalar object) {
		path := strings.TrimPrefix(scalar.text, got)
		test(number, wanted+strings.Replace(path, "->", ".", 1), scalar.text)
		f.Line(number + "++;")
	})
	return text
}

func (g *generator) reportIfDifferent(f *function, c backend.Comparison, isSure bool, element, wanted, got string, showArgs func()) {
	mark, all := backend.SureDifference, g.options.Compared
	if !isSure {
		mark = backend.PossibleDifference
	}
	if !slices.Contains(*all, c) {
		*all = append(*all, c)
	}
	f.Block(fmt.Sprintf("if ((uint64_t)%s != (uint64_t)%s) {", wanted, got), "}", func() {
		f.Linef("top_differs(%q, %d, %s, (uint64_t)%s, (uint64_t)%s);", mark, slices.Index(*all, c), element, wanted, got)
		showArgs()
		f.Linef("top_end_difference(%t);", isSure)
	})
}

func reachesExisting(called *ir.Function) bool {
	isForeign := func(f *ir.Function) bool { return f.ForeignIn(extern.C) != nil }
	return isForeign(called) || slices.ContainsFunc(ir.FunctionsCalled(called.Exprs()...), isForeign)
}

// staysInBranch reports whether e is printed at each use and not hoisted, since the user's C has no guards against
// arguments that the branch rules out. Past a limit on the repeats, and for a loop, it is hoisted all the same.
func (p *printer) staysInBranch(e *ir.Expr) bool {
	if !p.isConditional || !p.g.existing.isNamed || e.Op == opFold {
		return false
	}
	const mostNodes = 256
	nodes, reaches := 0, false
	var visit func(e *ir.Expr)
	visit = func(e *ir.Expr) {
		if !p.hasCall(e) || p.isKnown(e) || nodes > mostNodes {
			return
		}
		nodes++
		reaches = reaches || e.Op == ir.OpCall && reachesExisting(e.Call.Function)
		for _, arg := range e.Args {
			visit(arg)
		}
	}
	visit(e)
	return reaches && nodes <= mostNodes
}

// announced returns a call that first tells the comparisons who makes it, if there are any.
func (p *printer) announced(called *ir.Function, call string) string {
	g := p.g
	if g.options.Compared == nil || g.existing.depth > 0 || !reachesExisting(called) {
		return call
	}
	m, _ := p.reader.(*machine)
	return "(" + g.calledBy(m) + ", " + call + ")"
}

// calledBy names an instance by the number of its leaf, and any map by -1.
func (g *generator) calledBy(m *machine) string {
	leaf := "-1"
	if m != nil {
		leaf = m.leafNumber()
	}
	return g.sprintf("top_called_by(m->now, (long)%s)", leaf)
}
