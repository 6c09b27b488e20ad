// Package verify answers a question about all runs with whichever engine gets there first.
//
// The built-in search gets a short head start, which settles most small
// designs. Then it runs beside two z3 processes, one that hunts for a violation
// and one that tries inductions. A violation counts only once the
// simulator has replayed it, and its inputs are then shrunk.
//
// Whether streams can deadlock is a second question, with a smaller cone of influence. It is asked beside the first.
package verify

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/shutdown"
	"syndevs/internal/base/tool"
	"syndevs/internal/verify/explore"
	"syndevs/internal/verify/question"
	"syndevs/internal/verify/smt"
	"syndevs/internal/verify/symbolic"
)

// The choices of engine.
const (
	Auto   = "auto"
	Search = "search"
	Z3     = "z3"
)

// headStart is the work that the search may do before z3 starts: about a tenth of a second.
const headStart = 20_000_000

// Options says how to look for an answer.
type Options struct {
	Engine  string
	Timeout time.Duration
	// Bytes is the memory of all engines together.
	Bytes int64
	// AllowDeadlock leaves out the question whether the streams of a single design can deadlock.
	AllowDeadlock bool
	// Progress, if set, gets a line that says how far the engines are. Calls do not overlap.
	Progress func(string)
}

// Result is a verdict. The Account of an unknown one has a line for each engine.
type Result struct {
	question.Answer
	// Violation is what the simulator makes of the answer's inputs.
	Violation *question.Violation
	// LacksZ3 means that z3 would have been tried, but is not installed.
	LacksZ3 bool
	// HasNoDeadlock means that the design has streams that could deadlock, and that a proof covers those.
	HasNoDeadlock bool
	// OnlyDeadlockIsOpen means that the verdict is unknown, but would be a proof with AllowDeadlock.
	OnlyDeadlockIsOpen bool
}

type engine func(context.Context) question.Answer

// job is the work on one question.
type job struct {
	Options
	question *question.Question
	hasZ3    bool
	meter    *meter
	result   Result
}

// Run answers q. The end of ctx or of the timeout gives Unknown, and no error.
func Run(ctx context.Context, q *question.Question, options Options) (Result, error) {
	missing := tool.Need(smt.Z3)
	for _, d := range q.Designs {
		if refusal := d.NeedParallel("the z3 engine"); refusal != nil && options.Engine == Z3 {
			return Result{}, refusal
		} else if refusal != nil {
			options.Engine = Search
		}
	}
	if missing != nil && options.Engine == Z3 {
		return Result{}, missing
	}
	first := job{Options: options, question: q, hasZ3: missing == nil, meter: &meter{say: options.Progress}}
	first.result.Verdict = question.Unknown
	jobs := []*job{&first}
	if deadlock := question.Deadlock(q.Designs[0]); deadlock != nil && len(q.Designs) == 1 && !q.OnlyDeadlock && !options.AllowDeadlock {
		second := first
		second.question = deadlock
		jobs = append(jobs, &second)
	}
	limited, stop := context.WithTimeout(ctx, options.Timeout)
	defer stop()
	answerAll(ctx, limited, jobs)
	for _, j := range jobs {
		if j.result.Verdict == question.Violated {
			shrink(limited, j.question, &j.result)
			return j.result, nil
		}
	}
	result := joinResults(jobs)
	result.LacksZ3 = options.Engine == Auto && missing != nil
	return result, nil
}

// answerAll gives each job its head start, and then runs those side by side that are left, until one finds a violation.
func answerAll(ctx, limited context.Context, jobs []*job) {
	var open []*job
	for _, j := range jobs {
		j.start(ctx, limited, len(jobs) > 1)
		if j.result.Verdict == question.Violated {
			return
		} else if j.result.Verdict == question.Unknown && (limited.Err() == nil || j.result.Account == "") {
			open = append(open, j)
		}
	}
	limited, stop := context.WithCancel(limited)
	defer stop()
	var running sync.WaitGroup
	for _, j := range open {
		running.Go(func() {
			defer shutdown.Guard()
			j.finish(ctx, limited, j.Bytes/int64(len(open)))
			if j.result.Verdict == question.Violated {
				stop()
			}
		})
	}
	running.Wait()
}

// start tries what is quick, and has the same outcome on every machine.
func (j *job) start(ctx, limited context.Context, hasRival bool) {
	switch {
	case j.Engine == Auto && j.question.IsSettled():
		j.result.Verdict, j.result.Account = question.Proved, "the value ranges and the timing that check works out rule out every fault"
	case j.Engine == Z3:
	case j.usesZ3() || hasRival || j.question.OnlyDeadlock:
		j.result = j.race(ctx, limited, j.search(j.Bytes, headStart))
		if j.result.Verdict == question.Unknown && j.question.OnlyDeadlock && limited.Err() == nil {
			j.result = j.race(ctx, limited, j.tryRandomRuns)
		}
	}
}

func (j *job) usesZ3() bool { return j.Engine != Search && j.hasZ3 }

func (j *job) finish(ctx, limited context.Context, bytes int64) {
	switch {
	case j.Engine == Z3:
		j.result = j.race(ctx, limited, j.solvers(bytes)...)
	case j.usesZ3():
		j.result = j.race(ctx, limited, append([]engine{j.search(bytes/2, 0)}, j.solvers(bytes/2)...)...)
	default:
		j.result = j.race(ctx, limited, j.search(bytes, 0))
	}
}

// joinResults takes jobs that have found no violation.
func joinResults(jobs []*job) Result {
	result := jobs[0].result
	if len(jobs) == 1 {
		return result
	}
	var lines []string
	for i, about := range []string{"faults and properties", "deadlock"} {
		if i == 0 && len(jobs[0].question.Never) == 0 {
			about = "faults"
		}
		if jobs[i].result.Verdict == question.Unknown {
			result.Verdict = question.Unknown
		}
		for line := range strings.SplitSeq(jobs[i].result.Account, "\n") {
			lines = append(lines, about+": "+line)
		}
	}
	result.Account, result.HasNoDeadlock = strings.Join(lines, "\n"), result.Verdict == question.Proved
	result.OnlyDeadlockIsOpen = !result.HasNoDeadlock && jobs[0].result.Verdict == question.Proved
	return result
}

func (j *job) search(bytes, work int64) engine {
	return func(ctx context.Context) question.Answer {
		progress := func(states int) { j.meter.show(&j.meter.states, states) }
		return explore.Search(ctx, j.question, explore.Budget{Work: work, Bytes: bytes, Progress: progress}).Answer
	}
}

func (j *job) solvers(bytes int64) []engine {
	progress := func(steps int) { j.meter.show(&j.meter.steps, steps) }
	hunt := func(ctx context.Context) question.Answer { return symbolic.Hunt(ctx, j.question, bytes/2, progress) }
	prove := func(ctx context.Context) question.Answer { return symbolic.Prove(ctx, j.question, bytes/2) }
	if j.question.OnlyDeadlock {
		hunt = func(ctx context.Context) question.Answer {
			isDeadlock := func(suspect question.Answer) bool { return j.confirm(ctx, suspect).Verdict == question.Violated }
			return symbolic.HuntDeadlock(ctx, j.question, bytes/2, progress, isDeadlock)
		}
		prove = func(ctx context.Context) question.Answer { return symbolic.ProveNoDeadlock(ctx, j.question, bytes/2) }
	}
	return []engine{hunt, prove}
}

// race runs the engines until one has a verdict or limited ends. A replay may go on until ctx ends.
func (j *job) race(ctx, limited context.Context, engines ...engine) Result {
	limited, stop := context.WithCancel(limited)
	defer stop()
	var winner *Result
	var first sync.Once
	var running sync.WaitGroup
	accounts := make([]string, len(engines))
	for i, run := range engines {
		running.Go(func() {
			defer shutdown.Guard()
			result := j.confirm(ctx, run(limited))
			accounts[i] = result.Account
			if result.Verdict != question.Unknown {
				first.Do(func() { winner = &result })
				stop()
			}
		})
	}
	running.Wait()
	if winner != nil {
		return *winner
	}
	return Result{Answer: question.Answer{Verdict: question.Unknown, Account: strings.Join(slices.Compact(accounts), "\n")}}
}

// confirm replays a counterexample.
func (j *job) confirm(ctx context.Context, answer question.Answer) Result {
	if answer.Verdict != question.Violated {
		return Result{Answer: answer}
	}
	player := question.NewPlayer(j.question)
	found, err := player.Replay(ctx, answer.Inputs, answer.Until)
	if found == nil && err == nil && j.question.OnlyDeadlock {
		answer, found = j.confirmDeadlock(ctx, answer, player)
	}
	account := cmp.Or(answer.Doubt, "a counterexample did not replay, which is a defect in syndevs: "+answer.Account)
	switch {
	case found != nil:
		return Result{Answer: answer, Violation: found}
	case ctx.Err() != nil:
		account = "a counterexample was not replayed to its end: " + answer.Account
	case player.Longest > symbolic.UnboundedMicrosteps && j.question.IsUnbounded():
		account = fmt.Sprintf("z3 follows %d microsteps of a tick, or as many as max_microsteps promises, and some tick takes more", symbolic.UnboundedMicrosteps)
	}
	return Result{Answer: question.Answer{Verdict: question.Unknown, Account: account}}
}

// meter tells how far the engines are.
type meter struct {
	say           func(string) // may be nil
	showing       sync.Mutex
	states, steps int
}

func (m *meter) show(counter *int, value int) {
	m.showing.Lock()
	defer m.showing.Unlock()
	*counter = value
	var parts []string
	if m.states > 0 {
		parts = append(parts, "search: "+diag.Count(m.states, "state"))
	}
	if m.steps > 0 {
		parts = append(parts, "z3: "+diag.Count(m.steps, "active tick"))
	}
	if m.say != nil && len(parts) > 0 {
		m.say(strings.Join(parts, ", "))
	}
}
