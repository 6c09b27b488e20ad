package main

// design is a row of a table.
type design struct {
	title string
	path  string // of a model, or of a component of the library
	peer  string // the figures of the smallest hand-written core that we know
}

var cores = []design{
	{"UART transmitter", "std/uart_tx", "44 at 226"},
	{"UART transmitter", "testdata/cases/run/uart_tx.yaml", "44 at 226"},
	{"UART receiver", "std/uart_rx", "53 at 206"},
	{"Debouncer for 10 ms", "std/debouncer", "30 at 162"},
	{"SPI master", "std/spi_master", "52 at 183"},
	{"SPI slave", "std/spi_slave", "34 at 196"},
	{"I2C master", "std/i2c_master", "299 at 104"},
	{"", "std/fifo", ""},
	{"", "std/quadrature_decoder", ""},
	{"", "std/wishbone_port", ""},
	{"", "std/apb_port", ""},
	{"", "std/stream_fifo", ""},
	{"", "std/stream_merge", ""},
	{"", "std/to_stream", ""},
	{"", "std/from_stream", ""},
	{"", "std/stream_uart_tx", ""},
	{"", "std/stream_uart_rx", ""},
	{"", "std/crc", ""},
	{"Video timing", "examples/video.yaml", ""},
	{"Serial console with its bridge", "examples/console.yaml", ""},
	{"Instrument with its bridge", "examples/instrument.yaml", ""},
}

// applications are models as their users wrote them, with no eye on the generator.
var applications = []design{
	{"Round-robin arbiter", designsDir + "arbiter.yaml", "64 at 138"},
	{"COBS decoder", designsDir + "cobs_decode.yaml", "81 at 190"},
	{"I2C master", designsDir + "i2c_master.yaml", "228 at 95"},
	{"UART pair", designsDir + "uart_pair.yaml", "56 at 223"},
	{"UART pair with a tick of 13 cycles", designsDir + "uart_pair_slow_tick.yaml", "56 at 223"},
	{"CRC-32 with a handshake", designsDir + "crc32_axis.yaml", "86 at 246"},
	{"FIR filter of 16 taps", designsDir + "fir16_flat.yaml", "822 at 172"},
	{"Oscillator with a sine table", designsDir + "nco.yaml", "51 at 194, 1 RAM"},
	{"LED chain", designsDir + "ws2812.yaml", "164 at 110, 2 RAMs"},
	{"Multiply and accumulate", designsDir + "mac.yaml", "4 RAMs"},
	{"SHA-256", designsDir + "sha256.yaml", "2862 at 41"},
}

const (
	designsDir = "bench/hardware/designs/"
	casesDir   = "testdata/cases/"
)

// pair is a model with records, arrays, functions or nested states, and its twin for the same job that writes everything out.
type pair struct{ title, path, twin string }

var twins = []pair{
	{"Round-robin arbiter", casesDir + "data/arbiter.yaml", designsDir + "arbiter.yaml"},
	{"CRC-32", casesDir + "data/crc32.yaml", designsDir + "crc32_axis.yaml"},
	{"FIR filter", casesDir + "data/fir.yaml", designsDir + "fir16_flat.yaml"},
	{"Oscillator with a sine table", casesDir + "data/nco.yaml", designsDir + "nco.yaml"},
	{"Washing machine", casesDir + "charts/washer.yaml", designsDir + "washer_flat.yaml"},
	{"SHA-256", casesDir + "data/sha256.yaml", designsDir + "sha256.yaml"},
}
