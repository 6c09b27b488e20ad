package rtltests

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/tool"
	"syndevs/internal/hw"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/ports"
	"syndevs/internal/testkit/corpus"
)

// The harness sets the padding of each input, and holds that of each output against the item.
func TestAXIStreamsAgreeBesidePads(t *testing.T) {
	t.Parallel()
	m := corpus.Load(t, corpus.Path(ownModels, "axi_stream.yaml"))
	d, options := corpus.Clocked(t, m, 1), hw.Options{AXIStream: true}
	agree(t, inVHDL.target(options), withRandom(t, d, 1, 100)...)
	synthesize(t, d, options, toWords).agrees(t, d.Scenarios[0])
	dir, testbenches := analyse(t, d, options)
	assert.Contains(t, run(t, tool.GHDL, dir, "--elab-run", "--std=93", testbenches[0]), "passed")

	d, options = corpus.Clocked(t, m, 3), hw.Options{AXIStream: true, FaultPort: true, Reset: ports.Reset{ActiveLow: true}}
	agreeInVerilog(t, d, options, toWords, withRandom(t, d, 1, 100)...)
	lint(t, generateVerilog(t, d, options))
}

func axiStreamOf(t *testing.T, declaration string) (*hdl.Source, error) {
	t.Helper()
	d := corpus.Check(t, corpus.Parse(t, `
tick: 1 us
components:
  top:
    inputs:  {s: {stream: true, `+declaration+`}, go: u3}
    outputs: {m: {type: s9, stream: true, hdl_name: m_axis}}
    states: {run: {external: {on: s, emit: {m: -1}}}}
`), check.Options{})
	return hdl.Generate(inVerilog.printer, d, hw.Options{AXIStream: true})
}

func TestStreamsCanHaveTheWiresOfAXIStream(t *testing.T) {
	t.Parallel()
	source, err := axiStreamOf(t, "type: {data: u17, keep: u3, last: bool, kind: u2}, hdl_name: {kind: side}")
	require.NoError(t, err)
	var wires []string
	for _, wire := range source.Top.Wires() {
		wires = append(wires, fmt.Sprint(wire.Name, ":", wire.Bits))
	}
	assert.Equal(t, strings.Fields(`s_tvalid:1 s_tready:1 s_tdata:24 s_tkeep:3 s_tlast:1 side:2 go_valid:1 go_data:3
		m_axis_tvalid:1 m_axis_tready:1 m_axis_tdata:16`), wires)
	assert.Equal(t, "0xffff", fmt.Sprintf("%#x", source.Top.Outputs[0].Data[0].Pack([]uint64{1<<64 - 1}).Big()))
	assert.Contains(t, source.Files[len(source.Files)-1].Text, `"ASSOCIATED_BUSIF s:m_axis, ASSOCIATED_RESET rst"`)
}

func TestAnItemMustFitAXIStream(t *testing.T) {
	t.Parallel()
	for declaration, want := range map[string]string{
		"type: {data: u8, kind: u2}":                   "AXI-Stream has no signal for s.kind",
		"type: {data: u8, kind: u2}, hdl_name: s_axis": "AXI-Stream has no signal for s.kind",
		"type: {head: {kind: u2}}":                     "hdl_name: {head_kind: NAME}",
		"type: {data: u8, last: u2}":                   "s.last has 2 bits, and tlast has one",
		"type: {data: u9, strb: bool}":                 "s.strb has 1 bit, and tstrb has one for each byte",
		"type: {keep: u2}":                             "s.keep marks the bytes of the field data",
		"type: u8, hdl_name: {data: m_axis_tdata}":     "two wires would be named m_axis_tdata",
	} {
		_, err := axiStreamOf(t, declaration)
		assert.ErrorContains(t, err, want)
	}
}
