package main

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"syndevs/check"
	"syndevs/internal/base/sealed"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim"
	"syndevs/internal/cosim/bench"
	"syndevs/internal/cosim/cc"
	"syndevs/internal/cosim/codesign"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/ondemand"
)

func newCosimCommand() *cobra.Command {
	var checking check.Options
	var plan cosim.Plan
	var hardware bench.Target
	var targets []string
	var traceFile string
	var moved softwareFlag
	var processor cpuFlags
	cmd := modelCommand(&cobra.Command{
		Use:   "cosim MODEL",
		Short: "Run the generated code against the simulator",
		Long: `Generate the code, run it on all scenarios, on one, on a stimulus file or on
random stimuli, and compare each event with the simulator's. A mismatch names
the first differing tick and port, and keeps the files and a waveform.
VHDL runs in GHDL, and SystemVerilog in Icarus Verilog. The C is compiled with CC
and CFLAGS, if those are set. If anything is software, and --target is verilog
or left out, the firmware runs against the hardware over its bus.
Only with --cpu does its computing take time, so that the deadlines are tested.
It is then built with a GCC for RISC-V, which RISCV_CC may name.`,
		Example: `  syndevs cosim model.yaml
  syndevs cosim model.yaml --target verilog
  syndevs cosim model.yaml --target vhdl,c
  syndevs cosim model.yaml --software shell --cpu picorv32 --cpu-clock "48 MHz"
  syndevs cosim model.yaml --random 100 --seed 7 --clock "48 MHz"
  syndevs cosim model.yaml --input stimulus.csv --trace seen.csv
  syndevs cosim model.yaml --input capture.vcd --map rx=TX`,
	}, &checking)
	addChoicesFlag(cmd, &targets, "target", "what to run; one or several", allTargets...)
	moved.addTo(cmd)
	processor.addTo(cmd)
	addClockFlag(cmd, &checking)
	addStimulusFlags(cmd, &plan.Choice)
	cmd.Flags().BoolVar(&hardware.Options.FaultPort, "fault-port", false, "run the hardware that synth --fault-port gives")
	cmd.Flags().BoolVar(&hardware.Options.AXIStream, "axi-stream", false, "run the hardware that synth --axi-stream gives")
	addResetFlags(cmd, &hardware.Options.Reset)
	addWatchdogFlags(cmd, &hardware.Options.Watchdog)
	addNumberFlag(cmd, &plan.Random, "random", 0, "run `N` random stimuli, aimed at timeouts and simultaneous inputs")
	addNumberFlag(cmd, &plan.Seed, "seed", 1, "the seed `S` of the random stimuli and bus stalls; if given, also that of random()")
	cmd.Flags().Var(&plan.Shard, "shard", "run only part I of N equal parts of the runs")
	cmd.Flags().StringVar(&traceFile, "trace", "", "save what the generated code did to `FILE`, as the CSV of sim")
	cmd.RunE = running(func(cmd *cobra.Command, args []string) error {
		if err := errors.Join(onlyFor(cmd, "fault-port", hardwareTargets, targets...), onlyFor(cmd, "axi-stream", hardwareTargets, targets...),
			checkResetFlags(cmd, targets...)); err != nil {
			return err
		}
		if cmd.Flags().Changed("seed") {
			checking.Seed = strconv.FormatUint(plan.Seed, 10)
		}
		design, err := load(args[0], checking)
		if err != nil {
			return err
		}
		stimuli, err := plan.Stimuli(cmd.Context(), sealed.Open(design))
		if err != nil {
			return err
		}
		hardware.KeepClock = checking.Clock != ""
		var chosen []cosim.Target
		var missing []error
		// A target that lacks a tool is left out, and the other still gets its verdict.
		choose := func(target cosim.Target, tools ...tool.Tool) {
			if err := tool.Need(tools...); err != nil {
				missing = append(missing, err)
			} else {
				chosen = append(chosen, target)
			}
		}
		parts, err := moved.split(cmd, design)
		if err = cmp.Or(err, processor.check(cmd, parts != nil)); err != nil {
			return err
		}
		if parts != nil || slices.Contains(targets, "c") {
			ondemand.ScenariosForC(design)
		}
		if parts != nil {
			cpu, err := processor.cpu(plan.Seed)
			// A wrong flag is refused before the first run.
			if err = cmp.Or(err, bridge.New(parts, bridge.Options{}).SetWatchdog(hardware.Options.Watchdog)); err != nil {
				return err
			}
			hardware = toolchainOf(targets[0]).target(hardware)
			choose(codesign.Target{Software: moved.software, Hardware: hardware, CPU: cpu}, append(hardware.Simulator.Tools(), cpu.Tool())...)
		} else {
			software := cc.FromEnvironment()
			for _, target := range targets {
				if target == "c" {
					choose(software, software.Compiler)
				} else {
					hardware = toolchainOf(target).target(hardware)
					choose(hardware, hardware.Simulator.Tools()...)
				}
			}
		}
		noteModelled(cmd, sealed.Open(design), parts, targets...)
		noteDeviceName(cmd, traceFile)
		meter := newMeter(cmd.ErrOrStderr(), "run")
		defer meter.clear()
		session := cosim.Session{
			Targets: chosen, Out: meter.above(cmd.OutOrStdout()),
			Progress: func(done, all int) { meter.show(int64(done), int64(all)) },
		}
		return errors.Join(append(missing, session.RunAndSave(cmd.Context(), stimuli, traceFile))...)
	})
	return cmd
}
