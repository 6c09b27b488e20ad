package verify_test

import (
	"fmt"
	"slices"
	"strings"
)

// newTinyPipeline writes a tiny model with streams. Each machine may have the input streams a and b, the output streams
// y and z, and the plain ports e and w. The top has the stream p and the event q. With data, an item is a record.
func newTinyPipeline(seed uint64, hasData bool, mutated string) *tiny {
	m := &tiny{seed: seed, mutated: mutated, hasData: hasData, isPipeline: true, inputs: map[string][]int64{}}
	m.instances = []int{1, 1, 2, 2, 2, 3}[m.roll("instances", 6)]
	m.draws = m.roll("draws", 8) == 0
	w := m.wire()
	m.printf("tick: 1 ms\ntop: system\ntypes: {item: %s}\ncomponents:", m.either("0..1", "{odd: bool, v: 0..1}"))
	for i := range m.instances {
		m.stage(i, w)
	}
	m.printf("  system:\n    inputs: {p: {type: item, stream: %t}, q: event}\n    outputs: {%s}\n    instances:", w.used["p"], strings.Join(w.outputs, ", "))
	for i := range m.instances {
		m.printf("      i%d: m%d", i, i)
	}
	m.printf("    couplings:\n%s", strings.Join(w.couplings, "\n"))
	m.looks = []string{m.fixed("look0", "state", "n"), m.fixed("look1", "state", "n", "f")}
	return m
}

// wiring is the couplings of a tiny pipeline.
type wiring struct {
	couplings, outputs []string
	used               map[string]bool // the ports of instances, and "gather" as if it were one
}

func (m *tiny) wire() *wiring {
	w := &wiring{used: map[string]bool{}, outputs: []string{"shown: event"}, couplings: []string{"      - i0.w -> shown"}}
	if m.roll("p", 5) > 0 {
		m.inputs[m.either("p", "p.v")] = []int64{0, 1}
		if m.hasData {
			m.inputs["p.odd"] = []int64{0, 1}
		}
		m.backlog = 1
		if m.roll("p delay", 12) == 0 {
			m.backlog = 4 // two in the delay or with their credits, one at its end, and one that waits
		}
		m.lead(w, "p", "i0.a", map[bool]string{true: ", delay: 1"}[m.backlog > 1])
	}
	for i := range m.instances {
		at := fmt.Sprint("i", i)
		m.route(w, at+".y", fmt.Sprintf("i%d.a", i+1), m.roll(at+"y", 5) == 0)
		if m.roll(at+"z", 3) == 0 {
			m.route(w, at+".z", "", true)
		}
		switch m.roll(at+"e", 5) {
		case 0, 1:
			m.inputs["q"], w.used[at+".e"] = []int64{0}, true
			w.couplings = append(w.couplings, "      - q -> "+at+".e")
		case 2:
			w.used[at+".e"] = true
			w.couplings = append(w.couplings, fmt.Sprintf("      - {from: i%d.w, to: %s.e, delay: 1}", m.roll(at+"w", m.instances), at))
		case 3:
			if i > 0 { // an event in the middle of a tick
				w.used[at+".e"], w.used[at+".gather"] = true, m.roll(at+"gather", 2) == 0
				w.couplings = append(w.couplings, fmt.Sprintf("      - i%d.w -> %s.e", i-1, at))
			}
		}
	}
	return w
}

// route leads a stream to the next stage, or else to any input b, or else to the top.
func (m *tiny) route(w *wiring, from, next string, strays bool) {
	if strays {
		next = fmt.Sprintf("i%d.b", m.roll(from+"stray", m.instances+1))
	}
	if w.used[next] || strings.HasPrefix(next, fmt.Sprint("i", m.instances)) {
		next = strings.ReplaceAll(from, ".", "_")
		w.outputs, m.inputs[next+".ready"] = append(w.outputs, next+": {type: item, stream: true}"), []int64{0, 1}
	}
	m.lead(w, from, next, m.pick(from+"delay", "", "", "", "", "", ", delay: 1", ", delay: 2"))
}

func (m *tiny) lead(w *wiring, from, to, delay string) {
	mapped := m.pick(from+"map", "", "", "", m.either(", map: 1 - value", ", map: {v: u1(value.odd), odd: value.v == 0}"))
	w.used[from], w.used[to] = true, true
	w.couplings = append(w.couplings, fmt.Sprintf("      - {from: %s, to: %s%s%s}", from, to, delay, mapped))
}

func (m *tiny) stage(i int, w *wiring) {
	name := fmt.Sprint("m", i)
	has := func(ports ...string) []string {
		return slices.DeleteFunc(ports, func(port string) bool { return !w.used[fmt.Sprintf("i%d.%s", i, port)] })
	}
	m.printf("  %s:\n    inputs: {a: {type: item, stream: true}, b: {type: item, stream: true}, e: event}\n    outputs:\n      w: event", name)
	for _, port := range has("y", "z") {
		m.printf("      %s: {type: item, stream: true, depth: %s}", port, m.pick(name+port+"depth", "1", "1", "2"))
	}
	m.printf("    gather: %t\n    vars: {n: 0..2, f: bool}\n    states:", len(has("gather")) > 0)
	s := stageWriter{m, has("a", "b", "e"), has("y", "z"), []string{"s0", "s1"}[:1+m.roll(name+"states", 2)]}
	if m.roll(name+"outer", 5) == 0 {
		m.printf("      around:\n        after: %s\n        internal:", m.pick(name+"outer after", "2", "3", "4"))
		s.rule(name+"outer", "", "", "around")
		m.printf("        states:")
		m.indent = "    "
	}
	for _, state := range s.states {
		s.state(name+state, state)
	}
	m.indent = ""
}

// stageWriter has the ports of a machine that are coupled.
type stageWriter struct {
	*tiny
	inputs, outputs, states []string
}

func (s stageWriter) state(at, state string) {
	s.printf("      %s:", state)
	after := s.pick(at+"after", "", "", "", "1", "2", "3", "n + 1", "1 if full(y) else 3")
	if after == "" && len(s.inputs) == 0 {
		after = "2"
	}
	targets := slices.Concat(s.states, []string{state})
	if state == "s1" && s.pick(at+"instant", "", "", "yes") != "" {
		after, targets = "0", []string{"s0", "s0"}
	}
	if after != "" {
		s.printf("        after: %s\n        confluent: %s\n        internal:", after,
			s.pick(at+"policy", "internal-first", "internal-first", "internal-only", "external-first", "external-only"))
		if guard := s.pick(at+"when", "", "", "n < 2", "f", "not full(y)"); guard != "" {
			s.rule(at+"i0", "", guard, s.pick(at+"i0to", targets...))
		}
		s.rule(at+"i1", "", "", s.pick(at+"i1to", targets...))
	}
	if len(s.inputs) == 0 {
		return
	}
	s.printf("        external:")
	for i := range len(s.inputs) + s.roll(at+"rules", 2) {
		at, on := fmt.Sprint(at, "e", i), s.inputs[i%len(s.inputs)]
		guards := []string{"", "", "", "", "", "", "", "n < 2", "not f", "not full(y)", "elapsed < 3", "elapsed > 3", "not present(b)"}
		if on != "e" {
			guards = append(guards, on+s.either(" == 1", ".v == 1"), on+s.either(" != n", ".odd"))
		}
		if after != "" {
			guards = append(guards, "remaining == 1")
		}
		if len(s.inputs) > 1 && s.pick(at+"join", "", "", "", "", "yes") != "" {
			on += ", " + s.inputs[(i+1)%len(s.inputs)]
		}
		s.rule(at, on, s.pick(at+"guard", guards...), s.pick(at+"to", append(s.states, "", "")...))
	}
}

func (s stageWriter) rule(at, on, guard, to string) {
	s.printf("          -")
	for _, key := range [][2]string{{"when", guard}, {"to", to}} {
		if key[1] != "" {
			s.printf("            %s: %s", key[0], key[1])
		}
	}
	values, emits := []string{s.either("n & 1", "{v: n & 1, odd: f}"), s.either("1", "{v: 1, odd: false}")}, []string{"", "y", "y", "y", "y z", "z"}
	if on != "" {
		s.printf("            on: [%s]", on)
	}
	switch {
	case strings.Contains(on, "e") && guard != "not full(y)":
		emits = append(emits, slices.Repeat([]string{"", "w"}, 12)...) // or most would fault
	case strings.Contains(on, "e"):
	case on != "":
		values, emits = append(values, on[:1], on[:1]), append(emits, "w")
	}
	var sent []string
	for port := range strings.FieldsSeq(s.pick(at+"emit", emits...)) {
		if port == "w" {
			sent = append(sent, "w: ~")
		} else if slices.Contains(s.outputs, port) {
			sent = append(sent, port+": "+s.pick(at+port, values...))
		}
	}
	if sent != nil {
		s.printf("            emit: {%s}", strings.Join(sent, ", "))
	}
	sets := []string{"", "", "", "n: (n + 1) % 3", "n: 0", "f: not f", "f: full(y)"}
	if s.draws {
		sets = append(sets, `n: "random(0, 2)"`)
	}
	if set := s.pick(at+"set", sets...); set != "" {
		s.printf("            set: {%s}", set)
	}
}
