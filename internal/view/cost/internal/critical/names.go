package critical

import (
	"cmp"
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/lazy"
	"syndevs/internal/front/ast"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/ir"
	"syndevs/internal/ir/wirename"
)

// namer finds what the model calls the instances, registers and ports of the hardware.
type namer struct {
	*listings
	tree       *ast.Model
	top        string
	circuit    *circuit
	components map[string]*ir.Component // by the name of the module
	owners     map[*scope]*owner
}

// owner is what a scope is in the model.
type owner struct {
	whole Place
	// isPart means that whole is a variable or port, for which the scope is the RAM or the queue.
	isPart bool
	prefix string   // of the paths of the instances inside
	file   *listing // nil if the module has no logic
	// checked and written are the component. They are nil for a module that is none, such as a RAM or the bridge.
	checked *ir.Component
	written *ast.Component
}

func newNamer(dir string, source *hdl.Source, tree *ast.Model, top string, c *circuit) *namer {
	n := &namer{listings: newListings(dir, source), tree: tree, top: top, circuit: c, components: map[string]*ir.Component{}, owners: map[*scope]*owner{}}
	for component, module := range source.Modules {
		// Components that share a module differ only in their parameters.
		if known := n.components[module]; known == nil || component.ParamText() < known.ParamText() {
			n.components[module] = component
		}
	}
	return n
}

// declaration returns the component of the model with a name, preferring one in a file.
func (n *namer) declaration(name string, in *diag.File) (found *ast.Component) {
	for _, file := range n.tree.Files {
		for _, c := range file.Components {
			if c.Name.Text == name && (found == nil || found.File.Source != in) {
				found = c
			}
		}
	}
	return found
}

func (n *namer) ownerOf(s *scope) *owner {
	if known := n.owners[s]; known != nil {
		return known
	}
	o := &owner{whole: Place{Instance: n.top, What: "logic of the top's ports and ticks"}}
	n.owners[s] = o
	if o.file = n.fileOf(s); o.file != nil {
		o.checked = n.components[o.file.unit]
	}
	if s.parent == nil {
		return o
	}
	parent := n.ownerOf(s.parent)
	o.whole, o.prefix = parent.whole, parent.prefix
	own := strings.TrimPrefix(s.name, "u_")
	if parent.checked != nil {
		for _, instance := range parent.checked.Instances {
			if strings.EqualFold(s.name, wirename.Identifier("u_"+instance.Name())) && !instance.Decl.Hidden {
				o.whole.Instance = parent.prefix + instance.Name()
				o.prefix = o.whole.Instance + "."
			}
		}
	}
	switch head, hasPlace := o.head(); {
	case o.checked != nil:
		o.written = n.declaration(o.checked.Name, o.checked.Span.File)
		o.whole.What, o.whole.At = "control logic of "+o.checked.Name, where(o.checked.Span)
	case hasPlace:
		o.whole.What, o.whole.At = strings.ToLower(head.what[:1])+head.what[1:], head.at
	case s.parent == n.circuit.top && own == "bridge":
		o.whole.What = "the bridge to software"
	default:
		if declared, is := parent.declared(own); is {
			o.whole, o.isPart = declared, true
		}
	}
	return o
}

// fileOf returns that of a scope's module. GHDL's has lines of packages too, and of the module around it.
func (n *namer) fileOf(s *scope) (file *listing) {
	for _, at := range n.linesOf(s.module.Attributes.Src) {
		isOwn := at.unit != "" && strings.Contains(strings.ToLower(s.unit), strings.ToLower(at.unit))
		if at.existing != "" && file == nil || isOwn && (file == nil || file.existing == "" && len(at.unit) > len(file.unit)) {
			file = at.listing
		}
	}
	return file
}

// logic stands for any of the scope that has no better place.
func (o *owner) logic() Place {
	place := o.whole
	if o.isPart {
		place.What = "logic of " + place.What
	}
	return place
}

// head returns the place that the file's opening comment names, as that of a coupling's delay does.
func (o *owner) head() (note, bool) {
	if o.file == nil || o.file.existing != "" || len(o.file.lines) < 2 {
		return note{}, false
	}
	n, is := line{o.file, 1}.asNote()
	return n, is && n.what != ""
}

func where(s diag.Span) string {
	if s.File == nil {
		return ""
	}
	return s.Where()
}

func (o *owner) place(what string, at diag.Span) Place {
	return Place{Instance: o.whole.Instance, What: what, At: where(at)}
}

// closeness says how well a name in the HDL fits one of the model, which the generator may have given a "v_" and
// endings. It is 0 if it does not.
func closeness(spelled, name string) int {
	spelled, name = strings.ToLower(spelled), strings.ToLower(wirename.Identifier(name))
	for _, s := range []string{strings.TrimPrefix(spelled, "v_"), spelled} {
		if s == name || strings.HasPrefix(s, name+"_") {
			return len(name)
		}
	}
	return 0
}

// closest keeps the place whose name fits a name in the HDL best.
type closest struct {
	spelled string
	best    int
	place   Place
}

func (c *closest) try(name string, place Place) {
	if fit := closeness(c.spelled, name); fit > c.best {
		c.best, c.place = fit, place
	}
}

// declared returns the variable or port that a name in the HDL stands for.
func (o *owner) declared(spelled string) (Place, bool) {
	if o.written == nil {
		return Place{}, false
	}
	c := closest{spelled: spelled}
	try := func(kind string, list []*ast.Decl) {
		for _, d := range list {
			c.try(d.Name.Text, o.place(kind+" "+d.Name.Text, d.Name.Span))
		}
	}
	try("variable", o.written.Vars)
	try("output", o.written.Outputs)
	try("input", o.written.Inputs)
	c.try("state", o.place("the state", o.written.Name.Span))
	var timed []*ast.State
	for _, state := range o.written.AllStates() {
		c.try(state.Name.Text+"_state", o.place("the state inside "+state.Name.Text, state.Name.Span))
		if state.After != nil {
			timed = append(timed, state)
			c.try(state.Name.Text+"_timer", o.timer(state))
		}
	}
	if name := sharedTimer().FindStringSubmatch(spelled); name != nil && len(timed) == 1 {
		c.try(name[1], o.timer(timed[0]))
	} else if name != nil {
		c.try(name[1], o.place("the timer", o.written.Name.Span))
	}
	return c.place, c.best > 0
}

var (
	sharedTimer = lazy.Regexp(`^(?:v_)?(timer\d*|period|elapsed)(?:_|$)`)
	// nameless matches the nets that GHDL numbers.
	nameless = lazy.Regexp(`^n\d+(_\w+)?$`)
)

func isNameless(name string) bool {
	return name == "" || nameless().MatchString(name) || name[0] == '$'
}

func (o *owner) timer(state *ast.State) Place {
	return o.place("the timer of "+state.Name.Text, state.After.Span)
}

// stem returns the name of a wire without the process before it and the index behind it.
func stem(wire string) string {
	wire, _, _ = strings.Cut(wire, "[")
	return strings.ToLower(wire[strings.LastIndex(wire, ".")+1:])
}

// ofStorage names the register or memory of a node.
func (n *namer) ofStorage(at *node) Place {
	o, name := n.ownerOf(at.op.scope), at.op.memoryName()
	if isNameless(name) && strings.HasPrefix(at.op.Type, "$mem") {
		// GHDL numbers a table. The register that takes its words is named after it.
		if readers := n.circuit.memoryOf(at.op).readers; len(readers) > 0 {
			return n.ofStorage(readers[0])
		}
	}
	lines := n.linesOf(at.op.Attributes.Src)
	var assigned []string
	if len(lines) > 0 {
		assigned = lines[0].assignedInside()
	}
	// The bit has other names too, such as those of the variables and ports that it is copied to.
	for _, w := range at.names {
		isBetter := name == "" || !slices.Contains(assigned, name) && slices.Contains(assigned, stem(w.name))
		if w.scope == at.op.scope && !nameless().MatchString(w.name) && isBetter {
			name = stem(w.name)
		}
	}
	if declared, is := o.declared(name); is {
		return declared
	}
	place := o.whole
	switch {
	case o.file != nil && o.file.existing != "" && len(lines) > 0:
		place = existingCode(o, lines[0])
		place.What = cmp.Or(name, "a register") + " of " + place.What
	case at.op.scope == n.circuit.top:
		if port, is := n.ofTop(name); is {
			place = port
			place.What = "the register of " + port.What
		} else {
			place.What = "the top's register " + name
		}
	case o.written != nil && !isNameless(name):
		place.What = "register " + name
	case o.written != nil:
		place.What = "a table"
	}
	return place
}

// ofTop returns the port of the top component that a name in the top module belongs to.
func (n *namer) ofTop(spelled string) (Place, bool) {
	top := n.declaration(n.top, n.tree.Main.Source)
	if top == nil {
		return Place{}, false
	}
	ports := &owner{whole: Place{Instance: n.top}, written: &ast.Component{Inputs: top.Inputs, Outputs: top.Outputs}}
	place, is := ports.declared(spelled)
	return place, is && place.At != ""
}

// ofPort names the port of the top module that a node is.
func (n *namer) ofPort(at *node, direction string) Place {
	for _, w := range at.names {
		port, isPort := w.scope.module.Ports[w.name]
		if w.scope != n.circuit.top || !isPort || port.Direction != direction && port.Direction != "inout" {
			continue
		}
		if place, is := n.ofTop(w.name); is {
			return place
		}
		return Place{Instance: n.top, What: direction + " " + w.name}
	}
	return Place{Instance: n.top, What: "an " + direction}
}
