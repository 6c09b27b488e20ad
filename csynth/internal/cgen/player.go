package cgen

import (
	"fmt"
	"strings"
)

// player returns the application that a co-simulation runs; runtime/player.c has its protocol.
func (g *generator) player() string {
	if !g.features["APPLICATION"] {
		return ""
	}
	callbacks, posts := newWriter(), g.newFunction()
	var names []string
	add := func(f *function, params []string) {
		names = append(names, fmt.Sprint("callback", len(names)))
		callbacks.Line(f.definition(signature{"BOARD static void", names[len(names)-1], params}, ""))
	}
	for _, output := range g.application.outputs {
		add(g.playOutput(output), g.callbackParams(output))
	}
	for _, posted := range g.postedPorts() {
		f, number := g.newFunction(), g.wholeNumberOf(posted)
		f.Linef("putLong(tick);\nwriteRegister(BRIDGE, ARRIVED, %s);\nfeed((top_model *)context);", number.at("index"))
		add(f, g.arrivalParams(posted))
		g.playPost(posts, posted, number)
	}
	callbacks.Line(g.sprintf("static const top_outputs callbacks = %s;", braced(names)))
	lines, _ := posts.body()
	g.inserts["posts"], g.inserts["callbacks"] = strings.Join(lines, "\n")+"\n", callbacks.String()
	return g.withInserts(g.runtime("player.c"))
}

// wholeNumber is what the protocol calls a port: first for its element 0, and step more for each of the others.
type wholeNumber struct{ first, step, size int }

func (n wholeNumber) at(index string) string {
	if n.size == 0 {
		return fmt.Sprint(n.first, "u")
	}
	return plus(fmt.Sprintf("(uint32_t)%s * %du", index, n.step), n.first)
}

func (g *generator) wholeNumberOf(posted *port) wholeNumber {
	m := g.bridge
	if posted.number < len(g.inputs) {
		return wholeNumber{m.InSoftware.Inputs[posted.first], posted.Scalars(), posted.size}
	}
	return wholeNumber{len(m.Whole.Top.Inputs) + m.InSoftware.Outputs[posted.first], g.top.outputs.of[posted.first].Scalars(), posted.size}
}

func (g *generator) playOutput(output *port) *function {
	f, number := g.newFunction(), wholeNumber{g.bridge.InSoftware.Outputs[output.first], output.Scalars(), output.size}
	f.Line("putLong(tick);\nwriteRegister(BRIDGE, WORD, microstep);")
	if output.carries == nil {
		f.Line("putLong(0u);")
	} else {
		f.eachScalar(eventValue(output.carries), func(scalar object) { f.Linef("putLong((uint64_t)%s);", scalar.text) })
	}
	f.Linef("writeRegister(BRIDGE, OUTPUT, %s);", number.at("index"))
	return f
}

func (g *generator) playPost(f *function, posted *port, number wholeNumber) {
	offset := plus("port", -number.first)
	f.Block(fmt.Sprintf("if (%s < %du) {", offset, posted.elements()*number.step), "}", func() {
		args := append([]string{"m", "tick"}, posted.indexArgs(fmt.Sprintf("(%s) / %du", offset, number.step))...)
		if posted.carries == nil {
			f.Line("(void)getLong();")
		} else {
			whole := object{text: "value", of: posted.carries, isLoose: true}
			f.Linef("static %s;", g.declaration(whole.of, whole.text, ""))
			f.eachScalar(whole, func(scalar object) { f.Linef("%s = (%s)getLong();", scalar.text, portType(scalar.of.Scalar).name) })
			args = append(args, f.passed(whole, whole.of)...)
		}
		f.Linef("return %s(%s);", g.public.posts[posted.number], strings.Join(args, ", "))
	})
}
