package randmodel

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// MemoryUser returns a small model whose rules and timeouts all work one array and one table. It has few enough of them
// that block RAM can often serve, in each of its ways; the models of Generate seldom allow more than the simplest.
// It has no scenario, and is meant for random stimuli.
func MemoryUser(seed uint64) string {
	u := &memoryUser{dice: dice{rand.New(rand.NewPCG(seed, 0))}}
	u.words = oneOf(u.dice, 4, 8, 16, 16)
	u.shape = oneOf(u.dice, "a[%s]", "a[%s]", "a[%s]", "a[%s].low", "a[%s][j %% 2]")
	u.indices = []string{u.anyIndex(), u.anyIndex(), "x"}
	if u.chance(60) {
		u.indices[1] = u.indices[0]
	}
	u.isSparse = u.chance(50)
	u.states = []string{"first", "second", "third"}[:oneOf(u.dice, 1, 2, 2, 2, 3)]
	var states []string
	for i, name := range u.states {
		states = append(states, name+": "+u.state(i == 0))
	}
	all := strings.Join(states, ",\n      ")
	if u.chance(30) {
		all = fmt.Sprintf("outer: {states: {\n      %s}}", all)
	}
	return fmt.Sprintf(`tick: 1 us
types: {pair: {low: u8, high: u4}}
components:
  user:
    params: {t: "[(k * k + 3) %% 251 for k in 0..%d]"}
    inputs: {x: 0..%[1]d, v: u8}
    outputs: {y: u8, sum: u8}
    functions: {mixed: {args: {p: u8, q: u8}, returns: u8, body: "p ^ (q >> 1)"}}
    vars: {a: {%s}, i: u%[3]d, j: {type: u%[3]d, init: 1}, acc: {type: u8%s}, order: "u%[3]d[2]"}
    states: {
      %[5]s}
`, u.words-1, u.declaration(), span(0, u.words-1).Bits(), u.maybe(10, ", init: 7, reset: false"), all)
}

type memoryUser struct {
	dice
	words   int
	shape   string   // of a scalar of the array, with a verb for the index of its word
	indices []string // the few that the rules use
	states  []string
	// isSparse means that the rules read the array seldom, which leaves it to the timeouts.
	isSparse bool
}

func (u *memoryUser) maybe(percent int, text string) string {
	if u.chance(percent) {
		return text
	}
	return ""
}

// word returns a value for an element of the array.
func (u *memoryUser) word(value string) string {
	switch {
	case strings.HasSuffix(u.shape, ".low"):
		return fmt.Sprintf("pair(low = u8(%s), high = u4(%[1]s))", value)
	case strings.HasSuffix(u.shape, "2]"):
		return fmt.Sprintf("[u8(%s), u8(~(%[1]s))]", value)
	}
	return fmt.Sprintf("u8(%s)", value)
}

func (u *memoryUser) declaration() string {
	element := "u8"
	if strings.HasSuffix(u.shape, ".low") {
		element = "pair"
	} else if strings.HasSuffix(u.shape, "2]") {
		element = `"u8[2]"`
	}
	init := oneOf(u.dice, "0", "9", "k * 37 + 2")
	return fmt.Sprintf(`type: %s, size: %d, init: "[%s for k in 0..%d]"%s`, element, u.words, u.word(init), u.words-1, u.maybe(30, ", reset: false"))
}

func (u *memoryUser) anyIndex() string {
	return oneOf(u.dice, "i", "i", "i", "j", fmt.Sprintf("acc %% %d", u.words), "order[j % 2]", "i ^ j", "2")
}

// index is one from the input only where there is one.
func (u *memoryUser) index(hasInput bool) string {
	if hasInput {
		return oneOf(u.dice, u.indices...)
	}
	return oneOf(u.dice, u.indices[:2]...)
}

func (u *memoryUser) read(hasInput bool) string {
	if u.chance(15) {
		return "t[" + u.index(hasInput) + "]"
	}
	return fmt.Sprintf(u.shape, u.index(hasInput))
}

func (u *memoryUser) value(hasInput bool) string {
	other := oneOf(u.dice, "acc", "j", "1")
	if hasInput {
		other = oneOf(u.dice, other, "x", "level(v)")
	}
	if u.isSparse && u.chance(85) {
		return other + " + acc + 1"
	}
	read := u.read(hasInput)
	return oneOf(u.dice, read, read+" + "+other, "mixed("+read+", "+other+")", other+" + 5", "3 if "+read+" > 99 else "+other)
}

// state returns one. The timeout of the first reads no variable, since a reset may leave those alone.
func (u *memoryUser) state(isFirst bool) string {
	var parts []string
	if !isFirst || u.chance(70) {
		after, read := oneOf(u.dice, "1", "2", "3"), u.read(false)
		if !isFirst && u.chance(65) {
			after = oneOf(u.dice, read+" % 3 + 1", read+" % 4 + 2", "4 if "+read+" % 2 == 0 else 2", "1 if "+read+" > 99 else 3", "7 - (4 if "+read+" > 99 else 2)")
		} else if len(u.states) == 2 && !isFirst && u.chance(50) {
			after = read + " % 3"
		}
		var guarded string
		if u.chance(25) {
			guarded = u.rule(false, u.guard(false), u.states[0]) + ", "
		}
		to := oneOf(u.dice, u.states...)
		if strings.HasSuffix(after, "% 3") {
			to = u.states[0] // which ends a chain of zero timeouts
		}
		parts = append(parts, fmt.Sprintf(`after: "%s", internal: [%s%s]`, after, guarded, u.rule(false, "", to)))
		if u.chance(25) {
			parts = append(parts, "confluent: "+oneOf(u.dice, "internal-only", "external-only"))
		}
	}
	external := u.rule(true, "on: x, "+u.maybe(10, u.guard(true)), u.maybe(40, oneOf(u.dice, u.states...)))
	if u.chance(40) {
		external += ", " + u.rule(false, "on: v, ", u.maybe(40, oneOf(u.dice, u.states...)))
	}
	return "{" + strings.Join(append(parts, "external: ["+external+"]"), ", ") + "}"
}

// guard returns one that may fault.
func (u *memoryUser) guard(hasInput bool) string {
	read := u.read(hasInput && u.chance(20))
	return fmt.Sprintf(`when: "%s", `, oneOf(u.dice, read+" % 2 == 0", "200 / ("+read+" ^ 77) > 1"))
}

func (u *memoryUser) rule(hasInput bool, head, to string) string {
	var sets []string
	add := func(percent int, target, value string) {
		if u.chance(percent) {
			sets = append(sets, fmt.Sprintf("%q: %q", target, value))
		}
	}
	writes, written := 4, u.index(hasInput)
	if head != "" && !strings.HasPrefix(head, "when") {
		writes = 65
	}
	add(writes, "a["+written+"]", u.word(u.value(hasInput)))
	if second := u.index(hasInput); len(sets) > 0 && second != written {
		add(7, "a["+second+"]", u.word(u.value(hasInput)))
	}
	add(30, "acc", "acc + ("+u.value(hasInput)+")")
	add(35, "i", oneOf(u.dice, "i + 1", "i + 1", u.index(hasInput), u.value(hasInput)))
	add(20, "j", "j + 1")
	add(10, "order[i % 2]", u.index(hasInput))
	emit := "sum: acc"
	if strings.HasPrefix(head, "on") {
		emit = u.maybe(45, fmt.Sprintf("y: %q", u.value(hasInput)))
	} else if u.chance(50) {
		emit = fmt.Sprintf("sum: %q", "acc ^ ("+u.value(false)+")")
	}
	if to != "" {
		head += "to: " + to + ", "
	}
	return fmt.Sprintf("{%semit: {%s}, set: {%s}}", head, emit, strings.Join(sets, ", "))
}
