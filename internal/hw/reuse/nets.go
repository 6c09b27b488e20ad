package reuse

import (
	"math/big"
	"slices"

	"syndevs/internal/hw/rtl"
)

// net is a point in the logic of a process as synthesis first builds it, with every false path.
type net struct {
	from []*net
	// sources has a bit for each input and wire from which logic leads to it.
	sources *big.Int
	// barred has those from which no logic may lead to it, since it leads to an output that they do not reach yet.
	barred *big.Int
}

func (d *dataflow) join(from ...*net) *net {
	n := &net{from: from}
	d.nets = append(d.nets, n)
	return n
}

// netOf returns that of a signal which the process reads and does not assign.
func (d *dataflow) netOf(s *rtl.Signal) *net {
	if s.Class != rtl.Input && s.Class != rtl.Wire {
		return d.root.net
	}
	if d.signals[s] == nil {
		n := d.join()
		n.sources = new(big.Int).SetBit(new(big.Int), len(d.signals), 1)
		d.signals[s] = n
	}
	return d.signals[s]
}

// traceNets fills in the sources of all nets, and those that are barred.
//
// The process cannot see what joins its outputs with its inputs. But the design has no loop, and it gets none
// as long as no output comes to depend on a further input.
func (d *dataflow) traceNets() {
	none := new(big.Int)
	for _, n := range d.nets {
		n.barred = none
		if n.sources == nil {
			n.sources = none
		}
		for _, from := range n.from {
			n.sources = union(n.sources, from.sources)
		}
	}
	all := new(big.Int).Lsh(big.NewInt(1), uint(len(d.signals)))
	all.Sub(all, big.NewInt(1))
	leadsOn := readByLogic(d.module)
	for _, c := range d.cells {
		if s, n := c.place.Signal, c.now.net; s != nil && (s.Class == rtl.Output || s.Class != rtl.Variable && leadsOn[s]) {
			n.barred = new(big.Int).AndNot(all, n.sources)
		}
	}
	for _, n := range slices.Backward(d.nets) {
		for _, from := range n.from {
			from.barred = union(from.barred, n.barred)
		}
	}
}

// readByLogic returns the signals that are read outside clocked processes.
func readByLogic(m *rtl.Module) map[*rtl.Signal]bool {
	isRead := map[*rtl.Signal]bool{}
	for _, s := range m.Body {
		if p, isProcess := s.(*rtl.Process); !isProcess || p.Clock == nil {
			for _, signal := range (rtl.Block{s}).Reads() {
				isRead[signal] = true
			}
		}
	}
	return isRead
}

// union changes neither set, and may return one of them.
func union(a, b *big.Int) *big.Int {
	switch {
	case a == b || b.Sign() == 0:
		return a
	case a.Sign() == 0:
		return b
	}
	return new(big.Int).Or(a, b)
}

func overlap(a, b *big.Int) bool { return new(big.Int).And(a, b).Sign() != 0 }
