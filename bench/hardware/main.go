// Command hardware prints the tables of sizes and speeds in docs/performance.md. Run it from the root of the repository.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"path/filepath"
	"strings"

	"syndevs/check"
	"syndevs/internal/base/sealed"
	"syndevs/internal/cosim/ghdl"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/ir/split"
	"syndevs/internal/ondemand"
	"syndevs/internal/view/cost"
	"syndevs/model"
	"syndevs/verilog"
	"syndevs/vhdl"
)

var designs = []struct{ name, path, peer string }{
	{"UART transmitter, `std/uart_tx`", "std/uart_tx", "44 at 226"},
	{"UART transmitter, `testdata/cases/run/uart_tx.yaml`", "testdata/cases/run/uart_tx.yaml", "44 at 226"},
	{"UART receiver, `std/uart_rx`", "std/uart_rx", "53 at 206"},
	{"Debouncer for 10 ms, `std/debouncer`", "std/debouncer", "30 at 162"},
	{"SPI master, `std/spi_master`", "std/spi_master", "52 at 183"},
	{"SPI slave, `std/spi_slave`", "std/spi_slave", "34 at 196"},
	{"I2C master, `std/i2c_master`", "std/i2c_master", "299 at 104"},
	{"`std/fifo`", "std/fifo", ""},
	{"`std/quadrature_decoder`", "std/quadrature_decoder", ""},
	{"`std/wishbone_port`", "std/wishbone_port", ""},
	{"`std/apb_port`", "std/apb_port", ""},
	{"`std/stream_fifo`", "std/stream_fifo", ""},
	{"`std/stream_merge`", "std/stream_merge", ""},
	{"`std/to_stream`", "std/to_stream", ""},
	{"`std/from_stream`", "std/from_stream", ""},
	{"`std/stream_uart_tx`", "std/stream_uart_tx", ""},
	{"`std/stream_uart_rx`", "std/stream_uart_rx", ""},
	{"`std/crc`", "std/crc", ""},
	{"LED chain with a frame buffer in registers, `bench/hardware/ws2812.yaml`", "bench/hardware/ws2812.yaml", ""},
	{"Video timing, `examples/video.yaml`", "examples/video.yaml", ""},
	{"Serial console with its bridge, `examples/console.yaml`", "examples/console.yaml", ""},
	{"Instrument with its bridge, `examples/instrument.yaml`", "examples/instrument.yaml", ""},
}

// twins pairs each model with records, arrays, functions or nested states with one for the same job that writes everything out.
var twins = []struct{ name, path, twin string }{
	{"Round-robin arbiter", "data/arbiter", "arbiter"},
	{"CRC-32", "data/crc32", "crc32_axis"},
	{"FIR filter", "data/fir", "fir16_flat"},
	{"Oscillator with a sine table", "data/nco", "nco"},
	{"Washing machine", "charts/washer", "washer"},
	{"SHA-256", "data/sha256", "sha256"},
}

func main() {
	only := flag.String("table", "", "print only the table with this `name`: cores or twins")
	flag.Parse()
	if *only != "twins" {
		printCores()
	}
	if *only == "" {
		fmt.Println()
	}
	if *only != "cores" {
		printTwins()
	}
}

func printCores() {
	fmt.Println("| Design | Logic cells | Flip-flops | Block RAMs | Fmax, MHz | As SystemVerilog: cells at MHz | Smallest hand-written: cells at MHz |")
	fmt.Println("|---|---|---|---|---|---|---|")
	for _, design := range designs {
		r, sv := inBothLanguages(design.path)
		fmt.Printf("| %s | %d | %d | %d | %.0f | %d at %.0f | %s |\n", design.name, r.Cells, r.FlipFlops, r.BlockRAMs, *r.Fmax, sv.Cells, *sv.Fmax, design.peer)
	}
}

// printTwins fails if a model is larger than its twin.
func printTwins() {
	fmt.Println("| Design | Logic cells | Its twin | As SystemVerilog | Its twin | Block RAMs | Its twin |")
	fmt.Println("|---|---|---|---|---|---|---|")
	isLarger := func(a, b *cost.Report) bool { return a.Cells > b.Cells || a.BlockRAMs > b.BlockRAMs }
	for _, design := range twins {
		r, sv := inBothLanguages("testdata/cases/" + design.path + ".yaml")
		twin, svTwin := inBothLanguages("bench/hardware/twins/" + design.twin + ".yaml")
		fmt.Printf("| %s, `%s.yaml` | %d | %d | %d | %d | %d | %d |\n", design.name, filepath.Base(design.path), r.Cells, twin.Cells, sv.Cells, svTwin.Cells, r.BlockRAMs, twin.BlockRAMs)
		if isLarger(r, twin) || isLarger(sv, svTwin) {
			log.Fatalf("%s.yaml is larger than its twin", design.path)
		}
	}
}

func inBothLanguages(path string) (inVHDL, inVerilog *cost.Report) {
	inVHDL, err := measure(path, sealed.Open(vhdl.NewPrinter()), ghdl.GHDL{})
	if err == nil {
		inVerilog, err = measure(path, sealed.Open(verilog.NewPrinter()), cost.SystemVerilog{})
	}
	if err != nil {
		log.Fatal(err)
	}
	return inVHDL, inVerilog
}

// load gives a component of the library a tick of 12 MHz.
func load(path string) (*model.Model, error) {
	if name, isBuiltIn := strings.CutPrefix(path, "std/"); isBuiltIn {
		return model.Parse("bench.yaml", fmt.Appendf(nil, "{tick: 12 MHz, imports: [%s], top: %s}", path, name))
	}
	return model.Load(path)
}

func measure(path string, printer hdl.Printer, frontend cost.Frontend) (*cost.Report, error) {
	m, err := load(path)
	if err != nil {
		return nil, err
	}
	design, err := check.Model(m, check.Options{})
	if err != nil {
		return nil, err
	}
	options := cost.Options{Device: "hx8k", Package: "ct256", SkipInstances: true, Printer: printer, Frontend: frontend}
	if options.Split, err = split.New(sealed.Open(design), nil); err != nil {
		return nil, err
	}
	return cost.Measure(context.Background(), ondemand.ForC(design), options)
}
