package uppaal

import (
	"slices"
	"strings"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// condition is a test and its opposite, each as a list of conjuncts. TChecker
// has no other connective than "&&", so a disjunction is written with "?:".
// An empty list is true, and makes the other one false.
type condition struct{ holds, fails []string }

func certain(value bool) condition {
	if value {
		return condition{fails: []string{"false"}}
	}
	return condition{holds: []string{"false"}}
}

func (c condition) always() bool   { return len(c.holds) == 0 }
func (c condition) never() bool    { return len(c.fails) == 0 }
func (c condition) not() condition { return condition{c.fails, c.holds} }

func (c condition) and(d condition) condition {
	switch {
	case c.never() || d.always():
		return c
	case d.never() || c.always():
		return d
	}
	holds := slices.Concat(c.holds, d.holds)
	return condition{holds, []string{"(" + conjunction(holds) + " ? false : true)"}}
}

// conjunction nests to the right, which is the only way that TChecker's grammar has.
func conjunction(conjuncts []string) string {
	last := len(conjuncts) - 1
	if last < 2 {
		return strings.Join(conjuncts, " && ")
	}
	return strings.Join(conjuncts[:last], " && (") + " && " + conjuncts[last] + strings.Repeat(")", last-1)
}

// truth returns the condition that a bool is true.
func truth(t term) condition {
	switch {
	case t.values.IsPoint():
		return certain(t.values.Lo.Sign() != 0)
	case t.test != nil:
		return *t.test
	}
	return condition{[]string{t.text}, []string{"!" + t.text}}
}

// value returns the condition as a bool, since TChecker cannot store or compare a test.
func (c condition) value() term {
	t := choose(c, boolean(true), boolean(false))
	t.test = &c
	return t
}

func boolean(value bool) term {
	t := term{text: "false", values: interval.Point(num.OfBool(value))}
	if value {
		t.text = "true"
	}
	return t
}

// choose takes terms that are known to fit.
func choose(c condition, yes, no term) term {
	switch {
	case c.always():
		return yes
	case c.never():
		return no
	}
	text := "(" + conjunction(c.holds) + " ? " + yes.text + " : " + no.text + ")"
	return term{text: text, values: yes.values.Union(no.values), zeros: min(yes.zeros, no.zeros)}
}

// relation returns how a comparison and its opposite are written.
func relation(op ir.Op) (holds, fails string) {
	signs := [ir.OpEnd][2]string{
		ir.OpEq: {"==", "!="}, ir.OpNe: {"!=", "=="}, ir.OpLt: {"<", ">="}, ir.OpLe: {"<=", ">"}, ir.OpGt: {">", "<="}, ir.OpGe: {">=", "<"},
	}[op]
	return signs[0], signs[1]
}

// test compares two texts, of which nothing is known.
func test(a string, op ir.Op, b string) condition {
	holds, fails := relation(op)
	return condition{[]string{a + " " + holds + " " + b}, []string{a + " " + fails + " " + b}}
}

// anySet returns the condition that one of some flags is set.
func anySet(flags []*variable) condition {
	switch len(flags) {
	case 0:
		return certain(false)
	case 1:
		return flags[0].isSet()
	}
	return test(total(flags), ir.OpNe, "0")
}

func total(variables []*variable) string {
	names := make([]string, len(variables))
	for i, v := range variables {
		names[i] = v.name
	}
	return strings.Join(names, " + ")
}

// expiry returns the conditions that a clock has reached a bound, and that it
// is a whole tick short of it. Neither is strict, and so they are no opposites.
func expiry(clock string, bound term) (due, early condition) {
	if bound.values.Eq(interval.False) {
		return certain(true), certain(false)
	}
	before := bound.text + " - 1"
	if bound.values.IsPoint() {
		before = bound.values.Lo.Plus(-1).String()
	}
	return test(clock, ir.OpEq, bound.text), test(clock, ir.OpLe, before)
}
