package rtltests

import (
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"syndevs/internal/bridge"
	"syndevs/internal/cosim/ghdl"
	"syndevs/internal/cosim/vectors"
	"syndevs/internal/interval"
	"syndevs/internal/ir"
	"syndevs/internal/split"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/vhdlgen"
)

// bridgeRig is the hardware of supervised.yaml with a script in the place of its CPU, so that each access has its cycle.
type bridgeRig struct {
	*bridge.Map
	top    *vhdlgen.Top
	cycles int64 // of a tick
	play   func(t *testing.T, inputs []vectors.Input, last int64) []vectors.Sample
}

func supervised(t *testing.T, cycles int64) *ir.Design {
	t.Helper()
	return corpus.Clocked(t, corpus.Load(t, corpus.Path(splitModels, "supervised.yaml")), cycles)
}

// eachRig runs a test on the VHDL, at clocks that leave a tick no, one and more idle cycles, and on two of the netlists.
func eachRig(t *testing.T, layout bridge.Options, options vhdlgen.Options, test func(*testing.T, *bridgeRig)) {
	microsteps := int64(supervised(t, 1).Bound.Microsteps)
	require.Greater(t, microsteps, int64(2))
	for _, cycles := range []int64{1, 2, microsteps, microsteps + 1, microsteps + 2, microsteps + 7} {
		t.Run(strconv.FormatInt(cycles, 10), func(t *testing.T) {
			t.Parallel()
			d := supervised(t, cycles)
			parts, err := split.New(d, nil)
			require.NoError(t, err)
			registers := bridge.New(parts, layout)
			rtl, err := vhdlgen.GenerateSplit(registers, options)
			require.NoError(t, err)
			rtl.Top = withBusAsPins(rtl.Top)
			bench, err := ghdl.NewBench(t.Context(), d, rtl, t.TempDir())
			require.NoError(t, err)
			inGHDL := func(t *testing.T, inputs []vectors.Input, last int64) []vectors.Sample {
				result, err := bench.Play(t.Context(), inputs, last, t.TempDir(), false)
				require.NoError(t, err)
				return result.Samples
			}
			t.Run("vhdl", func(t *testing.T) { test(t, &bridgeRig{registers, rtl.Top, cycles, inGHDL}) })
			if cycles == 1 || cycles == microsteps+2 {
				t.Run("netlist", func(t *testing.T) {
					test(t, &bridgeRig{registers, rtl.Top, cycles, newNetlist(t, d, rtl, toWords).play})
				})
			}
		})
	}
}

// withBusAsPins lets a harness drive and watch the bus as it does any level.
func withBusAsPins(top *vhdlgen.Top) *vhdlgen.Top {
	plain := *top
	plain.Bus = nil
	for _, signal := range top.Bus {
		wire := vhdlgen.Wire{Name: signal.Name, Bits: max(signal.Bits, 1), IsScalar: signal.Bits == 0}
		if signal.IsOutput {
			plain.Flags = append(plain.Flags, wire)
			continue
		}
		port := &ir.Port{Name: wire.Name, Pin: true, Type: ir.Type{Kind: ir.KindInt, Range: interval.OfWidth(wire.Bits, false)}}
		plain.Inputs = append(plain.Inputs, vhdlgen.Port{Port: port, Level: wire})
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
	port := slices.IndexFunc(s.top.Inputs, func(p vhdlgen.Port) bool { return p.Name == input })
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
