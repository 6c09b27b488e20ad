package draw

import (
	"cmp"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

func (d *Diagram) addBlocks(c *ast.Component, u *uses) {
	// A component's ports and instances have distinct names.
	named := map[string]*node{}
	addPorts := func(s nodeKind, ports []*ast.Decl) {
		for _, port := range ports {
			named[port.Name.Text] = d.addNode(s, card{title: port.Name.Text, rows: []row{{text: typeText(port)}}})
			if u.isSplit && d.Span == u.components[0].Span {
				named[port.Name.Text].showSideOfPort(port)
			}
		}
	}
	addPorts(inputNode, c.Inputs)
	for _, instance := range c.Instances {
		// An array without elements has no use.
		if used := u.instances[declaration{d.Span, instance.Name.Text}]; used != nil {
			named[instance.Name.Text] = d.addBlock(instance, used, u.isSplit)
		}
	}
	addPorts(outputNode, c.Outputs)

	locate := func(e ast.Endpoint) end {
		if e.Instance.Text == "" {
			return end{node: named[e.Port.Text]}
		}
		return end{named[e.Instance.Text], e.Port.Text}
	}
	for _, coupling := range c.Couplings {
		for _, destination := range coupling.To {
			if from, to := locate(coupling.From), locate(destination); from.node != nil && to.node != nil {
				e := d.addEdge(from, to, wireStroke(from.side, to.side))
				e.isStream = u.leadsToStream(c, destination)
				if text := couplingCard(coupling, destination); len(text.rows) > 0 {
					e.labels = []card{text}
				}
				if port := sourceOf(coupling); port != "" {
					d.Wires = append(d.Wires, Wire{e.id, coupling.From.Instance.Text, port})
				}
			}
		}
	}
	d.markBackwardEdges()
}

// showSideOfPort marks a port of a split's top. Most are hardware, so only the others say it in words.
func (n *node) showSideOfPort(port *ast.Decl) {
	n.side = ir.Hardware
	if ir.Side(port.Target) == ir.Software {
		n.side = ir.Software
		n.rows[0].text += ", " + port.Target
	}
}

// leadsToStream reports whether the destination of a coupling of c is a stream. Its instance, if any, has a use.
func (u *uses) leadsToStream(c *ast.Component, to ast.Endpoint) bool {
	if to.Instance.Text == "" {
		return slices.ContainsFunc(c.Outputs, func(port *ast.Decl) bool { return port.Stream && port.Name.Text == to.Port.Text })
	}
	inputs := u.instances[declaration{c.Name.Span, to.Instance.Text}].of.Inputs
	return slices.ContainsFunc(inputs, func(port *ir.Port) bool { return port.Offers && port.DeclaredName() == to.Port.Text })
}

// sourceOf returns the Port of a coupling's Wire, or "" if the syntax does not tell which events it carries.
func sourceOf(c *ast.Coupling) string {
	switch index := c.From.PortIndex; {
	case len(c.From.Indices) > 0:
		return ""
	case index != nil && index.Form == ast.Number:
		return c.From.Port.Text + "[" + index.Value.String() + "]"
	case index != nil && len(c.For) == 0:
		return ""
	}
	return c.From.Port.Text
}

func pinsOf(ports []*ir.Port) (pins []pin) {
	for _, port := range ports {
		if !port.IsFirst() || port.Hidden {
			continue
		}
		shown := pin{name: port.DeclaredName()}
		if port.Group != nil {
			shown.typeText = port.EventType().String()
		}
		if size := port.ArraySize(); size > 0 {
			shown.typeText = strconv.Itoa(size) + " × " + shown.typeText
		}
		pins = append(pins, shown)
	}
	return pins
}

func (d *Diagram) addBlock(instance *ast.Instance, used *use, isSplit bool) *node {
	text := card{title: instance.Name.Text}
	if !used.varies {
		text.title += strings.Join(each(used.dimensions, func(d ir.Dimension) string { return " × " + strconv.Itoa(d.Count) }), "")
	}
	text.add("of", instance.Of.Text)
	text.add("for", each(instance.For, loopText)...)
	text.add("params", each(instance.Params, bindingText)...)
	if used.of.Gathers {
		text.add("gather", "its inputs")
	}
	text.add("foreign", each(used.of.Foreign, foreignText)...)
	n := d.addNode(blockNode, text)
	n.inputs, n.outputs, n.stacked = used.inputs, used.outputs, len(instance.For) > 0
	if isSplit {
		n.side = used.side()
		n.add("target", string(n.side))
	}
	return n
}

// foreignText returns "verilog uart_tx", or the header of C.
func foreignText(f *ir.Foreign) string {
	return string(f.Language) + " " + cmp.Or(f.Unit.Text, filepath.Base(f.Files[0].Path))
}

func wireStroke(from, to ir.Side) stroke {
	if from == ir.Hardware && to == ir.Software || from == ir.Software && to == ir.Hardware {
		return crossing
	}
	return plain
}

// couplingCard has what the line itself cannot show.
func couplingCard(c *ast.Coupling, to ast.Endpoint) card {
	var text card
	addExpr := func(key string, e *ast.Expr) {
		if e != nil {
			text.add(key, exprText(e))
		}
	}
	if len(c.For) > 0 {
		text.add("for", strings.Join(each(c.For, loopText), ", "))
	}
	addExpr("when", c.When)
	if len(c.From.Indices) > 0 || c.From.PortIndex != nil {
		text.add("from", endpointText(c.From))
	}
	if len(to.Indices) > 0 || to.PortIndex != nil {
		text.add("to", endpointText(to))
	}
	addExpr("map", c.Map)
	addExpr("delay", c.Delay)
	addExpr("depth", c.Depth)
	return text
}
