package assemble

import (
	"slices"

	"syndevs/internal/hw/rtl"
)

// inlineCallers copies each procedure that calls a core to the places that run it, since each run needs an instance.
// It returns the statements that must start the process, to give their variables a value on every path.
func (a *assembler) inlineCallers(p *rtl.Process) (first rtl.Block) {
	callers := map[*rtl.Procedure]bool{}
	for _, procedure := range p.Procedures { // each comes after those that it runs
		procedure.Body.Walk(func(s rtl.Stmt) {
			call, isCall := s.(*rtl.Call)
			callers[procedure] = callers[procedure] || isCall && callers[call.Procedure] || a.calledCore(s) != nil
		})
		if !callers[procedure] {
			continue
		}
		for _, variable := range slices.Concat(procedure.Params, procedure.Variables) {
			p.Variables = append(p.Variables, variable)
			first.Add(variable.Ref().Set(rtl.Zero(variable.Type)))
		}
	}
	p.Body = copyInlining(p.Body, callers)
	p.Procedures = slices.DeleteFunc(p.Procedures, func(procedure *rtl.Procedure) bool { return callers[procedure] })
	return first
}

func copyInlining(block rtl.Block, inlined map[*rtl.Procedure]bool) (copied rtl.Block) {
	for _, s := range block {
		switch s := s.(type) {
		case *rtl.Assign:
			copied.Add(new(*s))
		case *rtl.If:
			branches := slices.Clone(s.Branches)
			for i := range branches {
				branches[i].Body = copyInlining(branches[i].Body, inlined)
			}
			copied.Add(&rtl.If{Branches: branches})
		case *rtl.For:
			copied.Add(&rtl.For{Index: s.Index, Body: copyInlining(s.Body, inlined)})
		case *rtl.Call:
			if !inlined[s.Procedure] {
				copied.Add(&rtl.Call{Procedure: s.Procedure, Args: slices.Clone(s.Args), Comment: s.Comment})
				continue
			}
			for i, param := range s.Procedure.Params {
				copied.Add(param.Ref().Set(s.Args[i]))
			}
			copied.Add(copyInlining(s.Procedure.Body, inlined))
		default:
			copied.Add(s)
		}
	}
	return copied
}
