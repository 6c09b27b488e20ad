package optimize

import (
	"hash/maphash"
	"slices"

	"syndevs/internal/hw/rtl"
)

// A dispatch is an If in which each branch is for other members of one enum signal, as a machine has for its states.
// At most one of its conditions holds, so their order does not matter.

// arm is a branch of a dispatch. Its condition is "subject is one of members, and proviso".
type arm struct {
	subject *rtl.Expr
	members []int
	proviso *rtl.Expr // True if there is none
	body    rtl.Block
}

// asDispatch returns the arms, or nil if the If is no dispatch.
func asDispatch(chain *rtl.If) []*arm {
	var arms []*arm
	seen := map[int]bool{}
	for _, b := range chain.Branches {
		a, test := &arm{proviso: rtl.True, body: b.Body}, b.Cond
		if test != nil && test.Op == rtl.OpAnd {
			test, a.proviso = test.Args[0], test.Args[1]
		}
		if test == nil || !a.addMembers(test) || len(arms) > 0 && a.subject.Signal != arms[0].subject.Signal {
			return nil
		}
		for _, member := range a.members {
			if seen[member] {
				return nil
			}
			seen[member] = true
		}
		arms = append(arms, a)
	}
	return arms
}

// addMembers fails unless the test is an "or" of comparisons of one enum signal with constants.
func (a *arm) addMembers(test *rtl.Expr) bool {
	if test.Op == rtl.OpOr {
		return a.addMembers(test.Args[0]) && a.addMembers(test.Args[1])
	}
	if test.Op != rtl.OpEq {
		return false
	}
	subject, member := test.Args[0], test.Args[1]
	if subject.Op != rtl.OpSignal || subject.Type.Kind != rtl.KindEnum || !member.IsConst() || a.subject != nil && a.subject.Signal != subject.Signal {
		return false
	}
	a.subject, a.members = subject, append(a.members, int(member.Value.Word()))
	return true
}

func (a *arm) enum() *rtl.Enum { return a.subject.Type.Enum }

func (a *arm) branch() rtl.Branch {
	test := rtl.False
	for _, member := range a.members {
		test = test.Or(a.subject.Eq(a.enum().Member(member)))
	}
	return rtl.Branch{Cond: test.And(a.proviso), Body: a.body}
}

func mergeBranches(chain *rtl.If) rtl.Stmt {
	arms := asDispatch(chain)
	if arms == nil {
		return chain
	}
	var merged []*arm
	alike, seed := map[uint64][]*arm{}, maphash.MakeSeed()
	for _, a := range arms {
		key := fingerprint(seed, a.body)
		at := slices.IndexFunc(alike[key], func(other *arm) bool {
			return rtl.Equal(a.proviso, other.proviso) && rtl.EqualBlocks(a.body, other.body)
		})
		if at < 0 {
			merged, alike[key] = append(merged, a), append(alike[key], a)
			continue
		}
		first := alike[key][at]
		first.members, first.body = append(first.members, a.members...), withCommentsOf(first.body, a.body)
	}
	chain.Branches = chain.Branches[:0]
	for _, a := range merged {
		chain.Branches = append(chain.Branches, a.branch())
	}
	return chain
}

// fingerprint is the same for equal blocks, which spares a machine with thousands of states from comparing all pairs.
func fingerprint(seed maphash.Seed, b rtl.Block) uint64 {
	var h maphash.Hash
	h.SetSeed(seed)
	add := func(e *rtl.Expr) {
		maphash.WriteComparable(&h, e.Signal)
		maphash.WriteComparable(&h, e.Value.Word())
	}
	b.Walk(func(s rtl.Stmt) {
		values, targets := rtl.Operands(s)
		for _, e := range append(values, targets...) {
			(*e).Walk(add)
		}
		if call, isCall := s.(*rtl.Call); isCall {
			maphash.WriteComparable(&h, call.Procedure)
		}
	})
	return h.Sum64()
}

// withCommentsOf returns a block with the comments that an equal one has besides, so that it points to both in the model.
func withCommentsOf(kept, other rtl.Block) rtl.Block {
	var result rtl.Block
	for {
		own, added := leadingComments(kept), leadingComments(other)
		result.Add(own)
		for _, comment := range added {
			if !slices.ContainsFunc(own, func(s rtl.Stmt) bool { return *s.(*rtl.Comment) == *comment.(*rtl.Comment) }) {
				result.Add(comment)
			}
		}
		kept, other = kept[len(own):], other[len(added):]
		if len(kept) == 0 {
			return result
		}
		others := rtl.Blocks(other[0])
		for i, inner := range rtl.Blocks(kept[0]) {
			*inner = withCommentsOf(*inner, *others[i])
		}
		result.Add(kept[0])
		kept, other = kept[1:], other[1:]
	}
}

func leadingComments(b rtl.Block) rtl.Block {
	n := 0
	for n < len(b) && b[n:n+1].DoesNothing() {
		n++
	}
	return b[:n]
}
