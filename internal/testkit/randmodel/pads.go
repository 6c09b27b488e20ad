package randmodel

import "strconv"

// pad is the keys that make an input one.
type pad struct{ drive, enable string }

// canBePad reports whether any bits are a value of the port's type.
func (p port) canBePad() bool {
	return p.size == nil && !p.isMarked && (p.typ.kind == boolKind || p.typ.kind == sizedKind && p.typ.possible == p.typ.certain)
}

// addPads makes pads of the top's inputs that can be, and drives them from anything, often from what they cause.
func (n *network) addPads() {
	sources := filter(n.sources, func(e *endpoint) bool { return !e.silent })
	if replies := filter(sources, func(e *endpoint) bool { return e.instance != "" }); len(replies) > 0 && n.chance(85) {
		sources = replies
	}
	driver := func(t valueType, first string) string {
		p := port{name: n.names.fresh("y"), signal: signal{typ: t}, firstLevel: first}
		n.outputs = append(n.outputs, p)
		n.connect(oneOf(n.dice, sources...), &endpoint{port: p})
		return p.name
	}
	for i := range n.inputs {
		switch input := &n.inputs[i]; {
		case !input.canBePad():
		case input.typ.kind == boolKind && n.chance(60):
			input.firstLevel, input.pad = "true", &pad{drive: driver(boolType, "true")}
		default:
			input.firstLevel = n.constantOf(input.typ).text
			input.pad = &pad{driver(input.typ, n.constantOf(input.typ).text), driver(boolType, "false")}
		}
	}
}

// padKeys writes those of a pad, or of a pin that drives one.
func (g *generator) padKeys(details *mapping, p port) {
	details.text("pin", "true")
	details.text("init", p.firstLevel)
	if p.pad == nil {
		return
	}
	kind := "tri-state"
	if p.pad.enable == "" {
		kind = "open-drain"
	}
	details.text("pad", kind)
	details.text("drive", p.pad.drive)
	details.text("enable", p.pad.enable)
	if g.chance(60) {
		details.text("sync", strconv.Itoa(g.between(0, 4)))
	}
}
