// Command hardware prints the table of sizes and speeds in docs/performance.md. Run it from the root of the repository.
package main

import (
	"context"
	"fmt"
	"log"

	"syndevs/check"
	"syndevs/internal/cost"
	"syndevs/internal/sealed"
	"syndevs/internal/split"
	"syndevs/model"
)

var designs = []struct{ name, path, peer string }{
	{"UART transmitter, `std/uart_tx`", "internal/std/uart_tx.yaml", "44 at 226"},
	{"UART transmitter, `testdata/cases/run/uart_tx.yaml`", "testdata/cases/run/uart_tx.yaml", "44 at 226"},
	{"UART receiver, `std/uart_rx`", "internal/std/uart_rx.yaml", "53 at 206"},
	{"Debouncer for 10 ms, `std/debouncer`", "internal/std/debouncer.yaml", "30 at 162"},
	{"SPI master, `std/spi_master`", "internal/std/spi_master.yaml", "52 at 183"},
	{"`std/fifo`", "internal/std/fifo.yaml", ""},
	{"Video timing, `examples/video.yaml`", "examples/video.yaml", ""},
	{"Serial console with its bridge, `examples/console.yaml`", "examples/console.yaml", ""},
}

func main() {
	fmt.Println("| Design | Logic cells | Flip-flops | Block RAMs | Fmax, MHz | Smallest hand-written: cells at MHz |\n|---|---|---|---|---|---|")
	for _, design := range designs {
		r, err := measure(design.path)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("| %s | %d | %d | %d | %.0f | %s |\n", design.name, r.Cells, r.FlipFlops, r.BlockRAMs, *r.Fmax, design.peer)
	}
}

func measure(path string) (*cost.Report, error) {
	m, err := model.Load(path)
	if err != nil {
		return nil, err
	}
	design, err := check.Model(m, check.Options{})
	if err != nil {
		return nil, err
	}
	options := cost.Options{Device: "hx8k", Package: "ct256", SkipInstances: true}
	if options.Split, err = split.New(sealed.Open(design), nil); err != nil {
		return nil, err
	}
	return cost.Measure(context.Background(), sealed.Open(design), options)
}
