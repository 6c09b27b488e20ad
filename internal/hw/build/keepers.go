package build

import (
	"fmt"
	"strings"

	"syndevs/internal/hw/rtl"
)

// Awaited is an input of the top before its register for the next tick: the data on its port, and whether an event waits.
type Awaited struct{ Arriving, Waiting *rtl.Expr }

// NeedAwaited returns the Awaited of an input, whose ports it adds. Each instance must have an input of the top there.
func (u *Unit) NeedAwaited(input int) *Awaited {
	c := &u.Inputs[input]
	if c.Awaited == nil {
		c.Awaited = &Awaited{
			Arriving: u.Module.Input(c.Name+"_arriving", c.Of).Describe("The data on the port of the top, in any cycle."),
			Waiting:  u.Module.Input(c.Name+"_waiting", rtl.Bit).Describe("An earlier cycle has brought an event for the next tick."),
		}
	}
	return c.Awaited
}

// keepInputs returns the cycle with each input that has an allocate.Keeper read from that.
// The top's own register for the data then has no use, unless another instance needs it.
func (m *machine) keepInputs(cycle rtl.Block) rtl.Block {
	isTaken := map[int]bool{}
	for i, input := range m.Inputs {
		if len(input.Lanes) != 1 || !input.HasData() {
			continue
		}
		keeper := m.Keeper(i, input.Of)
		if keeper == nil || isTaken[keeper.Var] {
			continue
		}
		isTaken[keeper.Var] = true
		awaited, place := m.NeedAwaited(i), m.storage[keeper.Var].place
		data := m.Temporary(input.Name+"_data", rtl.Mux(awaited.Waiting, m.Stored(place), awaited.Arriving))
		cycle.RewriteReads(func(e *rtl.Expr) *rtl.Expr {
			if e.Signal == input.Lanes[0].Data.Signal {
				return data
			}
			return e
		})
		stores := m.isIn(keeper.States...)
		if !m.readsAfterStore(cycle, place, data) {
			stores = stores.Or(m.putOffStores(&cycle, place, data))
		}
		note := fmt.Sprintf("While %s has no other use, it keeps the data of %s for the next tick.", m.Vars[keeper.Var].Name, input.Name)
		cycle.Add(rtl.Blank(), rtl.Note(note), rtl.When(stores, place.Set(data)))
	}
	return cycle
}

// readsAfterStore reports whether a cycle may read a variable after it has given it a value.
func (m *machine) readsAfterStore(cycle rtl.Block, variable, value *rtl.Expr) (reads bool) {
	isStored := false
	visit := func(s rtl.Stmt) {
		rtl.WalkReads(s, func(e *rtl.Expr) { reads = reads || isStored && e.Signal == variable.Signal })
		a, isAssign := s.(*rtl.Assign)
		isStored = isStored || isAssign && rtl.Equal(a.Target, variable) && rtl.Equal(a.Value, value)
	}
	cycle.Walk(visit)
	for _, p := range m.Step.Procedures {
		p.Body.Walk(visit)
	}
	return reads
}

// putOffStores replaces those of a value by a flag, which it returns. With one store left, synthesis finds the register's enable.
func (m *machine) putOffStores(cycle *rtl.Block, variable, value *rtl.Expr) *rtl.Expr {
	stores := m.Temporary("takes_"+strings.TrimPrefix(value.Signal.Name, "v_"), rtl.False)
	cycle.Rewrite(func(s rtl.Stmt) rtl.Stmt {
		switch a, isAssign := s.(*rtl.Assign); {
		case !isAssign || a.Target.Root() != variable.Signal:
			return s
		case rtl.Equal(a.Value, value):
			return stores.Set(rtl.True)
		}
		return rtl.Do(s, stores.Set(rtl.False))
	})
	return stores
}
