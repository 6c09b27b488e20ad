package stream_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/cosim"
	"syndevs/internal/exec/engine"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/randmodel"
	"syndevs/internal/verify/stream"
)

// These pipelines have every construct and hardly ever jam, so they test for false alarms. The tiny ones of package
// verify test both verdicts.
func TestRandomPipelinesNeverTakeAnItemThatIsStuck(t *testing.T) {
	const ticks = 60
	corpus.EachKind(t, 3, 2, func(t *testing.T, seed uint64, kind randmodel.Options) {
		kind.Streams = true
		d := corpus.Check(t, corpus.Random(t, seed, kind), check.Options{})
		e, queues, inputs := engine.New(d), stream.All(d.Flat), cosim.Random(t.Context(), d, seed, 0, ticks).Inputs
		runs, takes := slices.Repeat([]bool{true}, len(d.Flat.Leaves)), map[*stream.Queue]int64{}
		for tick := range int64(ticks) {
			now := len(inputs)
			if later := slices.IndexFunc(inputs, func(e ir.Event) bool { return e.Tick > tick }); later >= 0 {
				now = later
			}
			if e.Run(t.Context(), inputs[:now], tick, nil) != nil {
				break
			}
			inputs = inputs[now:]
			for q, count := range takes {
				require.Equal(t, count, e.Queue(q.Net).Takes(), "%s at tick %d", q.Name(d.Flat), tick)
			}
			if found := stream.FindDeadlock(d.Flat, e, runs, queues); found != nil {
				for _, q := range found.Stuck {
					takes[q] = e.Queue(q.Net).Takes()
				}
			}
		}
	})
}
