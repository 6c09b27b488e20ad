package draw

import (
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

// componentsBySpan finds the syntax of an ir.Component by its Span. Names do not serve, since files may share one.
func componentsBySpan(tree *ast.Model) map[diag.Span]*ast.Component {
	written := map[diag.Span]*ast.Component{}
	for _, file := range tree.Files {
		for _, c := range file.Components {
			written[c.Name.Span] = c
		}
	}
	return written
}

func each[T any](items []T, text func(T) string) []string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return texts
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// exprText writes a YAML list or mapping as it would stand on one line. A list can be a whole ROM, so it is cut short.
func exprText(e *ast.Expr) string {
	const mostItems = 16
	switch {
	case e.Form == ast.List && e.IsYAML:
		items := each(e.Args[:min(len(e.Args), mostItems)], exprText)
		if len(e.Args) > mostItems {
			items = append(items, fmt.Sprint("and ", len(e.Args)-mostItems, " more"))
		}
		return "[" + strings.Join(items, ", ") + "]"
	case e.Form == ast.Record && e.IsYAML:
		fields := each(e.Args, exprText)
		for i, name := range e.Fields {
			fields[i] = name.Text + ": " + fields[i]
		}
		return "{" + strings.Join(fields, ", ") + "}"
	}
	return oneLine(e.Written)
}

func bindingText(b ast.Binding) string { return b.Name.Text + " = " + exprText(b.Value) }

// indexText returns nothing for an absent index.
func indexText(index *ast.Expr) string {
	if index == nil {
		return ""
	}
	return "[" + exprText(index) + "]"
}

func eventText(e ast.Event) string {
	port := e.Name.Text + indexText(e.Index)
	if e.Value == nil {
		return port
	}
	return port + " = " + exprText(e.Value)
}

func selectorText(s ast.Selector) string {
	switch {
	case s.Index != nil:
		return indexText(s.Index)
	case s.Hi != nil:
		return "[" + exprText(s.Hi) + ":" + exprText(s.Lo) + "]"
	}
	return "." + s.Field.Text
}

func assignmentText(a ast.Assignment) string {
	return a.Name.Text + strings.Join(each(a.Path, selectorText), "") + " = " + exprText(a.Value)
}

func loopText(l ast.Loop) string { return l.Name.Text + ": " + exprText(l.Lo) + ".." + exprText(l.Hi) }

func endpointText(e ast.Endpoint) string {
	port := e.Port.Text + indexText(e.PortIndex)
	if e.Instance.Text == "" {
		return port
	}
	return e.Instance.Text + strings.Join(each(e.Indices, indexText), "") + "." + port
}

func typeText(d *ast.Decl) string {
	text := oneLine(d.Type.Span.Text())
	if d.Size != nil {
		text = exprText(d.Size) + " × " + text
	}
	if d.Pin {
		text += ", pin"
	}
	if w := d.Wiring; w != nil && w.Pad != nil && w.Pad.Enable.Text == "" {
		text += ", open-drain from " + w.Pad.Drive.Text
	} else if w != nil && w.Pad != nil {
		text += ", tri-state from " + w.Pad.Drive.Text + " if " + w.Pad.Enable.Text
	}
	if d.Stream {
		text += ", stream"
	}
	if d.Depth != nil {
		text += ", depth " + exprText(d.Depth)
	}
	// A list can be a whole ROM.
	if d.Init != nil && d.Init.Form != ast.List {
		text += ", init " + exprText(d.Init)
	}
	if d.Retained {
		text += ", no reset"
	}
	return text
}

func declText(d *ast.Decl) string { return d.Name.Text + ": " + typeText(d) }

func signatureText(f *ast.Function) string {
	args := each(f.Args, func(arg ast.TypedName) string { return arg.Name.Text + ": " + oneLine(arg.Type.Span.Text()) })
	return f.Name.Text + "(" + strings.Join(args, ", ") + "): " + oneLine(f.Returns.Span.Text())
}

// levelTexts names the inputs whose last value the machine keeps.
func levelTexts(c *ir.Component) (texts []string) {
	if c.Machine == nil {
		return nil
	}
	for _, level := range c.Machine.Levels {
		texts = append(texts, c.Inputs[level.Input].DeclaredName())
	}
	return slices.Compact(texts)
}

// recordTexts spells out the named records that a component's ports and variables hold.
func recordTexts(c *ir.Component) (texts []string) {
	seen := map[string]bool{}
	var add func(t *ir.DataType)
	add = func(t *ir.DataType) {
		switch {
		case t.IsArray():
			add(t.Element)
		case t.Name != "" && seen[t.Name]:
		default:
			if t.Name != "" {
				seen[t.Name], texts = true, append(texts, t.Name+" = "+(&ir.DataType{Fields: t.Fields}).String())
			}
			for _, field := range t.Fields {
				add(field.Type)
			}
		}
	}
	for _, port := range slices.Concat(c.Inputs, c.Outputs) {
		if port.IsFirst() {
			add(port.EventType())
		}
	}
	if c.Machine != nil {
		for _, v := range c.Machine.Vars {
			add(v.DeclaredType())
		}
	}
	return texts
}
