package uppaal_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/diag"
	"syndevs/internal/cosim"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/randmodel"
	"syndevs/internal/verify/uppaal"
)

// Without dense time the interpreter runs every tick, so it stops sooner.
const (
	mostTicks       = 300
	mostActiveTicks = 600
)

// agree compares the export with the simulator in both kinds of time. It returns the export's refusal, if any.
// Of a design with an odd count of nets, one of the two exports is made in steps.
func agree(t *testing.T, scenarios ...*ir.Scenario) error {
	t.Helper()
	for _, dense := range []bool{false, true} {
		var p *player
		for _, s := range scenarios {
			if p == nil || p.design != s.Design {
				var err error
				if p, err = newPlayer(t, s.Design, uppaal.Options{DenseTime: dense}, !dense && len(s.Design.Flat.Nets)%2 == 1); err != nil {
					return err
				}
			}
			short := *s
			short.Until = min(s.Until, mostTicks)
			if dense {
				short.Until = lastActiveTick(t, s, mostActiveTicks)
			}
			if dense && s.Design.Flat.FirstOffering() != nil { // the export runs the ticks in which an item only waits
				short.Until = min(short.Until, mostActiveTicks)
			}
			p.check(&short)
		}
	}
	return nil
}

func randomStimuli(t *testing.T, d *ir.Design, seed uint64, count int, until int64) (all []*ir.Scenario) {
	for number := range count {
		all = append(all, cosim.Random(t.Context(), d, seed, number, until))
	}
	return all
}

func TestTheCorpusRunsAsInTheSimulator(t *testing.T) {
	tooWide := []string{"arithmetic.yaml", "longer_interval.yaml", "console.yaml", "crc32_stream.yaml", "life.yaml", "order.yaml", "queue.yaml", "sha256.yaml", "xtea.yaml",
		"apb_port.yaml", "crc.yaml", "wishbone_port.yaml"}
	corpus.Each(t, func(t *testing.T, path string) {
		d := corpus.Check(t, corpus.Load(t, path), check.Options{})
		err := agree(t, slices.Concat(d.Scenarios, randomStimuli(t, d, 1, 1, -1))...)
		if slices.Contains(tooWide, filepath.Base(path)) {
			require.ErrorContains(t, err, "UPPAAL's integers have 32")
		} else {
			require.NoError(t, err)
		}
	}, corpus.Run, corpus.Fault, corpus.Charts, "testdata/cases/streams", "rtl_tests/testdata/streams", corpus.Examples, corpus.Library)
}

// These are rare among the random models.
func TestRareConstructsRunAsInTheSimulator(t *testing.T) {
	for _, c := range []struct {
		name       string
		fault      ir.FaultKind
		components string
	}{
		{"false from the start", ir.FaultInvariant, `
  c:
    inputs: {x: u2}
    vars: {n: u2}
    invariants: [n > 0]
    states: {s: {external: {set: {n: x}}}}`},
		{"negative first timeout", ir.FaultTimeout, `
  c:
    inputs: {x: s3}
    vars: {n: {type: s3, init: -1}}
    states: {s: {after: n, internal: {set: {n: 1}}, external: {set: {n: x}}}}`},
		{"broken promise", ir.FaultMicrosteps, `
  c:
    inputs: {x: u3}
    outputs: {y: u3}
    vars: {n: u3}
    states:
      idle: {external: {set: {n: x}, to: loop}}
      loop: {after: 0, internal: [{when: n > 0, emit: {y: n}, set: {n: n - 1}}, {to: idle}]}
max_microsteps: 5`},
		{"overfull delay", ir.FaultDelay, `
  c:
    inputs: {x: u3}
    outputs: {y: u3}
    couplings: [{from: x, to: y, delay: 40, depth: 3}]`},
		{"remaining of a timeout that varies", "", `
  c:
    inputs: {x: 1..9}
    outputs: {y: u4, z: event}
    vars: {n: {type: 1..9, init: 6}}
    states:
      s:
        after: n
        internal: {emit: z}
        external: [{when: remaining < 3, emit: {y: elapsed}}, {emit: {y: remaining}, set: {n: x}}]
        confluent: external-first`},
		{"timer compared with constants", "", `
  c:
    inputs: {x: event}
    outputs: {y: u4}
    states:
      s:
        after: 12
        internal: {to: s}
        external: [{when: remaining < 3, emit: {y: 15}}, {when: elapsed != 5, emit: {y: "min(elapsed, 2)"}}]`},
		{"timers of a chart that share a clock, and are read", "", `
  c:
    inputs: {x: 1..9}
    outputs: {y: u8}
    vars: {n: {type: 1..9, init: 6}}
    states:
      outer:
        preempt: {when: x == 9 and elapsed > 20, emit: {y: 99}, to: outer}
        states:
          a: {after: n, internal: {to: b}, external: {emit: {y: remaining}, set: {n: x}}}
          b: {after: 7, internal: {to: c}, external: {when: remaining < 3, emit: {y: elapsed}}}
          c: {after: 1_000_000, internal: {to: a}, external: {when: remaining < 999_998, to: a}}`},
		{"a promise that ends where a buffer hands over", ir.FaultMicrosteps, `
  relay: {inputs: {x: u2}, outputs: {y: u2}, states: {s: {external: {emit: {y: x}}}}}
  join:
    gather: true
    inputs: {a: u2, b: u2}
    outputs: {y: u2}
    states: {s: {external: {when: level(a) == 3, emit: {y: level(b)}}}}
  c:
    inputs: {x: u2}
    outputs: {y: u2}
    instances: {relay: relay, join: join}
    couplings: ["x -> relay.x, join.a", relay.y -> join.b, join.y -> y]
top: c
max_microsteps: 2`},
		{"elapsed and remaining of a blocked rule", "", `
  c:
    inputs: {x: event}
    outputs: {y: {type: u4, stream: true, depth: 1}, z: u8}
    states:
      s:
        after: 3
        internal: {emit: {y: 7}}
        external: {emit: {z: "min(elapsed, 20) * 4 + remaining"}}
        confluent: external-first`},
		{"an event that meets a full stream", ir.FaultStream, `
  c:
    inputs: {x: u3}
    outputs: {y: {type: u3, stream: true, depth: 1}}
    states: {s: {external: {emit: {y: x}}}}`},
		{"a store that a later one replaces", "", `
  c:
    inputs: {x: u3}
    vars: {n: u8}
    states: {s: {external: {set: {"n[6:4]": x, n: 1}}}}`},
		{"table too long for one edge", "", `
  c:
    inputs: {x: 0..1099}
    outputs: {y: u2}
    vars: {table: {type: u2, size: 1100, init: [` + strings.Repeat("3, 1, 2, 0, ", 274) + `0, 1, 2, 3]}}
    states: {s: {external: {emit: {y: "table[x]"}}}}`},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			stimuli := randomStimuli(t, design(t, c.components), 1, 4, 200)
			require.NoError(t, agree(t, stimuli...))
			var met ir.FaultKind
			for _, s := range stimuli {
				if _, fault := simulate(t, s); fault != nil {
					met = fault.Site.Kind
				}
			}
			require.Equal(t, c.fault, met)
		})
	}
}

func TestRandomModelsRunAsInTheSimulator(t *testing.T) {
	corpus.EachKind(t, 10, 7, agreeOnRandom)
}

func TestRandomPipelinesRunAsInTheSimulator(t *testing.T) {
	corpus.EachKind(t, 3, 1, func(t *testing.T, seed uint64, kind randmodel.Options) {
		kind.Streams = true
		agreeOnRandom(t, seed, kind)
	})
}

func agreeOnRandom(t *testing.T, seed uint64, kind randmodel.Options) {
	// Some models need more than 32 bits even so. Narrower ones take their place.
	var err error
	for _, kind.Bits = range []int{15, 12, 8}[seed%3:] {
		d := corpus.Check(t, corpus.Random(t, seed, kind), check.Options{})
		if err = agree(t, append(randomStimuli(t, d.Scenarios[0].Design, seed, 1, 100), d.Scenarios[0])...); err == nil {
			return
		}
		require.Equal(t, diag.NotExportable, diag.Of(err)[0].Code)
	}
	t.Skip(err)
}
