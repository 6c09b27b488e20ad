package allocate

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/hw/rtl"
	"syndevs/internal/hw/schedule"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/randmodel"
)

// allocated returns the storage of a machine with the inputs go and x, and the output y.
func allocated(t *testing.T, cycles int64, machine string) *Machine {
	t.Helper()
	d := corpus.Clocked(t, corpus.Parse(t, "tick: 1 us\ncomponents:\n  m:\n    inputs: {go: event, x: u8}\n    outputs: {y: u8}\n"+machine), cycles)
	plan, err := schedule.New(d)
	require.NoError(t, err)
	return New(d.Top, plan, Options{HasSlowTick: cycles > 1})
}

func TestTheCheapestTimerServes(t *testing.T) {
	type choice struct {
		kind    TimerKind
		of      rtl.Type
		elapsed Elapsed
	}
	for state, want := range map[string]choice{
		`{external: {on: x, emit: {y: x}}}`:                                      {kind: NoTimer},
		`{after: 130, internal: {emit: {y: 1}}}`:                                 {kind: FixedTimer, of: rtl.Signed(9)},
		`{after: 128, internal: {emit: {y: 1}}}`:                                 {kind: FixedTimer, of: rtl.Signed(8)},
		`{after: n + 1, internal: {emit: {y: 1}}, external: {set: {n: x}}}`:      {kind: PlainTimer, of: rtl.Unsigned(9)},
		`{after: 99, internal: {emit: {y: 1}}, external: {set: {n: remaining}}}`: {kind: PlainTimer, of: rtl.Unsigned(7)},
		`{after: 200, internal: {emit: {y: 1}}, external: {emit: {y: elapsed}}}`: {kind: ElapsedTimer, elapsed: Elapsed{Bits: 8}},
		`{external: {when: elapsed > 20, emit: {y: 1}}}`:                         {kind: NoTimer, elapsed: Elapsed{Bits: 5, Sticks: true}},
	} {
		m := allocated(t, 1, "    vars: {n: u8}\n    states: {s: "+state+"}")
		assert.Equal(t, want, choice{m.Timing[0].Kind, m.Timing[0].Type, m.Timing[0].Elapsed}, state)
	}
}

func TestOnlyWhatOutlastsACycleIsStored(t *testing.T) {
	const chain = `
    vars: {passing: u8, total: u8, fixed: {type: u8, init: 3}, unread: u8}
    states:
      idle: {external: {on: x, set: {passing: x, unread: x}, to: add}}
      add:  {after: 0, internal: {emit: {y: total}, set: {total: total + passing + fixed}, to: idle}}
`
	u8 := rtl.Unsigned(8)
	within := allocated(t, 1, chain)
	assert.Len(t, within.Lasting, 1)
	assert.Len(t, within.Coded, 2)
	assert.Equal(t, []Variable{
		{Storage: Temporary, Type: u8}, {Storage: Register, Type: u8, IsReset: true}, {Type: rtl.Unsigned(2)}, {Type: u8},
	}, within.Variables)

	across := allocated(t, 2, chain)
	assert.Len(t, across.Lasting, 2)
	assert.Equal(t, Variable{Storage: Register, Type: u8}, across.Variables[0])
}

func TestAnArrayGoesIntoRAMIfItsIndicesAreKnownInTime(t *testing.T) {
	for _, c := range []struct {
		cycles     int64
		size, rule string
		want       Storage
	}{
		{1, "256", `emit: {y: "a[i]"}, set: {"a[x]": x, i: x}`, RAM},
		{1, "256", `emit: {y: "a[x]"}, set: {"a[i]": x, i: x}`, Register},
		{2, "256", `emit: {y: "a[x]"}, set: {"a[i]": x, i: x}`, RAM},
		{1, "256", `emit: {y: "a[i]"}, set: {"a[x]": x, "a[0]": 1, i: x}`, Register},
		{2, "256", `emit: {y: "a[i]"}, set: {"a[x]": "a[i]", "a[i]": 1, i: x}`, RAM},
		{1, "256", `emit: {y: "a[i]"}, set: {"a[x]": "a[x] + 1", i: x}`, RAM},
		{1, "256", `when: "9 / (a[i] - 5) < 2", emit: {y: x}, set: {"a[x]": x, i: x}`, RAM},
		{2, "256", `when: "a[x] < 9", emit: {y: x}, set: {"a[i]": x, i: x}`, Register},
		{1, "8", `emit: {y: "a[i % 8]"}, set: {"a[x % 8]": x, i: x}`, Register},
	} {
		m := allocated(t, c.cycles, "    vars: {a: {type: u8, size: "+c.size+"}, i: u8}\n    states: {s: {external: {on: x, "+c.rule+"}}}")
		assert.Equal(t, c.want, m.Variables[0].Storage, "%+v", c)
	}
}

func TestWhatIsStoredTogetherSharesARAM(t *testing.T) {
	const record, rows = `{type: {data: u8, last: bool}, size: 16}`, `{type: {data: "u8[3]", last: bool}, size: 16}`
	read := map[string]string{record: "a[i].data", rows: "a[i].data[1]"}
	for _, c := range []struct {
		declared, set string
		want          []*Memory // by column
	}{
		{record, `"a[x % 16]": {data: x, last: "x[0]"}`, []*Memory{{[]int{0, 1}, 16}, {[]int{0, 1}, 16}}},
		{record, `"a[x % 16].data": x, "a[i].last": "x[0]"`, []*Memory{{[]int{0}, 16}, nil}},
		{record, `a: "[a[k - 1] if k > 0 else a[x % 16] for k in 0..15]", "a[0]": {data: x, last: true}`, []*Memory{nil, nil}},
		{rows, `"a[x % 16]": {data: [x, 1, 2], last: "x[0]"}`, []*Memory{{[]int{0, 1}, 16}, {[]int{0, 1}, 16}}},
		{rows, `"a[x % 16].data[x % 3]": x, "a[i].last": true`, []*Memory{{[]int{0}, 48}, nil}},
	} {
		m := allocated(t, 1, "    vars: {a: "+c.declared+", i: u4}\n    states: {s: {external: {on: x, "+
			`emit: {y: "`+read[c.declared]+` + u8(a[i].last)"}, set: {i: x, `+c.set+"}}}}")
		assert.Equal(t, c.want, []*Memory{m.Variables[0].Memory, m.Variables[1].Memory}, c.set)
	}
}

func TestACallStaysOneUnlessItKeepsATableOutOfROM(t *testing.T) {
	for value, inlined := range map[string]int{`f(t[i], 0)`: 0, `f(1, i)`: 1} {
		body := map[int]string{0: "a + b", 1: "a + t[b]"}[inlined]
		m := allocated(t, 1, `    params: {t: "[u8(k * k + 1) for k in 0..255]"}
    functions: {f: {args: {a: u8, b: u8}, returns: u8, body: "`+body+`"}}
    vars: {i: u8}
    states: {s: {external: {on: x, emit: {y: "`+value+`"}, set: {i: x}}}}`)
		assert.Equal(t, ROM, m.Variables[1].Storage, value)
		assert.Len(t, m.Inlined, inlined, value)
	}
}

func TestRandomUsersOfMemoryReachEachWayOfWaiting(t *testing.T) {
	seen := map[string]int{}
	count := func(way string, isTaken bool) {
		if isTaken {
			seen[way]++
		}
	}
	for seed := range uint64(100) {
		d := corpus.Clocked(t, corpus.Parse(t, randmodel.MemoryUser(seed)), int64(1+seed%3))
		plan, err := schedule.New(d)
		require.NoError(t, err)
		m := New(d.Top, plan, Options{EagerMemories: true, HasSlowTick: d.CyclesPerTick > 1})
		count("a RAM", m.Variables[0].Storage == RAM)
		for _, late := range m.Lates() {
			count("an event", len(late.Emits) > 0)
			count("a timeout", late.Timeout != nil)
			count("a timeout of a chart", late.Timeout != nil && m.Program != nil)
			for _, set := range late.Sets {
				count("a write", m.Variables[set.Var].Storage == RAM)
				count("a store", m.Variables[set.Var].Storage == Register)
			}
			for _, ask := range late.Asks {
				count("a read between writes", ask.Port.FollowsWrite && ask.Port.PrecedesWrite)
			}
		}
	}
	t.Log(seen)
	assert.Len(t, seen, 7)
}

func TestATableThatOnlyLoadsARegisterIsLeftToSynthesis(t *testing.T) {
	for value, want := range map[string]Storage{"t[x]": Table, "t[x] ^ v": ROM} {
		m := allocated(t, 1, `    params: {t: "[u8(k * k + 1) for k in 0..255]"}
    vars: {v: u8}
    states: {s: {external: {on: x, emit: {y: v}, set: {v: "`+value+`"}}}}`)
		assert.Equal(t, want, m.Variables[1].Storage, value)
		assert.Empty(t, m.Misses, value)
	}
}
