package draw

import (
	"strconv"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/sealed"
	"syndevs/internal/front/ast"
	"syndevs/internal/front/syntax"
	"syndevs/internal/ir"
	"syndevs/model"
)

// sources finds components as they are written. A design keeps the text of its files but no syntax tree.
type sources map[*diag.File]map[string]*ast.Component

func (s sources) component(c *ir.Component) *ast.Component {
	file := c.Span.File
	if s[file] == nil {
		// This text has passed the checks. Only its imports can fail now, and they do not matter here.
		m, _ := model.Parse(file.Path, []byte(file.Text))
		s[file] = map[string]*ast.Component{}
		for _, written := range sealed.Open(m).Main.Components {
			s[file][written.Name.Text] = written
		}
	}
	return s[file][c.Name]
}

func each[T any](items []T, text func(T) string) []string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return texts
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// exprText returns an expression as written, less the escapes of a quoted YAML string.
func exprText(e *ast.Expr) string {
	raw := oneLine(e.Span.Text())
	unquoted, _ := strconv.Unquote(`"` + raw + `"`)
	for _, text := range []string{raw, strings.ReplaceAll(raw, "''", "'"), unquoted} {
		if _, err := syntax.Expr(syntax.Argument("", text)); err == nil {
			return oneLine(text)
		}
	}
	return raw
}

func bindingText(b ast.Binding) string {
	if b.Value == nil {
		return b.Name.Text
	}
	return b.Name.Text + " = " + exprText(b.Value)
}

func assignmentText(a ast.Assignment) string {
	target := a.Name.Text
	if a.Index != nil {
		target += "[" + exprText(a.Index) + "]"
	}
	return target + " = " + exprText(a.Value)
}

func loopText(l ast.Loop) string { return l.Name.Text + ": " + exprText(l.Lo) + ".." + exprText(l.Hi) }

func endpointText(e ast.Endpoint) string {
	if e.Instance.Text == "" {
		return e.Port.Text
	}
	indices := each(e.Indices, func(index *ast.Expr) string { return "[" + exprText(index) + "]" })
	return e.Instance.Text + strings.Join(indices, "") + "." + e.Port.Text
}

func typeText(d *ast.Decl) string {
	text := oneLine(d.Type.Span.Text())
	if d.Size != nil {
		text = exprText(d.Size) + " × " + text
	}
	if d.Pin {
		text += ", pin"
	}
	// A list can be a whole ROM.
	if len(d.Init) == 1 && !d.InitIsList {
		text += ", init " + exprText(d.Init[0])
	}
	return text
}

func declText(d *ast.Decl) string { return d.Name.Text + ": " + typeText(d) }
