package naive

import (
	"maps"
	"math/big"

	"syndevs/internal/front/ast"
)

// scope says what the names in an expression stand for.
type scope struct {
	file *ast.File // whose enums are visible
	tick *big.Rat  // in seconds
	// names are computed at each use. So a let faults only where it is needed,
	// and params and lets may refer to each other in any order.
	names  map[string]func() *big.Int
	arrays map[string][]*big.Int
	inbox  map[string]*big.Int    // the inputs that have an event
	drawn  map[*ast.Expr]*big.Int // by the rule that fires
}

func newScope(file *ast.File, tick *big.Rat) *scope {
	return &scope{
		file: file, tick: tick,
		names: map[string]func() *big.Int{}, arrays: map[string][]*big.Int{}, inbox: map[string]*big.Int{},
		drawn: map[*ast.Expr]*big.Int{},
	}
}

// define makes name stand for e, as read in the scope from.
func (s *scope) define(name string, e *ast.Expr, from *scope) {
	s.names[name] = func() *big.Int { return from.eval(e) }
}

// with returns a copy of s that has one more constant.
func (s *scope) with(name string, value *big.Int) *scope {
	inner := *s
	inner.names = maps.Clone(s.names)
	inner.names[name] = func() *big.Int { return value }
	return &inner
}

// each visits every combination of the loops' indices, the first varying slowest.
func (s *scope) each(loops []ast.Loop, visit func(*scope)) {
	if len(loops) == 0 {
		visit(s)
		return
	}
	last := s.eval(loops[0].Hi)
	for i := s.eval(loops[0].Lo); i.Cmp(last) <= 0; i = new(big.Int).Add(i, one) {
		s.with(loops[0].Name.Text, i).each(loops[1:], visit)
	}
}

// evalBare is eval for a scenario, where a member of enum may stand alone. The enum may be nil.
func (s *scope) evalBare(e *ast.Expr, enum *ast.Enum) *big.Int {
	if enum != nil && e.Form == ast.Ident {
		if i := memberIndex(enum, e.Text); i >= 0 {
			return big.NewInt(int64(i))
		}
	}
	return s.eval(e)
}
