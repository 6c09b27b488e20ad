package assemble

import (
	"syndevs/internal/base/num"
	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/build"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// delay is the store of a delayed coupling, while it is being built.
type delay struct {
	*build.Unit
	route *ir.Route
	to    build.Lane
	// start lets the event of this tick out, before any goes in.
	start                   rtl.Block
	inFlight, sent, arrives *rtl.Expr
}

// keeper returns the statements that put an event into a store. Its data is nil if it has none.
type keeper func(data *rtl.Expr) rtl.Block

// delayed returns what starts the cycle of a link with a delay, and how it takes an event in.
func delayed(u *build.Unit, route *ir.Route, to build.Lane) (rtl.Block, delivery) {
	d := &delay{
		Unit: u, route: route, to: to,
		inFlight: u.Cleared("in_flight", rtl.UpTo(int64(route.MostInFlight())), ""),
		sent:     u.Cleared("sent", rtl.Bit, "An event has gone in during this tick."),
		arrives:  u.Step.Variable("arrives", rtl.Bit),
	}
	var keep keeper
	bits := 0
	if to.Data != nil {
		bits = to.Data.Type.Width()
	}
	switch allocate.Delay(route, bits) {
	case allocate.DelayByShifting:
		keep = d.shiftRegister()
	case allocate.DelayByCounting:
		keep = d.countdown()
	case allocate.DelayByStamping:
		keep = d.ring()
	}
	d.start.Add(
		to.Valid.Set(d.arrives),
		rtl.When(d.arrives, d.inFlight.Set(d.inFlight.Plus(-1))),
		rtl.When(u.OnTickStart(), d.sent.Set(rtl.False)))
	return d.start, func(slot int, data *rtl.Expr) rtl.Block {
		return rtl.Do(d.checkRoom(slot), d.sent.Set(rtl.True), d.inFlight.Set(d.inFlight.Plus(1)), keep(data))
	}
}

func (d *delay) checkRoom(slot int) rtl.Block {
	if d.route.Credited {
		return nil
	}
	faults := []rtl.Branch{rtl.Case(d.sent, d.Raise(slot, ir.PhaseRoute, d.route.Crowded))}
	if depth := int64(d.route.Depth); depth < d.route.Delay {
		faults = append(faults, rtl.Case(d.inFlight.Is(depth), d.Raise(slot, ir.PhaseRoute, d.route.Full)))
	}
	return rtl.Chain(faults...)
}

func (d *delay) arrivesIf(tests ...*rtl.Expr) {
	d.start.Add(d.arrives.Set(d.OnTickStart().And(tests...)))
}

func (d *delay) ticks() *rtl.Constant { return d.Duration("delay", num.Of(d.route.Delay)) }

func (d *delay) shiftRegister() keeper {
	stages := int(d.route.Delay)
	// shifted returns the first and last stage of a register that has them side by side, and moves them up.
	var shifts rtl.Block
	shifted := func(register *rtl.Expr, stage rtl.Type) (first, last *rtl.Expr) {
		if stages == 1 {
			return register, register
		}
		bits := stage.Width()
		shifts.Add(register.Set(register.Shl(rtl.Int(rtl.UpTo(int64(bits)), int64(bits)))))
		if stage == rtl.Bit {
			return register.Bit(0), register.Top()
		}
		return register.Slice(bits-1, 0), register.Slice(stages*bits-1, (stages-1)*bits)
	}
	all := func(stage rtl.Type) rtl.Type {
		if stages == 1 {
			return stage
		}
		return rtl.Unsigned(stages * stage.Width())
	}

	enters, leaves := shifted(d.Cleared("valid", all(rtl.Bit), "A stage for each tick, the newest in the low bits."), rtl.Bit)
	d.arrivesIf(leaves)
	if stages == 1 {
		shifts.Add(enters.Set(rtl.False))
	}
	var newest *rtl.Expr
	if to := d.to.Data; to != nil {
		var oldest *rtl.Expr
		newest, oldest = shifted(d.Register("data", all(to.Type), ""), to.Type)
		d.start.Add(to.Set(oldest.Convert(to.Type)))
		shifts.Add(newest.Set(rtl.DontCare(newest.Type)))
	}
	d.start.Add(rtl.When(d.OnTickStart(), shifts))
	return func(data *rtl.Expr) rtl.Block {
		if data == nil {
			return rtl.Do(enters.Set(rtl.True))
		}
		return rtl.Do(enters.Set(rtl.True), newest.Set(data.Convert(newest.Type)))
	}
}

func (d *delay) countdown() keeper {
	timer := d.Register("timer", allocate.Countdown(num.Of(d.route.Delay-allocate.CountdownBias)), "Counts down to -1, so that its sign marks the arrival.")
	d.arrivesIf(d.inFlight.Is(1), timer.Top())
	d.start.Add(rtl.Chain(
		rtl.Case(d.inFlight.Is(0).Or(d.arrives), timer.Set(d.ticks().Plus(-allocate.CountdownBias, timer.Type))),
		rtl.Else(d.CountToSign(timer))))
	if d.to.Data == nil {
		return func(*rtl.Expr) rtl.Block { return nil }
	}
	kept := d.Register("data", d.to.Data.Type, "")
	d.start.Add(d.to.Data.Set(kept))
	return func(data *rtl.Expr) rtl.Block { return rtl.Do(kept.Set(data)) }
}

func (d *delay) ring() keeper {
	size, stamp := d.route.MostInFlight(), allocate.Stamp(d.route)
	index := rtl.UpTo(int64(size - 1))
	now, head, tail := d.Cleared("now", stamp, "The low bits of the tick."), d.Cleared("head", index, ""), d.Cleared("tail", index, "")
	advance := func(pointer *rtl.Expr) rtl.Block {
		return rtl.Chain(rtl.Case(pointer.Is(int64(size-1)), pointer.SetInt(0)), rtl.Else(pointer.Set(pointer.Plus(1))))
	}
	// column adds one part of the events. It returns what the head holds, and how to store at the tail.
	column := func(name string, t rtl.Type) (*rtl.Expr, keeper) {
		if t.IsAggregate() {
			t = rtl.Unsigned(t.Width())
		}
		if size*t.Bits < allocate.LeastRAMBits && !d.EagerMemories {
			array := d.Register(name, t.Array(size), "")
			return array.At(head), func(value *rtl.Expr) rtl.Block { return rtl.Do(array.At(tail).Set(value.Convert(t))) }
		}
		ram := d.NewRAM(name, size, build.WordPart{Name: name, Type: t})
		port := ram.NewPort(build.NewWord)
		d.Ahead.Add(port.Index.Set(head))
		return port.Value, func(value *rtl.Expr) rtl.Block { return ram.Write(tail, value.Convert(t)) }
	}

	d.start.Add(rtl.When(d.OnTickStart(), now.Set(now.Plus(1))))
	due, keepStamp := column("arrival", stamp)
	d.arrivesIf(d.inFlight.IsNot(0), due.Eq(now))
	keepData := func(*rtl.Expr) rtl.Block { return nil }
	if d.to.Data != nil {
		var oldest *rtl.Expr
		oldest, keepData = column("data", d.to.Data.Type)
		d.start.Add(d.to.Data.Set(oldest.Convert(d.to.Data.Type)))
	}
	d.start.Add(rtl.When(d.arrives, advance(head)))
	return func(data *rtl.Expr) rtl.Block {
		return rtl.Do(keepStamp(now.Add(d.ticks().As(stamp))), keepData(data), advance(tail))
	}
}
