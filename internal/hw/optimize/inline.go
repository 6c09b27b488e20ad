package optimize

import (
	"slices"

	"syndevs/internal/hw/rtl"
)

func inlineSmallProcedures(p *rtl.Process) {
	(&rtl.Block{p}).Rewrite(func(s rtl.Stmt) rtl.Stmt {
		call, isCall := s.(*rtl.Call)
		switch {
		case !isCall || !isSmall(call.Procedure):
			return s
		case call.Procedure.Body.DoesNothing():
			return nil
		}
		copied := *call.Procedure.Body[0].(*rtl.Assign)
		return &copied
	})
	p.Procedures = slices.DeleteFunc(p.Procedures, isSmall)
}

func isSmall(p *rtl.Procedure) bool {
	if p.Body.DoesNothing() {
		return true
	}
	_, assigns := p.Body[0].(*rtl.Assign)
	return assigns && len(p.Body) == 1 && len(p.Params) == 0 && len(p.Variables) == 0
}
