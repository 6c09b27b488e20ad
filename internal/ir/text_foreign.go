package ir

import (
	"path/filepath"
	"strconv"
	"strings"

	"syndevs/internal/base/extern"
)

func (p *printer) foreign(all []*Foreign) {
	for _, f := range all {
		var files []string
		for _, file := range f.Files {
			files = append(files, strconv.Quote(filepath.Base(file.Path)))
		}
		p.line("foreign", string(f.Language), f.Unit.Text, "in", strings.Join(files, ", "))
		p.indented(func() { p.joins(f) })
	}
}

func (p *printer) joins(f *Foreign) {
	reset := "reset"
	if f.ResetIsLow {
		reset = "reset_n"
	}
	if named := joinWords(labelled("clock", f.Clock), labelled(reset, f.Reset), labelled("enable", f.Enable), labelled("result", f.Result)); named != "" {
		p.line(named)
	}
	for _, s := range f.Generics {
		p.line("generic", s.Name.Text, "=", when(s.IsText, "%q", s.Text), when(!s.IsText, "%v", s.Value))
	}
	for _, s := range f.Ties {
		p.line("tie", s.Name.Text, "=", s.Value.String())
	}
	for _, port := range f.Ports {
		words := []string{"port", port.Name.Text, ":", labelled("valid", port.Valid), labelled("ready", port.Ready), when(port.HasSkid, "skid")}
		for _, wire := range port.Data {
			words = append(words, labelled("data"+when(wire.Field.Text != "", ".%s", wire.Field.Text), wire.Port))
		}
		p.line(words...)
	}
	for _, call := range f.Calls {
		var args []string
		for _, arg := range call.Args {
			args = append(args, arg.Text)
		}
		p.line("call", call.Function.Text, when(call.Args != nil, "(%s)", strings.Join(args, ", ")), labelled("on", call.Input), labelled("result", call.Result))
	}
}

func labelled(label string, name extern.Name) string {
	return when(name.Text != "", "%s %s", label, name.Text)
}
