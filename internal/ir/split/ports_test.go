package split_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
	"syndevs/internal/ir/split"
	"syndevs/internal/testkit/corpus"
)

const withPortsInSoftware = `
tick: 1 us
top: top
components:
  echo:
    inputs:  {x: {type: u8, target: software}}
    outputs: {y: u8}
    states: {ready: {external: {emit: {y: x}}}}
  top:
    inputs:
      posted: {type: 0..9, target: software}
      items:  {type: u8, stream: true, target: software}
      wired:  0..5
      sda:    {type: bool, pin: true, init: true, pad: open-drain, drive: pull}
    outputs:
      told:  {type: u8, target: software}
      sent:  {type: u8, stream: true}
      pull:  {type: bool, pin: true, init: true}
    instances: {a: echo}
    couplings: [a.y -> told, %s]
`

func cutWithPorts(t *testing.T, top, couplings string, software ...string) (*split.Split, error) {
	t.Helper()
	return split.New(corpus.Check(t, corpus.Parse(t, fmt.Sprintf(withPortsInSoftware, couplings)), check.Options{Top: top}), software)
}

func TestEachPartHasThePortsOfItsSide(t *testing.T) {
	const couplings = "{from: posted, to: a.x, delay: 3}, {from: items, to: sent, delay: 2}"
	s, err := cutWithPorts(t, "", couplings)
	require.NoError(t, err)
	require.NoError(t, s.Hardware.Validate())
	require.NoError(t, s.Software.Validate())
	assert.Equal(t, "a.y -> told: u8, delay 0, depth 0; sent.credit -> items.credit: event, delay 0, depth 5", describe(s.Up))
	assert.Equal(t, "posted -> a.x: 0..9, delay 3, depth 1; items -> sent: u8, delay 2, depth 2", describe(s.Down))
	assert.Equal(t, []string{"wired", "sda"}, ir.PortNames(s.Hardware.Top.Inputs[:2]))
	assert.Equal(t, []string{"posted", "items"}, ir.PortNames(s.Software.Top.Inputs[:2]))
	assert.Equal(t, "pull", s.Hardware.Top.Outputs[s.Hardware.Top.Inputs[1].Pad().Drive].Name)
	assert.Equal(t, s.Whole.InputSite(2).ID, s.Hardware.InputSite(0).ID)
	assert.Equal(t, s.Whole.InputSite(0).ID, s.Software.InputSite(0).ID)
	assert.Nil(t, s.Software.InputSite(2))

	// A flag moves the instance, and the ports stay.
	s, err = cutWithPorts(t, "", couplings, "a")
	require.NoError(t, err)
	assert.Equal(t, "items -> sent: u8, delay 2, depth 2", describe(s.Down))
	assert.Len(t, s.Up, 1)
}

func TestRefusalsOfPortsInSoftwareGiveTheFix(t *testing.T) {
	const delayed = "{from: items, to: sent, delay: 2}"
	for _, c := range []struct {
		top, couplings string
		software       []string
		message, fix   string
	}{
		{"", "posted -> a.x, " + delayed, nil, "posted -> a.x leads from software into hardware", `delay: ...}; or remove "target: software" from posted`},
		{"", "items -> sent", nil, "the stream items -> sent crosses", `{from: "items", to: "sent", delay: ...}`},
		{"", delayed, []string{"wired"}, `top has no instance "wired"`, `give it "target: software"`},
		{"echo", delayed, nil, "x is software, but echo is one state machine", "make the top a network"},
	} {
		_, err := cutWithPorts(t, c.top, c.couplings, c.software...)
		refusals := diag.Of(err)
		require.Len(t, refusals, 1, c.message)
		assert.Contains(t, refusals[0].Message, c.message)
		assert.Contains(t, refusals[0].Fix, c.fix)
	}
}
