package circuit

import (
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/hw/bridge"
	"syndevs/internal/hw/rtl"
)

// status is the process that keeps NOW and the sticky flags, while it is being built.
type status struct {
	*hub
	body    rtl.Block
	cleared []*rtl.Expr
	flags   map[string]*rtl.Expr // the bits of STATUS, by their names
	// news is high in a cycle that sets a flag, and so raises ALERT.
	news *rtl.Expr
}

func (h *hub) addStatus(w Wiring) {
	s := &status{hub: h, news: rtl.False, flags: map[string]*rtl.Expr{"FAULT": h.faulted, "STOPPED": h.stopped}}
	s.flags["LATE"], s.flags["OVERFLOW"] = s.keepBitSet("LATE", h.newLate), s.keepBitSet("LOST", h.newLost)
	s.watchFirmware(w.Bitten)
	s.countTicks(w)

	h.Add(rtl.Blank(), rtl.Note("WAKE lies a quarter of the stamps' range back."))
	stale := h.register("stale", rtl.Bit)
	turnsStale := h.Let("turns_stale", stale.Not().And(h.overdue.Top().Not(), h.overdue.Bit(h.StampBits-2)))
	s.flags["STALE"] = s.stick(stale, turnsStale)
	s.stick(h.stopped, h.commanded("STOP"))
	h.readings["SERVED"] = s.stick(h.register("served", rtl.Bit), h.writes)

	alert, interrupt := h.register("alert", rtl.Bit), h.register("interrupt", rtl.Bit)
	if h.HasPosts() {
		s.news = s.news.Or(h.commanded("NOTIFY"))
	}
	news := h.Let("news", s.news.Or(turnsStale))
	s.body.Add(
		alert.Set(news.Or(alert.And(h.commanded("ACKNOWLEDGE").Not()))),
		interrupt.Set(alert.Or(h.isEmpty.Not(), h.overdue.Top().Not()).And(h.stopped.Not())))
	h.give("irq", w.Bus["irq"], interrupt)

	var bits []*rtl.Expr
	for _, flag := range slices.Backward(h.Status()) {
		bits = append(bits, s.flags[flag.Name])
	}
	h.readings["STATUS"] = h.Let("status", rtl.Concat(bits...))
	h.readings["NOW"] = rtl.Concat(alert, h.isEmpty.Not(), h.now.Resize(bridge.StampBits))
	h.storeModel("store", s.body, append(s.cleared, h.now, alert, interrupt)...)
}

// stick makes a register keep each bit that is ever set, and returns it.
func (s *status) stick(register, set *rtl.Expr) *rtl.Expr {
	s.body.Add(register.Set(register.Or(set)))
	s.cleared = append(s.cleared, register)
	return register
}

// keepBitSet adds the registers NAME_0, NAME_1 and so on, and returns whether any of their bits is set.
func (s *status) keepBitSet(name string, set *rtl.Expr) *rtl.Expr {
	if set == nil {
		return rtl.False
	}
	kept := s.stick(s.register(strings.ToLower(name), set.Type).Describe("A bit for each coupling, by its number."), set)
	for low := 0; low < set.Type.Bits; low += wordBits {
		s.readings[fmt.Sprint(name, "_", low/wordBits)] = kept.Slice(min(low+wordBits, set.Type.Bits)-1, low)
	}
	s.news = s.news.Or(set.IsNot(0))
	return kept.IsNot(0)
}

// countTicks advances NOW until the model halts, and notes where in its tick a fault was.
func (s *status) countTicks(w Wiring) {
	advance := s.now.Set(s.nextNow)
	if w.FaultFound == nil {
		s.body.Add(rtl.When(s.halts.Not(), advance))
		return
	}
	found, urgency := s.port(rtl.Input, "fault_found", w.FaultFound), s.port(rtl.Input, "fault_urgency", w.FaultUrgency)
	cycle, place := s.register("fault_cycle", s.cycle.Type), s.register("fault_place", urgency.Type)
	faults := s.Let("faults", found.And(s.halts.Not()))
	s.body.Add(
		rtl.When(faults, cycle.Set(s.cycle), place.Set(urgency)),
		rtl.When(s.halts.Or(found).Not(), advance))
	s.readings["FAULT_CYCLE"], s.readings["FAULT_PLACE"] = cycle, place
	s.stick(s.faulted, faults)
	s.news = s.news.Or(faults)
}

func (s *status) watchFirmware(bitten *rtl.Expr) {
	if s.Watchdog == nil {
		return
	}
	s.Add(rtl.Blank())
	bites, hasBitten := s.Wire("bites", rtl.Bit), s.Wire("has_bitten", rtl.Bit)
	actuals := map[string]*rtl.Expr{
		"tick_end": s.tickEnd, "halts": s.halts, "overdue": s.overdue, "sets_wake": s.Let("sets_wake", s.writesTo("WAKE")),
		"bites": bites, "bitten": hasBitten,
	}
	if s.head != nil {
		actuals["now"], actuals["has_head"], actuals["head_tick"] = s.now, s.hasHead, s.headTick()
	}
	s.give("bitten", bitten, hasBitten)
	s.place("u_watchdog", s.watchdog(s.model), s.model).ConnectByName(actuals)
	s.flags["WATCHDOG"] = hasBitten
	s.news = s.news.Or(bites)
}
