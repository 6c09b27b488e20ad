package check

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/front/ast"
)

// segment is one name of a path, with the indices after it.
type segment struct {
	name    string
	span    diag.Span
	indices []*ast.Expr
}

// pathOf returns nil for an expression that is no path.
func pathOf(e *ast.Expr) []segment {
	switch e.Form {
	case ast.Ident:
		return []segment{{name: e.Text, span: e.Span}}
	case ast.Member:
		return []segment{{name: e.Text, span: e.Span}, {name: e.Member, span: e.Span}}
	case ast.Field, ast.Index:
		path := pathOf(e.Args[0])
		if path != nil && e.Form == ast.Field {
			return append(path, segment{name: e.Member, span: e.Span})
		} else if path != nil {
			last := &path[len(path)-1]
			last.span, last.indices = e.Span, append(last.indices, e.Args[1])
		}
		return path
	default:
		return nil
	}
}
