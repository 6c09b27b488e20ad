package ir

import (
	"fmt"
	"strings"
)

// Text returns the text form of the function, after those that it calls.
func (f *Function) Text() string {
	p := newPrinter()
	p.functionsOf(f.Exprs())
	p.function(f)
	return strings.TrimPrefix(p.out.String(), "\n")
}

// functionsOf writes the functions that expressions call, unless they are written already.
func (p *printer) functionsOf(roots []*Expr) {
	for _, f := range FunctionsCalled(roots...) {
		if _, done := p.functions[f]; !done {
			p.function(f)
		}
	}
}

func (p *printer) functionName(f *Function) string {
	return fmt.Sprintf("%s#%d", f.Name, p.functions[f])
}

func (p *printer) function(f *Function) {
	p.functions[f] = len(p.functions)
	p.restart()
	var params []string
	for _, param := range f.Params {
		params = append(params, param.Name+": "+param.Type.String())
	}
	p.line()
	p.line("function", p.functionName(f), "("+strings.Join(params, ", ")+")", ":", f.Result.String())
	p.indented(func() {
		p.foreign(f.Foreign)
		for _, local := range f.Locals {
			p.line("local", local.Name, ":", local.Type.String())
		}
	})
	p.block(f.Body)
}

func (p *printer) block(block []Stmt) {
	p.indented(func() {
		for _, s := range block {
			p.statement(s)
		}
	})
}

func (p *printer) statement(s Stmt) {
	switch s := s.(type) {
	case *Assign:
		p.line(p.place(&s.Target), "=", p.expr(s.Value))
	case *If:
		p.line("if", p.expr(s.Condition))
		if p.block(s.Then); len(s.Else) > 0 {
			p.line("else")
			p.block(s.Else)
		}
	case *For:
		p.line("for", s.Index.Name, "in", s.Index.Type.String())
		p.block(s.Body)
	case *Return:
		p.line("return", p.expr(s.Value))
	default:
		p.programStatement(s)
	}
}

func (p *printer) place(place *Place) string {
	text, t := place.Local.Name, place.Local.Type
	for _, step := range place.Path {
		if step.Index != nil {
			text, t = text+"["+p.expr(step.Index)+"]", t.Element
		} else {
			text, t = text+"."+t.Fields[step.Field].Name, t.Fields[step.Field].Type
		}
	}
	return text
}

// result returns which scalar of which call a let is, and first writes the line of the call if it has none.
func (p *printer) result(e *Expr) string {
	if e.Op != OpLet || e.Call == nil {
		return ""
	}
	if _, done := p.calls[e.Call]; !done {
		args := p.list(e.Call.Args)
		p.calls[e.Call] = len(p.calls)
		p.line(fmt.Sprint("call", p.calls[e.Call]), "=", p.functionName(e.Call.Function), args)
	}
	return fmt.Sprintf("is call%d.%d", p.calls[e.Call], e.Index)
}

// table returns the name of a table, and first writes its line if it has none.
func (p *printer) table(t *Table) string {
	if _, done := p.tables[t]; !done {
		p.tables[t] = fmt.Sprintf("%s#%d", t.Name, len(p.tables))
		values := make([]string, len(t.Values))
		for i, value := range t.Values {
			values[i] = value.String()
		}
		p.line("table", symbol(p.tables[t]), "=", strings.Join(values, ", "))
	}
	return p.tables[t]
}
