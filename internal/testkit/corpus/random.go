package corpus

import (
	"fmt"
	"math/bits"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"syndevs/internal/testkit/randmodel"
	"syndevs/model"
)

// HasData tells the tests that try one model for each seed whether it is to have records, arrays and functions.
// SYNDEVS_DATA=1 says yes for all seeds, and SYNDEVS_DATA=0 for none.
func HasData(seed uint64) bool {
	if chosen := os.Getenv("SYNDEVS_DATA"); chosen != "" {
		return chosen != "0"
	}
	// The tests choose other things by remainders of the seed, and the parity of its bits meets them all.
	return bits.OnesCount64(seed)%2 == 1
}

// HasCharts tells whether the model of a seed is to have statecharts, level and gather.
// SYNDEVS_CHARTS=1 says yes for all seeds, and SYNDEVS_CHARTS=0 for none.
func HasCharts(seed uint64) bool {
	if chosen := os.Getenv("SYNDEVS_CHARTS"); chosen != "" {
		return chosen != "0"
	}
	return eighthOf(seed) < 2
}

// HasStreams tells whether the model of a seed is to be a pipeline of streams, which has statecharts and no pads.
// SYNDEVS_STREAMS=1 says yes for all seeds, and SYNDEVS_STREAMS=0 for none.
func HasStreams(seed uint64) bool {
	if chosen := os.Getenv("SYNDEVS_STREAMS"); chosen != "" {
		return chosen != "0"
	}
	const eighthOfSeed3 = 6 // so that even a test with four seeds has one
	return eighthOf(seed) == eighthOfSeed3 && !HasPads(seed) && os.Getenv("SYNDEVS_CHARTS") != "0"
}

// eighthOf spreads any run of seeds evenly over 0 to 7, by Fibonacci hashing, and keeps step with none of their remainders.
func eighthOf(seed uint64) uint64 {
	const goldenRatio = 0x9E3779B97F4A7C15
	return seed * goldenRatio >> 61
}

// HasPads tells whether the model of a seed is to have pads. SYNDEVS_PADS=1 says yes for all seeds, and SYNDEVS_PADS=0 for none.
func HasPads(seed uint64) bool {
	if chosen := os.Getenv("SYNDEVS_PADS"); chosen != "" {
		return chosen != "0"
	}
	return seed%11 == 7
}

// HasPosts tells whether the split of a seed is to have ports of the top in software.
// SYNDEVS_POSTS=1 says yes for all seeds, and SYNDEVS_POSTS=0 for none.
func HasPosts(seed uint64) bool {
	if chosen := os.Getenv("SYNDEVS_POSTS"); chosen != "" {
		return chosen != "0"
	}
	return seed%7%2 == 1
}

// Random returns the random model of a seed, with what HasCharts, HasStreams, HasPads and HasPosts say.
// If the test fails, its log says how to see that model.
func Random(t testing.TB, seed uint64, options randmodel.Options) *model.Model {
	t.Helper()
	options.Charts = options.Charts || HasCharts(seed)
	options.Streams = options.Streams || HasStreams(seed) && !options.Classic
	options.Pads = options.Pads || HasPads(seed) && !options.Classic && !options.Streams && options.Bits == 0
	options.Posts = options.Posts || options.Split && HasPosts(seed)
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("the model: go run ./internal/testkit/seed -data=%t -charts=%t -streams=%t -pads=%t -split=%t -posts=%t -classic=%t -bits=%d %d FOLDER",
				options.Data, options.Charts, options.Streams, options.Pads, options.Split, options.Posts, options.Classic, options.Bits, seed)
		}
	})
	generated := randmodel.New(seed, options)
	if len(generated.Tables) == 0 {
		return Parse(t, generated.YAML)
	}
	path, err := generated.Save(t.TempDir())
	require.NoError(t, err)
	return Load(t, path)
}

// RandomSplit returns the random split of a seed, with data if HasData says so.
func RandomSplit(t testing.TB, seed uint64) *model.Model {
	t.Helper()
	return Random(t, seed, randmodel.Options{Split: true, Data: HasData(seed)})
}

// EachRandom is EachSeed with the random model of each seed, with data if HasData says so.
func EachRandom(t *testing.T, count uint64, test func(t *testing.T, seed uint64, m *model.Model)) {
	t.Helper()
	EachSeed(t, count, func(t *testing.T, seed uint64) {
		test(t, seed, Random(t, seed, randmodel.Options{Data: HasData(seed)}))
	})
}

// EachKind is EachSeed for so many models without data and so many with, unless SYNDEVS_DATA chooses one kind.
func EachKind(t *testing.T, plain, withData uint64, test func(t *testing.T, seed uint64, options randmodel.Options)) {
	t.Helper()
	run := func(name string, count uint64, hasData bool) {
		if os.Getenv("SYNDEVS_DATA") != "" && HasData(0) != hasData {
			return
		}
		t.Run(name, func(t *testing.T) {
			EachSeed(t, count, func(t *testing.T, seed uint64) { test(t, seed, randmodel.Options{Data: hasData}) })
		})
	}
	run("plain", plain, false)
	run("data", withData, true)
}

// EachSeed runs test in parallel on the first count seeds, or on those that SYNDEVS_SEEDS gives as FIRST-LAST.
func EachSeed(t *testing.T, count uint64, test func(t *testing.T, seed uint64)) {
	t.Helper()
	require.NotZero(t, count, "the seeds would never end")
	first, last := uint64(0), count-1
	if seeds := os.Getenv("SYNDEVS_SEEDS"); seeds != "" {
		_, err := fmt.Sscanf(seeds, "%d-%d", &first, &last)
		require.NoError(t, err, "SYNDEVS_SEEDS is FIRST-LAST")
	}
	for seed := first; seed <= last; seed++ {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			t.Parallel()
			test(t, seed)
		})
	}
}
