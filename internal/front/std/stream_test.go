package std_test

import (
	"fmt"
	"hash/crc32"
	"hash/crc64"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/testkit/corpus"
	"syndevs/sim"
)

// streamedValues runs the scenario s of a model, and returns the values in its trace.
func streamedValues(t *testing.T, text string) (values []uint64) {
	t.Helper()
	design, err := check.Model(corpus.Parse(t, text), check.Options{})
	require.NoError(t, err)
	var trace strings.Builder
	_, err = sim.Run(t.Context(), design, sim.Options{Scenario: "s", Format: "csv"}, &trace)
	require.NoError(t, err)
	for _, row := range strings.Fields(trace.String())[1:] {
		value, err := strconv.ParseUint(row[strings.LastIndex(row, ",")+1:], 10, 64)
		require.NoError(t, err, row)
		values = append(values, value)
	}
	return values
}

func TestTheCRCGivesTheKnownChecks(t *testing.T) {
	digits := []byte("123456789")
	for params, want := range map[string]uint64{
		"":                       uint64(crc32.ChecksumIEEE(digits)),
		"polynomial: 0x1EDC6F41": uint64(crc32.Checksum(digits, crc32.MakeTable(crc32.Castagnoli))),
		"width: 64, polynomial: 0x42F0E1EBA9EA3693":                                 crc64.Checksum(digits, crc64.MakeTable(crc64.ECMA)),
		"width: 16, polynomial: 0x8005, final_xor: 0":                               0x4B37, // Modbus
		"width: 16, polynomial: 0x1021, initial: 0, reflected: false, final_xor: 0": 0x31C3, // XMODEM
		"width: 16, polynomial: 0x1021, initial: 0xB2AA, final_xor: 0":              0x63D0, // Riello, whose start is no palindrome
		"width: 8, polynomial: 0x07, initial: 0, reflected: false, final_xor: 0":    0xF4,   // SMBus
		"width: 5, polynomial: 0x05":                                                0x19,   // USB, narrower than a word
	} {
		assert.Equal(t, []uint64{want, want}, streamedValues(t, fmt.Sprintf(`
tick: 1 us
imports: [std/crc]
top: crc
types: {word: {data: u8, last: bool}}
scenarios:
  s: {until: 20, params: {%s}, inputs: {0: {beat: "[word(data = '1' + i %% 9, last = i %% 9 == 8) for i in 0..17]"}}}
`, params)), params)
	}
}

func TestTheStreamUARTsCarryEveryByteThroughAFIFO(t *testing.T) {
	var all []uint64
	for value := range uint64(256) {
		all = append(all, value)
	}
	assert.Equal(t, all, streamedValues(t, `
tick: 1 us
imports: [std/stream_uart_tx, std/stream_uart_rx, std/stream_fifo]
components:
  link:
    inputs:  {send: {type: u8, stream: true}}
    outputs: {received: {type: u8, stream: true}}
    instances: {near: stream_uart_tx, far: stream_uart_rx, queue: stream_fifo}
    couplings: [send -> near.send, near.tx -> far.rx, far.received -> queue.put, queue.item -> received]
scenarios:
  s:
    until: 23 ms
    inputs: {0: {send: "[i for i in 0..255]"}, 1 ms: {received.ready: false}, 2.4 ms: {received.ready: true}}
`))
}

func TestTheMergeServesBusySourcesInTurnAndKeepsPacketsWhole(t *testing.T) {
	const sources, packets, last = 5, 3, 0x80
	var inputs []string
	for source := range sources {
		// Each packet of a source has one item more than the source's index.
		inputs = append(inputs, fmt.Sprintf(`"source[%[1]d]": "[%[1]d + (%[2]d if i %% (%[1]d + 1) == %[1]d else 0) for i in 0..%[3]d]"`,
			source, last, packets*(source+1)-1))
	}
	var want []uint64
	for range packets {
		for source := range uint64(sources) {
			for range source {
				want = append(want, source)
			}
			want = append(want, source+last)
		}
	}
	const stalled = 7
	assert.Equal(t, want, streamedValues(t, fmt.Sprintf(`
tick: 1 us
imports: [std/stream_merge]
top: stream_merge
scenarios:
  s:
    params: {sources: %d, packets: true}
    until: %d # just enough at an item a tick
    inputs: {0: {%s}, 9: {item.ready: false}, %d: {item.ready: true}}
`, sources, len(want)+stalled, strings.Join(inputs, ", "), 9+stalled)))
}

// In spiLink the slave answers each word with its inverse, which the master gets with its next word.
const spiLink = `
tick: 8 MHz
imports: [std/spi_master, std/spi_slave, std/from_stream]
components:
  link:
    params:  {mode: 0}
    inputs:  {send: {type: u8, stream: true}}
    outputs: {received: u8, aborted: event}
    instances:
      words:  from_stream
      master: {of: spi_master, params: {mode: mode}}
      slave:  {of: spi_slave, params: {mode: mode}}
    couplings:
      - send -> words.put
      - words.item -> master.send
      - {from: master.%s, to: words.done}
      - master.received -> received
      - master.sclk -> slave.sclk
      - master.mosi -> slave.mosi
      - master.cs_n -> slave.cs_n
      - slave.miso -> master.miso
      - slave.aborted -> aborted
      - {from: slave.received, to: slave.send, map: ~value}
scenarios:
  s: {until: 3 ms, params: {mode: %d}, inputs: {0: {send: "[i for i in 0..255]"}}}
`

func TestTheSPISlaveAnswersTheMasterInEveryMode(t *testing.T) {
	want := []uint64{0}
	for word := range uint64(255) {
		want = append(want, 255-word)
	}
	for mode := range 4 {
		for _, next := range []string{"received", "done"} {
			text := fmt.Sprintf(spiLink, next, mode)
			assert.Equal(t, want, streamedValues(t, text), "mode %d, the next word at %s", mode, next)
		}
	}
}
