package vhdlgen

import (
	"fmt"

	"syndevs/internal/base/code"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// delay writes the store of a delayed coupling, in the cheapest of three forms.
type delay struct {
	*unit
	*ir.Route
	w        *code.Writer
	to       channel
	inFlight vector
	sent     string
	// keep writes how an event goes in.
	keep func(data string)
}

func bitsFor(highest int64) int { return max(num.Of(highest).BitLen(), 1) }

// newDelay writes how events come out, which goes before any goes in.
func (u *unit) newDelay(w *code.Writer, route *ir.Route, to channel) *delay {
	d := &delay{unit: u, Route: route, w: w, to: to}
	depth := route.MostInFlight()
	d.inFlight = u.register("in_flight", unsignedShape(bitsFor(int64(depth))), "")
	u.resets.Linef("%s := %s;", d.inFlight.text, d.inFlight.zero())
	d.sent = u.flag("sent", "An event has gone in during this tick.")
	u.variable("arrives", "boolean")

	dataBits, stampBits := float64(route.Type.Bits()), float64(bitsFor(route.Delay-1))
	switch {
	case route.Delay == 1 || depth > 1 && float64(route.Delay)*(1+dataBits) <= min(float64(depth)*2*(stampBits+dataBits)+3*stampBits, leastRAMBits):
		d.shiftRegister()
	case depth == 1:
		d.countdown()
	default:
		d.ring(depth)
	}
	w.Linef("%s <= %s;", to.valid(0), u.helper("to_logic", "arrives").text)
	when(w, "arrives", fmt.Sprintf("%s := %[1]s - 1;", d.inFlight.text))
	when(w, u.onTickStart().text, d.sent+" := '0';")
	return d
}

func (d *delay) accept(slot int, data string) {
	at := momentOf(slot, ir.PhaseRoute)
	faults := []branch{{isHigh(d.sent).text, lines(d.w, raise(d.faultVariable(), at, d.Crowded))}}
	if int64(d.Depth) < d.Delay {
		faults = append(faults, branch{fmt.Sprintf("%s = %d", d.inFlight.text, d.Depth), lines(d.w, raise(d.faultVariable(), at, d.Full))})
	}
	ifChain(d.w, faults...)
	d.w.Linef("%s := '1';\n%s := %[2]s + 1;", d.sent, d.inFlight.text)
	d.keep(data)
}

func (d *delay) arrivesIf(tests ...term) {
	d.w.Linef("arrives := %s;", joined("and", append([]term{d.onTickStart()}, tests...)...).text)
}

// shiftRegister has a stage for each tick of the delay.
func (d *delay) shiftRegister() {
	w, last := d.w, int(d.Delay)-1
	_, valid := d.arrayRegister(d.fieldNames.claim("valid"), last+1, logicShape, "")
	d.resets.Linef("%s := (others => '0');", valid)
	d.arrivesIf(isHigh(fmt.Sprintf("%s(%d)", valid, last)))
	stages, empty := []string{valid}, []string{"'0'"}
	if d.Type.HasValue() {
		_, data := d.arrayRegister(d.fieldNames.claim("data"), last+1, typeShape(d.Type), "")
		stages, empty = append(stages, data), append(empty, typeShape(d.Type).filled(d.helper("dont_care").text))
		w.Linef("%s <= %s(%d);", d.to.data(0).text, data, last)
	}
	ifChain(w, branch{d.onTickStart().text, func() {
		for i, name := range stages {
			if last > 0 {
				w.Linef("%s(1 to %d) := %[1]s(0 to %[3]d);", name, last, last-1)
			}
			w.Linef("%s(0) := %s;", name, empty[i])
		}
	}})
	d.keep = func(data string) {
		if w.Linef("%s(0) := '1';", valid); data != "" {
			w.Linef("%s(0) := %s;", stages[1], data)
		}
	}
}

// countdown times the one event that can be in flight.
func (d *delay) countdown() {
	w := d.w
	timer := d.register("timer", countdownShape(num.Of(d.Delay-timerBias)), "Counts down to -1, so that its sign marks the arrival.")
	d.arrivesIf(term{d.inFlight.text + " = 1", "="}, isHigh(signBit(timer)))
	ifChain(w,
		branch{d.inFlight.text + " = 0 or arrives", lines(w, timer.text+" := "+d.biased(ir.Int(num.Of(d.Delay)), timer.shape)+";")},
		branch{d.onTickStart().text, lines(w, timer.text+" := "+decremented(timer)+";")})
	d.keep = func(string) {}
	if d.Type.HasValue() {
		kept := d.register("data", typeShape(d.Type), "")
		w.Linef("%s <= %s;", d.to.data(0).text, kept.text)
		d.keep = func(data string) { w.Linef("%s := %s;", kept.text, data) }
	}
}

// column is one part of the events in a ring: what its head holds, and how to store at its tail.
type column struct {
	head  vector
	store func(value string)
}

func (d *delay) newColumn(name string, depth int, of shape, head, tail vector) column {
	if depth*of.bits < leastRAMBits && !d.options.EagerMemories {
		a, variable := d.arrayRegister(d.fieldNames.claim(name), depth, of, "")
		return column{d.read(a, variable, head), func(value string) { d.write(d.w, a, variable, tail, value) }}
	}
	mem := d.newRAM(name, depth, of)
	port := mem.newPort()
	d.afterReset.Linef("%s <= %s;", port.index, head.text)
	mem.connect()
	return column{port.data, func(value string) { mem.write(d.w, tail.text, value) }}
}

// ring queues the events, each with the low bits of the tick in which it arrives.
func (d *delay) ring(depth int) {
	w, stamp, index := d.w, unsignedShape(bitsFor(d.Delay-1)), unsignedShape(bitsFor(int64(depth-1)))
	now, head, tail := d.register("now", stamp, "The low bits of the tick."), d.register("head", index, ""), d.register("tail", index, "")
	for _, counter := range []vector{now, head, tail} {
		d.resets.Linef("%s := %s;", counter.text, counter.zero())
	}
	advance := func(pointer vector) {
		ifChain(w,
			branch{fmt.Sprintf("%s = %d", pointer.text, depth-1), lines(w, pointer.text+" := "+pointer.zero()+";")},
			branch{"", lines(w, pointer.text+" := "+pointer.text+" + 1;")})
	}
	when(w, d.onTickStart().text, now.text+" := "+now.text+" + 1;")
	arrivals, values := d.newColumn("arrival", depth, stamp, head, tail), column{}
	d.arrivesIf(term{d.inFlight.text + " /= 0", "/="}, infix(arrivals.head.term, "=", now.term))
	if d.Type.HasValue() {
		values = d.newColumn("data", depth, typeShape(d.Type), head, tail)
		w.Linef("%s <= %s;", d.to.data(0).text, values.head.text)
	}
	ifChain(w, branch{"arrives", func() { advance(head) }})
	d.keep = func(data string) {
		later := printer{unit: d.unit}.beside(ir.Int(num.Of(d.Delay).Wrap(stamp.bits, false)), stamp)
		if arrivals.store(infix(now.term, "+", later).text); data != "" {
			values.store(data)
		}
		advance(tail)
	}
}
