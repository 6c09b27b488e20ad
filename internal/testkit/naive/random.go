package naive

import (
	"crypto/sha256"
	"fmt"
	"math/big"
	"slices"

	"syndevs/internal/front/ast"
)

// generator is one random() in one instance.
type generator struct {
	name  string
	state *big.Int
}

func (w *simulation) seed() *big.Int {
	if seed := w.constants.file.Seed; seed != nil {
		return w.constants.number(seed)
	}
	return one
}

func (m *machine) addGenerators(seed *big.Int, path string) {
	counts := map[string]int{}
	add := func(state string, rules []*ast.Rule) {
		for _, rule := range rules {
			for _, set := range rule.Set {
				for _, call := range m.drawsOf(set) {
					use := state + set.Name.Text
					counts[use]++
					if counts[use] > 1 {
						use += fmt.Sprint(".", counts[use])
					}
					name := path + "random(" + use + ")"
					sum := sha256.Sum256([]byte(seed.String() + " " + name))
					m.generators[call] = &generator{name, new(big.Int).SetBytes(sum[:8])}
				}
			}
		}
	}
	add("", actionsOf(m.component, nil))
	for _, state := range m.component.AllStates() {
		add(state.Name.Text+".", actionsOf(m.component, state))
	}
}

// drawsAtStart reports that an initial entry calls random.
func (m *machine) drawsAtStart() bool {
	return slices.ContainsFunc(pathTo(m.firstState()), func(state *ast.State) bool {
		return state.Entry != nil && slices.ContainsFunc(state.Entry.Set, func(set ast.Assignment) bool { return len(m.drawsOf(set)) > 0 })
	})
}

// drawsOf returns the calls of random in an assignment, as they are written.
func (m *machine) drawsOf(set ast.Assignment) (calls []*ast.Expr) {
	if m.scope.hasFunction("random") {
		return nil
	}
	for _, step := range set.Path {
		calls = append(calls, randomCalls(step.Index)...)
	}
	return append(calls, randomCalls(set.Value)...)
}

func randomCalls(exprs ...*ast.Expr) (calls []*ast.Expr) {
	for _, e := range exprs {
		switch {
		case e == nil:
		case e.Form == ast.Call && e.Text == "random":
			calls = append(calls, e)
		case e.Form == ast.Conditional:
			calls = append(calls, randomCalls(e.Args[1], e.Args[0], e.Args[2])...)
		default:
			calls = append(calls, randomCalls(e.Args...)...)
		}
	}
	return calls
}

// draw gives each random() of a rule its value.
func (m *machine) draw(rule *ast.Rule) {
	for _, set := range rule.Set {
		for _, call := range m.drawsOf(set) {
			s, lo, hi := m.generators[call], m.scope.number(call.Args[0]), m.scope.number(call.Args[1])
			m.scope.drawn[call] = s.next(lo, hi)
			if m.choose != nil {
				m.scope.drawn[call] = big.NewInt(m.choose(s.name, lo.Int64(), hi.Int64()))
			}
		}
	}
}

func (s *generator) next(lo, hi *big.Int) *big.Int {
	x, most := s.state.Uint64(), new(big.Int).Sub(hi, lo)
	count, bits := new(big.Int).Add(most, one), uint(most.BitLen())
	if count.Cmp(new(big.Int).Lsh(one, bits)) != 0 {
		bits += 16
		if bits > 40 {
			bits = 64
		}
	}
	value := new(big.Int).Rsh(s.state, 64-bits)
	value.Mul(value, count).Rsh(value, bits).Add(value, lo)

	x ^= x << 13
	x ^= x >> 7
	x ^= x << 17
	s.state = new(big.Int).SetUint64(x)
	return value
}
