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
