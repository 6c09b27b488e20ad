package rtltests

import (
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"syndevs/internal/base/interval"
	"syndevs/internal/cosim/bench"
	"syndevs/internal/cosim/vectors"
	"syndevs/internal/hw"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/ports"
	"syndevs/internal/ir"
	"syndevs/internal/ir/split"
	"syndevs/internal/testkit/corpus"
)

// bridgeRig is the hardware of supervised.yaml with a script in the place of its CPU, so that each access has its cycle.
type bridgeRig struct {
	*bridge.Map
	rtl    *hdl.Source
	cycles int64 // of a tick
	play   func(t *testing.T, inputs []vectors.Input, last int64) []vectors.Sample
}

func supervised(t *testing.T, cycles int64) *ir.Design {
	t.Helper()
	return corpus.Clocked(t, corpus.Load(t, corpus.Path(splitModels, "supervised.yaml")), cycles)
}

// eachRig runs a test at clocks that leave a tick no, one and two idle cycles: on the VHDL, and on two of the netlists.
func eachRig(t *testing.T, layout bridge.Options, options hw.Options, test func(*testing.T, *bridgeRig)) {
	microsteps := int64(supervised(t, 1).Bound.Microsteps)
	require.Greater(t, microsteps, int64(2))
	for cycles, withNetlist := range map[int64]bool{1: true, 2: false, microsteps + 1: false, microsteps + 2: true} {
		t.Run(strconv.FormatInt(cycles, 10), func(t *testing.T) {
			t.Parallel()
			r := newBridgeRig(t, cycles, layout, options)
			t.Run("vhdl", func(t *testing.T) { test(t, r) })
			if withNetlist {
				t.Run("netlist", func(t *testing.T) { test(t, r.synthesized(t)) })
			}
		})
	}
}

// newBridgeRig returns one that runs in GHDL.
func newBridgeRig(t *testing.T, cycles int64, layout bridge.Options, options hw.Options) *bridgeRig {
	t.Helper()
	parts, err := split.New(supervised(t, cycles), nil)
	require.NoError(t, err)
	registers := bridge.New(parts, layout)
	rtl, err := hdl.GenerateSplit(inVHDL.printer, registers, options)
	require.NoError(t, err)
	rtl.Top = withBusAsPins(rtl.Top)
	compiled, err := bench.New(t.Context(), inVHDL.simulator, parts.Whole, rtl, t.TempDir())
	require.NoError(t, err)
	return &bridgeRig{registers, rtl, cycles, func(t *testing.T, inputs []vectors.Input, last int64) []vectors.Sample {
		result, err := compiled.Play(t.Context(), inputs, last, t.TempDir(), false)
		require.NoError(t, err)
		return result.Samples
	}}
}

func (r *bridgeRig) synthesized(t *testing.T) *bridgeRig {
	t.Helper()
	return &bridgeRig{r.Map, r.rtl, r.cycles, newNetlist(t, r.Whole, r.rtl, toWords).play}
}

// withBusAsPins lets a harness drive and watch the bus as it does any level.
func withBusAsPins(top *ports.Top) *ports.Top {
	plain := *top
	plain.Bus = nil
	for _, wire := range top.Bus {
		if wire.IsOutput {
			plain.Flags = append(plain.Flags, wire)
			continue
		}
		port := &ir.Port{Name: wire.Name, Pin: true, Type: ir.Type{Kind: ir.KindInt, Range: interval.OfWidth(wire.Bits, false)}}
		plain.Inputs = append(plain.Inputs, ports.Port{Port: port, Level: wire})
	}
	return &plain
}

// script is the inputs of one run. Two writes, or two reads, must be at least two cycles apart.
type script struct {
	*bridgeRig
	inputs []vectors.Input
}

func (r *bridgeRig) newScript() *script {
	s := &script{bridgeRig: r}
	s.drive(0, "s_axi_wstrb", 0b1111)
	s.drive(0, "s_axi_bready", 1)
	s.drive(0, "s_axi_rready", 1)
	return s
}

// start returns the first cycle of a tick.
func (r *bridgeRig) start(tick int64) int64 { return tick * r.cycles }

func (s *script) drive(cycle int64, input string, value uint64) {
	port := slices.IndexFunc(s.rtl.Top.Inputs, func(p ports.Port) bool { return p.Name == input })
	s.inputs = append(s.inputs, vectors.Input{Cycle: cycle, Port: port, Value: value})
}

func (s *script) pulse(cycle int64, input string) {
	s.drive(cycle, input, 1)
	s.drive(cycle+1, input, 0)
}

// write takes effect at the end of the cycle.
func (s *script) write(cycle int64, register string, word int64) {
	s.drive(cycle-1, "s_axi_awaddr", uint64(s.Register(register).Offset))
	s.drive(cycle-1, "s_axi_wdata", uint64(word))
	s.pulse(cycle-1, "s_axi_awvalid")
	s.pulse(cycle-1, "s_axi_wvalid")
}

func (s *script) command(cycle int64, name string) {
	s.write(cycle, "COMMAND", int64(bridge.Mask(bridge.Commands, name)))
}

// read takes what the register holds in the cycle.
func (s *script) read(cycle int64, register string) {
	s.drive(cycle, "s_axi_araddr", uint64(s.Register(register).Offset))
	s.pulse(cycle, "s_axi_arvalid")
}

// waves is what the hardware did in a run.
type waves struct {
	samples []vectors.Sample
	last    int64
}

func (s *script) run(t *testing.T, last int64) waves {
	t.Helper()
	return waves{s.play(t, s.inputs, last), last}
}

// highs returns the cycles in which a pulse is high.
func (w waves) highs(wire string) (cycles []int64) {
	for _, sample := range w.samples {
		if sample.Cycle >= 0 && sample.Bits[wire] == "1" {
			cycles = append(cycles, sample.Cycle)
		}
	}
	return cycles
}

// edges returns the cycles, from first on, in which a level has changed.
func (w waves) edges(wire string, first int64) (cycles []int64) {
	for _, change := range vectors.Changes(w.samples, wire, w.last)[1:] {
		if change.Cycle >= first {
			cycles = append(cycles, change.Cycle)
		}
	}
	return cycles
}

// answers returns the words of the reads.
func (w waves) answers(t *testing.T) (words []uint32) {
	t.Helper()
	for _, sample := range w.samples {
		if sample.Cycle >= 0 && sample.Bits["s_axi_rvalid"] == "1" {
			word, err := strconv.ParseUint(sample.Bits["s_axi_rdata"], 2, 32)
			require.NoError(t, err)
			words = append(words, uint32(word))
		}
	}
	return words
}

// level returns the bits of a wire in a cycle.
func (w waves) level(wire string, cycle int64) string {
	changes := vectors.Changes(w.samples, wire, cycle)
	return changes[len(changes)-1].Bits
}
