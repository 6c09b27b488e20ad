package lower

import (
	"maps"
	"slices"

	"syndevs/internal/hw/rtl"
)

// HasFeedback reports whether a combinational process or assignment reads what it drives, through others.
// No single bit depends on itself then, but a tool that takes each process as a whole sees a loop.
func HasFeedback(d *rtl.Design) bool {
	through := map[*rtl.Signal]inputSet{} // for each output of the modules so far
	for _, m := range d.Modules {
		s := search{sources: directSources(m, through), inputs: map[*rtl.Signal]inputSet{}, isOpen: map[*rtl.Signal]bool{}}
		for _, signal := range m.Signals {
			if inputs := s.inputsOf(signal); signal.Class == rtl.Output {
				through[signal] = inputs
			}
		}
		if s.hasLoop {
			return true
		}
	}
	return false
}

// inputSet has the inputs of a module from which a signal can be reached without a register.
type inputSet map[*rtl.Signal]bool

// directSources returns what the driver of each combinational signal reads.
func directSources(m *rtl.Module, through map[*rtl.Signal]inputSet) map[*rtl.Signal][]*rtl.Signal {
	sources := map[*rtl.Signal][]*rtl.Signal{}
	for _, s := range m.Body {
		if instance, ok := s.(*rtl.Instance); ok {
			for _, c := range instance.Connections {
				for input := range through[c.Formal] {
					if from := instance.Actual(input).Root(); from != nil {
						sources[c.Actual.Root()] = append(sources[c.Actual.Root()], from)
					}
				}
			}
			continue
		}
		reads := slices.DeleteFunc(rtl.Block{s}.Reads(), func(read *rtl.Signal) bool { return read.Class == rtl.Variable })
		for _, signal := range (rtl.Block{s}).Writes() {
			if signal.Class == rtl.Wire || signal.Class == rtl.Output {
				sources[signal] = append(sources[signal], reads...)
			}
		}
	}
	return sources
}

// search goes depth first from signals to their sources.
type search struct {
	sources map[*rtl.Signal][]*rtl.Signal
	inputs  map[*rtl.Signal]inputSet
	isOpen  map[*rtl.Signal]bool
	hasLoop bool
}

func (s *search) inputsOf(signal *rtl.Signal) inputSet {
	if found := s.inputs[signal]; found != nil {
		s.hasLoop = s.hasLoop || s.isOpen[signal]
		return found
	}
	found := inputSet{}
	if signal.Class == rtl.Input {
		found[signal] = true
	}
	s.inputs[signal], s.isOpen[signal] = found, true
	for _, source := range s.sources[signal] {
		maps.Copy(found, s.inputsOf(source))
	}
	s.isOpen[signal] = false
	return found
}
