package bridge

import (
	"errors"
	"maps"
	"math/big"
	"slices"

	"golang.org/x/text/unicode/norm"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/num"
	"syndevs/internal/base/units"
	"syndevs/internal/ir"
)

// WatchdogRequest is a watchdog as the user writes it. It stays text because a
// scenario's params can change the types of the pins. The zero value asks for none.
type WatchdogRequest struct {
	Time   string
	Safe   map[string]string // levels, by the names of output pins
	Reader Reader
}

// Reader gives the texts of a request their meaning.
type Reader interface {
	// Time returns a count of ticks.
	Time(text diag.Span, tick *big.Rat) (int64, *diag.Diagnostic)
	// Value returns the word of a value on a port.
	Value(text diag.Span, port *ir.Port) (uint64, *diag.Diagnostic)
}

// Watchdog notices a firmware that has not finished a tick T when tick T + Ticks starts.
//
// It needs no heartbeat. The driver drops a record, and moves WAKE, only once
// it has finished their tick, so their age is how far the firmware is behind.
type Watchdog struct {
	Ticks int64
	// Safe has the level of each pin that is forced once the watchdog has bitten or the hardware has halted.
	Safe map[*ir.Port]num.Int
}

// SafeLevel returns that of a pin, or nil if it has none or there is no watchdog.
func (w *Watchdog) SafeLevel(pin *ir.Port) *num.Int {
	if w == nil {
		return nil
	}
	if level, isSafe := w.Safe[pin]; isSafe {
		return &level
	}
	return nil
}

var watchdogFlag = Flag{"WATCHDOG", "The firmware fell too far behind, and the safe pins are forced until a restart"}

// Status returns the bits of this design's STATUS, from bit 0 up.
func (m *Map) Status() []Flag {
	if m.Watchdog == nil {
		return StatusFlags
	}
	return append(slices.Clip(StatusFlags), watchdogFlag)
}

// SetWatchdog checks a request against the design, and sets Watchdog.
func (m *Map) SetWatchdog(request WatchdogRequest) error {
	if request.Time == "" {
		m.Watchdog = nil
		return nil
	}
	ticks, err := m.watchdogTicks(request)
	watchdog, failures := &Watchdog{ticks, map[*ir.Port]num.Int{}}, []error{err}
	for _, name := range slices.Sorted(maps.Keys(request.Safe)) {
		failures = append(failures, watchdog.addSafePin(m.Whole.Top, name, request.Safe[name], request.Reader))
	}
	if err := errors.Join(failures...); err != nil {
		return err
	}
	m.Watchdog = watchdog
	return nil
}

func (m *Map) watchdogTicks(request WatchdogRequest) (int64, error) {
	at := diag.Argument("--watchdog", request.Time)
	ticks, err := request.Reader.Time(at, m.Whole.Tick)
	// A tick's last record must be at the head, and a write must be able to drop it, before the time is up.
	shortest := (int64(m.BusyCycles)+1+ReleaseCycles-1)/m.Whole.CyclesPerTick + 1
	longest := int64(1) << (m.StampBits - 3) // well before STALE
	switch {
	case err != nil:
		err.Code = diag.Usage
		return 0, err
	case ticks < shortest:
		return 0, diag.New(diag.Usage, at, "no firmware can finish a tick within %s", request.Time).
			Help("give the watchdog at least %s; a little more than the longest deadline is usual", m.TicksText(shortest))
	case ticks > longest:
		return 0, diag.New(diag.Usage, at, "%s is longer than the bridge's time stamps can tell", request.Time).
			Help("give the watchdog at most %s, or use a longer tick", m.TicksText(longest))
	}
	return ticks, nil
}

// TicksText returns a time as "300 ticks (300 us)".
func (m *Map) TicksText(ticks int64) string {
	duration, _ := units.Duration(units.Times(m.Whole.Tick, ticks))
	return diag.Count(int(ticks), "tick") + " (" + duration + ")"
}

func (w *Watchdog) addSafePin(top *ir.Component, name, level string, reader Reader) error {
	name = norm.NFC.String(name)
	at := diag.Argument("--safe", name)
	var pins []string
	for _, port := range top.Outputs {
		if port.Pin {
			pins = append(pins, port.Name)
		}
	}
	index := slices.Index(ir.PortNames(top.Outputs), name)
	switch input := slices.Index(ir.PortNames(top.Inputs), name); {
	case input >= 0 && index < 0 && top.Inputs[input].Pad() != nil:
		var drivers []string
		for _, output := range top.Inputs[input].Pad().Drivers() {
			drivers = append(drivers, top.Outputs[output].Name)
		}
		return diag.New(diag.Usage, at, "%s is a pad, so it has no safe level of its own", name).Help("name what drives it: %s", diag.Join(drivers))
	case input >= 0 && index < 0:
		return diag.New(diag.Usage, at, "%s is an input of %s, so it has no safe level", name, top.Name).Help("name an output pin")
	case index < 0 && pins == nil:
		return diag.New(diag.Usage, at, "%s has no output pin", top.Name).Help(`give an output "pin: true", or leave out --safe`)
	case index < 0:
		return diag.New(diag.Usage, at, "%s has no output pin %q", top.Name, name).Suggest(name, "output pins", pins)
	}
	port := top.Outputs[index]
	if !port.Pin {
		return diag.New(diag.Usage, port.Span, "--safe names %s, which is not a pin and so has no level", name).
			Help(`give it a value and "pin: true", or gate its events with the watchdog port`)
	}
	word, err := reader.Value(diag.Argument("--safe "+name, level), port)
	if err != nil {
		err.Code = diag.Usage
		return err
	}
	w.Safe[port] = port.Type.Value(word)
	return nil
}
