package rtltests

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/base/tool"
	"syndevs/internal/cosim/vectors"
	"syndevs/internal/exec/stimulus"
	"syndevs/internal/hw"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/ports"
	"syndevs/internal/testkit/corpus"
)

var padModel = corpus.Path(ownModels, "pads.yaml")

// Random stimuli also let both sides drive a wire at once.
func TestPadsReadBackAfterTheSameTicksAtAnyClock(t *testing.T) {
	t.Parallel()
	m := corpus.Load(t, padModel)
	for _, cycles := range []int64{1, 3} {
		d := corpus.Clocked(t, m, cycles)
		scenarios := withRandom(t, d, 1, 200)
		agree(t, inVHDL.target(hw.Options{}), scenarios...)
		n := synthesize(t, d, hw.Options{}, toWords)
		for _, s := range scenarios {
			n.agrees(t, s)
		}
		options := hw.Options{FaultPort: true, Reset: ports.Reset{Asynchronous: cycles == 1}}
		agreeInVerilog(t, d, options, toWords, scenarios...)
		lint(t, generateVerilog(t, d, options))
	}
}

func TestAStateMachineCanHaveAPad(t *testing.T) {
	t.Parallel()
	d := corpus.Clocked(t, corpus.Load(t, corpus.Path(ownModels, "pad_machine.yaml")), 2)
	trace := agree(t, inVHDL.target(hw.Options{}), withRandom(t, d, 1, 200)...)
	// The other side lets go at tick 20, and the first draw is that of the model without a pad.
	assert.Contains(t, trace, "23,0,free,3\n")
}

func TestSoftwareCanDriveAndReadAPad(t *testing.T) {
	t.Parallel()
	d := corpus.Clocked(t, corpus.Load(t, padModel), 200)
	agree(t, splitAt("data"), d.Scenarios[0])
}

// pulledAtAFault drives both its wires from tick 0, and faults at tick 3.
const pulledAtAFault = `
tick: 1 us
components:
  holder:
    outputs: {enable: bool, low: bool}
    vars:    {n: 0..0}
    allow:   [possible-fault]
    states:
      start:   {after: 0, internal: {emit: {enable: true, low: false}, to: holding}}
      holding: {after: 3, internal: {set: {n: n + 1}}}
  sink: {inputs: {x: bool}, states: {idle: }}
  board:
    inputs:
      dq:  {type: bool, pin: true, init: true, pad: tri-state, drive: dq_out, enable: dq_oe}
      irq: {type: bool, pin: true, init: true, pad: open-drain, drive: irq_out}
    outputs:
      dq_out:  {type: bool, pin: true}
      dq_oe:   {type: bool, pin: true}
      irq_out: {type: bool, pin: true, init: true}
    instances: {h: holder, cpu: sink}
    couplings: [h.enable -> dq_oe, "h.low -> dq_out, irq_out", irq -> cpu.x]
scenarios:
  faults: {until: 9}
`

func TestAFaultReleasesThePads(t *testing.T) {
	t.Parallel()
	d := corpus.Clocked(t, corpus.Parse(t, pulledAtAFault), 1)
	samples := synthesize(t, d, hw.Options{FaultPort: true}, toWords).play(t, nil, 9)
	for _, wire := range []string{"dq", "irq"} {
		assert.Equal(t, []vectors.Change{{Cycle: 0, Bits: "1"}, {Cycle: 1, Bits: "0"}, {Cycle: 5, Bits: "1"}}, vectors.Changes(samples, wire, 9), wire)
	}
}

// The bench holds each wire against what drives it, also after the halt.
func TestASafeLevelKeepsAPadDrivenAfterAHalt(t *testing.T) {
	t.Parallel()
	d, target := corpus.Clocked(t, corpus.Parse(t, pulledAtAFault), 100), splitAt("cpu")
	target.Hardware.Options.Watchdog = bridge.WatchdogRequest{Time: "5", Safe: map[string]string{"irq_out": "false"}, Reader: stimulus.Arguments{}}
	target.Hardware.Edit = func(source *hdl.Source) {
		outputs := source.Top.Outputs
		assert.Equal(t, []bool{false, true, false}, []bool{outputs[0].LetsGo, outputs[1].LetsGo, outputs[2].LetsGo})
	}
	agree(t, target, d.Scenarios...)
}

func TestPadsBecomeTriStateCells(t *testing.T) {
	t.Parallel()
	d := corpus.Clocked(t, corpus.Load(t, padModel), 1)
	for _, source := range []*hdl.Source{generate(t, d, hw.Options{}), generateVerilog(t, d, hw.Options{})} {
		dir, read := forYosys(t, source)
		run(t, tool.Yosys, dir, "-q", "-p", read+"; synth_ice40 -top board; delete t:$scopeinfo; write_json netlist.json")
		run(t, tool.Tool{Name: "nextpnr-ice40", Package: "nextpnr-ice40"}, dir,
			"--hx8k", "--package", "ct256", "--json", "netlist.json", "--pack-only", "--write", "packed.json", "--quiet")
		packed, err := os.ReadFile(filepath.Join(dir, "packed.json"))
		require.NoError(t, err)
		// This type of SB_IO is an output with an enable, and a plain input.
		const triState = `"PIN_TYPE": "00000000000000000000000000101001"`
		assert.Equal(t, 4+2, strings.Count(string(packed), triState), source.Files[0].Name)
	}
}
