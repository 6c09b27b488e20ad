package build

import (
	"cmp"
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// prelude is the statements that go before a stretch of code, and work out once what its expressions share:
// lets, calls, and the arrays that they choose from.
type prelude struct {
	Prelude rtl.Block
	pool    *letPool
	taken   map[letKey]int // from the pool
	values  map[*ir.Expr]*rtl.Expr
	results map[*ir.Call][]*rtl.Expr // the scalars of each
	lists   []*rtl.Assign            // the arrays so far, each with the list of its elements

	// inlined has the functions that are not called.
	inlined     map[*ir.Function]bool
	coreCallers map[*ir.Function]bool // the answers of callsCore
	// These have the answers of passesCoefficient and factorsOf.
	coefficientCalls map[*ir.Call]bool
	factors          map[*ir.Function]map[*ir.Local]bool
	// roots returns all expressions of the module or statement. usage is of those, once it is asked for.
	roots func() []*ir.Expr
	usage map[any]usage // by expression or call
	// elements has the lets among those that are the elements of each array. It is nil if they are to stay apart.
	elements map[string][]*ir.Expr
	// lookAhead makes the leaves read as they do at the start of the stretch, until it is undone. It may be nil.
	lookAhead func() (undo func())
}

// letPool has the variables of the preludes of a process or subprogram, which they share.
type letPool struct {
	declared  *[]*rtl.Signal
	variables map[letKey][]*rtl.Expr
}

type letKey struct {
	name string
	of   rtl.Type
}

func newLetPool(declared *[]*rtl.Signal) *letPool {
	return &letPool{declared, map[letKey][]*rtl.Expr{}}
}

// get returns the nth variable of a name and type. It is asked for them in order.
func (p *letPool) get(key letKey, n int) *rtl.Expr {
	if n == len(p.variables[key]) {
		v := rtl.NewVariable(key.name, key.of)
		v.Signal.IsSpeculative = true
		p.variables[key], *p.declared = append(p.variables[key], v), append(*p.declared, v.Signal)
	}
	return p.variables[key][n]
}

func newPrelude(pool *letPool, roots func() []*ir.Expr) *prelude {
	return &prelude{
		pool: pool, roots: roots, taken: map[letKey]int{}, values: map[*ir.Expr]*rtl.Expr{}, results: map[*ir.Call][]*rtl.Expr{},
		coreCallers: map[*ir.Function]bool{}, coefficientCalls: map[*ir.Call]bool{}, factors: map[*ir.Function]map[*ir.Local]bool{},
	}
}

// ahead returns a value as the prelude sees it.
func (p *prelude) ahead(value func() *rtl.Expr) *rtl.Expr {
	if p.lookAhead != nil {
		defer p.lookAhead()()
	}
	return value()
}

// keep returns a variable to which the prelude gives a value.
func (p *prelude) keep(name string, value *rtl.Expr) *rtl.Expr {
	key := letKey{name, value.Type}
	variable := p.pool.get(key, p.taken[key])
	p.taken[key]++
	p.Prelude.Add(AssignParts(variable, value))
	return variable
}

// list returns a place with the value, which may be the list of an array's elements.
func (p *prelude) list(name string, value *rtl.Expr) *rtl.Expr {
	if value.Op != rtl.OpAggregate {
		return value
	}
	at := slices.IndexFunc(p.lists, func(known *rtl.Assign) bool { return rtl.Equal(known.Value, value) })
	if at < 0 {
		at, p.lists = len(p.lists), append(p.lists, p.keep(name, value).Set(value))
	}
	return p.lists[at].Target
}

// isCall reports whether a let is built as a call of its function.
func (p *prelude) isCall(e *ir.Expr) bool {
	return e.Op == ir.OpLet && e.Call != nil && !p.inlined[e.Call.Function] && !p.callsCore(e.Call.Function) && !p.passesCoefficient(e.Call)
}

// callsCore reports whether a function must be inlined, since it calls one whose existing core needs an instance.
func (p *prelude) callsCore(f *ir.Function) bool {
	calls, isKnown := p.coreCallers[f]
	if !isKnown {
		calls = !f.HasCore() && slices.ContainsFunc(ir.FunctionsCalled(f.Exprs()...), (*ir.Function).HasCore)
		p.coreCallers[f] = calls
	}
	return calls
}

// standsInPlace reports whether a let is a call that needs no variable, since it gives one scalar to one user.
func (p *prelude) standsInPlace(e *ir.Expr) bool {
	return p.isCall(e) && e.Call.Function.Result.IsScalar() && p.uses(e.Call) == 1 && !e.Call.Function.HasCore()
}

// isShared reports whether an expression without a name is too large to be written at each of its uses, or
// to be a part of its user.
func (p *prelude) isShared(e *ir.Expr) bool {
	const leastOperators = 12
	return e.Op != ir.OpLet && hasOperators(e, new(leastOperators)) && (p.uses(e) > 1 || p.usage[e].depth == deepestExpression)
}

// hasOperators counts those of e off, and reports whether none is left. It does not look into lets.
func hasOperators(e *ir.Expr, left *int) bool {
	if e.Op.IsLeaf() || e.Op == ir.OpLet {
		return false
	}
	if e.Op != ir.OpConvert && (e.Op != ir.OpElement || !e.Args[0].IsConst()) {
		*left--
	}
	return *left <= 0 || slices.ContainsFunc(e.Args, func(arg *ir.Expr) bool { return hasOperators(arg, left) })
}

// usage is how many users an expression or a call has, and how many operators deep it is written.
type usage struct{ users, depth int }

// deepestExpression keeps a long chain, as an inlined loop gives, within what tools read and people can.
const deepestExpression = 40

func (p *prelude) uses(of any) int {
	if p.usage == nil {
		p.usage = map[any]usage{}
		p.count(p.roots())
	}
	return p.usage[of].users
}

// count returns the greatest depth that the expressions add to their user.
func (p *prelude) count(exprs []*ir.Expr) (depth int) {
	for _, e := range exprs {
		var used any = e
		operands := e.Args
		if p.isCall(e) {
			used, operands = e.Call, e.Call.Args
		}
		u := p.usage[used]
		if u.users == 0 {
			u.depth = p.count(operands) + 1
			if p.elements != nil {
				p.noteElement(e)
			}
		}
		u.users++
		if p.usage[used] = u; e.Op != ir.OpLet {
			depth = max(depth, u.depth%deepestExpression)
		}
	}
	return depth
}

// shared returns the variable for an expression that isShared.
func (l Lowering) shared(e *ir.Expr) *rtl.Expr {
	if l.values[e] == nil {
		own := *e // which has no other user
		l.values[e] = l.keep("term", l.ahead(func() *rtl.Expr { return l.Value(&own, allocate.TypeFor(e.Kind, e.Range)) }))
	}
	return l.values[e]
}

func (l Lowering) let(e *ir.Expr) *rtl.Expr {
	switch {
	case l.standsInPlace(e):
		return l.callWithScalars(e.Call)
	case l.isCall(e):
		if l.results[e.Call] == nil {
			l.results[e.Call] = l.keep(e.Call.Function.Name+"_result", l.ahead(func() *rtl.Expr { return l.callWithScalars(e.Call) })).Scalars()
		}
		return l.results[e.Call][e.Index]
	case l.values[e] == nil:
		l.keepArrayOf(e)
	}
	if l.values[e] == nil {
		l.values[e] = l.keep(e.Name, l.ahead(func() *rtl.Expr { return l.Value(e.Args[0], allocate.TypeFor(e.Kind, e.Range)) }))
	}
	return l.values[e]
}

func (l Lowering) callWithScalars(call *ir.Call) *rtl.Expr {
	f, scalars := l.unit.function(call.Function), call.Args
	args := make([]*rtl.Expr, len(f.Params))
	for i, param := range f.Params {
		own := scalars[:call.Function.Params[i].Type.Count()]
		scalars, args[i] = scalars[len(own):], l.Whole(own, param.Type)
		if args[i].Op == rtl.OpAggregate && param.Type.Len > mostListed {
			args[i] = l.list(param.Name, l.ahead(func() *rtl.Expr { return l.Whole(own, param.Type) }))
		}
	}
	return f.Call(args...)
}

// Whole returns the value of a type that has these scalars.
func (l Lowering) Whole(scalars []*ir.Expr, t rtl.Type) *rtl.Expr {
	next := -1
	return rtl.Compose(t, func(of rtl.Type) *rtl.Expr {
		next++
		return l.Value(scalars[next], of)
	})
}

// selection returns an OpSelect in a type.
func (l Lowering) selection(e *ir.Expr, to rtl.Type) *rtl.Expr {
	choices := e.Args[1:]
	if len(choices) == 2 {
		return rtl.Mux(l.Value(e.Args[0], rtl.Unsigned(1)).Convert(rtl.Bit), l.Value(choices[1], to), l.Value(choices[0], to))
	}
	elements := func() *rtl.Expr { return l.Whole(choices, to.Array(len(choices))) }
	array := elements()
	if array.Op == rtl.OpAggregate {
		array = l.list("choices", l.ahead(elements))
	}
	return l.element(array, e.Args[0])
}

// element returns that of an array in registers or logic. An index outside the array has failed its check.
func (l Lowering) element(array *rtl.Expr, index *ir.Expr) *rtl.Expr {
	if at := l.integer(index); at != nil {
		return array.At(wrappedInto(at, array.Type.Len))
	}
	at := l.Value(index, array.Type.Index())
	if at.IsConst() && !at.Value.Less(num.Of(int64(array.Type.Len))) {
		return array.AtInt(array.Type.Len - 1)
	}
	return array.At(at)
}

// table returns the constant array for a table, which the module declares at its first use.
func (u *Unit) table(t *ir.Table) *rtl.Expr {
	if u.tables[t] == nil {
		u.tables[t] = u.declareTable(cmp.Or(t.Name, "entries"), allocate.EntryType(t), t.Values, t.Hex)
	}
	return u.tables[t]
}

// declareTable fills the table up with its last value, so that any index is inside it.
func (u *Unit) declareTable(name string, element rtl.Type, entries []num.Int, hex bool) *rtl.Expr {
	values := make([]num.Int, 1<<element.Array(len(entries)).Index().Bits)
	for i := range values {
		values[i] = element.Wrap(entries[min(i, len(entries)-1)])
	}
	table := u.Module.Declare(rtl.Table, name, element.Array(len(values)))
	table.Signal.Values, table.Signal.Hex = values, hex
	return table
}

// entry returns what was read from the table of a lookup, in the kind of type that its value needs.
func entry(lookup *ir.Expr, read *rtl.Expr) *rtl.Expr {
	if lookup.Kind == ir.KindBool || read.Type.Bits > ir.MaxBits {
		return read.Convert(allocate.TypeFor(lookup.Kind, lookup.Range))
	}
	return read
}
