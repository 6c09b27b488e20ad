package split

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
)

// placeInlets puts the inlet of each delayed stream on the side of its receiver, and what paces an input of the top on
// the side of that. So only the ordinary events of the two delays cross. Any other stream must stay on one side.
func (c *cutter) placeInlets() error {
	var errs diag.List
	blamed, handshakes := map[diag.Span]bool{}, c.Handshakes()
	c.receivers = map[int32]ir.Sink{}
	for _, h := range handshakes {
		switch net := c.Nets[h.From]; {
		case net.At == ir.AtLeaf && c.IsHidden(c.Leaves[net.Index].Node):
			inlet := c.Leaves[net.Index].Node
			c.nodeSides[inlet], c.receivers[inlet] = c.sinkSide(h.To), h.To
		case h.To.At == ir.AtLeaf && c.IsHidden(c.Leaves[h.To.Index].Node):
			c.nodeSides[c.Leaves[h.To.Index].Node] = c.netSide(h.From)
		case c.netSide(h.From) != c.sinkSide(h.To):
			c.refuseStream(h, blamed, &errs)
		}
	}
	return errs.Err()
}

func (c *cutter) refuseStream(h ir.Handshake, blamed map[diag.Span]bool, errs *diag.List) {
	p := c.crossing(h.To)
	if blamed[p.coupling.Span] {
		return
	}
	blamed[p.coupling.Span] = true
	from, to := c.ends(p)
	rate := `; the full rate then needs "depth: 2 * delay + 2" on the sender's output`
	if c.Nets[h.From].At == ir.AtTop { // which has no depth, and keeps its rate
		rate = ""
	}
	errs.Errorf(diag.NoDeadline, p.coupling.Span, "the stream %s -> %s crosses between hardware and software, and has no delay", from, to).
		Help("give it one, which is the firmware's deadline: %s%s", c.delayFix(p), rate)
}

// streamEnds is ends for one of the two delays of a stream. It names the model's own ports, and not the hidden ones.
func (c *cutter) streamEnds(p placed) (from, to string) {
	of, inlet, near := c.Nodes[p.node].Of, p.coupling.To.Instance, p.coupling.From.Instance
	_, carriesItems := c.receivers[c.children[p.node][inlet]]
	if !carriesItems {
		inlet, near = near, inlet
	}
	for _, coupling := range of.Couplings {
		isPaced := of.Instances[near].Decl.Hidden
		if isPaced && coupling.To == (ir.Endpoint{Instance: near}) || !isPaced && coupling.To == (ir.Endpoint{Instance: inlet}) {
			from = c.PathIn(p.node, of.SourceEvent(coupling.From))
		}
	}
	if receiver := c.receivers[c.children[p.node][inlet]]; receiver.At == ir.AtTop {
		to = c.Nodes[0].Of.Outputs[receiver.Port].EventName()
	} else {
		to = c.PathIn(c.Leaves[receiver.Index].Node, c.Component(int(receiver.Index)).Inputs[receiver.Port].EventName())
	}
	if carriesItems {
		return from, to
	}
	return to + ".credit", from + ".credit"
}
