package reuse

import (
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/hw/rtl"
)

// The files in ../optimize/testdata show what each pass makes of an example.
var passes = []struct {
	name string
	run  func(*rtl.Module)
}{{"bypass", Bypass}, {"operators", Operators}, {"common", Common}, {"stores", Stores}, {"clears", Clears}, {"ungate", Ungate}}

// SYNDEVS_PROCESSES asks for more of them.
func TestPassesKeepWhatRandomProcessesDo(t *testing.T) {
	count, _ := strconv.Atoi(os.Getenv("SYNDEVS_PROCESSES"))
	count = max(count, 120)
	changes := map[string]int{}
	for seed := range uint64(count) {
		m := randomModule(seed)
		d := &rtl.Design{Modules: []*rtl.Module{m}}
		require.NoError(t, d.Validate(), "seed %d", seed)
		process, starts := m.Body[0].(*rtl.Process), randomStarts(m, seed)
		var wanted []state
		for _, start := range starts {
			wanted = append(wanted, maps.Clone(start).run(process.Body))
		}
		inputs, text := reach{}.follow(process.Body, nil), d.String()

		for _, p := range passes {
			before := text
			p.run(m)
			if text = d.String(); text == before {
				continue
			}
			changes[p.name]++
			const failure = "seed %d, %s made\n%s\nof\n%s"
			require.NoError(t, d.Validate(), failure, seed, p.name, text, before)
			for i, start := range starts {
				got := maps.Clone(start).run(process.Body)
				for s, value := range wanted[i] {
					if s.Class != rtl.Variable && value.Op != rtl.OpDontCare && !rtl.Equal(value, got[s]) {
						require.Failf(t, s.Name+" differs", failure, seed, p.name, text, before)
					}
				}
			}
			now := reach{}.follow(process.Body, nil)
			for _, output := range m.SignalsOf(rtl.Output) {
				require.Subset(t, inputs[output], now[output], failure, seed, p.name, text, before)
			}
		}
	}
	t.Log(changes)
	for _, p := range passes {
		assert.Greater(t, changes[p.name], count/20, "the random processes hardly reach %s", p.name)
	}
}

// state has the value of each signal, as a constant or a list of those.
type state map[*rtl.Signal]*rtl.Expr

func randomStarts(m *rtl.Module, seed uint64) []state {
	random := rand.New(rand.NewPCG(seed, 1))
	starts := make([]state, 24)
	for i := range starts {
		starts[i] = state{}
		for _, s := range slices.Concat(m.SignalsOf(rtl.Input), m.SignalsOf(rtl.Register)) {
			starts[i][s] = rtl.Compose(s.Type, func(t rtl.Type) *rtl.Expr { return rtl.Int(t, int64(random.Uint64())>>(i%2*60)) })
		}
	}
	return starts
}

func (st state) run(b rtl.Block) state {
	for _, s := range b {
		switch s := s.(type) {
		case *rtl.Assign:
			value, root := st.evaluate(s.Value), s.Target.Root()
			if s.Target.Op == rtl.OpElement {
				value = st[root].WithPart(int(st.evaluate(s.Target.Args[1]).Value.Word()), value)
			}
			st[root] = value
		case *rtl.If:
			if i := slices.IndexFunc(s.Branches, func(b rtl.Branch) bool { return b.Cond == nil || st.evaluate(b.Cond).IsTrue() }); i >= 0 {
				st.run(s.Branches[i].Body)
			}
		case *rtl.Call:
			st[s.Procedure.Params[0]] = st.evaluate(s.Args[0])
			st.run(s.Procedure.Body)
		}
	}
	return st
}

func (st state) evaluate(e *rtl.Expr) *rtl.Expr {
	return e.Rewrite(func(e *rtl.Expr) *rtl.Expr {
		switch e.Op {
		case rtl.OpSignal:
			return st[e.Signal]
		case rtl.OpElement:
			return e.Args[0].Part(int(e.Args[1].Value.Word()))
		case rtl.OpCall:
			return state{e.Function.Params[0]: e.Args[0], e.Function.Params[1]: e.Args[1]}.run(e.Function.Body)[e.Function.Result]
		}
		return rtl.Fold(e)
	})
}

// reach has the inputs from which logic leads to each signal.
type reach map[*rtl.Signal][]string

func joined(lists ...[]string) []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(lists...))))
}

func (r reach) of(e *rtl.Expr) (inputs []string) {
	e.Walk(func(e *rtl.Expr) {
		inputs = append(inputs, r[e.Signal]...)
		if e.Op == rtl.OpSignal && e.Signal.Class == rtl.Input {
			inputs = append(inputs, e.Signal.Name)
		}
	})
	return inputs
}

func (r reach) follow(b rtl.Block, tests []string) reach {
	for _, s := range b {
		switch s := s.(type) {
		case *rtl.Assign:
			inputs := joined(tests, r.of(s.Value))
			if s.Target.Op != rtl.OpSignal {
				inputs = joined(inputs, r.of(s.Target))
			}
			r[s.Target.Root()] = inputs
		case *rtl.If:
			before, inside := maps.Clone(r), tests
			for _, branch := range s.Branches {
				if branch.Cond != nil {
					inside = joined(inside, before.of(branch.Cond))
				}
				for signal, inputs := range maps.Clone(before).follow(branch.Body, inside) {
					r[signal] = joined(r[signal], inputs)
				}
			}
		case *rtl.Call:
			r[s.Procedure.Params[0]] = r.of(s.Args[0])
			r.follow(s.Procedure.Body, tests)
		}
	}
	return r
}
