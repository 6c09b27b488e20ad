package model

import (
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"syndevs/internal/base/diag"
	"syndevs/internal/front/ast"
	"syndevs/internal/front/schema"
	"syndevs/internal/front/syntax"
)

func (r *reader) scenario(s *ast.Scenario, key, n *yaml.Node) {
	f := r.fields(n, schema.Scenario)
	r.require(f, "until", key, schema.Scenario, 0)
	s.Description = r.description(f["description"])
	s.Until = r.expr(f["until"])
	s.Params = r.bindings(f["params"], "{period: 5 ms}")
	s.Inputs = r.moments(f["inputs"], syntax.StimulusKey)
	s.Expect, s.HasExpect = r.moments(f["expect"], syntax.EventKey), f["expect"] != nil
	if !isNull(f["send"]) {
		for _, item := range r.items(f["send"]) {
			s.Sends = append(s.Sends, r.send(item))
		}
	}
}

func (r *reader) moments(n *yaml.Node, parse keyParser) []ast.Moment {
	var all []ast.Moment
	for _, p := range r.pairs(n, "{5 us: {x: 1}, 9 us: start}") {
		moment := ast.Moment{Time: r.expr(p.key)}
		r.eachEvent(p.value, parse, func(event ast.Event, value *yaml.Node) {
			switch {
			case !r.hasValue(value):
			case value.Kind == yaml.SequenceNode:
				event.Value = r.list(value, r.valueOrNothing)
			default:
				event.Value = r.value(value)
			}
			moment.Events = append(moment.Events, event)
		})
		all = append(all, moment)
	}
	return all
}

// valueOrNothing reads an item of a list that may stand for several events.
func (r *reader) valueOrNothing(n *yaml.Node) *ast.Expr {
	if !r.hasValue(n) {
		return &ast.Expr{Form: ast.Nothing, Span: r.span(n), Written: "~"}
	}
	return r.value(n)
}

func (r *reader) send(n *yaml.Node) ast.Send {
	before := r.losses
	f := r.fields(n, schema.Send)
	send := ast.Send{Span: r.span(n), At: r.expr(f["at"]), Values: r.value(f["values"]), Baud: r.expr(f["baud"]), Every: r.expr(f["every"])}
	r.require(f, "to", n, schema.Send, before)
	send.To, _ = parseScalar(r, f["to"], "an input", "rx", syntax.Port)
	if f["text"] != nil {
		send.Values = r.sentText(f["text"])
	}
	for _, keys := range [][2]string{{"text", "values"}, {"baud", "every"}} {
		switch first, second := f[keys[0]], f[keys[1]]; {
		case first != nil && second != nil:
			r.lose(diag.New(diag.Misplaced, r.span(second), "a send has %q or %q, not both", keys[0], keys[1]).Help("remove one of them"))
		case first == nil && second == nil && r.losses == before:
			help := "write it like " + schema.Send.Example
			if keys[1] == "every" {
				help += `; "every: 1" sends an element in each tick, which is the full rate of a stream`
			}
			r.lose(diag.New(diag.MissingKey, send.Span, "a send needs %q or %q", keys[0], keys[1]).Help("%s", help))
		}
	}
	return send
}

func (r *reader) sentText(n *yaml.Node) *ast.Expr {
	if err := r.tagError(n); err != nil {
		r.lose(err.Help("put the text in double quotes"))
		return nil
	}
	e, ok := parseScalar(r, n, "text", `"hello\r\n", in double quotes`, syntax.Text)
	if !ok {
		return nil
	}
	e.Written = strconv.Quote(e.Text)
	if n.Style&yaml.DoubleQuotedStyle == 0 && (strings.Contains(e.Text, `\r`) || strings.Contains(e.Text, `\n`)) {
		r.diags.Warnf(diag.QuotedCharacter, e.Span, "YAML reads escapes only in double quotes, so this sends a backslash and a letter").
			Help(`put the text in one pair of double quotes; there, "\\" is a backslash`)
	}
	return e
}
