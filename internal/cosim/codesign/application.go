package codesign

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"syndevs/internal/ir"
)

// The offsets of the registers through which backend.Firmware.Player talks. Its text has the protocol.
const (
	wordRegister = 0x1000_0000 + 4*iota
	outputRegister
	arrivedRegister
	refusedRegister
)

// application plays the part of a scenario that is on the top's ports in software, and collects their outputs.
//
// It posts the first event of each port before the first call of the service routine, and each further one as it hears that
// the one before has arrived. So however slow the CPU is, no post is for a tick that is past.
type application struct {
	top   *ir.Component
	ports []*postedPort
	// byNumber has the same by what the protocol calls them.
	byNumber map[uint32]*postedPort
	isLive   bool // see Host.PostsLive

	toProgram, fromProgram []uint32
	outputs, arrivals      []ir.Event
	// broken is the first promise about posts that the firmware has not kept.
	broken error
}

// postedPort is an input that leads, or the readiness of an output.
type postedPort struct {
	*ir.Port
	number uint32
	// scalars has, for each, the events of the scenario that have not arrived.
	scalars [][]ir.Event
	// isPosted means that the first of those are in the firmware's queue.
	isPosted bool
}

func newApplication(s *ir.Scenario) *application {
	top, drivable := s.Design.Top, s.Design.Drivable()
	a := &application{top: top, byNumber: map[uint32]*postedPort{}}
	byLead := map[int]*postedPort{}
	add := func(lead, number int) {
		byLead[lead] = &postedPort{Port: drivable[lead], number: uint32(number), scalars: make([][]ir.Event, drivable[lead].Scalars())}
		a.ports, a.byNumber[uint32(number)] = append(a.ports, byLead[lead]), byLead[lead]
	}
	for i, input := range top.Inputs {
		if input.InSoftware && input.Leads() {
			add(i, i)
		}
	}
	for _, ready := range s.Design.Readies() {
		if top.Outputs[ready.Output].InSoftware {
			add(ready.Drivable, len(top.Inputs)+ready.Output)
		}
	}
	for _, event := range s.Inputs {
		if port, scalar := byLead[ir.Lead(drivable, event.Port)], drivable[event.Port].Scalar; port != nil && event.Tick <= s.Until {
			port.scalars[scalar] = append(port.scalars[scalar], event)
		}
	}
	return a
}

// start comes before the program does.
func (a *application) start(isLive bool) {
	a.isLive = isLive
	for _, port := range a.ports {
		a.postAhead(port)
	}
}

// nextTick returns that of the event which can be posted next, if there is one.
func (p *postedPort) nextTick() (int64, bool) {
	if p.isPosted || len(p.scalars[0]) == 0 {
		return 0, false
	}
	return p.scalars[0][0].Tick, true
}

func (a *application) post(port *postedPort, tick int64) {
	a.toProgram = appendLong(append(a.toProgram, port.number), uint64(tick))
	for _, events := range port.scalars {
		a.toProgram = appendLong(a.toProgram, events[0].Value)
	}
	port.isPosted = true
}

func (a *application) postAhead(port *postedPort) {
	if tick, ok := port.nextTick(); ok && !a.isLive {
		a.post(port, tick)
	}
}

// nextLiveTick returns the first in which postLive has something to do, or latest if that is earlier.
func (a *application) nextLiveTick(latest int64) int64 {
	for _, port := range a.ports {
		if tick, ok := port.nextTick(); ok {
			latest = min(latest, tick)
		}
	}
	return latest
}

func (a *application) postLive(now int64) {
	for _, port := range a.ports {
		if tick, ok := port.nextTick(); ok && tick <= now {
			a.post(port, 0)
		}
	}
}

func appendLong(words []uint32, long uint64) []uint32 {
	return append(words, uint32(long), uint32(long>>32))
}

func longOf(words []uint32) uint64 { return uint64(words[0]) | uint64(words[1])<<32 }

// read answers a read of wordRegister.
func (a *application) read() uint32 {
	if len(a.toProgram) == 0 {
		return math.MaxUint32
	}
	word := a.toProgram[0]
	a.toProgram = a.toProgram[1:]
	return word
}

func (a *application) write(register int, word uint32) error {
	const tickWords, headWords = 2, 3 // the head of an output has the microstep too
	if register == wordRegister {
		a.fromProgram = append(a.fromProgram, word)
		return nil
	}
	words, outputs := a.fromProgram, a.top.Outputs
	a.fromProgram = nil
	switch port := a.byNumber[word]; {
	case register == outputRegister && int(word) < len(outputs) && len(words) == headWords+2*outputs[word].Scalars():
		for scalar := range outputs[word].Scalars() {
			value := longOf(words[headWords+2*scalar:])
			a.outputs = append(a.outputs, ir.Event{Tick: int64(longOf(words)), Microstep: int(words[tickWords]), Port: int(word) + scalar, Value: value})
		}
	case register == arrivedRegister && port != nil && port.isPosted && len(words) == tickWords:
		a.arrive(port, int64(longOf(words)))
	case register == refusedRegister:
		a.broken = cmp.Or(a.broken, fmt.Errorf("a post to an empty queue has returned %d", word))
	default:
		return fmt.Errorf("the application's callback for port %d is not one that was expected", word)
	}
	return nil
}

func (a *application) arrive(port *postedPort, tick int64) {
	// An item waits for the one before it to be taken.
	if wanted := port.scalars[0][0].Tick; tick < wanted || tick > wanted && !port.Offers && !a.isLive {
		a.broken = cmp.Or(a.broken, fmt.Errorf("a post to %s for tick %d has arrived in tick %d", port.EventName(), wanted, tick))
	}
	for i, events := range port.scalars {
		a.arrivals = append(a.arrivals, ir.Event{Tick: tick, Port: events[0].Port, Value: events[0].Value})
		port.scalars[i] = events[1:]
	}
	port.isPosted = false
	a.postAhead(port)
}

// addOutputs merges those of the callbacks, through the tick until, into the events of the hardware.
// It keeps the order of each, so that a wrong one shows.
func (a *application) addOutputs(events []ir.Event, until int64) (merged []ir.Event) {
	for _, own := range a.outputs {
		if own.Tick > until {
			continue
		}
		earlier := slices.IndexFunc(events, func(e ir.Event) bool {
			return cmp.Or(cmp.Compare(e.Tick, own.Tick), e.Microstep-own.Microstep, e.Port-own.Port) > 0
		})
		if earlier < 0 {
			earlier = len(events)
		}
		merged, events = append(append(merged, events[:earlier]...), own), events[earlier:]
	}
	return append(merged, events...)
}
