package build

import "syndevs/internal/hw/rtl"

// retain gives the register of a variable its first values at power-up, in place of a reset.
func (m *machine) retain(variable int) {
	place := m.storage[variable].place
	stored := m.Stored(place)
	stored.Signal.PowersUpAs(m.Of.Start.Values[variable])
	m.retained.Add(place.Set(stored))
}

// holdRetained ends the cycle. The rules go on during a reset, and what they store must not count.
func (m *machine) holdRetained() rtl.Block {
	if len(m.retained) == 0 {
		return nil
	}
	return rtl.Do(rtl.Blank(), rtl.Note("A reset leaves these as they are."), rtl.When(m.Resets.Active(), m.retained))
}
