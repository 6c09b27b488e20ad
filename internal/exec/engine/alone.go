package engine

// A leaf often works alone for many ticks, as in the rounds of a cipher. If it is the only one due and fires a quiet
// rule, its tick is over and its next timeout is the next thing to happen. So fire goes straight on with that, and
// neither the wheel nor play learn of the ticks between.

// idleUntil returns a tick before which nothing happens but what the only due leaf does. If its quiet rule does not
// end the current tick, or anybody must be told of that end, it is the next tick. That is always so in the second
// half of a microstep, where the leaf itself is active.
func (e *Engine) idleUntil() uint64 {
	w := &e.wheel
	if len(e.active)+e.buffered > 0 || e.needsFinish || e.flow != nil || e.current.Index >= e.Stats.LongestTick || w.holdsBuffer() {
		return w.now + 1
	}
	next, isNear := w.nextNear()
	if !isNear {
		next = w.now - w.now%levelSize + levelSize
	}
	return min(next, uint64(e.last)+1)
}

// skipTo ends the tick, and begins one in which the same leaf is due again. That is before idleUntil.
func (e *Engine) skipTo(tick uint64) {
	e.Stats.Microsteps++
	e.Stats.Internal++
	e.patience -= tickCost
	e.wheel.now, e.current.Tick, e.current.Index = tick, int64(tick), 0
}
