package prove

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/hw/rtl"
)

// writer makes random statements over a few variables, which are so narrow that a test can try all their values.
type writer struct {
	*rand.Rand
	bits, words, enums []*rtl.Expr
}

var (
	word   = rtl.Unsigned(2)
	colour = &rtl.Enum{Name: "colour", Members: make([]rtl.Member, 3)}
)

func newWriter(seed uint64) *writer {
	two := func(t rtl.Type) []*rtl.Expr { return []*rtl.Expr{rtl.NewVariable("a", t), rtl.NewVariable("b", t)} }
	return &writer{rand.New(rand.NewPCG(seed, 0)), two(rtl.Bit), two(word), two(colour.Type())[:1]}
}

func (w *writer) variable(t rtl.Type) *rtl.Expr {
	all := map[rtl.Type][]*rtl.Expr{rtl.Bit: w.bits, word: w.words, colour.Type(): w.enums}[t]
	return all[w.IntN(len(all))]
}

func (w *writer) anyType() rtl.Type { return []rtl.Type{rtl.Bit, word, colour.Type()}[w.IntN(3)] }

func (w *writer) expr(t rtl.Type, depth int) *rtl.Expr {
	operand := func(t rtl.Type) *rtl.Expr { return w.expr(t, depth-1) }
	switch kind := w.IntN(8); {
	case kind == 0:
		return rtl.Int(t, w.Int64N(3))
	case depth == 0, kind < 3:
		return w.variable(t)
	case kind == 3, t.Kind == rtl.KindEnum:
		return rtl.Mux(operand(rtl.Bit), operand(t), operand(t))
	case t == word:
		return rtl.Binary([]rtl.Op{rtl.OpAdd, rtl.OpXor}[w.IntN(2)], operand(t), operand(t))
	case kind < 6:
		return rtl.Binary([]rtl.Op{rtl.OpAnd, rtl.OpOr, rtl.OpXor}[w.IntN(3)], operand(t), operand(t).Not())
	}
	of := w.anyType()
	return rtl.Binary([]rtl.Op{rtl.OpEq, rtl.OpNe}[w.IntN(2)], operand(of), operand(of))
}

func (w *writer) block(depth int) (b rtl.Block) {
	for range w.IntN(4) {
		if t := w.anyType(); depth == 0 || w.IntN(2) == 0 {
			b.Add(w.variable(t).Set(w.expr(t, 1)))
			continue
		}
		arm := func() rtl.Branch { return rtl.Case(w.expr(rtl.Bit, 2), w.block(depth-1)) }
		b.Add(rtl.Chain([]rtl.Branch{arm(), arm(), rtl.Else(w.block(depth - 1))}[:1+w.IntN(3)]...))
	}
	return b
}

// state runs statements on constants.
type state map[*rtl.Signal]*rtl.Expr

func (s state) value(e *rtl.Expr) *rtl.Expr {
	return e.Rewrite(func(e *rtl.Expr) *rtl.Expr {
		if e.Op == rtl.OpSignal {
			return s[e.Signal]
		}
		return rtl.Fold(e)
	})
}

func (s state) run(b rtl.Block) {
	for _, statement := range b {
		if a, isAssign := statement.(*rtl.Assign); isAssign {
			s[a.Target.Signal] = s.value(a.Value)
			continue
		}
		for _, arm := range statement.(*rtl.If).Branches {
			if arm.Cond == nil || s.value(arm.Cond).IsTrue() {
				s.run(arm.Body)
				break
			}
		}
	}
}

func TestWhatIsProvedHoldsForAllValues(t *testing.T) {
	proved, missed := 0, 0
	for seed := range uint64(50) {
		w := newWriter(seed)
		block := w.block(2)
		var ends []state
		for n := range int64(3 << 6) {
			s := state{w.enums[0].Signal: colour.Member(int(n >> 6))}
			for i := range 2 {
				s[w.bits[i].Signal], s[w.words[i].Signal] = rtl.Int(rtl.Bit, n>>i), rtl.Int(word, n>>(2+2*i))
			}
			s.run(block)
			ends = append(ends, s)
		}
		run := After(block)
		for range 20 {
			claim, holds := w.expr(rtl.Bit, 2).Or(w.expr(rtl.Bit, 2)), true
			for _, s := range ends {
				holds = holds && s.value(claim).IsTrue()
			}
			switch {
			case claim.IsConst():
			case run.Proves(claim):
				require.True(t, holds, "seed %d: %v", seed, claim)
				proved++
			case holds:
				missed++
			}
		}
	}
	assert.Greater(t, proved, 80)
	assert.Less(t, missed, proved/5)
}

func TestNothingIsKnownOfAPartOrOfAValueThatIsNeverUsed(t *testing.T) {
	a, b := rtl.NewVariable("a", word), rtl.NewVariable("b", word)
	assert.True(t, After(rtl.Do(a.Set(b))).Proves(a.Eq(b)))
	assert.False(t, After(rtl.Do(a.Set(b), a.Bit(0).Set(rtl.True))).Proves(a.Eq(b)))
	assert.False(t, After(rtl.Do(a.Set(rtl.DontCare(word)), b.Set(rtl.DontCare(word)))).Proves(a.Eq(b)))
}

func TestAProofThatTakesTooLongFails(t *testing.T) {
	a := rtl.NewVariable("a", rtl.Bit)
	var block rtl.Block
	for range budget {
		block.Add(a.Set(rtl.True))
	}
	assert.True(t, After(block[:10]).Proves(a))
	assert.False(t, After(rtl.Do(block, a.Set(rtl.False))).Proves(a))
}
