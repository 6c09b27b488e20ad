package split

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
	"syndevs/internal/ir/timing"
)

// cutter decides on which side each instance and link of a design is.
type cutter struct {
	*ir.Flat
	design    *ir.Design
	counter   *timing.Counter
	children  [][]int32 // by node, in the order of its instances
	links     map[placed]int32
	nodeSides []ir.Side
	linkSides []ir.Side
	// isCut marks the delays from software into hardware. Their maps and faults are software.
	isCut []bool
	// These have the channels by the nets that lead.
	up, down map[ir.NetID]*Channel
	// isRead marks the channels into software whose values some sink reads.
	isRead map[*Channel]bool
	// receivers has where the offers of each inlet lead, by its node.
	receivers map[int32]ir.Sink
}

// placed is a coupling in one instance of its component.
type placed struct {
	node     int32
	coupling *ir.Coupling
}

func newCutter(d *ir.Design) *cutter {
	c := &cutter{Flat: d.Flat, design: d, counter: timing.NewCounter(d), children: d.Flat.Children(), links: map[placed]int32{}}
	for i, link := range c.Links {
		c.links[placed{link.Node, link.Coupling}] = int32(i)
	}
	return c
}

func (c *cutter) assignNodes(paths []string) error {
	named, errs := map[int32]bool{}, diag.List{}
	for _, path := range paths {
		nodes, err := c.find(path)
		if err != nil {
			errs.Add(err)
		}
		for _, node := range nodes {
			named[node] = true
		}
	}
	c.nodeSides = make([]ir.Side, len(c.Nodes))
	for node, n := range c.Nodes {
		switch {
		case node == 0:
			c.nodeSides[node] = ir.Hardware
		case named[int32(node)]:
			c.nodeSides[node] = ir.Software
		default:
			c.nodeSides[node] = cmp.Or(n.Instance.Decl.Side, c.nodeSides[n.Parent])
		}
	}
	return errs.Err()
}

// find returns the instances at a path. The name of an array stands for all its elements.
func (c *cutter) find(path string) ([]int32, *diag.Diagnostic) {
	nodes := []int32{0}
	for name := range strings.SplitSeq(strings.ReplaceAll(path, " ", ""), ".") {
		var found []int32
		var names, elements []string
		array, _, _ := strings.Cut(name, "[")
		for _, parent := range nodes {
			for _, child := range c.children[parent] {
				instance := c.Nodes[child].Instance
				if instance.Of.IsPad || instance.Decl.Hidden || child == c.Root() {
					continue
				}
				if full := instance.Name(); full == name || strings.HasPrefix(full, name+"[") {
					found = append(found, child)
				}
				if names = append(names, instance.Decl.Name); instance.Decl.Name == array && instance.Name() != array {
					elements = append(elements, instance.Name())
				}
			}
		}
		if found == nil {
			err := diag.New(diag.Usage, diag.Argument("--software", path), "%s has no instance %q", c.Path(nodes[0]), name)
			if nodes[0] == 0 && slices.ContainsFunc(slices.Concat(c.design.Top.Inputs, c.design.Top.Outputs), func(p *ir.Port) bool { return p.DeclaredName() == array }) {
				return nil, err.Help(`%s is a port, which no flag moves; give it "target: software" in the model`, array)
			}
			if names == nil {
				return nil, err.Help("name an instance of a coupled component; for a design that is all software, use --target c")
			}
			if elements != nil {
				return nil, err.Help("the elements of %s are %s to %s", array, elements[0], elements[len(elements)-1])
			}
			return nil, err.Suggest(name, "instances", slices.Compact(names))
		}
		nodes = found
	}
	return nodes, nil
}

func (c *cutter) sinkSide(sink ir.Sink) ir.Side {
	switch sink.At {
	case ir.AtLeaf:
		return c.nodeSides[c.Leaves[sink.Index].Node]
	case ir.AtLink:
		return c.linkSides[sink.Index]
	}
	return portSide(c.design.Top.Outputs[sink.Port])
}

// netSide returns the side on which the events of a net start.
func (c *cutter) netSide(id ir.NetID) ir.Side {
	switch net := c.Nets[id]; {
	case net.At == ir.AtLink && c.isCut[net.Index]:
		return ir.Hardware
	case net.At == ir.AtTop:
		return portSide(c.design.Top.Inputs[net.Port])
	}
	return c.sinkSide(ir.Sink(c.Nets[id]))
}

// follows reports whether a sink is a link that goes where an earlier one does, as a further scalar of its port.
func (c *cutter) follows(sink ir.Sink) bool {
	return sink.At == ir.AtLink && c.Links[sink.Index].Scalar > 0
}

const noHardware = math.MaxInt64

// deadline returns the longest delay on the way from a net into hardware, for the way on which that is least.
func (c *cutter) deadline(net ir.NetID) int64 {
	least := int64(noHardware)
	for _, sink := range c.Sinks(net) {
		switch {
		case c.follows(sink):
		case sink.At == ir.AtLink:
			link := c.Links[sink.Index]
			least = min(least, max(link.Coupling.Delay, c.deadline(link.To)))
		case c.sinkSide(sink) == ir.Hardware:
			least = 0
		}
	}
	return least
}

func (c *cutter) assignLinks() error {
	c.linkSides, c.isCut = make([]ir.Side, len(c.Links)), make([]bool, len(c.Links))
	var errs diag.List
	blamed := map[diag.Span]bool{}
	var follow func(net ir.NetID, side ir.Side)
	follow = func(net ir.NetID, side ir.Side) {
		for _, sink := range c.Sinks(net) {
			if sink.At != ir.AtLink {
				if side == ir.Software && c.sinkSide(sink) == ir.Hardware {
					c.refuse(sink, blamed, &errs)
				}
				continue
			}
			if c.follows(sink) {
				continue
			}
			link, linkSide, next := c.Links[sink.Index], side, side
			switch below := c.deadline(link.To); {
			case side == ir.Software && link.Coupling.Delay > 0 && link.Coupling.Delay >= below:
				c.isCut[sink.Index], next = true, ir.Hardware
			case below == noHardware && c.nodeSides[link.Node] == ir.Software:
				linkSide, next = ir.Software, ir.Software
			}
			for scalar := range link.Scalars {
				c.linkSides[sink.Index+scalar], c.isCut[sink.Index+scalar] = linkSide, c.isCut[sink.Index]
			}
			follow(link.To, next)
		}
	}
	for net, n := range c.Nets {
		if n.At != ir.AtLink && c.Lead(ir.NetID(net)) == ir.NetID(net) {
			follow(ir.NetID(net), c.netSide(ir.NetID(net)))
		}
	}
	return errs.Err()
}

func (c *cutter) refuse(sink ir.Sink, blamed map[diag.Span]bool, errs *diag.List) {
	p := c.crossing(sink)
	if blamed[p.coupling.Span] {
		return
	}
	blamed[p.coupling.Span] = true
	from, to := c.ends(p)
	errs.Errorf(diag.NoDeadline, p.coupling.Span, "%s -> %s leads from software into hardware, and has no delay", from, to).
		Help("give it one, which is the firmware's deadline: %s%s", c.delayFix(p), c.portFix(p))
}

// portFix names the other way out, if a coupling leads from an input of the top that is software.
func (c *cutter) portFix(p placed) string {
	if from := p.coupling.From; p.node == 0 && from.Instance == ir.Self && c.design.Top.Inputs[from.Port].InSoftware {
		return fmt.Sprintf(`; or remove "target: software" from %s`, c.design.Top.Inputs[from.Port].DeclaredName())
	}
	return ""
}

// delayFix says how to give a coupling a delay.
func (c *cutter) delayFix(p placed) string {
	if !strings.Contains(p.coupling.Span.Text(), "->") || p.coupling.Map != nil {
		return `add "delay: ..." to it` // and keep its map, its loop and its other destinations
	}
	of := c.Nodes[p.node].Of
	return fmt.Sprintf(`{from: "%s", to: "%s", delay: ...}`, of.SourceEvent(p.coupling.From), of.DestinationEvent(p.coupling.To))
}
