package verify

import (
	"context"
	"math/rand/v2"
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
	"syndevs/internal/verify/question"
	"syndevs/internal/verify/stream"
)

// How many random runs look for a jam, and the most ticks and transitions of each.
const (
	jammingRuns        = 24
	jammingTicks       = 1 << 12
	jammingTransitions = 1 << 16
)

// tryRandomRuns is an engine. It finds a deadlock that lies too deep for the others, as behind a long FIFO.
func (j *job) tryRandomRuns(ctx context.Context) question.Answer {
	if answer, found := jam(ctx, j.question, question.Answer{Until: -1}); found != nil {
		answer.Account = "a random run found it"
		return answer
	}
	return question.Answer{Verdict: question.Unknown, Account: diag.Count(jammingRuns, "random run") + " found no deadlock"}
}

// confirmDeadlock takes an answer whose replay has shown nothing. It may end where the deadlock is certain, while
// items still move. So the run goes on until they have come to a halt, which also shows a user what waits for what.
func (j *job) confirmDeadlock(ctx context.Context, answer question.Answer, replayed *question.Player) (question.Answer, *question.Violation) {
	if longer, found := jam(ctx, j.question, answer); found != nil {
		return longer, found
	}
	if answer.Stuck != nil {
		if found := stream.Refusal(replayed.Engines[0], answer.Stuck); found != nil {
			return answer, &question.Violation{Tick: answer.Until, Deadlock: found}
		}
	}
	return answer, nil
}

// jam goes on from a run at random, in several ways, and returns the first violation that the Player sees.
// Its choices are the same every time.
func jam(ctx context.Context, q *question.Question, start question.Answer) (question.Answer, *question.Violation) {
	for seed := 0; seed < jammingRuns && ctx.Err() == nil; seed++ {
		r := newRandomRun(q, uint64(seed))
		r.inputs, r.tick = slices.Clone(start.Inputs), start.Until
		if _, err := r.player.Replay(ctx, start.Inputs, start.Until); err != nil {
			break
		}
		if found := r.run(ctx); found != nil {
			return question.Answer{Verdict: question.Violated, Account: start.Account, Inputs: q.DropRepeatedReadies(r.inputs), Until: found.Tick}, found
		}
	}
	return start, nil
}

// randomRun drives the inputs that matter, each with a likelihood of its own.
type randomRun struct {
	question *question.Question
	player   *question.Player
	ports    []*ir.Port
	dice     *rand.Rand
	odds     []float64 // by drivable port: of an event, or of being ready
	isPlain  bool      // all values are 0, or the nearest to that

	inputs []ir.Event
	tick   int64 // the last that has run
}

// newRandomRun makes seed 0 the run that a user would try first: items at every stream, and all outputs ready.
func newRandomRun(q *question.Question, seed uint64) *randomRun {
	r := &randomRun{question: q, player: question.NewPlayer(q), ports: q.Designs[0].Drivable(), dice: rand.New(rand.NewPCG(seed, 0)), isPlain: seed == 0}
	choices := []float64{0, 0.02, 0.2, 0.5, 1, 1}
	for i, port := range r.ports {
		odds := choices[r.dice.IntN(len(choices))]
		switch {
		case q.IsDraw(i) || !q.IsReady(i) && !q.Relevance(0).Inputs[i]:
			odds = 0
		case seed == 0 && (port.Offers || q.IsReady(i)):
			odds = 1
		case seed == 0:
			odds = 0
		}
		r.odds = append(r.odds, odds)
	}
	return r
}

func (r *randomRun) run(ctx context.Context) *question.Violation {
	e, limit := r.player.Engines[0], r.player.Transitions()+jammingTransitions
	for ticks := 1; ctx.Err() == nil; ticks++ {
		r.tick++
		if due, ok := e.Next(); ok && due > r.tick && due < farthestJump && r.dice.IntN(2) == 0 {
			r.tick = due
		}
		first := len(r.inputs)
		r.drive()
		if found, _ := r.player.Tick(r.tick, r.inputs[first:]); found != nil {
			return found
		}
		// A deadlock lasts, so it is enough to look after 1, 2, 4 and so on ticks.
		isLast := ticks == jammingTicks || r.player.Transitions() > limit
		if isLast || ticks&(ticks-1) == 0 {
			if found := r.player.Deadlock(r.tick); found != nil || isLast {
				return found
			}
		}
	}
	return nil
}

// farthestJump keeps a random run well away from the last tick.
const farthestJump = 1 << 60

// drive adds the inputs of a tick.
func (r *randomRun) drive() {
	for lead, port := range r.ports {
		happens := r.dice.Float64() < r.odds[lead]
		switch {
		case r.question.IsReady(lead):
			r.inputs = append(r.inputs, ir.Event{Tick: r.tick, Port: lead, Value: num.OfBool(happens).Word()})
		case !happens || !port.Leads() || port.Offers && r.player.Engines[0].Queue(ir.NetID(lead)).Count() > 0:
		default:
			for scalar := lead; scalar < lead+port.Scalars(); scalar++ {
				r.inputs = append(r.inputs, ir.Event{Tick: r.tick, Port: scalar, Value: r.value(r.ports[scalar].Type)})
			}
		}
	}
}

// value favours the ends of a type, and small numbers.
func (r *randomRun) value(t ir.Type) uint64 {
	const small = 8
	values, size := t.Range, t.Range.Hi.Sub(t.Range.Lo).Word()+1 // 0 for 64 bits
	offset := r.dice.Uint64()
	switch kind := r.dice.IntN(4); {
	case r.isPlain || !t.HasValue():
		return values.NearestZero().Word()
	case kind == 0:
		return []num.Int{values.Lo, values.Hi}[offset%2].Word()
	case kind == 1:
		return num.Min(values.NearestZero().Plus(int64(offset%small)), values.Hi).Word()
	case size != 0:
		offset %= size
	}
	return values.Lo.Word() + offset
}
