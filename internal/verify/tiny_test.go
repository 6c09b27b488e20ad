package verify_test

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"strings"
)

// horizon is where all values of elapsed start to look alike to a tiny model.
const horizon = 9

// tinyData is what a tiny model with data starts with.
const tinyData = `
types:
  reading: {v: -2..5, odd: bool}
functions:
  ones:
    args: {x: u3}
    returns: 0..3
    body: |
      count: 0..3
      for i in 0..2:
        if x[i]:
          count = count + 1
      return count
  first:
    args: {bits: "u1[2]", otherwise: 0..3}
    returns: 0..3
    body: |
      for i in 0..1:
        if bits[i] == 1:
          return i
      return otherwise`

// tiny writes a random model that is small enough to try all its runs.
//
// Each choice depends only on the seed and its own label, so that a mutant
// differs from the original in one place.
type tiny struct {
	seed    uint64
	mutated string
	labels  []string // of the choices that a mutant may change

	instances  int
	draws      bool
	hasData    bool               // a is a field of a record, and b and z are arrays of ports
	inputs     map[string][]int64 // the values of the top's inputs
	looks      []string           // what its properties are about
	isChart    bool               // it may have any construct of a statechart, levels and gather
	isPipeline bool
	backlog    int    // the most items that brute force lets wait at an input stream
	indent     string // of the state that is being written
	text       strings.Builder
}

func (m *tiny) roll(label string, sides int) int {
	sum := sha256.Sum256(fmt.Append(nil, m.seed, label))
	return int(binary.LittleEndian.Uint32(sum[:]) >> 1 % uint32(sides))
}

// fixed is a choice that all mutants share.
func (m *tiny) fixed(label string, choices ...string) string {
	return choices[m.roll(label, len(choices))]
}

func (m *tiny) pick(label string, choices ...string) string {
	chosen := m.roll(label, len(choices))
	m.labels = append(m.labels, label)
	if label == m.mutated {
		chosen = (chosen + 1 + m.roll("mutation", len(choices)-1)) % len(choices)
	}
	return choices[chosen]
}

// orData returns the choices of a model without data, and in one with data some more.
func (m *tiny) orData(plain []string, more ...string) []string {
	if m.hasData {
		return append(plain, more...)
	}
	return plain
}

// either returns one text for a model without data, and another for one with.
func (m *tiny) either(plain, withData string) string {
	if m.hasData {
		return withData
	}
	return plain
}

func (m *tiny) printf(format string, args ...any) {
	for line := range strings.Lines(fmt.Sprintf(format+"\n", args...)) {
		m.text.WriteString(m.indent + line)
	}
}

func newTiny(seed uint64, hasData, isChart bool, mutated string) *tiny {
	m := &tiny{seed: seed, mutated: mutated, hasData: hasData, isChart: isChart}
	m.instances = []int{1, 1, 2, 2, 2, 3}[m.roll("instances", 6)]
	if m.gathers() {
		m.instances = 2
	} else if m.isChart {
		m.instances = 1 + m.roll("instances", 3)/2
	}
	m.draws = m.roll("draws", 4) == 0
	if m.hasData {
		m.printf("%s", tinyData)
	}
	m.printf("tick: 1 ms\ntop: system\n%s\ncomponents:", m.fixed("promise", "", "", "", "", "", "", "", "max_microsteps: 4"))
	for i := range m.instances {
		m.machine(fmt.Sprint("m", i))
	}
	m.system()
	m.looks = []string{m.fixed("look0", "state", "n"), m.fixed("look1", "state", "n", "f", "o"), m.fixed("look2", "state", "n", "o", "p")}
	if m.isChart {
		m.looks = append(m.looks, "outer state")
	}
	return m
}

func (m *tiny) mutant() *tiny {
	label := m.labels[m.roll("mutant", len(m.labels))]
	if m.isPipeline {
		return newTinyPipeline(m.seed, m.hasData, label)
	}
	return newTiny(m.seed, m.hasData, m.isChart, label)
}

func (m *tiny) isClassic() bool { return m.instances > 1 && !m.gathers() && m.roll("classic", 4) == 0 }

func (m *tiny) machine(name string) {
	m.printf("  %s:\n    outputs: {y: 0..3, z: %s}", name, m.either("event", "{type: event, size: 2}"))
	m.printf("    inputs: %s", m.either("{a: -2..5, b: event}", "{r: reading, b: {type: event, size: 2}}\n    let: {a: r.v}"))
	m.printf("    vars: {n: %s, f: bool, t: {type: u1, size: 2}}", m.fixed(name+"type", m.seldom("u2", "u2", "u2", "0..3")...))
	m.printf("    invariants: [%s]", m.fixed(name+"invariant", "", "", "", "", "", "", "", "", "n < 3 or not f"))
	if m.isChart {
		m.chart(name)
		return
	}
	states := []string{"s0", "s1", "s2"}[:2+m.roll(name+"states", 2)]
	m.printf("    states:")
	for _, state := range states {
		m.state(name+state, state, states)
	}
}

func (m *tiny) state(at, state string, states []string) {
	m.printf("      %s:", state)
	after := m.pick(at+"after", m.orChart([]string{"", "", "", "0", "1", "2", "3", "5", "7", "n", "n + 2"}, "", "2", "4", m.level()+" + 3")...)
	if after != "" {
		m.printf("        after: %s\n        internal:", after)
		m.rule(at+"i0", states, m.pick(at+"when", m.orChart([]string{"n < 2", "n == 3", "f", "not f and n > 0", "t[1] == 1"}, m.level()+" > 1")...), false)
		m.rule(at+"i1", states, "", false)
		policy := m.pick(at+"policy", "internal-first", "internal-first", "internal-only", "external-first", "external-only", "")
		m.printf("        confluent: %s", policy)
		if policy == "" {
			m.rule(at+"c", states, m.guard(at+"c", true), true)
		}
	}
	m.printf("        %s:", m.fixed(at+"list", m.orChart([]string{"external"}, "external", "external", "preempt")...))
	for i := range 1 + m.roll(at+"rules", 2) {
		m.rule(fmt.Sprint(at, "e", i), states, m.guard(fmt.Sprint(at, "e", i), after != ""), true)
	}
}

func (m *tiny) guard(at string, timed bool) string {
	left, relation := m.pick(at+"left", m.orChart([]string{"", "", "a", "a", "n", "elapsed", "elapsed", "remaining"}, m.level())...), m.pick(at+"relation", "==", "<", ">", "!=", ">=")
	switch {
	case left == "":
		return m.pick(at+"test", m.orData([]string{"", "", "f", m.either("present(b)", "present(b[n & 1])"), m.either("not present(a)", "not present(r)"),
			"min(elapsed, 4) == n + 1", "a % 2 == 0"}, "r.odd", "t == [1, 0]", "a in 1..n", "any(present(b[i]) and t[i] == 0 for i in 0..1)")...)
	case left == "remaining" && !timed:
		left = "elapsed"
	}
	return left + " " + relation + " " + m.pick(at+"right", "0", "1", "2", "3", "4", "6", "n")
}

func (m *tiny) rule(at string, states []string, guard string, takesInput bool) {
	values := []string{"0", "1", "3", "n", "3 - n", "min(n + 1, 3)", "(n + 1) % 4", "t[0] + t[1]"}
	values = m.orData(values, "ones(n + 3)", "first(t, n)", "first(t, n + 1)", "sum(t)", "n[1:1]", `"[2, 0, 3, 1][n]"`)
	emits := []string{"", "y", "y", "z"}
	m.printf("          -")
	hasTarget := !takesInput && !m.isChart || m.pick(at+"stays", "", "", "yes") == ""
	if hasTarget {
		m.printf("            to: %s", m.pick(at+"to", states...))
	}
	m.ending(at, hasTarget, takesInput && !strings.HasSuffix(at, "c"))
	if takesInput {
		values, emits = append(values, "a & 3", "min(elapsed, 3)", "max(min(a, 3), 0)"), append(emits, "", "", "")
		a := m.either("a", "r")
		m.printf("            on: %s", m.pick(at+"on", m.orData([]string{a, a, "b", "b", "[" + a + ", b]"}, "b[1]", "b[t[0]]")...))
	}
	if guard != "" {
		m.printf("            when: %s", guard)
	}
	switch m.pick(at+"emit", m.orChart(emits, "", "", "", "")...) {
	case "y":
		m.printf("            emit:\n              y: %s", m.pick(at+"y", values...))
	case "z":
		if m.hasData {
			m.printf(`            emit: {"z[%s]": ~}`, m.pick(at+"z", "0", "1", "n & 1", "t[1]", "u1(f)"))
		} else {
			m.printf("            emit: z")
		}
	}
	if m.draws {
		values = append(values, "random(0, 3)", "random(1, 3)", "n ^ random(0, 1)", "3 if random(-3, 3) == 2 else 0", "random(0, 1) + random(0, 2)", "random(0, 4)")
	}
	sets := m.orData([]string{"", "", "n", "n", "n", "f: not f", "f: n > 1", "t[n & 1]: u1(f)", "n: n + 1"}, `t: "[t[1], n]"`, "n[t[0]]: not f")
	if set := m.pick(at+"set", sets...); set == "n" {
		m.printf("            set:\n              n: %s", m.pick(at+"n", values...))
	} else if set != "" {
		m.printf("            set:\n              %s", set)
	} else if !hasTarget && !takesInput {
		m.printf("            set: {f: f}") // a rule needs a key
	}
}

func (m *tiny) system() {
	p := m.fixed("p", "0..1", "0..2", "-2..5", "{type: 0..2, pin: true}")
	m.inputs = map[string][]int64{"q": {0}, "p": {0, 1, 2}}
	switch p {
	case "0..1":
		m.inputs["p"] = []int64{0, 1}
	case "-2..5":
		m.inputs["p"] = []int64{-2, -1, 0, 1, 2, 3, 4, 5}
	}
	if m.hasData && p == "-2..5" {
		p = "reading"
		m.inputs = map[string][]int64{"q": {0}, "p.v": m.inputs["p"], "p.odd": {0, 1}}
	} else if m.hasData && p == "0..1" {
		p = "{type: {odd: bool, v: 0..1}}"
		m.inputs = map[string][]int64{"q": {0}, "p.v": m.inputs["p"], "p.odd": {0, 1}}
	}
	m.printf("  system:\n    inputs: {p: %s, q: event}\n    outputs: {o: {type: 0..3, pin: true}, e: event}\n    instances:", p)
	for i := range m.instances {
		m.printf("      i%d: m%d", i, i)
	}
	if m.isClassic() {
		m.printf("    select: [%s]", m.fixed("select", "", "i1", "i1, i0"))
	}
	m.printf("    couplings:")
	switch {
	case !m.hasData:
		m.printf("      - p -> i0.a")
	case m.inputs["p.v"] != nil:
		route := m.pick("route", "", "", ", delay: 1", ", map: {odd: value.v > 0, v: u1(value.odd)}", ", delay: 2, depth: 2, map: {v: 1 if value.odd else value.v, odd: true}")
		m.printf("      - {from: p, to: i0.r%s}", route)
	default:
		m.printf("      - {from: p, to: i0.r, map: {v: value, odd: value == 1}}")
	}
	m.couple(m.fixed("i0.b", "q", "q", "q", fmt.Sprintf("i%d.z", m.instances-1)), "i0.b")
	for i := 1; i < m.instances; i++ {
		at := fmt.Sprint("i", i)
		m.couple(fmt.Sprintf("i%d.y", i-1), at+".a")
		m.couple(m.fixed(at+".b", "q", "i0.z", "i0.y", at+".z"), at+".b")
	}
	m.couple(fmt.Sprintf("i%d.y", m.instances-1), "o")
	m.couple(m.fixed("e", "i0.z", "i0.y"), "e")
}

func (m *tiny) couple(from, to string) {
	extra := m.pick(to+"delay", m.seldom("", "", "", "", "", "", "", ", delay: 1", ", delay: 2, depth: 2", ", delay: 3, depth: 2")...)
	if m.hasData && strings.HasSuffix(from, ".z") {
		from = fmt.Sprintf(`"%s[%d]"`, from, m.roll(to+"source", 2))
	}
	switch instance, port, _ := strings.Cut(to, "."); {
	case port == "a" && m.hasData:
		to, extra = instance+".r", extra+", map: {odd: value > 1, v: "+m.pick(to+"map", "value", "value - 2", "5 - value")+"}"
	case port == "a":
		extra += m.pick(to+"map", "", "", ", map: value - 2", ", map: 5 - value")
	case port == "b" && m.hasData:
		element := m.roll(to+"element", 2)
		m.printf(`      - {from: q, to: "%s[%d]"}`, to, 1-element)
		to = fmt.Sprintf(`"%s[%d]"`, to, element)
	}
	m.printf("      - {from: %s, to: %s%s}", from, to, extra)
}
