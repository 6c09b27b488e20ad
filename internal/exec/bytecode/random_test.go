package bytecode

import (
	"flag"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

var rules = flag.Int("rules", 1500, "how many random rules to try")

// The random rules have some scalars, and then one array.
const (
	scalars   = 6
	arraySize = 4
)

// ruleMaker makes a rule of random expressions that share operands, and wrap at random widths.
type ruleMaker struct {
	*rand.Rand
	vars       []*ir.Var
	ints       []*ir.Expr
	conditions []*ir.Expr
}

func pick[T any](m *ruleMaker, choices ...T) T { return choices[m.IntN(len(choices))] }

func (m *ruleMaker) format() ir.Format {
	return ir.Format{Bits: pick(m, 1, 2, 7, 8, 31, 32, 33, 63, 64, 64, 64), Signed: m.IntN(3) == 0}
}

// edge returns a value of a format, most often next to 0, to a power of two or to an end.
func (m *ruleMaker) edge(f ir.Format) num.Int {
	word := pick(m, 0, 0, 1<<(f.Bits-1), 1<<m.IntN(64), m.Uint64(), m.Uint64()) + pick(m, 0, 0, 1, allBits)
	return f.Wrap(num.OfWord(word, false))
}

func wrapped(f ir.Format, op ir.Op, args ...*ir.Expr) *ir.Expr {
	return &ir.Expr{Op: op, Kind: ir.KindInt, Range: f.Range(), Wraps: true, Args: args}
}

func (m *ruleMaker) count(depth int) *ir.Expr {
	if m.IntN(6) == 0 {
		return wrapped(ir.Format{Bits: 7}, ir.OpConvert, m.integer(depth))
	}
	return ir.Int(num.Of(pick[int64](m, 0, 1, 1, 2, 7, 8, 31, 32, 33, 62, 63, 64)))
}

func (m *ruleMaker) index(depth int) *ir.Expr {
	if m.IntN(2) == 0 {
		return ir.Int(num.Of(m.Int64N(arraySize)))
	}
	return wrapped(ir.Format{Bits: 2}, ir.OpConvert, m.integer(depth))
}

func (m *ruleMaker) leaf() *ir.Expr {
	switch {
	case m.IntN(4) == 0:
		return ir.Int(m.edge(m.format()))
	case m.IntN(5) == 0 && len(m.ints) > 0:
		return pick(m, m.ints...)
	}
	return m.variable()
}

func (m *ruleMaker) variable() *ir.Expr {
	v := m.IntN(scalars + 1)
	e := &ir.Expr{Op: ir.OpVar, Kind: ir.KindInt, Range: m.vars[v].Range, Index: v}
	if v == scalars {
		e.Op, e.Args = ir.OpElement, []*ir.Expr{m.index(0)}
	}
	return e
}

func (m *ruleMaker) integer(depth int) *ir.Expr {
	if depth <= 0 || m.IntN(8) == 0 {
		return m.leaf()
	}
	e := m.operation(m.format(), depth-1)
	m.ints = append(m.ints, e)
	return e
}

func (m *ruleMaker) operation(f ir.Format, depth int) *ir.Expr {
	a := m.integer(depth)
	switch m.IntN(20) {
	case 0:
		return wrapped(f, pick(m, ir.OpNeg, ir.OpInvert, ir.OpAbs, ir.OpConvert), a)
	case 1:
		return wrapped(f, pick(m, ir.OpQuo, ir.OpRem, ir.OpMin, ir.OpMax), a, m.integer(depth))
	case 2, 3, 4, 5:
		return wrapped(f, pick(m, ir.OpShl, ir.OpShr, ir.OpShr), a, m.count(depth))
	case 6:
		return wrapped(f, pick(m, ir.OpBitOr, ir.OpBitXor), wrapped(f, ir.OpShl, a, m.count(0)), wrapped(f, ir.OpShr, pick(m, a, m.leaf()), m.count(0)))
	case 7, 8:
		return wrapped(f, ir.OpChoose, m.condition(depth), a, m.integer(depth))
	case 9: // a branch that is worth a skip
		costly := wrapped(m.format(), ir.OpQuo, wrapped(m.format(), ir.OpRem, a, m.leaf()), m.leaf())
		return wrapped(f, ir.OpChoose, m.condition(0), pick(m, costly, costly, m.leaf()), pick(m, costly, m.leaf()))
	case 10:
		return m.indexed(f, a, depth)
	case 11:
		for range m.IntN(8) {
			a = wrapped(f, pick(m, ir.OpAdd, ir.OpSub), a, pick(m, m.leaf(), m.multiple(f, m.leaf())))
		}
		return a
	case 12:
		taps := wrapped(f, ir.OpChoose, ir.Test(ir.OpBit, pick(m, a, m.leaf()), m.count(0)), m.leaf(), ir.Int(num.Of(0)))
		return wrapped(f, ir.OpBitXor, wrapped(f, pick(m, ir.OpShl, ir.OpShr), a, m.count(0)), taps)
	case 13:
		return m.multiple(f, a)
	}
	return wrapped(f, pick(m, ir.OpAdd, ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpBitAnd, ir.OpBitOr, ir.OpBitXor, ir.OpBitXor), a, m.integer(depth))
}

func (m *ruleMaker) multiple(f ir.Format, a *ir.Expr) *ir.Expr {
	return wrapped(f, ir.OpMul, a, ir.Int(m.edge(m.format())))
}

func (m *ruleMaker) indexed(f ir.Format, a *ir.Expr, depth int) *ir.Expr {
	if m.IntN(2) == 0 {
		return wrapped(f, ir.OpSelect, m.index(depth), a, m.leaf(), m.leaf(), m.leaf())
	}
	return lookup(f, m.table(f), m.index(depth))
}

func (m *ruleMaker) table(f ir.Format) *ir.Table {
	return &ir.Table{Values: []num.Int{m.edge(f), m.edge(f), m.edge(f), m.edge(f)}}
}

// lookup takes the last entry for an index past the end, as ir.Folder does.
func lookup(f ir.Format, table *ir.Table, index *ir.Expr) *ir.Expr {
	if index.Signed() {
		index = wrapped(ir.Format{Bits: 2}, ir.OpConvert, index)
	}
	return &ir.Expr{Op: ir.OpLookup, Kind: ir.KindInt, Range: f.Range(), Table: table, Args: []*ir.Expr{index}}
}

func (m *ruleMaker) condition(depth int) (e *ir.Expr) {
	switch kind := m.IntN(10); {
	case kind == 0 && len(m.conditions) > 0:
		return pick(m, m.conditions...)
	case kind == 1 && depth > 0:
		e = ir.Test(ir.OpNot, m.condition(depth-1))
	case kind <= 3 && depth > 0:
		e = ir.Test(pick(m, ir.OpAnd, ir.OpOr), m.condition(depth-1), m.condition(depth-1))
	case kind <= 5:
		e = ir.Test(ir.OpBit, m.integer(depth-1), m.count(0))
	default:
		e = ir.Test(pick(m, ir.OpEq, ir.OpNe, ir.OpLt, ir.OpLe, ir.OpGt, ir.OpGe), m.integer(depth-1), m.integer(depth-2))
	}
	m.conditions = append(m.conditions, e)
	return e
}

// elementwise returns, now and then, a maker of like expressions for the elements of the array.
func (m *ruleMaker) elementwise() func() *ir.Expr {
	f, sample := ir.FormatOf(m.vars[scalars].Range), m.leaf()
	table := m.table(f)
	switch m.IntN(20) {
	case 0:
		return func() *ir.Expr { return wrapped(f, ir.OpAdd, m.multiple(f, sample), m.leaf()) }
	case 1:
		return func() *ir.Expr { return wrapped(f, ir.OpAdd, m.variable(), m.variable()) }
	case 2:
		return func() *ir.Expr { return wrapped(f, ir.OpBitXor, m.variable(), m.variable()) }
	case 3:
		return func() *ir.Expr {
			return wrapped(f, ir.OpBitXor, wrapped(f, ir.OpBitXor, m.variable(), m.variable()), m.variable())
		}
	case 4:
		return func() *ir.Expr { return lookup(f, table, m.variable()) }
	}
	return nil
}

func (m *ruleMaker) rule() *ir.Effect {
	for i := range scalars + 1 {
		m.vars = append(m.vars, &ir.Var{Range: m.format().Range(), Size: arraySize * (i / scalars)})
	}
	rule, depth := &ir.Effect{Guard: ir.Bool(true)}, 1+m.IntN(4)
	if m.IntN(3) == 0 {
		rule.Guard = m.condition(depth)
	}
	for site := range m.IntN(4) - 1 {
		rule.Checks = append(rule.Checks, ir.Check{Failed: m.condition(depth), Value: m.integer(depth), Site: &ir.Site{ID: site, Kind: ir.FaultTimeout}, Allowed: interval.Bool})
	}
	for range m.IntN(3) {
		rule.Emits = append(rule.Emits, ir.Emit{Value: m.integer(m.IntN(depth + 1))})
	}
	elementwise := m.elementwise()
	for i := range m.IntN(8) {
		set := ir.Set{Var: min(m.IntN(scalars+3), scalars), Value: m.integer(m.IntN(depth + 1))}
		if elementwise != nil {
			set.Var, set.Value = scalars, elementwise()
		}
		if set.Var == scalars {
			set.Index = m.index(1)
			if elementwise != nil {
				set.Index = ir.Int(num.Of(int64(i % arraySize)))
			}
		}
		set.Value = wrapped(ir.FormatOf(m.vars[set.Var].Range), ir.OpConvert, set.Value)
		rule.Sets = append(rule.Sets, set)
	}
	return rule
}

// firing is all that a rule does.
type firing struct {
	Outcome int
	Detail  string
	Emitted []uint64
	Vars    []uint64
}

// exactly fires a rule in unbounded integers, with none of this package.
func exactly(rule *ir.Effect, vars []uint64) firing {
	var folder *ir.Folder
	value := func(e *ir.Expr) num.Int { return folder.Fold(e).Range.Lo }
	folder = ir.NewFolder(func(e *ir.Expr) (num.Int, bool) {
		word := e.Index
		if e.Op == ir.OpElement {
			word += int(value(e.Args[0]).Word())
		}
		return num.OfWord(vars[word], e.Signed()), true
	})
	if value(rule.Guard).Sign() == 0 {
		return firing{Outcome: Refused, Vars: vars}
	}
	for i, check := range rule.Checks {
		if value(check.Failed).Sign() != 0 {
			return firing{Outcome: i, Detail: value(check.Value).String(), Vars: vars}
		}
	}
	result := firing{Outcome: Passed, Vars: slices.Clone(vars)}
	for _, emit := range rule.Emits {
		result.Emitted = append(result.Emitted, value(emit.Value).Word())
	}
	for _, set := range rule.Sets {
		word := set.Var
		if set.Index != nil {
			word += int(value(set.Index).Word())
		}
		result.Vars[word] = value(set.Value).Word()
	}
	return result
}

// compileRule returns the code of a rule after some passes, and a function that fires it.
func (m *ruleMaker) compileRule(rule *ir.Effect, passes []pass) (*Code, func(vars []uint64) firing) {
	store, frame := NewStore(), NewFrame(&ir.Component{Machine: &ir.Machine{Vars: m.vars}})
	frame.mostConstants = pick(m, 2, frame.mostConstants, frame.mostConstants)
	c := NewCompiler(store, frame)
	c.Guard(rule.Guard)
	c.Checks(rule.Checks)
	var kept []*ir.Expr
	for _, emit := range rule.Emits {
		kept = append(kept, emit.Value)
	}
	results := c.Assign(kept, rule.Sets)
	code, base := c.finish(passes), int32(len(store.Words))
	words := slices.Concat(store.Words, make([]uint64, frame.Size))
	frame.Init(words, base)
	return code, func(vars []uint64) firing {
		for _, at := range frame.scratch {
			words[at.At(base)] = m.Uint64()
		}
		copy(words[base:], vars)
		result := firing{Outcome: Passed, Vars: words[base:][:len(vars)]}
		if code != nil {
			result.Outcome = code.Run(words, base)
		}
		if result.Outcome >= 0 {
			check := store.Checks[result.Outcome]
			result.Outcome, result.Detail = check.Site.ID, check.Detail(words, base)
		}
		for _, at := range results {
			if result.Outcome == Passed {
				result.Emitted = append(result.Emitted, words[at.At(base)])
			}
		}
		return result
	}
}

func (m *ruleMaker) values() []uint64 {
	vars := make([]uint64, scalars+arraySize)
	for i := range vars {
		vars[i] = m.edge(ir.FormatOf(m.vars[min(i, scalars)].Range)).Word()
	}
	return vars
}

func TestPlainAndOptimizedCodeAreExactOnRandomRules(t *testing.T) {
	const firings = 4
	isEncoded, skips := map[opcode]bool{opExit: true, opShared: true}, 0 // the engine's tests have these two
	for seed := range uint64(*rules) {
		m := &ruleMaker{Rand: rand.New(rand.NewPCG(seed, 0))}
		rule := m.rule()
		_, plain := m.compileRule(rule, nil)
		code, optimized := m.compileRule(rule, passes)
		for range firings {
			vars := m.values()
			want := exactly(rule, vars)
			require.Equal(t, want, plain(vars), "plain, seed %d", seed)
			require.Equal(t, want, optimized(vars), "optimized, seed %d", seed)
		}
		if code == nil {
			continue
		}
		for in := code.first; in != nil; in = in.next {
			if isEncoded[in.op] = true; in.target != nil && in.target.op != opExit {
				skips++
			}
		}
	}
	for op := range opRead {
		assert.True(t, isEncoded[op], "no rule has %s", opNames[op])
	}
	assert.Greater(t, skips, *rules/20)
}
