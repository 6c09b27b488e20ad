package critical

import (
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"syndevs/internal/view/cost/internal/netlist"
)

// circuit is the flattened design as a graph of bits, which is cut at each register and memory.
type circuit struct {
	top      *scope
	nodes    []*node
	wires    map[string][]*node // by the name that flattening gives; a constant is nil
	bySource map[string][]*node // the results of the operators at each place in the HDL
	memories map[string]*memory
	outputs  []*node
}

// scope is one instance of a module.
type scope struct {
	parent *scope
	name   string // of the instance
	prefix string // of its wires
	// unit is the module's name, which Yosys and GHDL extend by the values of parameters.
	unit   string
	module *netlist.Module
	nets   map[netlist.Net]*node
}

// node is a bit, or a point inside an operator.
type node struct {
	inputs []edge
	op     *operator // that drives it, or nil
	// same is the node that drives it through a port.
	same *node
	// store is where the paths into a register's bit end.
	store *node
	names []wireName
}

type edge struct {
	from  *node
	delay float64 // a rough one, in LUTs
	// isPassed marks a value that only goes through a multiplexer.
	isPassed bool
}

type wireName struct {
	scope *scope
	name  string
}

type operator struct {
	*netlist.Cell
	scope *scope
}

// memory has the nodes at which paths leave and enter an array that Yosys sees as one.
type memory struct {
	content *node
	ports   []*node
	// readers has the registers that take what is read, which a block RAM has inside.
	readers []*node
}

func readCircuit(dir, top string) (*circuit, error) {
	modules, err := netlist.Read(filepath.Join(dir, operatorsFile))
	if err != nil {
		return nil, err
	}
	if modules[top] == nil {
		return nil, fmt.Errorf("the netlist of Yosys has no module %s", top)
	}
	c := &circuit{wires: map[string][]*node{}, bySource: map[string][]*node{}, memories: map[string]*memory{}}
	c.top = &scope{unit: top, module: modules[top], nets: map[netlist.Net]*node{}}
	c.addScope(c.top, modules)
	for _, name := range slices.Sorted(maps.Keys(c.top.module.Ports)) {
		if c.top.module.Ports[name].Direction != "input" {
			c.outputs = append(c.outputs, c.wires[name]...)
		}
	}
	c.joinPorts()
	c.findReaders()
	return c, nil
}

func (c *circuit) newNode(op *operator) *node {
	n := &node{op: op}
	c.nodes = append(c.nodes, n)
	return n
}

// at returns the node of a net, or nil for a constant.
func (c *circuit) at(s *scope, net netlist.Net) *node {
	if net != netlist.Constant && s.nets[net] == nil {
		s.nets[net] = c.newNode(nil)
	}
	return s.nets[net]
}

func (c *circuit) addScope(s *scope, modules map[string]*netlist.Module) {
	for _, name := range slices.Sorted(maps.Keys(s.module.Wires)) {
		if strings.HasPrefix(name, "$") {
			continue
		}
		for _, net := range s.module.Wires[name].Bits {
			n := c.at(s, net)
			if c.wires[s.prefix+name] = append(c.wires[s.prefix+name], n); n != nil {
				n.names = append(n.names, wireName{s, name})
			}
		}
	}
	for _, cell := range s.module.SortedCells() {
		if modules[cell.Type] == nil {
			c.addOperator(&operator{cell, s})
			continue
		}
		inner := &scope{
			parent: s, name: cell.Name, prefix: s.prefix + cell.Name + ".", unit: cell.Type, module: modules[cell.Type], nets: map[netlist.Net]*node{},
		}
		c.addScope(inner, modules)
		for _, name := range slices.Sorted(maps.Keys(inner.module.Ports)) {
			port, actual := inner.module.Ports[name], cell.Connections[name]
			for i := range min(len(port.Bits), len(actual)) {
				switch outside, inside := c.at(s, actual[i]), c.at(inner, port.Bits[i]); {
				case outside == nil || inside == nil:
				case port.Direction == "output":
					outside.same = inside
				default:
					inside.same = outside
				}
			}
		}
	}
}

// joinPorts makes one node of the nets that ports connect.
func (c *circuit) joinPorts() {
	driver := func(n *node) *node {
		for steps := 0; n != nil && n.same != nil && steps < len(c.nodes); steps++ { // wires alone may form a ring
			n = n.same
		}
		return n
	}
	for _, n := range c.nodes {
		for i := range n.inputs {
			n.inputs[i].from = driver(n.inputs[i].from)
		}
		if d := driver(n); d != n {
			d.names = append(d.names, n.names...)
		}
	}
	for _, list := range append(slices.Collect(maps.Values(c.wires)), c.outputs) {
		for i, n := range list {
			list[i] = driver(n)
		}
	}
}

// findReaders follows each register's value back through the few multiplexers that may lie before a memory.
func (c *circuit) findReaders() {
	var find func(register, n *node, depth int)
	find = func(register, n *node, depth int) {
		if n.op != nil && strings.HasPrefix(n.op.Type, "$memrd") {
			m := c.memoryOf(n.op)
			m.readers = append(m.readers, register)
			return
		}
		for _, e := range n.inputs {
			if e.isPassed && depth > 0 {
				find(register, e.from, depth-1)
			}
		}
	}
	for _, n := range c.nodes {
		if n.store != nil {
			find(n, n.store, 4)
		}
	}
}

func (op *operator) memoryName() string {
	id, _ := op.Parameters["MEMID"].(string)
	return strings.TrimPrefix(id, `\`)
}

func (c *circuit) memoryOf(op *operator) *memory {
	name := op.scope.prefix + op.memoryName()
	if c.memories[name] == nil {
		c.memories[name] = &memory{content: c.newNode(op)}
	}
	return c.memories[name]
}

// addOperator joins each result of a cell with the bits that it depends on.
func (c *circuit) addOperator(op *operator) {
	inputs, results := op.Pins("input"), map[int]*node{}
	for _, pin := range op.Pins("output") {
		n := c.at(op.scope, pin.Net)
		n.op, results[pin.Bit] = op, n
		c.bySource[op.Attributes.Src] = append(c.bySource[op.Attributes.Src], n)
	}
	link := func(to *node, pin netlist.Pin, delay float64, isPassed bool) {
		if to != nil {
			to.inputs = append(to.inputs, edge{c.at(op.scope, pin.Net), delay, isPassed})
		}
	}
	// hub returns a node that all results depend on.
	hub := func() *node {
		n := c.newNode(op)
		for _, result := range results {
			result.inputs = append(result.inputs, edge{from: n})
		}
		return n
	}
	switch t := op.Type; {
	case strings.HasPrefix(t, "$meminit"):
	case strings.Contains(t, "dff"), strings.Contains(t, "latch"):
		for _, pin := range inputs {
			if q := results[pin.Bit]; pin.Port == "D" && q != nil {
				q.store = c.newNode(op)
				q.store.names = q.names
				link(q.store, pin, 0, true)
			}
		}
	case strings.HasPrefix(t, "$mem"):
		m, port := c.memoryOf(op), hub()
		m.ports = append(m.ports, port)
		for _, result := range results {
			result.inputs = append(result.inputs, edge{from: m.content})
		}
		for _, pin := range inputs {
			link(port, pin, 2, false)
		}
	case t == "$mux", t == "$pmux", t == "$tribuf":
		choice := hub()
		for _, pin := range inputs {
			if pin.Port == "A" || pin.Port == "B" {
				link(results[pin.Bit%len(op.Connections["Y"])], pin, 0.5, true)
			} else {
				link(choice, pin, 0.5, false)
			}
		}
	case t == "$not", t == "$pos", t == "$buf":
		for _, pin := range inputs {
			link(results[pin.Bit], pin, 0, true)
		}
	case t == "$and", t == "$or", t == "$xor", t == "$xnor":
		for _, pin := range inputs {
			link(results[pin.Bit], pin, 0.5, false)
		}
	case t == "$add", t == "$sub", t == "$neg", t == "$mul":
		carries := c.carryChain(op, results)
		for _, pin := range inputs {
			if pin.Bit < len(carries) {
				link(carries[pin.Bit], pin, roughDelay(t, len(inputs)), false)
			}
		}
	default:
		all := hub()
		for _, pin := range inputs {
			link(all, pin, roughDelay(t, len(inputs)), false)
		}
	}
}

// carryChain returns a node for each bit of a sum or product, on which that bit and all higher ones depend.
func (c *circuit) carryChain(op *operator, results map[int]*node) []*node {
	const carryDelay = 0.12
	carries := make([]*node, len(op.Connections["Y"]))
	for i := range carries {
		if carries[i] = c.newNode(op); i > 0 {
			carries[i].inputs = []edge{{from: carries[i-1], delay: carryDelay}}
		}
		if result := results[i]; result != nil {
			result.inputs = append(result.inputs, edge{from: carries[i]})
		}
	}
	return carries
}

// roughDelay is that of an operator with so many bits of input that are not constant.
func roughDelay(cellType string, bits int) float64 {
	tree := math.Log2(float64(bits + 1))
	switch symbols[cellType] {
	case "+", "-":
		return 1.5
	case "*":
		return 1.5 * tree
	case "/", "%":
		return 2 * float64(bits)
	case "<", "shift":
		return tree
	}
	return tree / 2
}

// symbols has the operators that are worth a mention.
var symbols = map[string]string{
	"$add": "+", "$sub": "-", "$neg": "-", "$mul": "*", "$div": "/", "$divfloor": "/", "$mod": "%", "$modfloor": "%",
	"$lt": "<", "$le": "<", "$gt": "<", "$ge": "<", "$eq": "==", "$ne": "==", "$xor": "^", "$xnor": "^", "$reduce_xor": "^",
	"$shl": "shift", "$shr": "shift", "$sshl": "shift", "$sshr": "shift", "$shift": "shift", "$shiftx": "[]", "$memrd": "[]", "$memrd_v2": "[]",
}
