package printer

import (
	"strings"

	"syndevs/internal/base/lazy"
)

// term is the text of an expression.
type term struct {
	text string
	// operator is the outermost one, or empty if the text needs no brackets. A minus sign counts as "negate".
	operator string
}

func (t term) operand() string {
	if t.operator == "" {
		return t.text
	}
	return "(" + t.text + ")"
}

func call(function string, args ...string) term {
	return term{text: function + "(" + strings.Join(args, ", ") + ")"}
}

func not(t term) term { return term{"not " + t.operand(), "not"} }

var (
	isLogical  = lazy.Words("and or xor")
	isRelation = lazy.Words("= /= < <= > >=")
	isAdding   = lazy.Words("+ -")
)

// infix leaves out only the brackets that no reader would miss.
func infix(a term, operator string, b term) term {
	side := func(t term, isLeft bool) string {
		switch inner := t.operator; {
		case isLogical(operator) && (inner == operator || isRelation(inner) || inner == "not"),
			isRelation(operator) && isAdding(inner),
			isLeft && isAdding(operator) && isAdding(inner):
			return t.text
		}
		return t.operand()
	}
	return term{side(a, true) + " " + operator + " " + side(b, false), operator}
}
