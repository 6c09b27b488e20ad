package circuit

import (
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/hw/reset"
	"syndevs/internal/hw/rtl"
)

// hub is the bridge module while it is being built.
type hub struct {
	*builder
	*part
	// connections joins the module's ports with the top's signals.
	connections []rtl.Connection
	// model is the reset of all but the bus: that of the port, or a restart.
	model reset.Lines

	writes, writeIndex, writeWord *rtl.Expr
	command                       *rtl.Expr
	// readings has the value of each register that can be other than 0, by its name.
	readings map[string]*rtl.Expr

	faulted, stopped, halts *rtl.Expr
	tickEnd                 *rtl.Expr
	cycle                   *rtl.Expr // of the tick, up to BusyCycles
	now, nextNow, overdue   *rtl.Expr
	// These are of the queue into software. Without one the first two are constant, and head is nil.
	isEmpty, hasHead, head *rtl.Expr
	// A bit for each coupling, by its number; nil if there is none.
	newLate, newLost *rtl.Expr
}

func (b *builder) addBridge(top *part, w Wiring) {
	h := &hub{builder: b, readings: map[string]*rtl.Expr{}}
	h.part = b.newPart("bridge", "The bridge to software: its registers, its queues and its interrupt.", top.resets)
	for _, r := range b.Registers {
		h.indexOf(r) // declares them in the order of the map
	}
	bus := h.addSlave(w.Bus)
	h.addControl(w)
	h.addTime(w)
	h.newLate, h.newLost = h.bitSet("new_late", len(h.Down)), h.bitSet("new_lost", len(h.Couplings()))
	h.addRecords(w.Up)
	h.addReleases(w.Down)
	h.addStatus(w)
	h.addReading(bus)

	instance := top.place("u_bridge", b.done(h.part), top.resets)
	instance.Connections = append(instance.Connections, h.connections...)
}

// port declares one that is joined with a signal of the top.
func (h *hub) port(class rtl.Class, name string, actual *rtl.Expr) *rtl.Expr {
	formal := h.Declare(class, name, actual.Type)
	h.connections = append(h.connections, rtl.Connection{Formal: formal.Signal, Actual: actual})
	return formal
}

// take returns a signal of the top through an input. A constant needs none.
func (h *hub) take(name string, actual *rtl.Expr) *rtl.Expr {
	if actual.IsConst() {
		return actual
	}
	return h.port(rtl.Input, name, actual)
}

// give drives a signal of the top through an output.
func (h *hub) give(name string, actual, value *rtl.Expr) {
	h.Add(h.port(rtl.Output, name, actual).Set(value))
}

func (h *hub) bitSet(name string, count int) *rtl.Expr {
	if count == 0 {
		return nil
	}
	return h.Wire(name, rtl.Unsigned(count))
}

// addSlave places the bus interface, and returns what is joined to its ports.
func (h *hub) addSlave(topBus map[string]*rtl.Expr) map[string]*rtl.Expr {
	bus := h.declareBus(h.part)
	for _, signal := range h.Bus() {
		h.connections = append(h.connections, rtl.Connection{Formal: bus[signal.Name].Signal, Actual: topBus[signal.Name]})
	}
	h.writes, h.writeIndex, h.writeWord = h.Wire("writes", rtl.Bit), h.Wire("write_index", h.index()), h.Wire("write_word", word)
	for _, wire := range []*rtl.Expr{
		h.writes, h.writeIndex, h.writeWord, h.Wire("can_write", rtl.Bit), h.Wire("read_word", word), h.Wire("can_read", rtl.Bit),
	} {
		bus[wire.Signal.Name] = wire
	}
	h.place("u_bus", h.slave(h.resets), h.resets).ConnectByName(bus)
	h.Add(rtl.Blank(), bus["can_write"].Set(h.isAnyRegister(h.writeIndex, true)))
	return bus
}

func (h *hub) indexOf(r *bridge.Register) *rtl.Constant {
	return h.Constant(rtl.Constant{
		Name: "at_" + strings.ToLower(r.Name), Value: num.Of(int64(r.Offset / 4)), Comment: fmt.Sprintf("offset 0x%03X", r.Offset),
	})
}

// isAt returns whether an index is that of a register.
func (h *hub) isAt(index *rtl.Expr, r *bridge.Register) *rtl.Expr {
	return index.Eq(h.indexOf(r).As(index.Type))
}

func (h *hub) isAnyRegister(index *rtl.Expr, isWritten bool) *rtl.Expr {
	found := rtl.False
	for _, r := range h.Registers {
		if r.IsWritten == isWritten {
			found = found.Or(h.isAt(index, r))
		}
	}
	return found
}

// writesTo returns whether the bus writes to a register in this cycle.
func (h *hub) writesTo(register string) *rtl.Expr {
	return h.writes.And(h.isAt(h.writeIndex, h.Map.Register(register)))
}

// commanded returns a wire that is high while COMMAND is written with one of its bits set.
func (h *hub) commanded(name string) *rtl.Expr {
	bit := slices.IndexFunc(h.CommandBits(), func(f bridge.Flag) bool { return f.Name == name })
	return h.Let("do_"+strings.ToLower(name), h.command.And(h.writeWord.Bit(bit)))
}

func (h *hub) register(name string, t rtl.Type) *rtl.Expr { return h.part.Register(name, t) }

// storeModel adds a clocked process whose registers a restart clears too.
func (h *hub) storeModel(name string, body rtl.Block, cleared ...*rtl.Expr) {
	h.Add(rtl.Blank(), h.model.Clocked(name, h.clk, body, reset.Zeroed(cleared...)...), rtl.Blank())
}

// addControl restarts and halts the model.
func (h *hub) addControl(w Wiring) {
	restarts := h.register("restarts", rtl.Bit)
	h.faulted, h.stopped = rtl.False, h.register("stopped", rtl.Bit)
	if w.FaultFound != nil {
		h.faulted = h.register("faulted", rtl.Bit)
	}
	h.Add(rtl.Blank())
	h.command = h.Let("commands", h.writesTo("COMMAND"))
	h.store("restart", rtl.Do(restarts.Set(h.commanded("RESTART"))), restarts)
	h.model = h.resets.Or(h.Module, "clears", restarts)
	h.halts = h.Let("halts", h.faulted.Or(h.stopped))
	h.give("model_rst", w.Clears, h.model.Sync)
	h.give("halted", w.Halted, h.halts)
}

// addTime counts the cycles of a tick, and compares the count of ticks with WAKE.
func (h *hub) addTime(w Wiring) {
	tickStart := h.take("tick_start", w.TickStart)
	if len(h.Queues) > 0 || h.Watchdog != nil {
		h.tickEnd = h.take("tick_end", w.TickEnd)
	}
	h.cycle = rtl.Zero(rtl.UpTo(int64(h.BusyCycles)))
	h.Add(rtl.Blank())
	if !tickStart.IsConst() {
		next := h.register("next_cycle", h.cycle.Type)
		h.cycle = h.Let("cycle", rtl.Mux(tickStart, h.cycle, next))
		h.store("count_cycles", rtl.When(h.cycle.Lt(h.busyCycles(0)), next.Set(h.cycle.Plus(1))))
	}

	h.now = h.register("now", h.stamp)
	h.Add(rtl.Note("A tick counts as ended once its microsteps are over, so the firmware can use the rest of it."))
	ends := h.faulted.Or(h.stopped.Not().And(h.cycle.Eq(h.busyCycles(-1))))
	h.nextNow = h.Let("next_now", rtl.Mux(ends, h.now.Plus(1), h.now))

	wake := h.register("wake", h.stamp)
	h.Add(rtl.Blank(), rtl.Note("The difference wraps with the stamps, and is negative before the time to wake."))
	h.overdue = h.Let("overdue", h.now.Sub(wake))
	h.storeModel("set_wake", rtl.When(h.writesTo("WAKE"), wake.Set(h.writeWord.Convert(h.stamp))), wake)
}

func (h *hub) busyCycles(offset int64) *rtl.Expr {
	busy := h.Constant(rtl.Constant{Name: "busy_cycles", Value: num.Of(int64(h.BusyCycles)), Comment: "of a tick: those that run microsteps"})
	return busy.Plus(offset, h.cycle.Type)
}

// addReading answers the reads of the bus.
func (h *hub) addReading(bus map[string]*rtl.Expr) {
	hash := h.Constant(rtl.Constant{Name: "design_hash", Value: num.Of(int64(h.Hash)), Hex: true})
	h.readings["HASH"] = hash.As(word)

	index, found := h.Let("read_index", indexIn(bus["s_axi_araddr"])), bus["read_word"]
	h.Add(bus["can_read"].Set(h.isAnyRegister(index, false)), rtl.Blank())
	var branches []rtl.Branch
	for _, r := range h.Registers {
		if value := h.readings[r.Name]; value != nil {
			branches = append(branches, rtl.Case(h.isAt(index, r), found.Set(value.Convert(word))))
		}
	}
	h.Combinational("read_register", rtl.Chain(append(branches, rtl.Else(found.SetInt(0)))...))
}
