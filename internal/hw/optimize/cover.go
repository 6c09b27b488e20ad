package optimize

import (
	"slices"
	"strings"

	"syndevs/internal/hw/rtl"
)

// closeChain lets the last arm of a dispatch take all codes that are left. Synthesis does not know that those
// beyond the last member never occur, so this saves the logic that would tell them from it.
func closeChain(chain *rtl.If) rtl.Stmt {
	arms := asDispatch(chain)
	if arms == nil {
		return chain
	}
	last, left := arms[len(arms)-1], withoutArm(arms)
	switch {
	case len(arms) == 1 && len(left) == 0:
		return rtl.When(last.proviso, last.body)
	case len(arms) == 1 || slices.ContainsFunc(arms, func(a *arm) bool { return !a.proviso.IsTrue() }):
	case len(left) == 0:
		chain.Branches[len(arms)-1] = rtl.Else(last.heading(), last.body)
	case len(left) == 1 && last.bordersSpareCodes():
		chain.Branches[len(arms)-1] = rtl.Case(last.subject.Ne(last.enum().Member(left[0])), last.heading(), last.body)
	}
	return chain
}

// withoutArm returns the members for which a dispatch does nothing.
func withoutArm(arms []*arm) []int {
	hasArm := make([]bool, len(arms[0].enum().Members))
	for _, a := range arms {
		for _, member := range a.members {
			hasArm[member] = true
		}
	}
	var left []int
	for member, has := range hasArm {
		if !has {
			left = append(left, member)
		}
	}
	return left
}

// bordersSpareCodes reports whether the arm has the last member, and there are codes beyond that.
func (a *arm) bordersSpareCodes() bool {
	count := len(a.enum().Members)
	return count < 1<<a.subject.Type.Bits && slices.Contains(a.members, count-1)
}

// heading names the members, for a branch whose condition does not.
func (a *arm) heading() *rtl.Comment {
	names := make([]string, len(a.members))
	for i, member := range a.members {
		names[i] = a.enum().Members[member].Name
	}
	return rtl.Note("In " + strings.Join(names, ", "))
}
