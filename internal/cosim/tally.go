package cosim

import (
	"context"
	"slices"

	"syndevs/internal/base/diag"
)

// tally sums up the results of a session. It takes them in the order of the
// stimuli, so what it reports does not depend on which run ended first.
type tally struct {
	targets  []*standing
	failures []error  // some are nil
	evidence []string // the folders to keep

	trace        string
	traceDiffers bool
}

// standing is how one target has done so far.
type standing struct {
	// ctx is that of the target's builds and runs. It ends when the target stops.
	ctx  context.Context
	stop context.CancelFunc
	// lacksVerdict is set once an error has said why some run has none.
	lacksVerdict bool
}

func (s *standing) isRunning() bool { return s.ctx.Err() == nil }

func newTally(ctx context.Context, targets int) *tally {
	t := &tally{}
	for range targets {
		s := &standing{}
		s.ctx, s.stop = context.WithCancel(ctx)
		t.targets = append(t.targets, s)
	}
	return t
}

// add counts the next result, and returns its lines of the report.
func (t *tally) add(r result) (report string) {
	t.failures = append(t.failures, r.modelError, r.err)
	for i, target := range t.targets {
		if r.err != nil {
			target.stop()
		}
		// A run may have begun before an earlier one stopped its target.
		if target.isRunning() {
			t.addOutcome(target, r.outcomes[i])
			report += r.outcomes[i].report
		}
	}
	return report
}

func (t *tally) addOutcome(target *standing, o outcome) {
	if t.trace == "" || o.differs && !t.traceDiffers {
		t.trace, t.traceDiffers = o.trace, o.differs
	}
	t.evidence = append(t.evidence, o.evidence...)
	switch {
	case o.err == nil:
	case o.differs || !hasCode(o.err, diag.NoVerdict):
		t.failures = append(t.failures, o.err)
		target.stop()
	case !target.lacksVerdict: // this run is too long for the target, and the next may not be
		t.failures = append(t.failures, o.err)
		target.lacksVerdict = true
	}
}

func (t *tally) goesOn() bool { return slices.ContainsFunc(t.targets, (*standing).isRunning) }
