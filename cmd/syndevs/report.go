package main

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"syndevs/check"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/output"
	"syndevs/internal/base/sealed"
	"syndevs/internal/ondemand"
	"syndevs/internal/view/cost"
	"syndevs/model"
)

func newReportCommand() *cobra.Command {
	var checking check.Options
	var options cost.Options
	var moved softwareFlag
	var target, format, bitstream string
	cmd := modelCommand(&cobra.Command{
		Use:   "report MODEL",
		Short: "Measure a model's size and speed on FPGAs, and each instance as hardware and as C",
		Long: `Synthesize, place and route the model with GHDL, Yosys and nextpnr-ice40. Print
its logic cells, flip-flops, block RAMs and Fmax, whether its clock is met, and
its critical path by the model's names and lines.
For ECP5, Gowin and Xilinx 7, print Yosys's cells and the longest path in levels
of logic. These are not placed or routed, and so have no Fmax.
For each instance, print what it takes as hardware and as C for a RISC-V,
compiled by a GCC that RISCV_CC may name.
With --pcf, also pack a bitstream. With --target verilog, GHDL is not needed.`,
		Example: `  syndevs report model.yaml
  syndevs report model.yaml --target verilog
  syndevs report model.yaml --device up5k,ecp5,gowin,xc7a35t
  syndevs report model.yaml --software shell --format json
  syndevs report model.yaml --device up5k --package sg48 --pcf board.pcf -o board.bin`,
	}, &checking)
	addChoiceFlag(cmd, &target, "target", "the language to measure", hardwareTargets...)
	addChoiceFlag(cmd, &format, "format", "how to print the report", "text", "json")
	addDevicesFlag(cmd, &options.Device)
	cmd.Flags().BoolVar(&options.NoDSP, "no-dsp", false, "make logic of all multipliers")
	addClockFlag(cmd, &checking)
	addSeedFlag(cmd, &checking)
	moved.addTo(cmd)
	cmd.Flags().StringVar(&options.Package, "package", "", "the iCE40's `PACKAGE`; by default one with many pins")
	cmd.Flags().BoolVar(&options.Hardware.FaultPort, "fault-port", false, "measure the hardware that synth --fault-port gives")
	cmd.Flags().BoolVar(&options.Hardware.AXIStream, "axi-stream", false, "measure the hardware that synth --axi-stream gives")
	addResetFlags(cmd, &options.Hardware.Reset)
	addWatchdogFlags(cmd, &options.Hardware.Watchdog)
	cmd.Flags().StringVar(&options.Pins, "pcf", "", "place the ports as `FILE` says, and pack a bitstream")
	cmd.Flags().StringVarP(&bitstream, "output", "o", "", "the bitstream's `FILE`; by default TOP.bin")
	cmd.RunE = running(func(cmd *cobra.Command, args []string) error {
		m, _ := model.Load(args[0]) // the checker reports the reader's errors again
		design, err := check.Model(m, checking)
		if err == nil {
			options.Split, err = moved.split(cmd, design)
		}
		if err == nil {
			bitstream, err = bitstreamFile(&options, bitstream, cgen.FileStem(sealed.Open(design))+".bin")
		}
		if err != nil {
			return err
		}
		tools := toolchainOf(target)
		options.Printer, options.Frontend = tools.printer, tools.frontend
		options.Tree = sealed.Open(m)
		noteMissedMemories(cmd, sealed.Open(design), options.Split, target, options.Hardware)
		meter, showing := newMeter(cmd.ErrOrStderr(), "step"), sync.Mutex{}
		options.Progress = func(done, all int) {
			showing.Lock()
			defer showing.Unlock()
			meter.show(int64(done), int64(all))
		}
		report, err := cost.Measure(cmd.Context(), ondemand.ForC(design), options)
		switch meter.clear(); {
		case err != nil:
		case format == "json":
			err = report.WriteJSON(cmd.OutOrStdout())
		default:
			err = report.WriteText(cmd.OutOrStdout())
		}
		switch {
		case err != nil || options.Pins == "":
			return err
		case report.Bitstream == nil:
			return report.NoBitstream()
		}
		if err = output.WriteFile(bitstream, string(report.Bitstream), cost.IsBitstream); err == nil {
			cmd.PrintErrln("the bitstream is", bitstream)
			noteDeviceNames(cmd, "choose another name with -o to use it there", bitstream)
		}
		return err
	})
	return cmd
}

// devicesFlag takes the names of FPGAs, with commas between them.
type devicesFlag struct{ list *string }

func addDevicesFlag(cmd *cobra.Command, list *string) {
	names := cost.DeviceNames()
	*list = names[0]
	cmd.Flags().Var(devicesFlag{list}, "device", "the FPGAs, by part or as "+strings.Join(names, ", "))
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("device", cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp)))
}

func (devicesFlag) Type() string     { return "DEVICE,..." }
func (f devicesFlag) String() string { return *f.list }

func (f devicesFlag) Set(text string) error {
	*f.list = text
	return cost.CheckDevices(text)
}

// bitstreamFile checks --pcf and -o before the long run, and makes the path of the pins absolute.
func bitstreamFile(options *cost.Options, given, usual string) (file string, err error) {
	if options.Pins == "" {
		if given != "" {
			return "", diag.New(diag.Usage, diag.Span{}, "-o names the bitstream, which needs --pcf").Help("add --pcf, or redirect the report with >")
		}
		return "", nil
	}
	if info, err := os.Stat(options.Pins); err != nil || info.IsDir() {
		return "", diag.New(diag.Unreadable, diag.Span{}, "%s is no file that can be read", options.Pins).Help("give --pcf the board's pin constraints")
	}
	if options.Pins, err = filepath.Abs(options.Pins); err != nil {
		return "", err
	}
	file = cmp.Or(given, usual)
	return file, output.MayWriteFile(file, cost.IsBitstream)
}
