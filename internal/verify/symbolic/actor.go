package symbolic

import (
	"slices"

	"syndevs/internal/ir"
	"syndevs/internal/verify/smt"
)

// actor is a leaf during a tick. A microstep calls send, and then receive once all events are known.
type actor struct {
	*leaf
	behaviour behaviour
	tick      *tick
	added     []event // by output: the items of the rule that is running
	held      []event // by output
	gathered  []event // by input: what waits for ir.Component.GatherAt
}

// behaviour is the rules of a flat machine, or a program. Each half of a microstep adds its events to sent.
type behaviour interface {
	send(sent []event)
	receive(inputs, sent []event)
	// isDue is whether a timer will be in the next microstep.
	isDue() *smt.Term
}

// outcome collects what a tick does to one design.
type outcome struct {
	faulted *smt.Term
	// busy is false if the tick changes nothing but the time.
	busy *smt.Term
	// stirred is false if no leaf with streams has got an event, or run a statement that ir.Machine.Stirs.
	stirred *smt.Term
	draws   []draw
}

func newActor(l *leaf, t *tick, isFirst bool) *actor {
	a := &actor{leaf: l, tick: t, added: noEvents(len(l.of.Outputs)), held: noEvents(len(l.of.Outputs)), gathered: noEvents(len(l.of.Inputs))}
	if l.Program == nil {
		a.behaviour = newRules(a)
	} else {
		a.behaviour = newProgram(a, isFirst)
	}
	return a
}

// goesOn is whether the leaf needs another microstep.
func (a *actor) goesOn() *smt.Term {
	return a.Or(a.behaviour.isDue(), a.anyOf(a.held), a.anyOf(a.gathered))
}

// send is the first half of a microstep. It returns its events with those held back before.
func (a *actor) send() []event {
	sent := a.held
	a.held = noEvents(len(sent))
	a.behaviour.send(sent)
	return sent
}

// receive is the second half of a microstep.
func (a *actor) receive(microstep int, arrived []event) {
	inputs := a.gather(microstep, a.ownInputs(arrived))
	a.storeLevels(inputs)
	a.behaviour.receive(inputs, a.held)
	a.faultIf(a.breaksInvariant())
}

// gather returns the events that the machine gets in a microstep.
func (a *actor) gather(microstep int, arrived []event) []event {
	for port, e := range arrived {
		a.gathered[port] = a.merge(e, a.gathered[port])
	}
	inputs := noEvents(len(arrived))
	if microstep >= a.of.GatherAt {
		inputs, a.gathered = a.gathered, inputs
	}
	return inputs
}

func (a *actor) storeLevels(inputs []event) {
	for _, level := range a.Levels {
		if e := inputs[level.Input]; a.kept[level.Var] {
			old := a.vars[level.Var][0]
			now := a.storeIf(e.present, a.dataOf(e), old)
			a.vars = slices.Clone(a.vars)
			a.vars[level.Var] = []value{now}
			a.busyIf(a.Not(a.equal(now, old)))
		}
	}
}

func (a *actor) faultIf(all ...*smt.Term) { a.tick.faulted = a.Or(a.tick.faulted, a.And(all...)) }

func (a *actor) busyIf(condition *smt.Term) { a.tick.busy = a.Or(a.tick.busy, condition) }

func (a *actor) stirIf(condition *smt.Term) {
	if a.hasStreams {
		a.tick.stirred = a.Or(a.tick.stirred, condition)
	}
}

// perform does all of an effect but its stores and addItems, if a condition holds. Its events replace those that sent has.
func (a *actor) perform(view *evaluator, effect *ir.Effect, condition *smt.Term, sent []event) {
	a.faultIf(condition, view.fails(effect.Checks))
	for _, emit := range effect.Emits {
		added := event{present: a.And(condition, view.holds(emit.When))}
		if emit.Value != nil && a.sent[emit.Port] {
			added.data = a.fit(view.of(emit.Value), declaredType(a.of.Outputs[emit.Port].Type))
		}
		if a.of.QueueOf(emit.Port) >= 0 {
			a.added[emit.Port] = added
		} else {
			sent[emit.Port] = a.merge(added, sent[emit.Port])
		}
	}
	for _, set := range effect.Sets {
		a.noteDraw(view, set.Var, condition)
	}
}
