package assemble

import (
	"slices"

	"syndevs/internal/hw/build"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// The ready of a stream goes straight from its destination to its source, past any map and any buffer.

// wiresWithReady is wiresLike with a wire each for the channel's Ready and Shown too, if it has them.
func wiresWithReady(m *rtl.Module, name string, like build.Channel) build.Channel {
	wires := wiresLike(m, name, like)
	if like.Ready != nil {
		wires.DeclareReady(m, rtl.Wire)
	}
	if like.Shown != nil {
		wires.DeclareShown(m, rtl.Wire, like.Shown.First)
	}
	return wires
}

func (n *netlist) awaitAnswer(source build.Channel) {
	if source.Ready != nil {
		n.unanswered = append(n.unanswered, source.Ready)
	}
}

// answer returns what the Ready of a destination must drive, or nil if either end has none.
func (n *netlist) answer(to ir.Endpoint, destination build.Channel) *rtl.Expr {
	ready := n.readies[to]
	if ready == nil || destination.Ready == nil {
		return nil
	}
	n.unanswered = slices.DeleteFunc(n.unanswered, func(other *rtl.Expr) bool { return other == ready })
	return ready
}

// finishHandshakes passes the Ready of each output inward, and ties those low that nothing answers.
func (n *netlist) finishHandshakes() {
	for port, output := range n.Outputs {
		if ready := n.answer(ir.Endpoint{Instance: ir.Self, Port: int32(port)}, output); ready != nil {
			n.Module.Add(ready.Set(output.Ready))
		}
	}
	for _, ready := range n.unanswered {
		n.Module.Add(ready.Set(rtl.False))
	}
}
