package prove

import (
	"encoding/binary"
	"slices"

	"syndevs/internal/hw/rtl"
)

// term is a value, as an operator on others. Equal terms are one pointer.
type term struct {
	termKey
	id   int
	args []*term
}

type termKey struct {
	op       rtl.Op
	of       rtl.Type
	signal   *rtl.Signal
	function *rtl.Function
	low      int    // also a member of an enum, and what tells unknowns apart
	operands string // the ids of args, or the digits of a constant
}

// change is an assignment, with the value that it has replaced.
type change struct {
	signal *rtl.Signal
	old    *term
}

func (r *Run) term(key termKey, args ...*term) *term {
	r.spend()
	if len(args) > 0 {
		var ids []byte
		for _, arg := range args {
			ids = binary.AppendUvarint(ids, uint64(arg.id))
		}
		key.operands = string(ids)
	}
	if r.terms[key] == nil {
		r.terms[key] = &term{termKey: key, id: len(r.terms), args: args}
	}
	return r.terms[key]
}

// unknown returns a term that is like no other.
func (r *Run) unknown(of rtl.Type) *term {
	return r.term(termKey{op: rtl.OpDontCare, of: of, low: len(r.terms)})
}

func (r *Run) choice(condition, yes, no *term) *term {
	if yes == no {
		return yes
	}
	return r.term(termKey{op: rtl.OpMux, of: yes.of}, condition, yes, no)
}

func (r *Run) value(s *rtl.Signal) *term {
	if assigned := r.values[s]; assigned != nil {
		return assigned
	}
	return r.term(termKey{op: rtl.OpSignal, of: s.Type, signal: s})
}

func (r *Run) evaluate(e *rtl.Expr) *term {
	switch {
	case e.Op == rtl.OpDontCare, r.IsSpent():
		return r.unknown(e.Type)
	case e.Op == rtl.OpSignal:
		return r.value(e.Signal)
	case e.IsConst():
		return r.term(termKey{op: rtl.OpConst, of: e.Type, low: int(e.Value.Word()), operands: e.Value.String()})
	}
	args := make([]*term, len(e.Args))
	for i, arg := range e.Args {
		args[i] = r.evaluate(arg)
	}
	return r.term(termKey{op: e.Op, of: e.Type, function: e.Function, low: e.Low}, args...)
}

func (r *Run) assign(s *rtl.Signal, value *term) {
	r.trail = append(r.trail, change{s, r.values[s]})
	r.values[s] = value
}

func (r *Run) run(block rtl.Block) {
	for _, s := range block {
		if r.spend() {
			return
		}
		switch s := s.(type) {
		case *rtl.Comment:
		case *rtl.Assign:
			if root := s.Target.Root(); s.Target.Op == rtl.OpSignal {
				r.assign(root, r.evaluate(s.Value))
			} else {
				r.assign(root, r.unknown(root.Type))
			}
		case *rtl.If:
			r.branch(s.Branches)
		case *rtl.Call:
			for i, param := range s.Procedure.Params {
				r.assign(param, r.evaluate(s.Args[i]))
			}
			r.run(s.Procedure.Body)
		default:
			r.steps += budget // it may assign anything
		}
	}
}

// branch runs each arm of an If from the same values, and joins what they leave.
func (r *Run) branch(arms []rtl.Branch) {
	var assigned []*rtl.Signal
	isListed, left := map[*rtl.Signal]bool{}, make([]map[*rtl.Signal]*term, len(arms))
	conditions := make([]*term, len(arms))
	for i, arm := range arms {
		if arm.Cond != nil {
			conditions[i] = r.evaluate(arm.Cond)
		}
		start := len(r.trail)
		r.run(arm.Body)
		left[i] = map[*rtl.Signal]*term{}
		for _, c := range slices.Backward(r.trail[start:]) {
			if left[i][c.signal] == nil {
				left[i][c.signal] = r.values[c.signal]
			}
			if !isListed[c.signal] {
				isListed[c.signal], assigned = true, append(assigned, c.signal)
			}
			r.values[c.signal] = c.old
		}
		r.trail = r.trail[:start]
	}
	for _, s := range assigned {
		if r.steps += len(arms); r.IsSpent() {
			return
		}
		before := r.value(s)
		joined := before
		for i, condition := range slices.Backward(conditions) {
			own := left[i][s]
			if own == nil {
				own = before
			}
			if condition == nil {
				joined = own
			} else {
				joined = r.choice(condition, own, joined)
			}
		}
		r.assign(s, joined)
	}
}
