package lower

import (
	"slices"

	"syndevs/internal/hw/rtl"
)

// gatherUnused reads all bits that nothing else reads into a signal named "unused", in each scope.
// That is the usual way to tell a linter, and a reviewer, that they are left out on purpose.
func gatherUnused(m *rtl.Module) {
	read := readBits{}
	for _, body := range m.Bodies() {
		body.Walk(read.noteStatement)
	}
	local := func(body *rtl.Block, variables *[]*rtl.Signal, params []*rtl.Signal) {
		if bits := read.rest(slices.Concat(params, *variables)); bits != nil {
			sink := rtl.NewVariable("unused", bits.Type)
			*variables = append(*variables, sink.Signal)
			body.Add(sink.Set(bits))
		}
	}
	for _, f := range m.Functions {
		local(&f.Body, &f.Variables, f.Params)
	}
	m.Body.Walk(func(s rtl.Stmt) {
		if process, ok := s.(*rtl.Process); ok {
			local(&process.Body, &process.Variables, nil)
			for _, p := range process.Procedures {
				local(&p.Body, &p.Variables, p.Params)
			}
		}
	})

	signals := slices.DeleteFunc(slices.Clone(m.Signals), func(s *rtl.Signal) bool { return s.Class == rtl.Output })
	if bits := read.rest(slices.DeleteFunc(slices.Clone(signals), isSimulated)); bits != nil {
		m.Add(rtl.Blank(), m.Wire("unused", bits.Type).Set(bits))
	}
	if bits := read.rest(slices.DeleteFunc(signals, func(s *rtl.Signal) bool { return !isSimulated(s) })); bits != nil {
		sink := m.Wire("unused_probes", bits.Type)
		sink.Signal.SimulationOnly = true
		m.Add(rtl.Blank(), rtl.Simulated(sink.Set(bits)))
	}
}

func isSimulated(s *rtl.Signal) bool { return s.SimulationOnly || s.Class == rtl.Probe }

// readBits tells for each bit of a signal whether it is read. All elements of an array count as one.
type readBits map[*rtl.Signal][]bool

func (r readBits) noteStatement(s rtl.Stmt) {
	values, targets := rtl.Operands(s)
	for _, value := range values {
		r.note(*value)
	}
	for _, target := range targets {
		if (*target).Op == rtl.OpElement {
			r.note((*target).Args[1])
		}
	}
}

func (r readBits) note(e *rtl.Expr) {
	switch e.Op {
	case rtl.OpSignal, rtl.OpSlice:
		signal := e.Root()
		if r[signal] == nil {
			r[signal] = make([]bool, signal.Type.Bits)
		}
		for bit := range e.Type.Bits {
			r[signal][e.Low+bit] = true
		}
	default:
		for _, arg := range e.Args {
			r.note(arg)
		}
	}
}

// rest joins the bits of some signals that are not read. It returns nil if there are none.
func (r readBits) rest(signals []*rtl.Signal) *rtl.Expr {
	var parts []*rtl.Expr
	for _, s := range signals {
		isRead := r[s]
		switch {
		case isRead == nil && s.Type.IsArray():
			parts = append(parts, s.Ref().AtInt(0))
		case isRead == nil:
			parts = append(parts, s.Ref())
		}
		for low := 0; low < len(isRead); low++ {
			high := low
			for high < len(isRead) && !isRead[high] {
				high++
			}
			if high > low {
				parts = append(parts, s.Ref().Slice(high-1, low))
			}
			low = high
		}
	}
	if len(parts) == 0 {
		return nil
	}
	// Braces take operands of any kind, so this needs none of the casts of rtl.Concat.
	joined := &rtl.Expr{Op: rtl.OpConcat, Type: rtl.Vector(0), Args: parts}
	for _, part := range parts {
		joined.Type.Bits += part.Type.Bits
	}
	return joined
}
