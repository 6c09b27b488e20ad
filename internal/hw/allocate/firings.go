package allocate

import (
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/hw/schedule"
	"syndevs/internal/ir"
)

// ruleKey stands for the firings of a flat machine that are one occasion: a rule of the component is the same in all states.
type ruleKey struct {
	effect     *ir.Effect
	slot       int
	isHeldOver bool
}

func (m *Machine) keyOf(f *ir.Firing, slot int) ruleKey {
	return ruleKey{f.Rule.Effect, slot, f.Holds() && slot == m.Unroll-1}
}

// arrival is the trying of a state's rules in one role and slot.
type arrival struct {
	state *ir.State
	role  ir.Role
	slot  int
}

// timeline finds the occasions of a flat machine, and their order.
type timeline struct {
	*Machine
	found   *accesses
	folder  *ir.Folder
	members map[arrival][]*Occasion // what may happen there
	causes  map[arrival][]*Occasion // what may lead there within the slot
}

func (m *Machine) followFirings(a *accesses) {
	t := &timeline{m, a, m.Folder(NoSlot), map[arrival][]*Occasion{}, map[arrival][]*Occasion{}}
	for i, f := range m.Firings {
		for _, slot := range m.Activity.Firings[i].List() {
			t.addFiring(f, slot, !goesOn(m.Activity.Firings[i]))
		}
	}
	t.addGuardChecks()
	for at, members := range t.members {
		for _, o := range members {
			for _, cause := range t.causes[at] {
				o.behind[cause] = true
			}
		}
	}
}

func (t *timeline) newOccasion(effect *ir.Effect, span diag.Span, at arrival) *Occasion {
	return t.found.add(&Occasion{
		Effect: effect, span: span, isEarly: true, behind: map[*Occasion]bool{},
		firstSlot: at.slot, lastSlot: at.slot, firstStage: schedule.StageOf(at.slot, at.role),
	})
}

// place notes one more way in which an occasion can happen.
func (t *timeline) place(o *Occasion, at arrival, isEarly bool) {
	o.firstSlot, o.lastSlot = min(o.firstSlot, at.slot), max(o.lastSlot, at.slot)
	o.firstStage = min(o.firstStage, schedule.StageOf(at.slot, at.role))
	o.isEarly = o.isEarly && isEarly
	// Unless the initial state is due at once, the first microstep has only its external rules.
	startsDue := t.Initial.HasTimeout() && t.Of.Start.Timeout == 0
	o.mayBeFirst = o.mayBeFirst || at.slot > 0 || startsDue || at.state == t.Initial && at.role == ir.OnInput
	t.members[at] = append(t.members[at], o)
}

func (t *timeline) addFiring(f *ir.Firing, slot int, isEarly bool) {
	at, key := arrival{f.State, f.Role, slot}, t.keyOf(f, slot)
	if t.found.rules[key] == nil {
		t.found.rules[key] = t.newOccasion(f.Rule.Effect, f.Rule.Span, at)
		t.found.rules[key].isHeldOver = key.isHeldOver
	}
	happens := []*Occasion{t.found.rules[key]}
	if to := f.Rule.To; to != nil && to.After != nil {
		entry := t.found.entries[to]
		if entry == nil {
			entry = t.newOccasion(&ir.Effect{Checks: to.AfterChecks}, to.Span, at)
			entry.entered, entry.timeout, t.found.entries[to] = to, t.folder.Fold(to.After), entry
		}
		entry.behind[happens[0]], happens = true, append(happens, entry)
	}
	for _, o := range happens {
		t.place(o, at, isEarly)
	}
	next := arrival{f.Result(), ir.OnInput, slot}
	if f.Forces() {
		next.role = ir.Forced
	} else if !f.LeavesInput() {
		return
	}
	t.causes[next] = append(t.causes[next], happens...)
}

// addGuardChecks adds an occasion for each guard that can fault, since it is also tried where its rule cannot fire.
func (t *timeline) addGuardChecks() {
	isEarly := t.isAllEarly()
	for _, state := range t.ReachableStates() {
		for role, rules := range [...][]*ir.Rule{
			ir.OnTimeout: state.Internal, ir.OnInput: state.External, ir.OnConfluent: state.Confluent, ir.Forced: state.Internal,
		} {
			for _, r := range rules {
				for slot := 0; slot < t.Unroll && len(r.GuardChecks) > 0; slot++ {
					if at := (arrival{state, ir.Role(role), slot}); t.isTried(r, at) {
						t.place(t.newOccasion(&ir.Effect{GuardChecks: r.GuardChecks}, r.Span, at), at, isEarly)
					}
				}
			}
		}
	}
}

// isTried reports whether the hardware has the checks of a rule's guard at a place.
func (t *timeline) isTried(r *ir.Rule, at arrival) bool {
	if at.role == ir.OnTimeout || at.role == ir.Forced {
		return t.members[at] != nil
	}
	lacks := func(port int) bool { return !t.Activity.Inputs[port].Has(at.slot) }
	return t.Activity.HasInput(at.slot) && !slices.ContainsFunc(r.On, lacks)
}
