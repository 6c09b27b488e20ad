package bytecode

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// parse reads the text form of plain operations. Lines may also end in ";".
func parse(t *testing.T, text string) block {
	t.Helper()
	number := func(digits string) uint64 {
		value, err := strconv.ParseInt(digits, 0, 64)
		require.NoError(t, err)
		return uint64(value)
	}
	var b block
	named := map[string]*node{}
	for _, line := range lines(text) {
		n, fields := newNode(0), strings.Fields(line)
		if fields[1] == "=" {
			named[fields[0]], fields = n, fields[2:]
		}
		op := slices.Index(opNames[:], fields[0])
		require.GreaterOrEqual(t, op, 0, line)
		n.op = opcode(op)
		for _, field := range fields[1:] {
			switch name, value, _ := strings.Cut(field, "="); name {
			case "left":
				n.left = uint8(number(value))
			case "right":
				n.right = uint8(number(value))
			case "k":
				n.k = number(value)
			case "first":
				n.array.first = uint32(number(value))
			case "size":
				n.array.size = uint32(number(value))
			case "outcome":
				n.outcome = int32(number(value))
			default:
				if named[field] == nil {
					word, isRead := strings.CutPrefix(field, "@")
					named[field] = newConstant(number(word))
					if b = slices.Insert(b, 0, named[field]); isRead {
						named[field].op = opRead
					}
				}
				n.args = append(n.args, named[field])
			}
		}
		b = append(b, n)
	}
	return b
}

func lines(text string) []string {
	var trimmed []string
	for line := range strings.Lines(strings.ReplaceAll(strings.TrimSpace(text), ";", "\n")) {
		trimmed = append(trimmed, strings.TrimSpace(line))
	}
	return trimmed
}

// rewriting is a block before and after a pass. One that must stay has no after.
type rewriting struct{ name, before, after string }

const elements = leastGrouped / 2

// twoSteps returns a block that takes each element through two operations, on the lines that are given.
func twoSteps(line func(element, step int) int) string {
	text := make([]string, 3*elements)
	for i := range elements {
		first, second := line(i, 0), line(i, 1)
		text[first] = fmt.Sprintf("v%d = abs @%d", first+1, i)
		text[second] = fmt.Sprintf("v%d = xor v%d 1", second+1, first+1)
		text[2*elements+i] = fmt.Sprintf("write v%d k=%d", second+1, i+1)
	}
	return strings.Join(text, ";")
}

var rewritings = map[string][]rewriting{
	"simplify": {
		{"equal values", "v1 = add @0 @1; v2 = add @1 @0; v3 = mul v1 v2; write v3", "v1 = add @0 @1; v2 = mul v1 v1; write v2"},
		{"operands that do not commute", "v1 = sub @0 @1; v2 = sub @1 @0; v3 = mul v1 v2; write v3", ""},
		{"constants", "v1 = sub 2 5; v2 = add v1 @0; v3 = sub v2 1; write v3", "v1 = add @0 -4; write v1"},
		{"a mask of bits that are 0", "v1 = shr @0 60; v2 = and v1 15; write v2", "v1 = shr_by @0 right=60; write v1"},
		{"a shift by 64", "v1 = shl @0 64; v2 = sar @1 64; v3 = or v1 v2; write v3", "v1 = sar_by @1 right=63; write v1"},
		{"powers of two", "v1 = quo @0 8; v2 = rem v1 4; write v2", "v1 = shr_by @0 right=3; v2 = and v1 3; write v2"},
		{"a negation", "v1 = less @0 @1; v2 = equal v1 0; write v2", "v1 = at_most @1 @0; write v1"},
		{"tests for 0", "v1 = equal @0 0; jump_if v1 outcome=1; v2 = choose v1 @1 @2; write v2", "jump_unless @0 outcome=1; v1 = choose @0 @2 @1; write v1"},
		{"a check that cannot fail", "v1 = less 2 1; jump_if v1 outcome=0; jump_unless v1 outcome=1", "jump_unless 0 outcome=1"},
		{"a constant index", "v1 = add 1 8; v2 = load v1 first=4 size=3; write v2", "write @6"},
	},
	"unmask": {
		{"under a narrower mask", "v1 = and @0 0xffff; v2 = add v1 @1; v3 = and v2 0xff; write v3", "v1 = add @0 @1; v2 = and v1 0xff; write v2"},
		{"under an extension", "v1 = extend @0 left=40; v2 = mul v1 @1; v3 = extend v2 left=40; write v3", "v1 = mul @0 @1; v2 = extend v1 left=40; write v2"},
		{"bits that a shift brings down", "v1 = and @0 0xff; v2 = shr_by v1 right=1; v3 = and v2 0xff; write v3", ""},
		{"bits that carry up", "v1 = and @0 0xf00; v2 = add v1 @1; v3 = and v2 0xf00; write v3", ""},
		{"a second use", "v1 = and @0 0xffff; v2 = and v1 0xff; write v2; write v1 k=1", ""},
	},
	"skip": {
		{
			"a costly branch", "v1 = quo @1 @2; v2 = quo v1 @2; v3 = quo v2 @2; v4 = choose @0 v3 @1; write v4",
			"jump_unless @0 to=v1; v2 = quo @1 @2; v3 = quo v2 @2; v4 = quo v3 @2; v1 = label; v5 = choose @0 v4 @1; write v5",
		},
		{
			"the other branch, but for what both use", "v1 = abs @1; v2 = quo v1 @2; v3 = quo v2 @2; v4 = quo v3 @2; v5 = choose @0 v1 v4; write v5",
			"v1 = abs @1; jump_if @0 to=v2; v3 = quo v1 @2; v4 = quo v3 @2; v5 = quo v4 @2; v2 = label; v6 = choose @0 v1 v5; write v6",
		},
		{"a cheap branch", "v1 = quo @1 @2; v2 = quo v1 @2; v3 = quo v2 @2; v4 = choose @0 v3 v2; write v4", ""},
		{"a late condition", "v1 = quo @1 @2; v2 = quo v1 @2; v3 = quo v2 @2; v4 = abs @0; v5 = choose v4 v3 @1; write v5", ""},
	},
	"sum": {
		{
			"six terms", "v1 = mul @0 3; v2 = add v1 @1; v3 = shl_by @2 left=2; v4 = sub v3 @3; v5 = sub v2 v4; v6 = add v5 @4; v7 = add v6 9; write v7",
			"v1 = sum @0*3 @1*1 @2*-4 @3*1 @4*1 9*1; write v1",
		},
		{"a part with a second use", "v1 = add @0 @1; v2 = add v1 @2; v3 = add v2 @3; v4 = add v3 @4; v5 = add v4 @5; write v5; write v2 k=1", ""},
	},
	"group": {
		{"a short stretch", "v1 = abs @0; v2 = abs v1; v3 = abs @1; write v2; write v3", ""},
		{"two steps on each element", twoSteps(func(element, step int) int { return 2*element + step }), twoSteps(func(element, step int) int { return element + step*elements })},
	},
	"fuse": {
		{"three operands and a mask", "v1 = add @0 @1; v2 = xor @2 v1; v3 = and v2 0xff; write v3", "v1 = add_xor @0 @1 @2 mask=0xff; write v1"},
		{"a mask in between", "v1 = add @0 @1; v2 = and v1 0xff; v3 = xor v2 @2; write v3", "v1 = add @0 @1 mask=0xff; v2 = xor v1 @2; write v2"},
		{"a second use", "v1 = add @0 @1; v2 = add v1 @2; write v2; write v1 k=1", ""},
		{"a rotation", "v1 = shr_by @0 right=3; v2 = shl_by @0 left=5; v3 = and v2 0xff; v4 = or v1 v3; write v4", "v1 = funnel @0 @0 left=5 right=3 k=0xff; write v1"},
		{"a tap", "v1 = mul @0 7; v2 = sub @1 v1; v3 = extend v2 left=40; write v3", "v1 = scale_add_extend @0 @1 left=40 k=-7; write v1"},
		{
			"a step of a CRC", "v1 = shr_by @0 right=1; v2 = and @0 1; v3 = choose v2 0x8408 0; v4 = xor v1 v3; write v4",
			"v1 = shr_feedback @0 @0 0x8408 right=1 k=-1; write v1",
		},
		{"a choice by a bit", "v1 = shr_by @0 right=4; v2 = and v1 1; v3 = choose v2 @1 @2; write v3", "v1 = choose_bit @0 @1 @2 right=4; write v1"},
		{"a choice by a comparison", "v1 = at_most @0 @1; v2 = choose v1 @2 @3; write v2", "v1 = choose_less @1 @0 @3 @2; write v1"},
		{"a flag", "jump_if @0 outcome=-2", "jump_within @0 k=1 mask=-2 outcome=-2"},
		{"a guard", "v1 = less_signed @0 @1; jump_unless v1 outcome=-2", "jump_at_most_signed @1 @0 outcome=-2"},
		{"a check with its value", "v1 = less 9 @0; jump_if v1 @0 outcome=3", "jump_within @0 @0 k=10 mask=-11 outcome=3"},
		{"a test that no value passes", "v1 = less @0 0; jump_if v1 outcome=3", "jump_less @0 0 outcome=3"},
	},
}

func TestPasses(t *testing.T) {
	for _, p := range passes {
		require.NotEmpty(t, rewritings[p.name], p.name)
		for _, r := range rewritings[p.name] {
			t.Run(p.name+"/"+r.name, func(t *testing.T) {
				if r.after == "" {
					r.after = r.before
				}
				assert.Equal(t, lines(r.after), lines(parse(t, r.before).optimize([]pass{p}).String()))
			})
		}
	}
}

func TestValuesGoStraightIntoTheirVariablesWhereThatIsSafe(t *testing.T) {
	const scratch = 10
	for name, c := range map[string]struct {
		text  string
		moves []move
	}{
		"a counter":             {"v1 = add @0 @1; write v1", nil},
		"read later":            {"v1 = add @0 @1; v2 = sub @0 @1; write v1; write v2 k=1", []move{{0, scratch}}},
		"before a check":        {"v1 = add @0 @1; jump_if v1 outcome=0; write v1", []move{{0, scratch}}},
		"a shift register":      {"write @2 k=1; write @1 k=0; write @3 k=2", []move{{0, 1}, {1, 2}, {2, 3}}},
		"a swap needs a third":  {"write @1 k=0; write @0 k=1", []move{{scratch, 1}, {1, 0}, {0, scratch}}},
		"a variable that stays": {"write @0", nil},
	} {
		_, moves := place(parse(t, c.text).prune(), &Frame{Size: scratch}, 0)
		assert.Equal(t, c.moves, moves, name)
	}
}

func TestAFrameHoldsOnlySoManyConstants(t *testing.T) {
	frame := &Frame{Size: 1, mostConstants: 1, constantAt: map[uint64]Operand{}}
	b, moves := place(parse(t, "v1 = xor @0 1; v2 = xor v1 2; v3 = xor v2 4; v4 = xor v3 8; write v4").prune(), frame, 0)
	assert.EqualValues(t, 4, frame.Size, "the variable, a constant and two scratch words")
	words := make([]uint64, frame.Size)
	frame.Init(words, 0)
	require.Equal(t, Passed, encode(b, moves).Run(words, 0))
	assert.EqualValues(t, 15, words[0])
}
