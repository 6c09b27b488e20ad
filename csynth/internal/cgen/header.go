package cgen

import (
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/base/num"
	"syndevs/internal/base/units"
	"syndevs/internal/ir"
)

// enum is the names of an enum's type and members.
type enum struct {
	name    string
	members []string
}

// nameInterface claims the public names before all others, so that they depend only on the top's ports.
func (g *generator) nameInterface() {
	g.prefixed(supportFile("runtime/interface.h") + " TOP_QUEUE_DEPTH TOP_TICKS_PER_SECOND")
	g.features["INPUTS"] = len(g.application.inputs) > 0
	g.public.posts = g.claimAll(g.prefix+"_post_", g.top.inputs.names())
	g.public.levels = g.claimAll(g.prefix+"_initial_", g.top.outputs.names())
	g.nameStreamPorts()
	w := newWriter()
	for _, e := range g.portEnums() {
		g.declareEnum(w, e)
	}
	// A record without a name is named after the first port that has it, which should not be a channel.
	for _, port := range slices.Concat(g.application.inputs, g.application.outputs, g.top.inputs.declared, g.top.outputs.declared) {
		g.typeName(port.EventType(), port.name)
	}
	for _, s := range g.structs.all {
		s.isPublic = true
	}
	g.writeStructs(w, true)
	if !w.IsEmpty() {
		g.inserts["enums"] = w.String()
	}
	callbacks := newScope(g.scope)
	g.public.callbacks = callbacks.claimAll("on_", g.top.outputs.names())
	if g.features["POSTS"] {
		g.nameArrivals(callbacks)
	}
}

func (g *generator) declareEnum(w *code.Writer, e *ir.Enum) {
	name := g.claim(g.prefix + "_" + e.Name)
	w.Blank()
	w.Linef("typedef %s %s;", upTo(len(e.Members)-1).name, name)
	g.declareMembers(w, e, name)
}

func (g *generator) declareMembers(w *code.Writer, e *ir.Enum, name string) {
	g.enums[e] = &enum{name, g.claimAll(name+"_", e.Members)}
	w.Block("enum {", "};", func() { w.Line(strings.Join(g.enums[e].members, ",\n")) })
}

// literal returns a constant of the model.
func (g *generator) literal(kind ir.Kind, of *ir.Enum, n num.Int) value {
	v := number(n)
	switch index := n.Clamp(-1, 1<<30); {
	case kind == ir.KindBool:
		return v.as(boolType)
	case of != nil && 0 <= index && index < len(of.Members):
		if g.enums[of] == nil {
			w := newWriter()
			g.declareEnum(w, of)
			g.source.helpers.add("", w.String())
		}
		v.name, v.isMember = g.enums[of].members[index], true
	}
	return v.as(v.typ)
}

func (g *generator) publicParams(port *port) []string {
	params := g.eventParams(port.size, nil)
	if t := port.carries; t != nil {
		params = append(params, parameter(g.publicTypeName(t), t, "value"))
	}
	return params
}

func aboutPort(port *port) string {
	text := port.name + ": " + port.typeText()
	if port.Offers {
		text += ", a stream"
	}
	if port.Pin {
		text += ", a pin that starts as " + port.Type.Text(port.Init)
	}
	return text + ". " + port.Description
}

func (g *generator) header() string {
	d := g.design
	posts, callbacks := newWriter(), newWriter()
	for _, port := range g.application.inputs {
		if !port.Offers {
			describe(posts, aboutPort(port))
			posts.Line(g.postHead(port).String() + ";")
		}
	}
	g.describeStreamPorts(posts)
	for i, port := range g.application.outputs {
		describe(callbacks, aboutPort(port))
		callbacks.Line(signature{"void", "(*" + g.public.callbacks[i] + ")", g.callbackParams(port)}.String() + ";")
	}
	if g.features["POSTS"] {
		g.describeArrivals(callbacks)
	}
	if callbacks.IsEmpty() {
		callbacks.Line("char unused; /* C has no empty struct */")
	}
	g.inserts["posts"], g.inserts["callbacks"] = posts.String(), callbacks.String()
	if g.features["POSTS"] {
		g.inserts["application"] = g.withInserts(g.runtime("posts.h"))
	}
	if g.bridge != nil {
		g.inserts["driver"] = g.withInserts(g.runtime("driver.h"))
	}
	g.inserts["constants"], g.inserts["state"] = g.constants(), g.stateTypes()

	summary := "The interface of " + d.Top.Name
	if len(d.Top.Params) > 0 {
		summary += ", with " + d.Top.ParamText()
	}
	return g.banner(summary+".\n\n"+strings.TrimSpace(d.Description+"\n"+d.Top.Description)) + g.withInserts(g.runtime("interface.h"))
}

func (g *generator) callbackParams(port *port) []string {
	return append([]string{"void *context", g.prefixed("top_tick tick"), "uint32_t microstep"}, g.publicParams(port)...)
}

func (g *generator) constants() string {
	d, w := g.design, newWriter()
	describe(w, "The tick is "+units.Period(d.Tick)+".")
	if d.Tick.Num().IsInt64() && d.Tick.Num().Int64() == 1 && d.Tick.Denom().IsUint64() {
		w.Line(g.sprintf("#define TOP_TICKS_PER_SECOND UINT64_C(%v)", d.Tick.Denom()))
	}
	w.Blank()
	if g.bridge != nil {
		w.Linef("#include %q", FileStem(d)+"_registers.h")
		if !g.features["POSTS"] {
			return w.String()
		}
		w.Blank()
	}
	w.Line(g.sprintf("/* How many posted events can wait at each input. */\n#define TOP_QUEUE_DEPTH %du", g.options.QueueDepth))
	w.Blank()
	about := "The levels of the output pins until their first event."
	for i, port := range g.application.outputs {
		if port.Pin && port.Type.HasValue() {
			describe(w, about)
			about = ""
			w.Linef("#define %s %s", g.public.levels[i], g.literal(port.Type.Kind, port.Type.Enum, port.Init).as(portType(port.Type)).unaryOperand())
		}
	}
	return w.String()
}

func (g *generator) stateTypes() string {
	w := newWriter()
	w.Line(strings.TrimSpace(g.sizes))
	g.writeStructs(w, false)
	for _, k := range g.classes {
		if len(k.fields.members) == 0 {
			continue
		}
		w.Blank()
		w.Block("typedef struct "+k.name+" {", "} "+k.name+";", func() { k.fields.write(w) })
		declaration := k.name + " %s"
		if k.count > 1 {
			declaration += fmt.Sprintf("[%d]", k.count)
		}
		g.state.add(k.memberName, declaration, k.fields.sorted()[0].bits, "")
	}
	w.Blank()
	w.Block(g.prefixed("struct top_model {"), "};", func() { g.state.write(w) })
	return w.String()
}
