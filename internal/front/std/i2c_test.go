package std_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/testkit/corpus"
	"syndevs/sim"
)

// i2cProbe sends an address from tick 20 on. A bit takes 14 ticks, so the acknowledge is due from tick 132.
const i2cProbe = `
tick: 1 us
imports: [std/i2c_master]
components:
  probe:
    inputs:
      start: event
      write: u8
      scl: {type: bool, pin: true, init: true, pad: open-drain, drive: scl_out}
      sda: {type: bool, pin: true, init: true, pad: open-drain, drive: sda_out}
    outputs:
      scl_out: {type: bool, pin: true, init: true}
      sda_out: {type: bool, pin: true, init: true}
      acked: bool
    instances: {master: i2c_master}
    couplings: [start -> master.start, write -> master.write, scl -> master.scl, sda -> master.sda,
      master.scl_out -> scl_out, master.sda_out -> sda_out, master.acked -> acked]
scenarios:
  s: {until: 300, inputs: {0: start, 20: {write: 0xA0}, OTHER_SIDE}}
`

// probeAgainst returns the trace for what the other side does to the wires.
func probeAgainst(t *testing.T, otherSide string) string {
	t.Helper()
	design, err := check.Model(corpus.Parse(t, strings.Replace(i2cProbe, "OTHER_SIDE", otherSide, 1)), check.Options{})
	require.NoError(t, err)
	var trace strings.Builder
	_, err = sim.Run(t.Context(), design, sim.Options{Scenario: "s", Format: "csv"}, &trace)
	require.NoError(t, err)
	return trace.String()
}

func TestADataWireThatIsStuckLowIsNoAcknowledge(t *testing.T) {
	assert.Contains(t, probeAgainst(t, "133: {sda: false}"), "acked,true")
	assert.Contains(t, probeAgainst(t, "1: {sda: false}"), "acked,false")
}

func TestASpikeDoesNotEndAStretchOfTheClock(t *testing.T) {
	clean := probeAgainst(t, "21: {scl: false}, 100: {scl: true}")
	assert.Contains(t, clean, "acked,false")
	assert.Equal(t, clean, probeAgainst(t, "21: {scl: false}, 50: {scl: true}, 51: {scl: false}, 100: {scl: true}"))
}
