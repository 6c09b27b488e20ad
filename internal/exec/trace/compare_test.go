package trace_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/exec/trace"
	"syndevs/internal/ir"
)

const twoPorts = `
tick: 1 ms
components:
  top:
    outputs: {y: s8, done: event}
    states: {idle: }
scenarios:
  s:
    until: 9
    expect:
      2: {y: [1, -2], done}
      5: {y: 3}
`

func y(tick int64, microstep int, value int64) ir.Event {
	return ir.Event{Tick: tick, Microstep: microstep, Value: uint64(value)}
}

func done(tick int64, microstep int) ir.Event {
	return ir.Event{Tick: tick, Microstep: microstep, Port: 1}
}

func TestCompareFindsTheFirstDifference(t *testing.T) {
	d, want := design(t, twoPorts), []ir.Event{y(2, 0, 1), done(2, 0), y(2, 1, -2), y(5, 0, 3)}
	assert.Nil(t, trace.Compare(want, want, true))
	for message, got := range map[string][]ir.Event{
		"2 y: -2, 2":                              {y(2, 0, 1), done(2, 0), y(2, 1, 2), y(5, 0, 4)},
		"2 done: an event, no event":              {y(2, 0, 1), y(2, 1, -2), done(3, 0), y(5, 0, 3)},
		"4 y: no event, 3":                        {y(2, 0, 1), done(2, 0), y(2, 1, -2), y(4, 0, 3)},
		"9 done: no event, an event":              append(want[:4:4], done(9, 0)),
		"2 y: 1, no event":                        nil,
		"5 y: 3 in microstep 0, 3 in microstep 1": append(want[:3:3], y(5, 1, 3)),
	} {
		difference := trace.Compare(want, got, true)
		require.NotNil(t, difference, message)
		wanted, found := difference.Sides(d)
		assert.Equal(t, message, fmt.Sprintf("%d %s: %s, %s", difference.Tick, d.Top.Outputs[difference.Port].Name, wanted, found))
	}
}

func TestCheckerHoldsARunAgainstItsExpect(t *testing.T) {
	s := design(t, twoPorts).Scenarios[0]
	verdict := func(until int64, events ...ir.Event) string {
		checker := trace.NewChecker(s)
		for _, event := range events {
			checker.Event(event)
		}
		if mismatch := checker.Verdict(until); mismatch != nil {
			return fmt.Sprintf("line %d: %s", mismatch.Span.Line(), mismatch.Message)
		}
		return ""
	}
	early := []ir.Event{done(2, 0), y(2, 3, 1), y(2, 7, -2)}
	assert.Empty(t, verdict(9, append(early, y(5, 0, 3))...), "microsteps do not count")
	assert.Empty(t, verdict(4, early...), "a shorter run")
	assert.Empty(t, verdict(20, append(early, y(5, 0, 3), y(10, 0, 0))...), "a longer run")
	assert.Equal(t, "line 12: scenario s, tick 5, port y: expected 3, got no event", verdict(9, early...))
	assert.Equal(t, "line 11: scenario s, tick 2, port y: expected 1, got -2", verdict(9, done(2, 0), y(2, 0, -2), y(2, 1, 1)))
	assert.Equal(t, "line 8: scenario s, tick 9, port done: expected no event, got an event", verdict(9, append(early, y(5, 0, 3), done(9, 0))...))
	assert.Contains(t, verdict(9, append(early, done(5, 0), done(5, 1), y(5, 2, 3))...), "tick 5, port done", "the expected event comes after the surplus")
}
