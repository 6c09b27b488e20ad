package randmodel

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// collector writes a machine that fills its variables in some states, whole or bit by bit, and reads them in later ones.
// The other models read nearly all variables in all states, and so say little of what a target does with dead values.
type collector struct {
	dice
	states     int
	isChart    bool
	hasStreams bool
	filled     []string // the variables that the rules so far have set
}

// fills has, for each variable, the ways to store the byte X in it. Many keep a part of the old value.
var fills = map[string][]string{
	"p": {"p: X", "p: X + 1", "p: 7", "p: p << 4 | X >> 4", "p: p & 0xF0 | X & 0x0F", "p: (p | 0xF0) ^ X"},
	"q": {"q: X", "q: p", "q: p if v else X", "q: X - p if X >= p else X"},
	"w": {"w: X * 3", "w: w << 8 | X", "w: w >> 8 | X << 8", "w: w & ~(0xFF << 8 * (n % 2)) | X << 8 * (n % 2)"},
	"i": {"i: X - 100", "i: i << 8 | X", "i: i >> 8 & 0xFF | X << 8", "i: i >> 8 ^ X << 8", "i: i - X if X <= i else X - i"},
	"a": {`a: "[X, ~X]"`, `"a[n % 2]": X`, `"a[0]": X`, `"a[1]": X`, `"a[X % 2]": X`, `a: "[X, a[0]]"`},
	"v": {"v: true", `v: "X[0]"`},
}

var reads = map[string][]string{
	"p": {"p", "p & 0x0F", "p >> 4"},
	"q": {"q", "q if v else 1", "u1(v and q > 9)"},
	"w": {"w", "u8(w)", "w >> 8", "u1(w[3])"},
	"i": {"u16(i)", "u8(i)", "u16(i >> 12)"},
	"a": {"a[0]", "a[1]", "a[n % 2]"},
	"v": {"u1(v)"},
}

// Collector returns such a model, flat or a statechart, with one Scenario. No variable starts with 0.
func Collector(seed uint64) string {
	c := &collector{dice: dice{rand.New(rand.NewPCG(seed, 1))}}
	c.states, c.isChart, c.hasStreams = c.between(3, 6), c.chance(75), c.chance(25)
	var outputs []string
	for s := range c.states {
		outputs = append(outputs, fmt.Sprintf("y%d: {type: u16, stream: %t}, z%[1]d: u16", s, c.hasStreams))
	}
	return fmt.Sprintf(`tick: 1 us
components:
  collector:
    inputs: {x: {type: u8, stream: %t}, go: event}
    outputs: {%s}
    vars:
      p: {type: u8, init: 0xA5}
      q: {type: u8, init: 0x3C}
      w: {type: u16, init: 0xBEEF}
      i: {type: s16, init: -12345}
      a: {type: "u8[2]", init: [0x5A, 0xC3]}
      v: {type: bool, init: true}
      n: {type: u2, init: 1}
    states: %s
scenarios:
  %s: %s
`, c.hasStreams, strings.Join(outputs, ", "), c.tree(), Scenario, c.scenario())
}

// tree puts the states of a statechart, but for the first few, inside one that has an entry, an exit and rules of its own.
func (c *collector) tree() string {
	first := c.states
	if c.isChart {
		first = c.between(0, 2)
	}
	var outer, inner []string
	for s := range c.states {
		if s == first {
			outer = append(outer, "INNER")
		}
		if s < first {
			outer = append(outer, c.state(s, first))
		} else {
			inner = append(inner, c.state(s, first))
		}
	}
	keys := c.someKeys(map[string]func() string{
		"entry":    func() string { return "{set: {" + c.stores("(q + 1) % 256") + "}}" },
		"exit":     func() string { return "{set: {" + c.stores("9") + "}}" },
		"external": func() string { return "{on: go, to: s0}" },
		"preempt":  func() string { return "{on: go, set: {" + c.stores("5") + "}, continue: true}" },
	}, "entry", "exit", "external", "preempt")
	around := "busy: {" + keys + "states: {" + strings.Join(inner, ", ") + "}}"
	return "{" + strings.Replace(strings.Join(outer, ",\n      "), "INNER", around, 1) + "}"
}

func (c *collector) someKeys(values map[string]func() string, keys ...string) (text string) {
	for _, key := range keys {
		if c.chance(20) {
			text += key + ": " + values[key]() + ", "
		}
	}
	return text
}

// state takes bytes, or passes on after a timeout. The first waits, so no loop takes no time.
func (c *collector) state(s, firstInner int) string {
	next := fmt.Sprint("to: s", (s+1)%c.states)
	var keys string
	var rules []string
	if s == 0 || c.chance(50) {
		if c.chance(40) {
			rules = append(rules, fmt.Sprintf("{on: x, when: n < %d, set: {%s, n: n + 1}}", c.between(1, 3), c.stores("x")))
		}
		rules = append(rules, fmt.Sprintf("{on: x, %sset: {%s%s}, %s}", c.emit("z", s, 25), c.stores("x"), oneOf(c.dice, "", ", n: 0"), next))
	} else {
		keys = fmt.Sprintf("after: %d, confluent: %s, internal: {%sset: {%s}, %s}, ", oneOf(c.dice, 0, 0, 1, 3),
			oneOf(c.dice, "internal-first", "internal-first", "internal-only", "external-only"), c.emit("y", s, 90), c.stores("77"), next)
	}
	switch {
	case s < firstInner && firstInner < c.states && c.chance(15):
		rules = append(rules, "{on: go, to: busy, history: shallow}")
	case c.chance(15):
		rules = append(rules, fmt.Sprintf("{on: go, %sto: s0}", c.emit("z", s, 30)))
	}
	return fmt.Sprintf("s%d: {%sexternal: [%s]}", s, keys, strings.Join(rules, ", "))
}

func (c *collector) stores(value string) string {
	var stores []string
	for _, name := range someOf(c.dice, c.between(1, 2), []string{"p", "q", "w", "i", "a", "v"}) {
		stores = append(stores, strings.ReplaceAll(oneOf(c.dice, fills[name]...), "X", "u8("+value+")"))
		c.filled = append(c.filled, name)
	}
	return strings.Join(stores, ", ")
}

// emit reads a variable that an earlier rule has filled, perhaps only in part.
func (c *collector) emit(port string, s, percent int) string {
	if len(c.filled) == 0 || !c.chance(percent) {
		return ""
	}
	return fmt.Sprintf("emit: {%s%d: %q}, ", port, s, oneOf(c.dice, reads[oneOf(c.dice, c.filled...)]...))
}

func (c *collector) scenario() string {
	const ticks = 60
	var inputs []string
	for tick := range ticks {
		var events []string
		if c.chance(50) {
			events = append(events, fmt.Sprint("x: ", c.between(0, 255)))
		}
		if c.chance(12) {
			events = append(events, "go")
		}
		if len(events) > 0 {
			inputs = append(inputs, fmt.Sprintf("%d: {%s}", tick, strings.Join(events, ", ")))
		}
	}
	return fmt.Sprintf("{until: %d, inputs: {%s}}", ticks, strings.Join(inputs, ", "))
}
