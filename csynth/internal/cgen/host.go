package cgen

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"syndevs/internal/base/code"
	"syndevs/internal/base/output"
	"syndevs/internal/ir"
)

// RunnerSources are the files of the host runner that are the same for every design.
var RunnerSources = []string{"host/main.c", "host/number.c", "host/stimulus.c", "host/text.c"}

// addHost adds the host runner, what ties it to the design, and the Makefile.
func (g *generator) addHost(files output.Files, stem string) {
	for _, name := range append([]string{"host/host.h"}, RunnerSources...) {
		files[name] = supportFile(name)
	}
	const banner = "Lets the host runner drive the model."
	scenario, model := &ir.Scenario{}, "hostModel"
	if len(g.design.Scenarios) > 0 {
		scenario = g.design.Scenarios[0]
	}
	if other := scenario.Design; other != nil && other != g.design {
		model = "hostScenarioModel"
		inner := newGenerator(other, g.options, g.prefix+"_scenario")
		inner.existing = g.existing
		maps.Copy(files, inner.model("host/", "scenario_design"))
		files["host/scenario_ports.c"] = g.banner(banner) + inner.glue("scenario_design.h", model)
	}
	files["host/ports.c"] = g.banner(banner) + g.glue("../"+stem+".h", "hostModel")
	files["host/scenario.c"] = g.banner("What the host runner plays without --input.") + scenarioText(scenario, model)

	var sources, headers []string
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if strings.HasSuffix(name, ".c") {
			sources = append(sources, name)
		} else {
			headers = append(headers, name)
		}
	}
	files["Makefile"] = strings.NewReplacer(
		"@RUNNER@", g.design.Top.Name+"_sim", "@STEM@", stem, "@SOURCES@", strings.Join(sources, " "), "@HEADERS@", strings.Join(headers, " "),
	).Replace(supportFile("host/Makefile.in"))
}

// list writes a constant array, and returns its name, or NULL since C has no empty one.
func list(w *code.Writer, element, name string, rows []string) string {
	if len(rows) == 0 {
		return "NULL"
	}
	w.Block("static const "+element+" "+name+"[] = {", "};\n", func() { w.Line(strings.Join(rows, ",\n")) })
	return name
}

func portList(w *code.Writer, name string, ports []*ir.Port) string {
	var rows []string
	listed := map[*ir.Enum]string{}
	for i, port := range ports {
		t, members := port.Type, "NULL"
		kind := map[ir.Kind]string{ir.KindEvent: "hostEvent", ir.KindBool: "hostBool", ir.KindInt: "hostUnsigned", ir.KindEnum: "hostEnum"}[t.Kind]
		if t.Range.Signed() {
			kind = "hostSigned"
		}
		if t.Enum != nil && port.Group != nil && listed[t.Enum] != "" {
			members = listed[t.Enum]
		} else if t.Enum != nil {
			var names []string
			for _, form := range []norm.Form{norm.NFC, norm.NFD} {
				for _, member := range t.Enum.Members {
					names = append(names, quoted(form.String(member)))
				}
			}
			members = list(w, "char *const", fmt.Sprintf("%s%dMembers", name, i), names)
			listed[t.Enum] = members
		}
		rows = append(rows, fmt.Sprintf("{%s, %s, %s, %s, %du, %du, %s, %d, %d, %t, %t, %du}",
			quoted(port.Name), quoted(t.String()), quoted(norm.NFD.String(port.Name)), kind, t.Range.Lo.Word(), t.Range.Hi.Word(), members,
			port.Scalar, port.Scalars(), port.Offers, port.Pad() != nil, port.Init.Word()))
	}
	return list(w, "HostPort", name, rows)
}

// glue returns the definition of a HostModel.
func (g *generator) glue(header, name string) string {
	top, w := g.design.Top, newWriter()
	driven := hostInputs(g.design)
	inputs, outputs := portList(w, "inputs", driven), portList(w, "outputs", top.Outputs)
	callbacks := []string{}
	for i, port := range g.top.outputs.declared {
		callbacks = append(callbacks, fmt.Sprint("onOutput", i))
		w.Line(g.hostCallback(port).definition(signature{"static void", callbacks[i], g.callbackParams(port)}, ""))
	}
	if len(callbacks) == 0 {
		callbacks = append(callbacks, "0")
	}
	w.Line(g.sprintf("static const top_outputs callbacks = %s;", braced(callbacks)))

	posts := newWriter()
	groups, feeds := g.newFunction(), g.newFunction()
	for i, port := range g.top.inputs.declared {
		if port.Offers {
			g.hostFeed(feeds, port)
			continue
		}
		if port.Group != nil {
			g.hostPost(groups, port)
			continue
		}
		carried := ""
		if port.carries != nil {
			carried = ", " + fromWord("event->value", port.Type)
		}
		posts.Linef("case %d:\n%s(void)%s(&model, event->tick%s);\n%[2]sbreak;", port.first, indent, g.public.posts[i], carried)
	}
	g.hostReadies(posts)
	for name, f := range map[string]*function{"groups": groups, "feeds": feeds} {
		if lines, _ := f.body(); len(lines) > 0 {
			g.inserts[name] = strings.Join(lines, "\n") + "\n"
		}
	}
	rate := "0, 0"
	if tick := g.design.Tick; tick.Num().IsUint64() && tick.Denom().IsUint64() {
		rate = fmt.Sprintf("%vu, %vu", tick.Denom(), tick.Num())
	}
	g.inserts["ports"], g.inserts["posts"] = w.String(), posts.String()
	g.inserts["includes"] = fmt.Sprintf("#include %q", header)
	g.inserts["model"] = fmt.Sprintf("extern const HostModel %[1]s;\nconst HostModel %[1]s = {%s, %s, %d, %d, %s, init, post, nextDue, runUntil};",
		name, inputs, outputs, len(driven), len(top.Outputs), rate)
	return g.withInserts(g.runtime("ports.c"))
}

func fromWord(word string, of ir.Type) string {
	if t := portType(of); t.signed {
		word = "hostToSigned(" + word + ")"
	}
	return "(" + portType(of).name + ")" + word
}

// hostCallback gives the runner each scalar of an event.
func (g *generator) hostCallback(port *port) *function {
	f, number := g.newFunction(), fmt.Sprint(port.first)
	if port.Group != nil {
		if port.size > 0 {
			number = plus(fmt.Sprintf("index * %du", port.Scalars()), port.first)
		}
		f.Linef("size_t port = %s;", number)
		number = "port++"
	}
	if port.carries == nil {
		f.Linef("hostOutput(%s, tick, microstep, 0);", number)
		return f
	}
	f.eachScalar(eventValue(port.carries), func(scalar object) {
		f.Linef("hostOutput(%s, tick, microstep, (uint64_t)%s);", number, scalar.text)
	})
	return f
}

// hostPost posts an event of a port with a group, once the runner has come to its last scalar.
func (g *generator) hostPost(f *function, port *port) {
	number, scalars := plus("event->port", -port.first), port.Scalars()
	condition := fmt.Sprintf("%s < %du", number, port.elements()*scalars)
	if port.first > 0 {
		number = "(" + number + ")"
	}
	index := number
	if scalars > 1 {
		condition, index = fmt.Sprintf("%s && %s %% %du == %du", condition, number, scalars, scalars-1), fmt.Sprintf("%s / %du", number, scalars)
	}
	f.Block("if ("+condition+") {", "}", func() {
		args := append([]string{"&model", "event->tick"}, port.indexArgs(index)...)
		if port.carries != nil {
			whole := object{text: "value", of: port.carries}
			f.Linef("static %s;\nconst HostEvent *row = event - %d;", g.declaration(whole.of, whole.text, ""), scalars-1)
			f.eachScalar(whole, func(scalar object) { f.Line(scalar.text + " = " + fromWord("row++->value", scalar.of.Scalar) + ";") })
			args = append(args, f.passed(whole, whole.of)...)
		}
		f.Linef("(void)%s(%s);", g.public.posts[port.number], strings.Join(args, ", "))
	})
}

func scenarioText(s *ir.Scenario, model string) string {
	w := newWriter()
	w.Linef("#include \"host.h\"\n\nextern const HostModel %s;\n", model)
	row := func(e ir.Event, line int) string {
		return fmt.Sprintf("{%du, %du, %d, %d}", e.Tick, e.Value, e.Port, line)
	}
	var inputs, expected []string
	for _, e := range s.Inputs {
		e.Port = hostInput(s.Design, e.Port)
		inputs = append(inputs, row(e, 0))
	}
	for _, e := range slices.SortedStableFunc(slices.Values(s.Expect), func(a, b ir.Expectation) int { return cmp.Or(cmp.Compare(a.Tick, b.Tick), a.Port-b.Port) }) {
		expected = append(expected, row(e.Event, e.Span.Line()))
	}
	name, file := "NULL", "NULL"
	if s.Design != nil {
		name, file = quoted(s.Name), quoted(s.Span.File.Name)
	}
	w.Linef("const HostScenario hostScenario = {%s, %s, %d, &%s, %du, %s, %s, %d, %d, %t};", name, file, s.Span.Line(), model, s.Until,
		list(w, "HostEvent", "inputs", inputs), list(w, "HostEvent", "expected", expected), len(inputs), len(expected), s.HasExpect)
	return w.String()
}
