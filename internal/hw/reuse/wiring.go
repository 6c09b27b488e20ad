package reuse

import (
	"fmt"
	"slices"

	"syndevs/internal/hw/bdd"
	"syndevs/internal/hw/rtl"
)

// wiring is the multiplexers in front of a unit.
type wiring struct {
	unit
	*expresser
	inputs []multiplexer
	// arrival is the time at which the last of them is settled.
	arrival int
}

// multiplexer gives the first value whose test holds. The last one has none.
type multiplexer struct{ tests, values []*rtl.Expr }

// connect reports whether all operands and selects can be had at the unit's position.
func (w *wiring) connect() bool {
	hasCarry := w.addsAndSubtracts()
	for i := range w.tasks[0].operands {
		connected := w.addInput(w.input(i), func(c choice) *rtl.Expr {
			e := w.operand(c)
			if e == nil {
				return nil
			}
			e = e.Convert(w.inputType(i))
			if c.isInverted && hasCarry {
				e = e.Not()
			}
			return e
		})
		if !connected {
			return false
		}
	}
	carries := w.choices(func(t *task) operand { return operand{isInverted: t.subtracts} })
	return !hasCarry || w.addInput(carries, func(c choice) *rtl.Expr { return rtl.Bool(c.isInverted) })
}

// operand has to be right only for its own tasks, unlike a select.
func (w *wiring) operand(c choice) *rtl.Expr {
	all := w.needed
	defer func() { w.needed = all }()
	w.needed = w.whenAny([]choice{c})
	return w.express(c.value)
}

func (w *wiring) whenAny(choices []choice) bdd.Formula {
	when := bdd.Never
	for _, c := range choices {
		for _, t := range c.tasks {
			when = w.Or(when, t.needed)
		}
	}
	return when
}

func (w *wiring) addInput(choices []choice, valueOf func(choice) *rtl.Expr) bool {
	var m multiplexer
	arrival := 0
	for i, c := range choices {
		e := valueOf(c)
		if e == nil {
			return false
		}
		m.values = append(m.values, e)
		if c.value != nil {
			arrival = max(arrival, c.value.arrival)
		}
		if i == len(choices)-1 {
			break
		}
		var paths []*path
		for _, t := range c.tasks {
			paths = append(paths, t.paths...)
		}
		test, settled := w.selector(paths, w.whenAny(choices[i+1:]))
		if test == nil {
			return false
		}
		m.tests, arrival = append(m.tests, test), max(arrival, settled)
	}
	w.inputs, w.arrival = append(w.inputs, m), max(w.arrival, arrival+tableDelay*((log2(len(choices))+1)/2))
	return true
}

// The names of a unit, and of its inputs.
var unitNames = map[rtl.Op][]string{
	rtl.OpAdd:     {"adder", "augend", "addend", "carry"},
	rtl.OpLt:      {"comparator", "lesser", "greater"},
	rtl.OpMul:     {"multiplier", "multiplicand", "factor"},
	rtl.OpQuo:     {"divider", "dividend", "divisor"},
	rtl.OpRem:     {"divider", "dividend", "divisor"},
	rtl.OpShl:     {"shifter", "unshifted", "distance"},
	rtl.OpShr:     {"shifter", "unshifted", "distance"},
	rtl.OpElement: {"read", "array", "index"},
}

// names returns what the comment calls the unit, and the names of its result and its inputs. Those start with the
// variable that the tasks work for, if there is just one.
func (w *wiring) names() (title, result string, inputs []string) {
	first := w.tasks[0]
	if f := w.kind.function; f != nil {
		for _, param := range f.Params {
			inputs = append(inputs, f.Name+"_"+param.Name)
		}
		return "call of " + f.Name, nounFor(first.value), inputs
	}
	result = nounFor(first.value)
	switch {
	case w.kind.op == rtl.OpLt:
		result = "is_less"
	case w.addsAndSubtracts():
		result = nouns[rtl.OpAdd]
	}
	owner := func(t *task) string {
		if a := t.occurrences[0].assign; a != nil {
			return nameOf(a.Target) + "_"
		}
		return ""
	}
	prefix := owner(first)
	switch {
	case w.kind.op == rtl.OpElement:
		prefix = nameOf(first.shape) + "_"
	case slices.ContainsFunc(w.tasks, func(t *task) bool { return owner(t) != prefix }):
		prefix = ""
	default:
		result = prefix + result
	}
	for _, name := range unitNames[w.kind.op][1:] {
		inputs = append(inputs, prefix+name)
	}
	return unitNames[w.kind.op][0], result, inputs
}

// write adds the unit to the process, and returns its result.
func (w *wiring) write(e *edits) *rtl.Expr {
	title, name, inputNames := w.names()
	var b rtl.Block
	args := make([]*rtl.Expr, len(w.inputs))
	var chains []*rtl.If
	for i, m := range w.inputs {
		args[i] = m.values[0]
		if len(m.tests) == 0 {
			continue
		}
		args[i] = e.speculative(inputNames[i], args[i].Type)
		at := slices.IndexFunc(chains, m.hasTestsOf)
		if at < 0 {
			at, chains = len(chains), append(chains, m.emptyChain())
			b.Add(chains[at])
		}
		for way, value := range m.values {
			chains[at].Branches[way].Body.Add(args[i].Set(value))
		}
	}
	comment := fmt.Sprintf("One %s serves %d uses that exclude each other.", title, len(w.tasks))
	hasCarry, computed := w.addsAndSubtracts(), w.operator(args)
	if hasCarry {
		comment += "\nIt subtracts by adding the inverse and a carry, which comes in below bit 0."
	}
	result := e.speculative(name, computed.Type)
	e.insert(w.expresser.position, b, rtl.Note(comment), result.Set(computed), rtl.Blank())
	if hasCarry {
		return result.Slice(result.Type.Bits-1, 1)
	}
	return result
}

func (w *wiring) operator(args []*rtl.Expr) *rtl.Expr {
	switch op := w.kind.op; {
	case op == rtl.OpCall:
		return w.kind.function.Call(args...)
	case op == rtl.OpElement:
		return args[0].At(args[1])
	case op == rtl.OpMul:
		return args[0].Mul(args[1])
	case w.addsAndSubtracts():
		return rtl.Concat(args[0], rtl.True).Add(rtl.Concat(args[1], args[2]))
	case w.tasks[0].subtracts:
		return args[0].Sub(args[1])
	}
	return rtl.Binary(w.kind.op, args[0], args[1])
}

func (m multiplexer) emptyChain() *rtl.If {
	chain := &rtl.If{Branches: make([]rtl.Branch, len(m.values))}
	for i, test := range m.tests {
		chain.Branches[i].Cond = test
	}
	return chain
}

func (m multiplexer) hasTestsOf(chain *rtl.If) bool {
	return slices.EqualFunc(chain.Branches, m.emptyChain().Branches, func(a, b rtl.Branch) bool { return rtl.Equal(a.Cond, b.Cond) })
}
