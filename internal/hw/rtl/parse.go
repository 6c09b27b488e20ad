package rtl

import (
	"maps"
	"slices"
	"strings"

	"syndevs/internal/base/interval"
)

// Parse reads the text form that [Design.String] describes. It does not validate.
func Parse(text string) (d *Design, err error) {
	defer func() {
		if r := recover(); r != nil {
			problem, isSyntax := r.(syntaxError)
			if !isSyntax {
				panic(r)
			}
			d, err = nil, problem
		}
	}()
	p := &parser{lexer: newLexer(text), modules: map[string]*Module{}, scopes: map[*Module]map[string]any{}}
	d = &Design{}
	if p.accept("source") {
		d.Source = p.quoted()
		p.endLine()
	}
	p.scope = map[string]any{}
	for p.accept("record") {
		p.record()
	}
	p.records = p.scope
	for p.token != "" {
		d.Modules = append(d.Modules, p.module())
	}
	return d, nil
}

type parser struct {
	*lexer
	modules map[string]*Module
	scopes  map[*Module]map[string]any
	records map[string]any
	scope   map[string]any // what each name of the current module stands for, with its #n
}

// define reads a new name, and returns it without its #n.
func (p *parser) define(thing any) string {
	name, key := p.name()
	if p.scope[key] != nil {
		p.fail("%s is declared twice", key)
	}
	p.scope[key] = thing
	return name
}

// lookUp reads the name of a T.
func lookUp[T any](p *parser, scope map[string]any, what string) T {
	_, key := p.name()
	thing, isOne := scope[key].(T)
	if !isOne {
		p.fail("there is no %s %s", what, key)
	}
	return thing
}

// labelled returns the string after a word, if that comes next.
func (p *parser) labelled(label string) string {
	if p.accept(label) {
		return p.quoted()
	}
	return ""
}

// items reads a list in brackets.
func (p *parser) items(item func()) {
	p.expect("(")
	for first := true; !p.accept(")"); first = false {
		if !first {
			p.expect(",")
		}
		item()
	}
}

// lines reads what stands between braces.
func (p *parser) lines(line func()) {
	p.expect("{")
	p.endLine()
	for !p.accept("}") {
		line()
		p.endLine()
	}
}

func (p *parser) record() {
	r := &Record{}
	r.Name = p.define(r)
	p.items(func() {
		name, _ := p.name()
		r.Fields = append(r.Fields, Field{name, p.typeName()})
	})
	p.endLine()
}

func (p *parser) module() *Module {
	p.expect("module")
	name, key := p.name()
	m := &Module{Name: name, Exact: p.accept("exact"), Summary: p.labelled("about"), Description: p.labelled("description")}
	p.scope = maps.Clone(p.records)
	p.lines(func() {
		switch {
		case p.accept("const"):
			m.Constants = append(m.Constants, p.constantDeclaration())
		case p.accept("enum"):
			m.Enums = append(m.Enums, p.enum())
		case p.accept("function"):
			m.Functions = append(m.Functions, p.function())
		default:
			p.declarationOrStatement(&m.Signals, &m.Body)
		}
	})
	p.endLine()
	p.modules[key], p.scopes[m] = m, p.scope
	return m
}

func (p *parser) constantDeclaration() *Constant {
	c := &Constant{}
	c.Name = p.define(c)
	p.expect("=")
	c.Value, c.Hex = p.number()
	c.Comment = p.labelled("about")
	return c
}

func (p *parser) enum() *Enum {
	e := &Enum{}
	e.Name = p.define(e)
	p.items(func() {
		name, _ := p.name()
		e.Members = append(e.Members, Member{name, p.labelled("about")})
	})
	return e
}

func (p *parser) function() *Function {
	f := &Function{}
	f.Name, f.Params, f.Result, f.Comment = p.define(f), p.params(), p.typed(Variable), p.labelled("about")
	p.lines(func() { p.declarationOrStatement(&f.Variables, &f.Body) })
	return f
}

func (p *parser) typed(class Class) *Signal {
	s := &Signal{Class: class}
	s.Name, s.Type = p.define(s), p.typeName()
	return s
}

func (p *parser) params() []*Signal {
	var params []*Signal
	p.items(func() { params = append(params, p.typed(Variable)) })
	return params
}

func (p *parser) declarationOrStatement(signals *[]*Signal, body *Block) {
	class := slices.Index(classNames[:], p.token)
	if class < 0 {
		body.Add(p.statement())
		return
	}
	p.next()
	s := p.typed(Class(class))
	switch {
	case !p.accept("="):
	case s.Class == Table, s.Type.IsArray() && p.token == "(":
		p.items(func() {
			value, hex := p.number()
			s.Values, s.Hex = append(s.Values, value), hex
		})
	default:
		s.Init, s.InitInSimulation = p.expr(), p.accept("simulated")
	}
	s.Exact, s.SimulationOnly = p.accept("exact"), p.accept("simulation")
	for p.accept("attribute") {
		s.Attributes = append(s.Attributes, Attribute{p.quoted(), p.quoted()})
	}
	s.Comment = p.labelled("about")
	*signals = append(*signals, s)
}

func (p *parser) block() Block {
	var b Block
	p.lines(func() { b.Add(p.statement()) })
	return b
}

func (p *parser) statement() Stmt {
	switch {
	case strings.HasPrefix(p.token, "//"):
		return Note(strings.TrimSpace(p.next()[2:]))
	case p.accept("blank"):
		return Blank()
	case p.accept("if"):
		return p.chain()
	case p.accept("for"):
		return p.loop()
	case p.accept("call"):
		return &Call{Procedure: lookUp[*Procedure](p, p.scope, "procedure"), Args: p.arguments(), Comment: p.labelled("about")}
	case p.accept("report"):
		return p.report()
	case p.accept("simulation"):
		return &SimulationOnly{p.block()}
	case p.accept("process"):
		return p.process()
	case p.accept("instance"):
		return p.instance()
	}
	target := p.operand()
	p.expect("=")
	return &Assign{Target: target, Value: p.expr(), Kept: p.accept("kept"), Comment: p.labelled("about")}
}

func (p *parser) chain() *If {
	s := &If{[]Branch{{p.expr(), p.block()}}}
	for p.accept("else") {
		var condition *Expr
		if p.accept("if") {
			condition = p.expr()
		}
		s.Branches = append(s.Branches, Branch{condition, p.block()})
	}
	return s
}

func (p *parser) loop() *For {
	loop, _ := Loop("", interval.Empty)
	loop.Index.Name = p.define(loop.Index)
	p.expect("from")
	loop.Index.Rounds.Lo, _ = p.number()
	p.expect("to")
	loop.Index.Rounds.Hi, _ = p.number()
	loop.Body = p.block()
	return loop
}

func (p *parser) report() *Report {
	r := &Report{}
	p.items(func() {
		if p.accept("value") {
			r.Parts = append(r.Parts, Part{Value: p.expr()})
			return
		}
		p.expect("text")
		r.Parts = append(r.Parts, Part{Text: p.quoted()})
	})
	r.Stops = p.accept("stops")
	return r
}

func (p *parser) process() *Process {
	s := &Process{}
	s.Name, _ = p.name()
	if p.accept("on") {
		s.Clock = p.expr()
	}
	p.lines(func() {
		if !p.accept("procedure") {
			p.declarationOrStatement(&s.Variables, &s.Body)
			return
		}
		procedure := &Procedure{}
		procedure.Name, procedure.Params, procedure.Comment = p.define(procedure), p.params(), p.labelled("about")
		p.lines(func() { p.declarationOrStatement(&procedure.Variables, &procedure.Body) })
		s.Procedures = append(s.Procedures, procedure)
	})
	if p.accept("reset") {
		s.Reset = &Reset{Signal: p.expr(), ActiveLow: p.accept("low"), Async: p.accept("async"), Body: p.block()}
	}
	return s
}

func (p *parser) instance() *Instance {
	i := &Instance{}
	i.Name, _ = p.name()
	p.expect("of")
	_, key := p.name()
	if i.Of = p.modules[key]; i.Of == nil {
		p.fail("there is no module %s before this one", key)
	}
	p.lines(func() {
		formal := lookUp[*Signal](p, p.scopes[i.Of], "port")
		p.expect("=")
		i.Connect(formal.Ref(), p.expr())
	})
	return i
}
